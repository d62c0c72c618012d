//! Texts that are built to have the same fingerprints under the default seed.

mod sandbox;

use minwise_dedup::{Options, TextSketcher};
use minwise_kwise::Polynomial;
use sandbox::Sandbox;

/// Two different words with one fingerprint. A fingerprint is affine over GF(2) in a word's bytes, so
/// among the effects of 65 single changes, elimination finds some that cancel.
fn twins(sketcher: &TextSketcher) -> [String; 2] {
    let word =
        |changes: u128| String::from_iter((0..65).map(|i| ['b', 'c'][(changes >> i) as usize & 1]));
    let fingerprint = |changes| sketcher.keys(&word(changes))[0];
    let mut basis = Vec::<(u64, u128)>::new();
    for mut changes in (0..65).map(|i| 1 << i) {
        let mut effect = fingerprint(changes) ^ fingerprint(0);
        for &(known_effect, known_changes) in &basis {
            if effect ^ known_effect < effect {
                (effect, changes) = (effect ^ known_effect, changes ^ known_changes);
            }
        }
        if effect == 0 {
            return [word(0), word(changes)];
        }
        basis.push((effect, changes));
    }
    unreachable!("65 vectors of 64 bits are dependent")
}

#[test]
fn the_exact_check_tells_them_apart() {
    let sketcher = TextSketcher::new(&Polynomial::default(), &Options::default()).unwrap();
    let [a, b] = twins(&sketcher);
    assert_eq!(sketcher.sketch(&a), sketcher.sketch(&b));
    let sandbox = Sandbox::with_files(&[("a", &a), ("b", &b)]);
    for options in ["", "--seed 0", "--exact", "--transitive", "--pairs pairs"] {
        let run = sandbox.run(&format!("dedup a b --json {options}"));
        assert_eq!(run.json()["kept"], 2);
    }
    let run = sandbox.run("compare a b --exact --json");
    assert_eq!(run.json()["jaccard"], 0.0);
}
