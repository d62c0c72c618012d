//! Facts about the command: its options, as `--help` lists them, and the keys of its JSON.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use super::Facts;
use crate::process::read;

/// Between them these print every JSON key, and show which arguments may be left out. They run in
/// order, in a folder that has the command's samples.
const RUNS: &[&str] = &[
    "dedup articles.jsonl",
    "dedup articles.jsonl --pairs pairs.tsv",
    "compare draft.txt notice.txt",
    "sketch articles.jsonl -o old.parquet",
    "merge old.parquet -o all.parquet",
    "search old.parquet draft.txt",
    "dedup arrivals.jsonl --against old.parquet",
    "families",
    "hash 1 2 --save function.json",
    "hash --function function.json --keys articles.jsonl",
    "plan --error 0.01",
    "plan --error 0.5 --key-bits 3",
    "audit --family linear:p=101 --set 0..=4 --exhaustive",
    "audit --keys articles.jsonl --trials 100",
    "audit --set 0..=4 --k 2 --trials 100",
    "audit --family linear:p=101 --worst 3 --trials 100",
    "bins --set 0..=99 --bins 100 --trials 2",
    "bins --family gradual --set 0..=1023 --bins 1024 --trials 2",
    "completions bash",
];

pub(super) fn facts(program: &Path) -> Result<Facts> {
    let folder = tempfile::tempdir()?;
    for sample in fs::read_dir("crates/cli/samples")? {
        let sample = sample?;
        fs::copy(sample.path(), folder.path().join(sample.file_name()))?;
    }
    let output = |arguments: &str| {
        let mut command = Command::new(program);
        read(command.args(arguments.split(' ')).current_dir(&folder))
    };
    let mut facts = Facts::new();
    add_options("minwise", &output("-h")?, &mut facts);
    for run in RUNS {
        let name = run.split(' ').next().unwrap_or(run);
        let help = output(&format!("{name} -h"))?;
        add_options(&format!("minwise {name}"), &help, &mut facts);
        let json = serde_json::from_str(&output(&format!("{run} --json"))?);
        let json = json.with_context(|| format!("the JSON of `minwise {run}`"))?;
        add_keys(format!("minwise {run} --json gives "), &json, &mut facts);
    }
    Ok(facts)
}

/// Notes each option's spellings, whether it takes a value, its choices and its default.
fn add_options(command: &str, help: &str, facts: &mut Facts) {
    for entry in option_entries(help) {
        let mut words = entry.split(' ').peekable();
        let short = words.next_if(|it| !it.starts_with("--"));
        let option = format!("{command} {}", words.next().unwrap_or_default());
        let mut add = |detail: &str| facts.insert(format!("{option}: {detail}"));
        match words.next() {
            Some(word) if word.starts_with('<') => add("takes a value"),
            _ => add("takes no value"),
        };
        if let Some(short) = short {
            add(&format!("also {}", short.trim_end_matches(',')));
        }
        let note = |label: &str| Some(entry.split_once(label)?.1.split_once(']')?.0);
        // A default of several words describes a behaviour, and may be put in other words.
        if let Some(default) = note("[default: ").filter(|it| !it.contains(' ')) {
            add(&format!("default {default}"));
        }
        for choice in note("[possible values: ")
            .iter()
            .flat_map(|it| it.split(", "))
        {
            add(&format!("may be {choice}"));
        }
    }
}

/// Each option's lines of `help`, joined by single spaces.
fn option_entries(help: &str) -> Vec<String> {
    /// clap starts an option at most this far in, and the further lines about it further in.
    const OPTION_INDENT: usize = 6;
    let mut entries = Vec::<Vec<&str>>::new();
    for line in help.lines() {
        let is_continued = line.len() - line.trim_start().len() > OPTION_INDENT;
        match entries.last_mut() {
            Some(entry) if is_continued => entry.extend(line.split_whitespace()),
            _ => entries.push(line.split_whitespace().collect()),
        }
    }
    let entries = entries.into_iter().map(|words| words.join(" "));
    entries.filter(|it| it.starts_with('-')).collect()
}

/// Notes the path and the type of everything in `value`. Null stands in for a value of any type.
fn add_keys(path: String, value: &Value, facts: &mut Facts) {
    let kind = match value {
        Value::Null => "",
        Value::Bool(_) => ": boolean",
        Value::Number(_) => ": number",
        Value::String(_) => ": string",
        Value::Array(items) => {
            for item in items {
                add_keys(format!("{path}[]"), item, facts);
            }
            ": array"
        }
        Value::Object(fields) => {
            for (key, field) in fields {
                add_keys(format!("{path}.{key}"), field, facts);
            }
            ": object"
        }
    };
    facts.insert(path + kind);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_are_read_from_wrapped_help() {
        let help = "\
Options:
  -o, --output <KEPT>  Where to write, or
                       -- as some do -- nowhere [default: the
                       terminal]
      --kind <KIND>    [default: a] [possible values: a,
                       b]
      --fast           Hurry";
        let mut facts = Facts::new();
        add_options("x", help, &mut facts);
        let expected = [
            "x --fast: takes no value",
            "x --kind: default a",
            "x --kind: may be a",
            "x --kind: may be b",
            "x --kind: takes a value",
            "x --output: also -o",
            "x --output: takes a value",
        ];
        assert_eq!(Vec::from_iter(&facts), expected);
    }
}
