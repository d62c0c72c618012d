//! Each way in which a part can break its word is found, under the right name.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use minwise_audit::{
    Breach, Evidence, Findings, Method, contract, extractor_contract, fairness, generator_contract,
    independence, regular_contract,
};
use minwise_extractor::{BlockHash, Extractor, LeftoverHash, Recursive, Regular, Xor};
use minwise_field::PrimeField;
use minwise_field::bits::{self, BitSlice, BitVec};
use minwise_kwise::{
    Custom, Family, Guarantee, HashFunction, Linear, MixedTabulation, Mixer, MultiplyShift,
    Polynomial, PolynomialFunction, Property, SeedReader, SeedSpace, Shift, Tabulation, Universe,
};
use minwise_nz_prg::Nisan;
use minwise_rectangle_prg::{Generator, KWise, Symbols};

#[track_caller]
fn assert_breaks(outcome: Result<Findings, Breach>, check: &str, detail: &str) {
    let breach = outcome.unwrap_err();
    assert!(
        breach.check == check && breach.detail.contains(detail),
        "{breach}"
    );
}

fn evidence(findings: Result<Findings, Breach>, check: &str) -> Evidence {
    findings
        .unwrap()
        .all()
        .iter()
        .filter(|it| it.check == check)
        .map(|it| it.evidence)
        .max()
        .unwrap()
}

/// A 5-wise polynomial, with something done to each member.
fn changed<H: HashFunction>(
    change: fn(PolynomialFunction) -> H,
) -> Custom<impl Fn(&mut SeedReader) -> H + Sync> {
    let family = Polynomial::new(5).unwrap();
    Custom::new("changed", family.seed_space(), move |seed| {
        change(family.read(seed))
    })
}

#[test]
fn independence_is_decided_in_the_best_way_that_applies() {
    let mixed = MixedTabulation::new(Tabulation::new(32, 32, 8).unwrap(), 2).unwrap();
    let small = Polynomial::over(PrimeField::new(7).unwrap(), 3).unwrap();
    let found = [
        contract(&small),
        contract(&Polynomial::default()),
        contract(&mixed),
        contract(&MultiplyShift::new(64, 64).unwrap()),
        contract(&Linear::new((1 << 61) - 1).unwrap()),
        contract(&Polynomial::new(200).unwrap()),
    ];
    use Evidence::*;
    assert_eq!(
        found.map(|it| evidence(it, "independence")),
        [
            Enumerated,
            Rank,
            PartialRank,
            Undecided,
            Undecided,
            Undecided
        ]
    );
    assert!(contract(&Mixer::new()).is_ok());
}

#[test]
fn a_wrong_seed_length_or_a_hidden_state_is_found() {
    let greedy = Custom::new("greedy", SeedSpace::with_bits(10), |seed| {
        let mask = seed.word(11);
        move |key| key ^ mask
    });
    assert_breaks(
        contract(&greedy),
        "seed length",
        "declared 10 bits of seed, but read 11",
    );
    static CALLS: AtomicU64 = AtomicU64::new(0);
    assert_breaks(
        contract(&changed(|_| |_| CALLS.fetch_add(1, Ordering::Relaxed))),
        "seed length",
        "two values",
    );
}

#[test]
fn a_value_out_of_range_is_an_error_in_every_audit() {
    let wide = changed(|it| it).with_values(Universe::up_to(7));
    assert_breaks(contract(&wide), "range", "the largest is 7");
    let (keys, method) = ([1, 2, 3], Method::sampled(500));
    let errors = [
        independence(&wide, &keys, 2, method).unwrap_err(),
        fairness(&wide, &keys, 2, method).unwrap_err(),
        fairness(&wide.with_shift(Shift::MODULAR), &keys, 1, method).unwrap_err(),
    ];
    assert!(
        errors
            .iter()
            .all(|it| it.to_string().contains("must be at most 7"))
    );
}

#[test]
fn a_panic_names_its_key_and_what_was_not_checked_is_said() {
    let brittle = changed(|it| move |key: u64| it.hash(key.checked_add(1).expect("too large")));
    assert_breaks(
        contract(&brittle),
        "range",
        "at the key 18446744073709551615, it panics: too large",
    );
    let modest = contract(&changed(|it| it).with_independence(0))
        .unwrap()
        .to_string();
    assert!(
        modest.contains("1 of 4 checks undecided") && modest.contains("none is declared"),
        "{modest}"
    );
}

