//! `verify --quick` as a test, which is what `cargo xtask mutants` runs on each mutant.

use std::fs;
use std::path::Path;

use crate::checker::Depth;
use crate::{LAYERS, check_section, table};

/// cargo-mutants leaves this in the code that it changes.
const MARK: &str = "~ changed by cargo-mutants ~";

fn has_mutant(path: &Path) -> bool {
    match fs::read_dir(path) {
        Ok(entries) => entries.flatten().any(|it| has_mutant(&it.path())),
        Err(_) => fs::read_to_string(path).is_ok_and(|code| code.contains(MARK)),
    }
}

/// It starts with the layer that was changed and stops at the first failure. That saves time, and changes no
/// verdict.
#[test]
#[ignore = "`cargo xtask ci` runs `verify --quick` itself"]
fn every_row_passes() {
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../crates");
    let changed = LAYERS
        .iter()
        .position(|(layer, _)| has_mutant(&crates.join(layer).join("src")));
    let (below, from_changed) = LAYERS.split_at(changed.unwrap_or(0));
    for (layer, sections) in from_changed.iter().chain(below) {
        for section in *sections {
            for row in check_section(layer, *section, Depth::Quick) {
                assert!(row.passed, "\n{}", table::row(&row));
            }
        }
    }
}
