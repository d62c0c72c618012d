//! `minwise families`.

use std::io::{self, Write};

use minwise_catalog::{ENTRIES, Entry, NamedFamily};
use minwise_kwise::{Family, Guarantee, collision_guarantee};
use serde_json::{Map, Value, json};

use crate::failure::Failure;
use crate::family::SizeArgs;
use crate::report::{Reporter, guarantee_json, seed_bits, to_stdout, warn};
use crate::table;

/// List the hash families, and what is proved about their min-wise error
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  minwise families polynomial:t=32 tabulation+polynomial --k 4")]
pub(crate) struct Families {
    /// Describe these [default: every family, with its defaults]
    #[arg(value_name = "SPEC")]
    names: Vec<String>,
    /// Give the guarantees for subsets of up to this many keys
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    k: u32,
    #[command(flatten)]
    sizes: SizeArgs,
}

struct Row {
    family: NamedFamily,
    guarantee: Guarantee,
}

impl Families {
    pub(crate) fn run(&self, reporter: &Reporter) -> Result<(), Failure> {
        let mut families = Vec::new();
        for name in &self.names {
            families.push(self.sizes.parse(name)?);
        }
        for entry in ENTRIES.iter().filter(|_| self.names.is_empty()) {
            match self.sizes.parse(entry.name()) {
                Err(Failure::Usage(why)) => warn(&format!("left out {why}")),
                family => families.push(family?),
            }
        }
        let row = |family| Row {
            guarantee: minwise_minhash::guarantee(&family, self.k, self.sizes.max_set_size),
            family,
        };
        let rows: Vec<Row> = families.into_iter().map(row).collect();
        if reporter.json {
            return reporter.json(
                &json!({ "k": self.k, "families": Vec::from_iter(rows.iter().map(Row::json)) }),
            );
        }
        to_stdout(|out| self.write(&rows, out))
    }

    fn write(&self, rows: &[Row], out: &mut dyn Write) -> io::Result<()> {
        let property = if self.k == 1 {
            "min-wise".into()
        } else {
            format!("{}-min-wise", self.k)
        };
        let header = [
            "family",
            "keys",
            "values",
            "seed bits",
            "independence",
            &property,
        ];
        table::write(out, header, &Vec::from_iter(rows.iter().map(Row::cells)))?;
        // Bins that are all but uniform have no exact independence to show.
        for Row { family, .. } in rows.iter().filter(|row| row.family.independence() < 2) {
            if let collision @ Guarantee::Proved(_) = collision_guarantee(family) {
                writeln!(out, "\ncollisions of {family}: {collision}")?;
            }
        }
        for entry in ENTRIES
            .iter()
            .filter(|entry| rows.iter().any(|row| row.uses(entry)))
        {
            writeln!(out, "\n{}: {}", entry.name(), entry.summary())?;
            for (key, meaning) in entry.parameters() {
                writeln!(out, "  {key:8} {meaning}")?;
            }
        }
        Ok(())
    }
}

impl Row {
    /// The name without its parameters.
    fn bases(&self) -> Vec<String> {
        let name = self.family.name();
        let mut depth = 0;
        let is_outer_plus = |character| {
            depth += i32::from(character == '(') - i32::from(character == ')');
            character == '+' && depth == 0
        };
        let base = |term: &str| term.split([':', '(']).next().unwrap_or(term).into();
        name.split(is_outer_plus).map(base).collect()
    }

    fn uses(&self, entry: &Entry) -> bool {
        self.bases().iter().any(|base| base == entry.name())
    }

    fn cells(&self) -> [String; 6] {
        let Self { family, guarantee } = self;
        [
            family.name(),
            family.keys().to_string(),
            family.values().to_string(),
            seed_bits(family).to_string(),
            family.independence().to_string(),
            guarantee.to_string(),
        ]
    }

    fn json(&self) -> Value {
        let Self { family, guarantee } = self;
        let entries = ENTRIES.iter().filter(|entry| self.uses(entry));
        let parameters = entries
            .flat_map(Entry::parameters)
            .map(|&(key, meaning)| (key.into(), meaning.into()));
        json!({
            "name": self.bases().join("+"),
            "family": family.name(),
            "keys": family.keys().size().to_string(),
            "values": family.values().size().to_string(),
            "seed_bits": seed_bits(family),
            "independence": family.independence(),
            "guarantee": guarantee_json(guarantee),
            "collision": guarantee_json(&collision_guarantee(family)),
            "parameters": parameters.collect::<Map<_, _>>(),
        })
    }
}
