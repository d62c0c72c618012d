//! Plain text: lines, whole files, and folders.

use std::fs;

use minwise_corpus::Format;

use crate::fixture::{Files, assert_starts, file, gzip};

fn documents() -> Files {
    file("in/b.txt", "\u{FEFF}b\r\n")
        .and("in/a/z.md", "{\"text\":\"z\"}")
        .and("in/c.txt.gz", gzip("c"))
        .and("in/empty", "")
}

#[test]
fn each_line_that_is_not_blank_is_a_document() {
    let scanned = file("in.txt", "a\r\n\r\n \n{b\rc")
        .read_as(Format::Lines)
        .scan();
    assert_eq!(scanned.texts, ["a", "{b\rc"]);
    assert_eq!(scanned.ids(), ["in.txt:1", "in.txt:2"]);
    assert_eq!(scanned.written_text("out.txt", &[0, 1]), "a\r\n{b\rc\r\n");
}

#[test]
fn each_file_of_a_folder_is_a_document() {
    let scanned = documents()
        .and("in/.git/config", "x")
        .and("in/.DS_Store", b"\xFF")
        .scan();
    assert_eq!(
        scanned.ids(),
        ["in/a/z.md", "in/b.txt", "in/c.txt.gz", "in/empty"]
    );
    assert_eq!(scanned.texts, ["{\"text\":\"z\"}", "b", "c", ""]);
    assert_eq!(
        scanned.warnings(),
        ["in: hidden and special files are left out: in/.DS_Store and 1 more"]
    );
}

#[test]
fn many_files_keep_their_order() {
    let texts = Vec::from_iter((0..600).map(|i| format!("{i:03}")));
    let files = texts.iter().fold(file("in/000", ""), |files, text| {
        files.and(&format!("in/{text}"), text)
    });
    assert_eq!(files.texts(), texts);
}

#[test]
fn a_file_that_is_no_text_is_a_broken_record() {
    let files = || documents().and("in/b.png", b"\x89PNG");
    assert_eq!(files().error(), "in/b.png: this is a binary file, not text");
    let scanned = files().skipping().scan();
    assert_eq!(
        scanned.ids(),
        ["in/a/z.md", "in/b.txt", "in/c.txt.gz", "in/empty"]
    );
    assert_eq!(scanned.skipped_places(), ["in/b.png"]);
}

#[cfg(unix)]
#[test]
fn links_are_followed_but_not_in_circles() {
    let files = || {
        let files = file("in/a", "a");
        for (target, link) in [("a", "in/b"), (".", "in/loop"), ("gone", "in/z")] {
            std::os::unix::fs::symlink(target, files.path(link)).unwrap();
        }
        files
    };
    assert_eq!(
        files().error(),
        "in/loop: is a link to a folder that holds it"
    );
    let scanned = files().skipping().scan();
    assert_eq!(scanned.ids(), ["in/a", "in/b"]);
    assert_eq!(scanned.skipped_places(), ["in/loop", "in/z"]);
}

#[test]
fn plain_files_are_documents_only_if_they_can_be_nothing_else() {
    let scanned = file("a.txt", "[1] a\nb")
        .and("b.txt", "")
        .and("c", "c")
        .scan();
    assert_eq!(scanned.texts, ["[1] a\nb", "", "c"]);
    assert_eq!(scanned.ids(), ["a.txt", "b.txt", "c"]);
    assert!(
        file("a.txt", "a\nb\n")
            .error()
            .contains("pass --lines if each line is a document")
    );
    assert!(
        file("a", "oops\n{}")
            .and("b", "{}")
            .error()
            .contains("though b is JSON Lines")
    );
    assert_eq!(
        file("a.txt", "a\nb\n").read_as(Format::Text).texts(),
        ["a\nb"]
    );
}

#[test]
fn kept_files_are_copied_into_a_new_folder_or_written_as_json() {
    let scanned = documents().scan();
    fs::create_dir(scanned.files.path("empty")).unwrap();
    for name in ["out", "slash/", "empty"] {
        let folder = scanned.try_write(name, &[0, 2]).unwrap();
        assert_eq!(
            fs::read(folder.join("a/z.md")).unwrap(),
            b"{\"text\":\"z\"}"
        );
        assert_eq!(fs::read(folder.join("c.txt.gz")).unwrap(), gzip("c"));
        assert_eq!(fs::read_dir(folder).unwrap().count(), 2);
    }
    assert_eq!(
        scanned.try_write("out", &[]).unwrap_err(),
        "out: is a folder that is not empty"
    );
    assert_eq!(fs::read_dir(scanned.files.path("")).unwrap().count(), 4);
    assert_eq!(
        scanned.written_text("out.jsonl", &[1]),
        "{\"id\":\"in/b.txt\",\"text\":\"b\\r\\n\"}\n"
    );
    assert!(
        scanned
            .refusal("out.txt")
            .ends_with("name a folder, or a .jsonl file")
    );
}

#[test]
fn line_endings_make_no_difference_to_a_whole_file() {
    for bytes in ["a\n\nb", "a\n\nb\n", "a\r\n\r\nb\r\n", "a\r\rb\r"] {
        assert_eq!(file("in/a", bytes).texts(), ["a\n\nb"]);
    }
}

#[test]
fn a_partition_column_is_not_lost_in_silence() {
    let losses = |bytes: &str, output: &str| {
        let scanned = file("in/lang=en/0.csv", bytes)
            .and("in/lang=fr/0.csv", bytes)
            .scan();
        scanned.losses(output)
    };
    let [loss] = &losses("text\na\n", "out.csv")[..] else {
        panic!("not one warning")
    };
    assert_starts(loss, "out.csv: will lack the partition column \"lang\"");
    assert!(losses("text,lang\na,en\n", "out.csv").is_empty());
}

#[cfg(target_os = "linux")]
#[test]
fn names_that_are_not_utf8_stay_distinct() {
    use std::os::unix::ffi::OsStrExt;
    let files = file("in/a", "a");
    for name in [b"\xFE", b"\xFF"] {
        fs::write(
            files.path("in").join(std::ffi::OsStr::from_bytes(name)),
            "b",
        )
        .unwrap();
    }
    assert_eq!(files.scan().ids(), ["in/a", r"in/\xfe", r"in/\xff"]);
}

#[test]
fn a_text_with_a_table_in_it_is_not_taken_for_one_in_silence() {
    let note = "Notes for March\n\nname | text\n--- | :-:\nfoo | bar";
    assert_eq!(file("a.md", note).and("b.txt", note).texts(), [note; 2]);
    let export = file("a.txt", "Notes for March\n\nname|text\nfoo|bar\nfox|jay").scan();
    assert_eq!(export.texts, ["bar", "jay"]);
    assert!(export.warnings()[0].ends_with("pass --format text"));
}
