//! Collections that deduplicators commonly get wrong, and the right result for each.

mod sandbox;

use sandbox::{Run, Sandbox};
use serde_json::{Value, json};

fn dedup(texts: &[impl AsRef<str>], options: &str) -> Run {
    let record = |(id, text): (usize, &str)| format!("{}\n", json!({"id": id, "text": text}));
    let texts = texts.iter().map(AsRef::as_ref);
    let file: String = texts.enumerate().map(record).collect();
    Sandbox::with_files(&[("in.jsonl", &file)]).run(&format!("dedup in.jsonl -o - {options}"))
}

/// The positions of the texts that are kept.
fn kept(texts: &[impl AsRef<str>], options: &str) -> Vec<u64> {
    let output = dedup(texts, options).success();
    let id = |line| {
        serde_json::from_str::<Value>(line).unwrap()["id"]
            .as_u64()
            .unwrap()
    };
    output.lines().map(id).collect()
}

fn words(numbers: impl IntoIterator<Item = usize>) -> String {
    numbers.into_iter().map(|it| format!("w{it} ")).collect()
}

#[test]
fn short_documents_do_not_all_collide() {
    assert_eq!(kept(&["red fox", "blue jay", "red fox"], ""), [0, 1]);
}

#[test]
fn records_without_text_are_kept_and_counted() {
    let file = "{\"text\":\"\"}\n{\"text\":null}\n{}\n".repeat(3);
    let sandbox = Sandbox::with_files(&[("in.jsonl", &file)]);
    let run = sandbox.run("dedup in.jsonl -o kept.jsonl --json");
    assert_eq!(["kept", "empty"].map(|key| run.json()[key].clone()), [9, 9]);
    assert!(run.stderr.contains("9 of them without text"));
    assert_eq!(sandbox.read("kept.jsonl"), file);
}

#[test]
fn no_duplicates_and_no_documents_give_valid_outputs() {
    for file in ["{\"text\":\"red fox\"}\n{\"text\":\"blue jay\"}\n", ""] {
        for rule in ["", "--transitive"] {
            let sandbox = Sandbox::with_files(&[("in.jsonl", file)]);
            let outputs = "-o kept.jsonl --removed removed --pairs pairs --report page";
            let run = sandbox.run(&format!("dedup in.jsonl --json {outputs} {rule}"));
            assert_eq!(run.json()["removed"], 0);
            assert_eq!(sandbox.read("kept.jsonl"), file);
            assert_eq!(sandbox.read("removed"), "id\tkept_id\tjaccard\n");
            assert_eq!(sandbox.read("pairs"), "id_a\tid_b\tjaccard\n");
            assert!(sandbox.read("page").contains("No two documents match"));
        }
    }
}

#[test]
fn scripts_without_spaces_work_by_default() {
    // Chinese, hiragana, Thai, Lao and Khmer.
    for (first, count) in [
        (0x4E00, 400),
        (0x3042, 80),
        (0xE01, 46),
        (0xE99, 7),
        (0x1780, 34),
    ] {
        let letter = |at: u32| char::from_u32(first + at.pow(3) % 9973 % count).unwrap();
        let text = String::from_iter((0..400).map(letter));
        let edit = |(at, letter)| if at == 200 { '字' } else { letter };
        let edited = String::from_iter(text.chars().enumerate().map(edit));
        let other = String::from_iter((400..800).map(letter));
        assert_eq!(kept(&[text, edited, other], ""), [0, 2], "{first:x}");
    }
}

#[test]
fn composed_and_decomposed_accents_are_the_same_text() {
    let composed = "Caf\u{E9} cr\u{E8}me \u{E0} S\u{E3}o Tom\u{E9}, \u{D55C}";
    let decomposed =
        "Cafe\u{301} cre\u{300}me a\u{300} Sa\u{303}o Tome\u{301}, \u{1112}\u{1161}\u{11AB}";
    assert_eq!(kept(&[composed, decomposed], ""), [0]);
    assert_eq!(kept(&[composed, decomposed], "--normalize none"), [0, 1]);
}

