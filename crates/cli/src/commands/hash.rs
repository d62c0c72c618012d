//! `minwise hash`.

use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use minwise_catalog::NamedFunction;
use minwise_kwise::{Family, HashFunction};
use serde_json::json;

use crate::failure::Failure;
use crate::family::FamilyArgs;
use crate::keys::Lines;
use crate::report::{Reporter, to_stdout};
use crate::seed::{SeedArgs, warn_if_patterned};
use crate::{destinations, keys};

const BATCH: usize = 4096;

/// Hash keys with one function of a family, and print a decimal value for each
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  minwise hash --family linear:p=1009 --seed 7 1 2 3")]
pub(crate) struct Hash {
    /// Whole numbers [default: one on each line of standard input]
    #[arg(value_name = "KEY")]
    keys: Vec<String>,
    /// Take the keys from this file: on each line a decimal number, or any text, which is fingerprinted
    #[arg(long = "keys", value_name = "FILE", conflicts_with = "keys")]
    file: Option<PathBuf>,
    /// Store the function, seed and all, in this JSON file
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Use the function that is stored in this file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["family", "key_bits", "max_set_size", "seed", "seed_file"])]
    function: Option<PathBuf>,
    #[command(flatten)]
    family: FamilyArgs,
    #[command(flatten)]
    seed: SeedArgs,
}

impl Hash {
    pub(crate) fn run(&self, reporter: &Reporter) -> Result<(), Failure> {
        let standard = Path::new("-");
        let source = self.file.as_deref().unwrap_or(standard);
        let inputs = [
            self.function.as_deref(),
            self.seed.file(),
            self.keys.is_empty().then_some(source),
        ];
        let outputs = Vec::from_iter(self.save.as_deref().into_iter().chain([standard]));
        destinations::check(
            &outputs,
            &Vec::from_iter(inputs.into_iter().flatten()),
            false,
        )?;

        let function = self.function()?;
        let universe = function.family().keys();
        let given = self
            .keys
            .iter()
            .map(|key| keys::parse(key, universe).map_err(Failure::Usage));
        let given: Vec<u64> = given.collect::<Result<_, _>>()?;
        // Saved first, so that no value is ever printed whose function is lost.
        destinations::write(&[(&self.save, &|output| {
            output.write_with(|to| writeln!(to, "{}", json!(function)))
        })])?;
        if given.is_empty() {
            let lines = if self.file.is_some() {
                Lines::NumbersOrText
            } else {
                Lines::Numbers
            };
            let keys = keys::open(source, universe, lines)?;
            let keys = keys.map(|key| key.map(|key| key.number).map_err(Failure::Data));
            return report(&function, keys, reporter);
        }
        report(&function, given.into_iter().map(Ok), reporter)
    }

    fn function(&self) -> Result<NamedFunction, Failure> {
        if let Some(path) = &self.function {
            let file = File::open(path).map_err(|cause| Failure::io(path.display(), &cause))?;
            let stored: NamedFunction = serde_json::from_reader(BufReader::new(file))
                .map_err(|cause| Failure::Data(format!("{}: {cause}", path.display())))?;
            warn_if_patterned(stored.seed(), &stored.family().seed_space());
            return Ok(stored);
        }
        let family = match self.keys.len() {
            0 => self.family.family()?,
            count => self.family.family()?.tuned_for(count as u64),
        };
        let seed = self.seed.choose(&family.seed_space())?;
        Ok(NamedFunction::new(family, &seed)?)
    }
}

fn report(
    function: &NamedFunction,
    mut keys: impl Iterator<Item = Result<u64, Failure>>,
    reporter: &Reporter,
) -> Result<(), Failure> {
    let mut all = Vec::new();
    loop {
        let batch: Vec<u64> = keys.by_ref().take(BATCH).collect::<Result<_, _>>()?;
        let mut values = vec![0; batch.len()];
        function.hash_many(&batch, &mut values);
        if reporter.json {
            all.extend(values.iter().map(u64::to_string));
        } else {
            to_stdout(|out| values.iter().try_for_each(|value| writeln!(out, "{value}")))?;
        }
        if batch.len() < BATCH {
            return reporter.json(&json!({ "family": function.family().name(), "values": all }));
        }
    }
}
