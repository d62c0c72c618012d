//! Fields of many words, and the moduli of all binary fields.

use anyhow::Result;
use minwise_field::{Backend, BinaryField, WideField, bits, is_irreducible};
use num_bigint::BigUint;

use super::long_hand::{self, number, remainder, times};
use crate::checker::Checker;
use crate::instances::{random_bits, rng};

fn modulus(field: WideField) -> BigUint {
    number(&bits::to_words(&field.modulus()))
}

pub(super) fn moduli(c: &mut Checker) -> Result<()> {
    let mut cases = Vec::new();
    for width in (1..=72).chain([79, 96, 127, 128, 129, 192, 257]) {
        let mut candidates = (0_u32..).map(|tail| (BigUint::from(1_u8) << width) + tail);
        let least = candidates.find(long_hand::is_irreducible);
        cases.push(least == Some(modulus(WideField::new(width)?)));
        if width <= 64 {
            cases.push(least == Some(BinaryField::new(width as u32)?.modulus().into()));
        }
    }
    c.claim(
        "Ben-Or's test",
        "the modulus is the least irreducible polynomial",
    )
    .all(cases)?;

    // Products of two large factors are what a weak test lets through.
    let mut factors = vec![
        BigUint::from(1_u8),
        0b1_1001_u8.into(),
        0b110_0001_u8.into(),
    ];
    for width in [4, 6, 12, 32, 35, 64, 70] {
        factors.push(modulus(WideField::new(width)?));
    }
    let products = factors
        .iter()
        .flat_map(|a| factors.iter().map(|b| times(a, b)));
    let agrees = |it: BigUint| {
        let string = bits::from_words(&it.to_u64_digits(), it.bits() as usize + 3);
        is_irreducible(&string) == long_hand::is_irreducible(&it)
    };
    c.claim("Ben-Or's test", "which polynomials are irreducible")
        .all(
            (0_u32..1 << 13)
                .map(BigUint::from)
                .chain(products)
                .map(agrees),
        )
}

pub(super) fn arithmetic(c: &mut Checker) -> Result<()> {
    let (mut rng, mut cases) = (rng(), Vec::new());
    for width in [1, 5, 63, 64, 65, 79, 128, 129, 200, 707] {
        let modulus = modulus(WideField::new(width)?);
        let product = |a: &BigUint, b: &BigUint| remainder(times(a, b), &modulus);
        let elements = [(); 3].map(|()| bits::to_words(&random_bits(&mut rng, width)));
        let ([a, b, _], [x, y, z]) = (&elements, elements.each_ref().map(|it| number(it)));
        let power = |exponent| (0..exponent).fold(1_u8.into(), |power, _| product(&power, &x));
        let at = |point: &BigUint| product(&(product(&z, point) ^ &y), point) ^ &x;
        let expected = [
            product(&x, &y),
            power(8),
            power(11),
            power(0),
            at(&y),
            at(&b[0].into()),
        ];
        for backend in Backend::available() {
            let field = WideField::new(width)?.with_backend(backend);
            let found = [
                field.mul(a, b),
                field.frobenius(a, width + 3),
                field.pow(a, 11),
                field.one(),
                field.evaluate(&elements.concat(), b),
                field.evaluate(&elements.concat(), &b[..1]),
            ];
            cases.extend(
                found
                    .iter()
                    .zip(&expected)
                    .map(|(it, right)| it.len() == a.len() && number(it) == *right),
            );
            let squared = (0..width).fold(a.clone(), |power, _| field.frobenius(&power, 1));
            cases.push(field.bits() == width && squared == *a);
        }
    }
    c.claim(
        "shift and add",
        "fields of up to 707 bits, on every back end: operations",
    )
    .all(cases)
}
