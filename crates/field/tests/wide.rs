//! Wide fields against `gf2`, and irreducibility against counting.

use gf2::{BitPolynomial, BitStore};
use minwise_field::bits::{self, BitSlice, BitVec};
use minwise_field::{Backend, BinaryField, Field, WideField, is_irreducible};
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const WIDTHS: [usize; 12] = [1, 2, 7, 63, 64, 65, 79, 127, 128, 129, 256, 707];

fn elements(field: &WideField) -> [Vec<u64>; 3] {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(field.bits() as u64);
    let mut random = || Vec::from_iter((0..field.words()).map(|_| rng.next_u64()));
    let all = [vec![u64::MAX; field.words()], random(), random()];
    all.map(|words| bits::to_words(&bits::from_words(&words, field.bits())))
}

fn add(a: &[u64], b: &[u64]) -> Vec<u64> {
    a.iter().zip(b).map(|(a, b)| a ^ b).collect()
}

/// `gf2`'s product, reduced by long division.
fn product(field: &WideField, a: &[u64], b: &[u64]) -> Vec<u64> {
    let m = field.bits();
    let polynomial = |words: &[u64]| -> BitPolynomial {
        BitPolynomial::from_fn(m - 1, |i| words[i / 64] >> (i % 64) & 1 == 1)
    };
    let mut rest: BitVec = polynomial(a)
        .convolved_with(&polynomial(b))
        .coefficients()
        .bits()
        .collect();
    rest.resize(2 * m, false);
    while let Some(top) = rest.last_one().filter(|&top| top >= m) {
        rest[top - m..=top] ^= field.modulus();
    }
    bits::to_words(&rest[..m])
}

#[test]
fn wide_fields_match_gf2_and_obey_the_laws_on_every_back_end() {
    for (backend, width) in Backend::available()
        .into_iter()
        .flat_map(|it| WIDTHS.map(|m| (it, m)))
    {
        let f = WideField::new(width).unwrap().with_backend(backend);
        let [a, b, c] = elements(&f);
        for (x, y) in [(&a, &a), (&a, &b), (&b, &c)] {
            assert_eq!(f.mul(x, y), product(&f, x, y), "{f:?}");
        }
        assert_eq!(f.mul(&f.mul(&a, &b), &c), f.mul(&a, &f.mul(&b, &c)));
        assert_eq!(f.mul(&a, &add(&b, &c)), add(&f.mul(&a, &b), &f.mul(&a, &c)));
        assert_eq!(f.frobenius(&b, 3), f.pow(&b, 8));
        // a^(2^m − 1) = 1, so a has an inverse.
        let norm = (0..width).fold(f.one(), |power, i| f.mul(&power, &f.frobenius(&a, i)));
        assert_eq!(norm, f.one());
        let x = &b[..1];
        let literal = add(&a, &add(&f.mul(&b, x), &f.mul(&f.mul(&c, x), x)));
        assert_eq!(f.evaluate(&[&a[..], &b, &c].concat(), x), literal);
    }
}

#[test]
fn narrow_fields_are_the_binary_fields() {
    for width in 1..=64 {
        let (wide, word) = (
            WideField::new(width).unwrap(),
            BinaryField::new(width as u32).unwrap(),
        );
        let [_, a, b] = elements(&wide);
        assert_eq!(wide.mul(&a, &b), [word.mul(a[0], b[0])]);
    }
    assert!(WideField::new(0).is_err() && WideField::new(8193).is_err());
}

#[test]
fn irreducible_polynomials_are_as_many_as_gauss_counted() {
    let count = |degree: usize| {
        let polynomials = (1 << degree..2 << degree).map(|f| bits::from_words(&[f], 70));
        polynomials.filter(|f| is_irreducible(f)).count()
    };
    assert_eq!(
        Vec::from_iter((0..=12).map(count)),
        [0, 2, 1, 2, 3, 6, 9, 18, 30, 56, 99, 186, 335]
    );
    assert!(!is_irreducible(BitSlice::empty()));
}

#[test]
fn wide_moduli_are_the_least_irreducible_polynomials() {
    // The well-known moduli of these widths happen to be the least.
    for (width, tail) in [(127, 0x3), (128, 0x87), (256, 0x425), (512, 0x125)] {
        assert_eq!(
            bits::low_word(&WideField::new(width).unwrap().modulus()),
            tail
        );
    }
    for width in [65, 79, 130] {
        let with_tail = |tail| {
            let mut f = bits::from_words(&[tail], width);
            f.push(true);
            f
        };
        let least = (0..).map(with_tail).find(|f| is_irreducible(f));
        assert_eq!(Some(WideField::new(width).unwrap().modulus()), least);
    }
}
