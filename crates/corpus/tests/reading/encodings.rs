//! UTF-16 and legacy code pages.

use minwise_corpus::{Encoding, Format, ReadOptions, read_text};

use crate::fixture::{Files, assert_starts, file, gzip};

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn encoded_in(files: Files, label: &str) -> Files {
    files.with(|options| options.encoding = Some(Encoding::for_label(label).unwrap()))
}

#[test]
fn unicode_is_told_and_kept_in_every_format() {
    let long = "é😀".repeat(50_000);
    let files = [
        (
            Format::JsonLines,
            "{\"text\":\"a\"}\r\n{\"text\":\"@\"}\r\n",
        ),
        (Format::Json, "[{\"text\":\"a\"},{\"text\":\"@\"}]\n"),
        (Format::Tsv, "Tïtle\r\nid\ttext\r\n1\ta\r\n2\t@\r\n"),
        (Format::Lines, "a\n@\n"),
    ];
    for (format, text) in files {
        let text = text.replace('@', &long);
        let marked = format!("\u{FEFF}{text}");
        for bytes in [
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
            marked.into_bytes(),
        ] {
            let scanned = file("in", &bytes).read_as(format).scan();
            assert!(scanned.texts == ["a", &long], "{format:?}");
            assert!(scanned.written("out", &[0, 1]) == bytes, "{format:?}");
        }
    }
}

#[test]
fn half_a_character_breaks_only_its_record() {
    let units = [0xFEFF, 0x61, 0x0A, 0xD83D, 0x0A, 0x62, 0x0A];
    let bytes = Vec::from_iter(units.into_iter().flat_map(u16::to_le_bytes).chain([0x63]));
    let scanned = file("in", bytes).read_as(Format::Lines).skipping().scan();
    assert_eq!(scanned.texts, ["a", "b"]);
    assert_eq!(scanned.skipped_places(), ["in:2", "in:4"]);
    assert_starts(&scanned.skipped()[0], "in:2: the text is not UTF-16LE");
}

#[test]
fn a_code_page_must_be_named_and_its_bytes_are_kept() {
    // The second bytes of 表, ポ and 亅 are `\`, `|` and `|`. Shift JIS has two codes for ∵.
    let cases: [(&str, &str, &[u8], &str); 5] = [
        ("in.csv", "latin-1", b"id;text\n1;caf\xE9 \x80\n", "café €"),
        (
            "in.json",
            "cp932",
            b"[{\"text\":\"\xB1\x95\x5C\"}]\n",
            "ｱ表",
        ),
        (
            "in.csv",
            "shift_jis",
            b"text|id\n\x83\x7C\xFA\x5B|1\n",
            "ポ∵",
        ),
        ("in.csv", "gbk", b"id|text\n1|\x81\x7C\"\n", "亅\""),
        ("in.jsonl", "cp1251", b"{\"text\":\"\xE4\xE0\"}\n", "да"),
    ];
    for (name, label, bytes, text) in cases {
        let scanned = encoded_in(file(name, bytes), label).scan();
        assert_eq!(scanned.texts, [text]);
        assert_eq!(scanned.written("out", &[0]), bytes);
        assert!(file(name, bytes).try_scan().is_err());
    }
    let error = file("in.csv", b"id,text\n1,\"a\nb\xE9\"\n").error();
    assert_starts(
        &error,
        "in.csv:3: the text is not UTF-8 (byte 0xE9 in column 2); name its encoding",
    );
}

#[test]
fn a_mark_overrides_the_option_and_a_mixture_is_written_as_utf8() {
    let files = file("a", b"caf\xE9\n").and("b", utf16("\u{FEFF}東\n", u16::to_le_bytes));
    let scanned = encoded_in(files, "windows-1252")
        .read_as(Format::Lines)
        .scan();
    assert_eq!(scanned.written_text("out", &[0, 1]), "café\n東\n");
}

#[test]
fn one_text_is_decoded_in_the_same_way() {
    let files = file("a", gzip(utf16("\u{FEFF}é\r\n", u16::to_be_bytes))).and("b", b"a\n\xE9");
    let mut options = ReadOptions::default();
    assert_eq!(read_text(&files.path("a"), &options).unwrap(), "é");
    let error = read_text(&files.path("b"), &options)
        .unwrap_err()
        .to_string();
    assert!(error.contains("b:2: the text is not UTF-8"), "{error}");
    options.encoding = Encoding::for_label("latin1");
    assert_eq!(read_text(&files.path("b"), &options).unwrap(), "a\né");
}

#[test]
fn the_option_does_not_spoil_the_unicode_files_of_the_same_run() {
    // The first character beyond ASCII comes long after the start, and is cut by a block's end.
    let late = format!("{}é 東京へ行く", "a".repeat((1 << 19) - 1));
    for (label, legacy, text) in [
        ("windows-1252", &b"caf\xE9"[..], "café"),
        // These two bytes are also UTF-8, by chance.
        ("gbk", b"\xD2\xBB", "一"),
        ("utf-16le", b"\x71\x67", "東"),
    ] {
        let files = || {
            file("in/a", legacy)
                .and("in/b", &late)
                .and("in/c", utf16("ab é", u16::to_le_bytes))
        };
        let expected = [text, &late, "ab é"];
        assert!(encoded_in(files(), label).texts() == expected, "{label}");
        let scanned = encoded_in(files(), label).read_as(Format::Lines).scan();
        assert!(scanned.texts == expected, "{label}");
        assert!(scanned.written_text("out", &[0, 1, 2]).lines().eq(expected));
    }
    let table = encoded_in(
        file("in.csv", "id,text\n1,\"ポ\"\"表、東京\"\n"),
        "shift_jis",
    );
    assert_eq!(table.texts(), ["ポ\"表、東京"]);
}

#[test]
fn utf8_inside_a_file_of_another_encoding_is_pointed_out() {
    let mixed = file("in.csv", b"id,text\n1,caf\xE9\n2,caf\xC3\xA9\n");
    let warnings = encoded_in(mixed, "windows-1252").scan().warnings();
    assert_starts(&warnings[0], "in.csv:3: this record looks like UTF-8");
}

#[test]
fn labels_are_found_in_every_spelling() {
    for (labels, name) in [
        ("ks_c_5601-1987 KS_C_5601-1989 cp949 euc_kr euckr", "EUC-KR"),
        (
            "iso_8859-1:1987 ansi_x3.4-1968 latin_1 cp1252",
            "windows-1252",
        ),
        ("iso_8859-15 iso8859_15 latin9", "ISO-8859-15"),
        ("iso8859_16", "ISO-8859-16"),
        ("gb_2312-80 gb2312 cp936", "GBK"),
        ("shift_jis shift-jis ms_kanji sjis", "Shift_JIS"),
        ("utf_8 utf_8_sig unicode-1-1-utf-8", "UTF-8"),
    ] {
        for label in labels.split(' ') {
            assert_eq!(
                Encoding::for_label(label).map(Encoding::name),
                Some(name),
                "{label}"
            );
        }
    }
}
