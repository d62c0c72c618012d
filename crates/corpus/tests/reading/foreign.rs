//! Files that cannot be read get an error that says what they are.

use minwise_corpus::Format;

use crate::fixture::{assert_starts, file};

const POINTER: &str = "version https://git-lfs.github.com/spec/v1
oid sha256:0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef
size 12345
";

#[test]
fn the_cause_is_named_whatever_the_file_is_called() {
    let noise = Vec::from_iter((1..999_u32).map(|it| (it * it * 97 % 251) as u8));
    let cases: [(&[u8], &str); 7] = [
        (b"ARROW1\0\0\xFF\xFF\xFF\xFF", "an Arrow file"),
        (b"\xFF\xFF\xFF\xFF\xB0\x01\0\0\x10\0", "an Arrow stream"),
        (b"PARE\x2E\0\0\0\x9C\x11", "encrypted Parquet"),
        (b"PARE\x15\x04", "encrypted Parquet"),
        (POINTER.as_bytes(), "a Git LFS pointer"),
        (b"%PDF-1.7\n%\xE2\xE3\xCF\xD3\n", "a binary file"),
        (&noise, "a binary file"),
    ];
    for (bytes, what) in cases {
        for name in ["in", "in.jsonl", "in.csv", "in.txt", "in/0.jsonl"] {
            assert_starts(
                &file(name, bytes).error(),
                &format!("{name}: this is {what}"),
            );
        }
    }
    let lines = file("in", noise).read_as(Format::Lines);
    assert_starts(&lines.error(), "in: this is a binary file");
    assert_eq!(file("in/a", "PARENTS, PAR1 and Obj").texts().len(), 1);
}

#[test]
fn a_clone_without_its_large_files_says_so() {
    for name in [
        "in/train.parquet",
        "in/train.00000-of-00002.gz",
        "in/train.jsonl.zst",
    ] {
        let error = file(name, POINTER).and("in/README.md", "# Foxes").error();
        assert_starts(&error, &format!("{name}: this is a Git LFS pointer"));
    }
    let tree = file("in/logo.png", POINTER).and("in/main.c", "int").scan();
    assert_starts(
        &tree.warnings()[0],
        "in: Git LFS pointers are read in place",
    );
}

#[test]
fn parquet_with_encrypted_columns_and_a_plain_footer_says_so() {
    // Version 1, a schema of one node, and an encryption algorithm.
    let footer = b"\x15\x02\x19\x1C\x48\x01a\0\x6C\x1C\0\0\0";
    let length = (footer.len() as u32).to_le_bytes();
    let bytes = [&b"PAR1\x2E\0\0\0"[..], footer, &length, b"PAR1"].concat();
    assert_starts(&file("in", bytes).error(), "in: this is encrypted Parquet");
}

#[test]
fn to_skip_every_record_is_an_error() {
    let error = file("in.jsonl", "a\nb\n").skipping().error();
    assert_starts(&error, "in.jsonl:1: invalid JSON");
    assert!(error.ends_with("every record is broken (2 in all)"));
    assert!(file("in.jsonl", "\n").skipping().texts().is_empty());
}