#[test]
fn a_fault_under_one_seed_in_32_does_not_earn_a_rank() {
    let line = Polynomial::new(2).unwrap();
    let flawed = Custom::new("flawed", line.seed_space(), |seed| {
        let (constant, slope) = (seed.word(64), seed.word(64));
        let slope = if slope % 32 == 0 { 0 } else { slope };
        line.from_seed(&minwise_kwise::Seed::from_words(&[constant, slope]))
            .unwrap()
    });
    assert_eq!(
        evidence(contract(&flawed.with_independence(2)), "independence"),
        Evidence::Undecided
    );
}

#[test]
fn a_wrong_tuned_path_is_found() {
    struct Faulty<const FAULT: u8>(PolynomialFunction);
    impl<const FAULT: u8> HashFunction for Faulty<FAULT> {
        fn hash(&self, key: u64) -> u64 {
            self.0.hash(key)
        }

        fn hash_many(&self, keys: &[u64], values: &mut [u64]) {
            for (at, (value, &key)) in values.iter_mut().zip(keys).enumerate() {
                match FAULT {
                    0 => *value ^= self.hash(key),
                    1 => *value = self.hash(keys[at % 1024]),
                    _ => *value = self.hash(key),
                }
            }
            assert!(FAULT != 2 || !keys.is_empty(), "no keys");
        }
    }
    assert_breaks(contract(&changed(Faulty::<0>)), "hash_many", "at index 0");
    assert_breaks(
        contract(&changed(Faulty::<1>)),
        "hash_many",
        "at index 1024",
    );
    assert_breaks(
        contract(&changed(Faulty::<2>)),
        "hash_many",
        "it panics: no keys",
    );
}

#[test]
fn unreduced_keys_and_a_false_shift_are_found() {
    assert_breaks(
        contract(&changed(|it| it).with_keys(Universe::up_to(99))),
        "reduction of keys",
        "modulo 100",
    );
    assert_breaks(
        contract(&changed(|it| it).with_shift(Shift::MODULAR.leading())),
        "shift",
        "first part",
    );
    assert_eq!(
        evidence(contract(&changed(|it| it).with_shift(Shift::XOR)), "shift"),
        Evidence::Undecided
    );
}

#[test]
fn a_false_independence_is_found() {
    assert_breaks(
        contract(&changed(|it| it).with_independence(6)),
        "independence",
        "take 384 bits, but the seed has 320",
    );
    let blind = changed(|it| move |key| it.hash(key & !(1 << 40))).with_independence(5);
    assert_breaks(
        contract(&blind),
        "keys a bit apart",
        "span only 64 dimensions",
    );
    let squeezed = changed(|it| move |key| it.hash(key).min(it.hash(!key))).with_independence(1);
    assert_breaks(contract(&squeezed), "independence", "from uniform");
    let seven = Universe::up_to(6);
    let squares = Custom::new("squares", SeedSpace::of(seven).pow(2), move |seed| {
        let (a, b) = (seed.choose(seven), seed.choose(seven));
        move |key: u64| (a * (key % 7).pow(2) + b) % 7
    });
    let squares = squares
        .with_keys(seven)
        .with_values(seven)
        .with_independence(2);
    assert_breaks(
        contract(&squares),
        "independence",
        "the keys 1, 6 are not uniform",
    );
}

/// An extractor of 64 bits from 128, which claims what it is told to.
struct Own {
    extract: fn([u64; 2], u64) -> u64,
    least_entropy: usize,
    is_systematic: bool,
    range_offset: usize,
}

const OWN: Own = Own {
    extract: |[u, _], _| u,
    least_entropy: 128,
    is_systematic: true,
    range_offset: 0,
};

impl Extractor for Own {
    fn name(&self) -> String {
        "own".into()
    }

    fn source_bits(&self) -> usize {
        128
    }

    fn seed_bits(&self) -> usize {
        64
    }

    fn output_bits(&self) -> usize {
        64
    }

    fn guarantee(&self, min_entropy: usize) -> Guarantee {
        if min_entropy >= self.least_entropy {
            Guarantee::proved(0.01, "")
        } else {
            Guarantee::None
        }
    }

