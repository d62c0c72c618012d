//! Seed spaces, and what is read and drawn from them.

use std::collections::HashSet;

use minwise_kwise::{Seed, SeedSpace, Universe};

fn choices(count: u64) -> SeedSpace {
    SeedSpace::of(Universe::up_to(count - 1))
}

#[test]
fn parts_are_the_digits_of_a_mixed_radix_numeral() {
    let space = choices(6) * SeedSpace::with_bits(2) * choices(5) * choices(7);
    assert_eq!(space.count(), Some(840));
    for number in 0..840 {
        let parts = space.unpack(&Seed::from(number), |seed| {
            let first = (seed.choose(Universe::up_to(5)), seed.word(2));
            (first, seed.seed(&choices(35)))
        });
        let expected = ((number % 6, number / 6 % 4), Seed::from(number / 24));
        assert_eq!(parts, Ok(expected));
    }
    let error = space.unpack(&Seed::from(840), |_| ()).unwrap_err();
    assert_eq!(error.parameter(), "the seed");
}

#[test]
fn bit_fields_may_straddle_words() {
    let seed = Seed::from_words(&[0xFEDC_BA98_7654_3210, 0x0123_4567_89AB_CDEF, 1]);
    let read = SeedSpace::with_bits(200).unpack(&seed, |seed| (seed.word(60), seed.words(140)));
    let expected = (0x0EDC_BA98_7654_3210, vec![0x1234_5678_9ABC_DEFF, 0x10, 0]);
    assert_eq!(read, Ok(expected));
}

/// Every string of random bytes is tried once, so the counts are exact.
#[test]
fn drawing_is_exactly_uniform() {
    for count in [1, 2, 3, 6, 101, 256, 300, 7560] {
        let mut hits = std::collections::HashMap::new();
        for bytes in 0..=u16::MAX {
            if let Ok(seed) = choices(count).sample_from(&bytes.to_le_bytes()[..]) {
                *hits.entry(seed).or_insert(0) += 1;
            }
        }
        let all: HashSet<_> = choices(count).seeds().unwrap().collect();
        assert_eq!(hits.keys().cloned().collect::<HashSet<_>>(), all);
        assert_eq!(hits.values().min(), hits.values().max(), "{count}");
    }
}

#[test]
fn lengths_are_logarithms_of_counts() {
    assert_eq!(SeedSpace::with_bits(832).to_string(), "832 bits");
    assert_eq!(choices(7560).to_string(), "12.88 bits");
    assert_eq!(
        [1, 2, 3, 4, 5].map(|n| choices(n).whole_bits()),
        [0, 1, 2, 2, 3]
    );
    let huge = choices(3).pow(1000);
    assert!((huge.bits() - 1000.0 * 3_f64.log2()).abs() < 1e-9);
    assert_eq!(
        (huge.count(), SeedSpace::with_bits(64).count()),
        (None, None)
    );
}

#[test]
#[should_panic(expected = "declared 8 bits of seed, but read 9 bits")]
fn reading_more_than_was_declared_is_caught() {
    let _ = SeedSpace::with_bits(8).unpack(&Seed::default(), |seed| seed.word(9));
}

#[test]
fn seeds_print_and_parse_in_hexadecimal() {
    let seed = Seed::from_words(&[0xAB, 1]);
    assert_eq!(seed.to_string(), "100000000000000ab");
    assert_eq!("100000000000000AB".parse(), Ok(seed));
    for bad in ["", "+1", "1_0", "0x1"] {
        assert!(bad.parse::<Seed>().is_err(), "{bad}");
    }
}
