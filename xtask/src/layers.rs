//! The invariants of `docs/architecture.md`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde::Deserialize;

use crate::process::{cargo, read};

/// The crates' folders. A crate may depend only on those before it.
const ORDER: &[&str] = &[
    "field",
    "kwise",
    "extractor",
    "rectangle-prg",
    "nz-prg",
    "minhash",
    "balls-bins",
    "audit",
    "catalog",
    "sketch",
    "text",
    "job",
    "join",
    "corpus",
    "dedup",
    "cli",
    "python",
];
/// The crates up to this one are light.
const LAST_LIGHT: &str = "balls-bins";
/// All that a light crate may need from outside the workspace, features aside.
const LIGHT_DEPENDENCIES: &[&str] = &[
    "bitvec",
    "gf2",
    "libm",
    "num-bigint",
    "num-rational",
    "rand_core",
    "rand_xoshiro",
];
/// The crates up to this one touch no file.
const LAST_WITHOUT_IO: &str = "text";

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Package>,
}

#[derive(Deserialize)]
struct Package {
    manifest_path: PathBuf,
    dependencies: Vec<Dependency>,
}

#[derive(Deserialize)]
struct Dependency {
    name: String,
    /// Absent for an ordinary dependency.
    kind: Option<String>,
    optional: bool,
}

pub(crate) fn check() -> Result<()> {
    let metadata = read(&mut cargo("metadata --locked --no-deps --format-version 1"))?;
    let Metadata { packages } = serde_json::from_str(&metadata)?;
    let mut faults = Vec::new();
    for package in packages {
        let folder = package.manifest_path.with_file_name("");
        if folder
            .parent()
            .is_some_and(|parent| parent.ends_with("crates"))
        {
            let name = folder.file_name().unwrap_or_default().to_string_lossy();
            let found = faults_of(&name, &package.dependencies, &sources(&folder.join("src"))?);
            faults.extend(found.iter().map(|fault| format!("{name}: {fault}")));
        }
    }
    faults.extend(faults_of_library()?);
    ensure!(
        faults.is_empty(),
        "the layers are broken:\n{}",
        faults.join("\n")
    );
    eprintln!("the layers are in order");
    Ok(())
}

/// Without its default features, the package `minwise` is as light as the crates that are asked of it. And `text`
/// needs neither Parquet nor threads.
fn faults_of_library() -> Result<Vec<String>> {
    let tree = "tree --locked --package minwise --no-default-features --edges normal --depth 1 --prefix none";
    let tree = read(cargo(tree).args(["--features", LAST_LIGHT]))?;
    let outside = tree.lines().filter(|line| !line.starts_with("minwise"));
    let tree = read(&mut cargo(
        "tree --locked --package minwise-text --edges normal --prefix none",
    ))?;
    let heavy = tree
        .lines()
        .filter(|line| ["parquet ", "rayon "].iter().any(|it| line.starts_with(it)));
    let faults = outside.map(|line| format!("cli: its library depends on {line}"));
    Ok(faults
        .chain(heavy.map(|line| format!("text: sketching a string needs {line}")))
        .collect())
}

fn faults_of(
    name: &str,
    dependencies: &[Dependency],
    sources: &[(PathBuf, String)],
) -> Vec<String> {
    let layer = |name: &str| ORDER.iter().position(|&it| it == name);
    let Some(own) = layer(name) else {
        return vec!["has no place in the order".into()];
    };
    let mut faults = Vec::new();
    for Dependency {
        name,
        kind,
        optional,
    } in dependencies
    {
        let inside = name.strip_prefix("minwise-");
        if inside.is_some_and(|name| layer(name).is_none_or(|theirs| theirs >= own)) {
            faults.push(format!("depends on {name}, which is not below it"));
        }
        if kind.is_some() {
            continue;
        }
        let is_light = inside.is_some() || *optional || LIGHT_DEPENDENCIES.contains(&&**name);
        if Some(own) <= layer(LAST_LIGHT) && !is_light {
            faults.push(format!("must stay light, but depends on {name}"));
        }
        let path = name.replace('-', "_");
        let uses = [format!("{path}::"), format!("pub use {path} as")];
        if !sources
            .iter()
            .any(|(_, code)| uses.iter().any(|it| code.contains(it)))
        {
            faults.push(format!("does not use {name}"));
        }
    }
    for (path, code) in sources {
        let in_arch = path.iter().any(|part| part == "arch");
        if !in_arch
            && ["unsafe {", "unsafe fn", "unsafe impl"]
                .iter()
                .any(|it| code.contains(it))
        {
            faults.push(format!("{} has unsafe code outside arch/", path.display()));
        }
        if Some(own) <= layer(LAST_WITHOUT_IO) && code.contains("std::fs") {
            faults.push(format!("{} touches files", path.display()));
        }
    }
    faults
}

/// Each file below `folder`, with its lines that are not comments.
fn sources(folder: &Path) -> Result<Vec<(PathBuf, String)>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            found.extend(sources(&path)?);
        } else {
            let text = fs::read_to_string(&path)?;
            let code = text
                .lines()
                .filter(|line| !line.trim_start().starts_with("//"));
            found.push((path, code.collect()));
        }
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_fault_is_caught() {
        let dependencies =
            ["minwise-field", "minwise-sketch", "rayon", "libm"].map(|name| Dependency {
                name: name.into(),
                kind: None,
                optional: false,
            });
        let code = "minwise_field:: minwise_sketch:: rayon:: std::fs unsafe {";
        let expected = [
            "depends on minwise-sketch, which is not below it",
            "must stay light, but depends on rayon",
            "does not use libm",
            "a.rs has unsafe code outside arch/",
            "a.rs touches files",
        ];
        assert_eq!(
            faults_of("kwise", &dependencies, &[("a.rs".into(), code.into())]),
            expected
        );
        assert_eq!(faults_of("new", &[], &[]), ["has no place in the order"]);
    }
}