#[test]
fn different_emoji_both_stay() {
    assert_eq!(kept(&["❤️", "☠️", "❤️"], ""), [0, 1]);
}

#[test]
fn variant_forms_and_invisible_characters_are_the_same_text_when_asked() {
    let texts = [
        "international cooperation in 2024",
        "inter\u{AD}national co\u{AD}operation in 2024",
        "international coop\u{200B}eration in 2024",
        "international cooperation in ２０２４",
    ];
    assert_eq!(kept(&texts, ""), [0, 1, 2, 3]);
    assert_eq!(kept(&texts, "--normalize compat"), [0]);
}

#[test]
fn removals_that_ignore_symbols_are_pointed_out_and_can_be_avoided() {
    let puzzle = "Close the brackets of this sequence in the right order, and say nothing more:";
    for texts in [
        ["What is 5+3?", "What is 5*3?"],
        ["C++", "C#"],
        ["-12", "12"],
        ["a = b", "a != b"],
        ["if (done) stop()", "if (!done) stop()"],
        ["x == y", "x == -y"],
        ["so good 😀", "so good 😡"],
        [&format!("{puzzle} ( [ <"), &format!("{puzzle} {{ ( (")],
    ] {
        let warning = dedup(&texts, "--quiet").stderr;
        let example = texts[1].rsplit(':').next().unwrap();
        assert!(warning.contains(example), "{warning}");
        assert!(warning.ends_with("pass --tokens symbols\n"), "{warning}");
        assert_eq!(kept(&texts, ""), [0]);
        assert_eq!(kept(&texts, "--tokens symbols"), [0, 1]);
    }
}

#[test]
fn sentence_punctuation_and_a_rare_symbol_are_no_cause_for_a_warning() {
    let prose = [
        "It's a well-known fact: \"foxes are red\" - mostly, in 1990-1995...",
        "It’s a well known fact; «foxes are red» — mostly in 1990–1995!",
    ];
    let mut copies = vec!["5+3"; 150];
    copies.push("5*3");
    for texts in [&prose[..], &["Foxes\n=====", "Foxes\n~~~~~"], &copies] {
        let run = dedup(texts, "--quiet");
        assert_eq!((run.success().lines().count(), &*run.stderr), (1, ""));
    }
}

#[test]
fn tables_that_differ_in_their_digits_both_stay() {
    let table = |year: usize| {
        let row = |row: usize| {
            format!(
                "| region {row} | sales {} | units {} |\n",
                year * row,
                year + row
            )
        };
        String::from_iter((1..40).map(row))
    };
    assert_eq!(kept(&[table(2023), table(2024), table(2023)], ""), [0, 1]);
}

#[test]
fn a_chain_is_followed_only_when_asked() {
    let chain = [words(1..=100), words(9..=108), words(17..=116)];
    assert_eq!(kept(&chain, "--ngram 1"), [0, 2]);
    assert_eq!(kept(&chain, "--ngram 1 --transitive"), [0]);
}

#[test]
fn a_threshold_of_1_removes_only_equal_sets() {
    let texts = [words(0..5000), words(1..5000), words((0..5000).rev())];
    assert_eq!(kept(&texts, "--ngram 1 --threshold 1"), [0, 1]);
}

#[test]
fn a_threshold_too_low_for_the_slots_is_pointed_out_until_there_are_enough() {
    let sandbox = Sandbox::with_files(&[("in.jsonl", "{\"text\":\"red fox\"}\n")]);
    let few = sandbox.run("dedup in.jsonl --json --quiet --threshold 0.02");
    assert!(
        few.stderr.contains("expect to find 92.46%"),
        "{}",
        few.stderr
    );
    let enough = sandbox.run("dedup in.jsonl --json --quiet --threshold 0.02 --slots 256");
    assert!(enough.json()["expected_recall"].as_f64() >= Some(0.99));
    assert_eq!(enough.stderr, "");
}
