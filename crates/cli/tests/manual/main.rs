//! The README and the manual: their commands run, print what they show, and their links lead
//! somewhere. `docs/contributing.md` has the conventions.

#![cfg(unix)]

mod examples;
mod page;
mod shell;

use std::fs;
use std::path::{Path, PathBuf};

use examples::Account;
use page::Page;

/// The Python package's tests run this page's Python.
const PYTHON_PAGE: &str = "docs/python.md";

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn pages() -> Vec<(PathBuf, Page)> {
    let docs = fs::read_dir(root().join("docs")).unwrap();
    let mut paths = Vec::from_iter(docs.map(|it| Path::new("docs").join(it.unwrap().file_name())));
    paths.retain(|path| path.extension().is_some_and(|it| it == "md"));
    paths.extend(["README.md", "CHANGELOG.md", "crates/cli/README.md"].map(PathBuf::from));
    paths.sort();
    let parse = |path: &Path| Page::parse(&fs::read_to_string(root().join(path)).unwrap());
    paths
        .iter()
        .map(|path| (path.clone(), parse(path)))
        .collect()
}

#[test]
fn every_example_runs_or_is_accounted_for() {
    let python = fs::read_to_string(root().join(PYTHON_PAGE)).unwrap_or_default();
    let mut faults = String::new();
    for (path, page) in pages() {
        let (path, account) = (path.display(), Account::of(&page, &root(), &python));
        println!("{path}: blocks run: {}", account.blocks_run);
        for example in account.not_run {
            println!("  not here: {example}");
        }
        faults.extend(
            account
                .faults
                .iter()
                .map(|fault| format!("{path}: {fault}\n")),
        );
    }
    assert!(faults.is_empty(), "{faults}");
}

fn broken_links(path: &Path, page: &Page) -> Vec<String> {
    let leads_somewhere = |link: &str| {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        let target = root().join(path).with_file_name(file);
        let has_anchor = |page: &Page| page.anchors.iter().any(|it| it == anchor);
        match (file, anchor) {
            ("", _) => has_anchor(page),
            (_, "") => target.exists(),
            _ => fs::read_to_string(target).is_ok_and(|text| has_anchor(&Page::parse(&text))),
        }
    };
    let broken = page
        .links
        .iter()
        .filter(|link| !link.contains("://") && !leads_somewhere(link));
    broken
        .map(|link| format!("{}: {link}", path.display()))
        .collect()
}

#[test]
fn every_link_leads_somewhere() {
    let broken = Vec::from_iter(
        pages()
            .iter()
            .flat_map(|(path, page)| broken_links(path, page)),
    );
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn each_kind_of_fault_is_caught() {
    let faults = |markdown: &str| Account::of(&Page::parse(markdown), &root(), "").faults;
    let hash = "```sh\nminwise hash 0\n```\n";
    assert_eq!(faults(&format!("{hash}```text\n598…503\n```")), [""; 0]);
    let cases = [
        (
            &*format!("{hash}```text\n598…504\n```"),
            "not in the output",
        ),
        (&format!("<!-- fails -->\n{hash}"), "the commands succeeded"),
        (
            "```sh\nminwise hash x | cat\nminwise hash 0\n```",
            "the commands failed",
        ),
        ("```sh\ncargo build\n```", "command not found"),
        ("```rust,ignore\n```", "nothing runs"),
        ("```python\nimport minwise\n```", "nothing runs"),
        ("    minwise hash 0", "nothing runs"),
        ("```json\n{\n```", "not JSON"),
        ("`minwise dedupe`", "does not exist"),
        (
            "<!-- not run: slow -->\n```sh\nminwise hash --see 1\n```",
            "does not exist",
        ),
    ];
    for (markdown, expected) in cases {
        assert!(faults(markdown).concat().contains(expected), "{markdown}");
    }
    let links =
        Page::parse("# A b\n[](#a-b) [](#a) [](README.md#no-such) [](no.md) [](Cargo.toml)");
    assert_eq!(broken_links("README.md".as_ref(), &links).len(), 3);
}