    fn is_strong(&self) -> bool {
        false
    }

    fn extract(&self, source: &BitSlice, seed: &BitSlice) -> BitVec {
        let output = (self.extract)(
            bits::to_words(source).try_into().unwrap(),
            bits::low_word(seed),
        );
        bits::from_words(&[output], 64)
    }

    fn extract_range(&self, source: &BitSlice, seed: &BitSlice, range: Range<usize>) -> BitVec {
        self.extract(source, seed)[range.start.saturating_sub(self.range_offset)..range.end].into()
    }
}

impl Regular for Own {
    fn is_systematic(&self) -> bool {
        self.is_systematic
    }
}

#[test]
fn an_extractor_that_breaks_its_word_is_found() {
    assert_eq!(
        evidence(regular_contract(&OWN), "regularity"),
        Evidence::Rank
    );
    assert_eq!(
        evidence(extractor_contract(&OWN), "regularity"),
        Evidence::Undecided
    );
    assert_breaks(
        extractor_contract(&Own {
            range_offset: 1,
            ..OWN
        }),
        "outputs",
        "extract_range",
    );
    for (extract, fault) in [
        (OWN.extract, "does not depend on its seed"),
        (|[u, _], y| u ^ y & 1, "last 100 bits"),
    ] {
        let boastful = Own {
            extract,
            least_entropy: 100,
            ..OWN
        };
        assert_breaks(extractor_contract(&boastful), "guarantee", fault);
    }
    assert_breaks(
        regular_contract(&Own {
            extract: |_, _| 0,
            least_entropy: 129,
            ..OWN
        }),
        "regularity",
        "only 0 dimensions",
    );
    assert_breaks(
        regular_contract(&Own {
            extract: |[u, v], y| u & y ^ v & !y & 1,
            least_entropy: 129,
            ..OWN
        }),
        "regularity",
        "seed of zeros",
    );
    assert_breaks(
        regular_contract(&Own {
            extract: |[u, _], y| u.wrapping_add(y),
            ..OWN
        }),
        "systematic",
        "always flips",
    );
}

#[test]
fn our_extractors_and_generators_keep_theirs() {
    assert_eq!(
        evidence(
            regular_contract(&BlockHash::new(3, 1, 2).unwrap()),
            "regularity"
        ),
        Evidence::Enumerated
    );
    assert_eq!(
        evidence(
            regular_contract(&LeftoverHash::new(200, 50).unwrap()),
            "regularity"
        ),
        Evidence::Rank
    );
    assert_eq!(
        evidence(regular_contract(&Xor::new(70).unwrap()), "systematic"),
        Evidence::Sampled
    );
    assert!(regular_contract(&Recursive::new(300, 200, 80, 4).unwrap()).is_ok());
    let copies = KWise::new(Polynomial::new(4).unwrap(), 3).unwrap();
    assert_eq!(
        evidence(generator_contract(&copies), "independence"),
        Evidence::Rank
    );
    assert_eq!(
        evidence(generator_contract(&Nisan::new(4, 70).unwrap()), "guarantee"),
        Evidence::Undecided
    );
}

#[test]
fn a_generator_that_breaks_its_word_is_found() {
    /// Every symbol is so many zeros.
    struct Zeros(usize);
    impl Symbols for Zeros {
        fn symbol(&self, _: u64) -> BitVec {
            bits::zeros(self.0)
        }
    }
    impl Generator for Zeros {
        type Output = Self;

        fn name(&self) -> String {
            "zeros".into()
        }

        fn indexes(&self) -> Universe {
            Universe::up_to(9)
        }

        fn symbol_bits(&self) -> usize {
            100
        }

        fn seed_bits(&self) -> u64 {
            0
        }

        fn guarantee(&self, _: Property) -> Guarantee {
            Guarantee::proved(1e-6, "")
        }

        fn read(&self, _: &mut SeedReader) -> Self {
            Self(self.0)
        }
    }
    assert_breaks(
        generator_contract(&Zeros(99)),
        "symbols",
        "has 99 bits, and not 100",
    );
    assert_breaks(
        generator_contract(&Zeros(100)),
        "guarantee",
        "only 0 dimensions",
    );
}
