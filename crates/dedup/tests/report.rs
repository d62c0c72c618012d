//! The page shows what was removed, keeps users' text as text, and stays small.

use itertools::Itertools;
use minwise_dedup::{Deduplicator, Options};
use minwise_kwise::Polynomial;
use proptest::collection::vec;
use proptest::prelude::*;

/// The body of the page, in which every document has the id `id` and its position.
fn body(mut texts: &[String], id: &str, change: impl FnOnce(&mut Options)) -> String {
    let mut options = Options::default();
    options.ngram = 1;
    change(&mut options);
    let deduplicator = Deduplicator::new(&Polynomial::default(), options).unwrap();
    let outcome = deduplicator.run(&mut texts).unwrap();
    let page = deduplicator.report(&outcome, &texts, |at| format!("{id}{at}").into());
    page.unwrap().split_once("</style>").unwrap().1.into()
}

fn words(numbers: impl IntoIterator<Item = usize>) -> String {
    numbers.into_iter().map(|it| format!("w{it}")).join(" ")
}

#[track_caller]
fn assert_shows(body: &str, parts: &[&str]) {
    for part in parts {
        assert!(body.contains(part), "{part} is not in {body}");
    }
}

#[test]
fn totals_bars_pairs_and_groups_are_right() {
    let mut texts = vec![
        words(0..9),
        words(0..9).replace("w4", "other").replace("w8", "W8!"),
        String::new(),
    ];
    texts.extend(vec![words(50..60); 1201]);
    assert_shows(
        &body(&texts, "d", |_| ()),
        &[
            "Documents<dd>1,204<small>1 without text",
            "Kept<dd>3<small>0.2%",
            "Removed<dd>1,201<small>99.8%",
            "Groups<dd>2<",
            "0.80–0.81<td class=bar><div style=\"width:0.1%\"></div><td class=number>1<td class=number>1,201\n",
            "equal sets<td class=bar><div style=\"width:100.0%\"></div><td class=number>1,200<",
            "<b>0.800</b><del>kept</del><code>d0</code><ins>removed</ins><code>d1</code>",
            ">w0 w1 w2 w3 <del>w4</del> <ins>other</ins> w5 w6 w7 w8</blockquote>",
            "They differ in nothing that counts.",
            "Least similarity\n<tr><td><code>d3</code>",
        ],
    );
}

#[test]
fn texts_that_differ_only_in_what_is_ignored_are_both_shown() {
    let sums = body(
        &["What is 5+3?", "What is 5<3?"].map(String::from),
        "",
        |_| (),
    );
    let both = "<del>What is 5+3?</del><br><ins>What is 5&lt;3?</ins>";
    assert_shows(&sums, &["Differences in symbols", both]);
    let prose = body(&["Red fox", "red, fox!"].map(String::from), "", |_| ());
    assert_shows(&prose, &["<del>Red fox</del><br><ins>red, fox!</ins>"]);
    assert!(!prose.contains("symbols") && !(sums + &prose).contains("differ in nothing"));
}

#[test]
fn what_chains_removed_below_the_threshold_is_shown() {
    let chain = [words(1..=100), words(9..=108), words(17..=116)];
    let parts = [
        "Below the threshold",
        "<b>0.724</b>",
        "<tr class=below><td>0.72–0.74",
    ];
    assert_shows(&body(&chain, "", |it| it.transitive = true), &parts);
    assert!(!body(&chain, "", |_| ()).contains("elow"));
}

#[test]
fn markup_and_control_characters_stay_text() {
    let awkward = "<script>alert('&amp;')</script>\"\u{1b}\u{202e}";
    let text = |word| format!("{awkward} {} <{word}> {awkward}", words(0..20));
    let body = body(&[text("iframe"), text("img")], awkward, |_| ());
    let escaped = r"&lt;script&gt;alert(&#39;&amp;amp;&#39;)&lt;/script&gt;&quot;\u{1b}\u{202e}";
    assert_shows(
        &body,
        &[
            &format!("<code>{escaped}1</code>"),
            &format!("auto>{escaped} w0"),
        ],
    );
    for raw in ["<script", "<iframe", "<img", "\u{1b}", "\u{202e}"] {
        assert!(!body.contains(raw), "{raw}");
    }
}

#[test]
fn a_difference_deep_in_a_long_text_is_found() {
    let text = words(0..50_000);
    let body = body(&[text.clone(), text.replace("w30000", "other")], "", |_| ());
    assert_shows(
        &body,
        &[
            "<b>0.999</b>",
            "w29999 <del>w30000</del> <ins>other</ins> w30001",
            "not compared",
        ],
    );
}

#[test]
fn the_page_stays_small() {
    let padding = "\u{1}".repeat(3000);
    let pair = |group: usize| {
        let first = 10_000 * group;
        let reversed = words((first + 30 * group..first + 5000).rev());
        [words(first..first + 5000), reversed].map(|text| format!("{padding}{text}{padding}"))
    };
    let texts = Vec::from_iter((0..25).flat_map(pair));
    let body = body(&texts, &padding, |_| ());
    assert_eq!(body.matches("<article>").count(), 8);
    assert!(body.len() < 100_000);
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(100))]

    /// Cuts fall between characters of any width, and the only markup in an excerpt is ours.
    #[test]
    fn any_texts_give_clean_excerpts(texts in vec("[ab <>&\n\u{0}é字😀\u{301}\u{3000}]{1,400}", 2..5)) {
        let texts = Vec::from_iter(texts.iter().map(|text| format!("{text} shared")));
        let body = body(&texts, "", |it| (it.threshold, it.slot_count) = (0.001, 2048));
        prop_assert!(body.contains("<blockquote"));
        for quoted in body.split("<blockquote dir=auto>").skip(1) {
            let mut rest = quoted.split_once("</blockquote>").unwrap().0.to_owned();
            for tag in ["br", "del", "ins", "small", "span class=gap", "/del", "/ins", "/small", "/span"] {
                rest = rest.replace(&format!("<{tag}>"), "");
            }
            prop_assert!(!rest.contains(['<', '>', '\0']), "{rest}");
        }
    }
}
