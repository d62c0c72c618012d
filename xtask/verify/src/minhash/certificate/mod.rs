//! The certificate, from both sides: it must be no lower than it should be, and hardly higher.

mod definition;
mod programme;

use anyhow::{Context, Result};
use minwise_field::BinaryField;
use minwise_kwise::{Family, Polynomial};
use minwise_minhash::{Certificate, guarantee};

use crate::checker::{Checker, Depth, Observed};

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Below,
    Above,
}

impl Side {
    const BOTH: [Self; 2] = [Self::Below, Self::Above];

    fn name(self) -> &'static str {
        match self {
            Self::Below => "below",
            Self::Above => "above",
        }
    }

    /// What the library certifies.
    fn certified(self, independence: u32, k: u32) -> Result<f64> {
        let certificate = Certificate::new(independence, k).context("no certificate")?;
        Ok(match self {
            Self::Below => certificate.below(),
            Self::Above => certificate.above(),
        })
    }
}

/// The library's closed forms and panels against the definition.
pub(super) fn arithmetic(c: &mut Checker) -> Result<()> {
    let cases: &[_] = match c.depth {
        Depth::Quick => &[(5, 1), (13, 1), (12, 2)],
        _ => &[(5, 1), (8, 2), (12, 1), (13, 1), (16, 2), (24, 1), (32, 4)],
    };
    for &(t, k) in cases {
        for side in Side::BOTH {
            let sizes = (1..=k).map(|size| definition::integral(side, t, size));
            let ratio = side.certified(t, k)? / sizes.fold(0.0, f64::max);
            c.claim(
                "certificate",
                format!("t = {t}, k = {k}: {}, over its definition", side.name()),
            )
            .between([1.0, 1.001], Observed::computed(ratio))?;
        }
    }
    Ok(())
}

/// The formula itself against the worst that any count with the right moments can do. On many keys, the
/// certificate is less than twice that.
pub(super) fn worst_moments(c: &mut Checker) -> Result<()> {
    for (t, k, key_count) in [(5, 1, 1000), (8, 1, 1000), (13, 1, 1000), (12, 2, 300)] {
        for side in Side::BOTH {
            let worst = programme::worst_error(side, t, k, key_count)?;
            let instance = format!(
                "t = {t}, k = {k}, {key_count} keys: {}, over the moment bound",
                side.name()
            );
            c.claim("moment problem, CHL Theorem 3.5, Theorem 4.6", instance)
                .between(
                    [1.0, 2.0],
                    Observed::computed(side.certified(t, k)? / worst),
                )?;
        }
    }
    let worst = programme::worst_error(Side::Below, 11, 1, 1000)?;
    c.control("11 moments, held to the certificate for 13")
        .at_most(Side::Below.certified(13, 1)?, Observed::computed(worst))
}

/// The error of a polynomial over GF(2^`bits`), put together anew from the certificate's two numbers.
pub(super) fn error_with_ties(certificate: Certificate, bits: u32, set_size: u64) -> f64 {
    let ties = set_size as f64 / f64::from(bits).exp2();
    certificate.above().max(certificate.below() + ties)
}

pub(super) fn ties(c: &mut Checker) -> Result<()> {
    // Ties decide the first, and the bound from above the last.
    for (t, bits, set_size) in [(13, 20, 1 << 16), (13, 64, 1 << 32), (12, 64, 1 << 32)] {
        let family = Polynomial::over(BinaryField::new(bits)?, t)?;
        let reported = guarantee(&family, 1, set_size)
            .error()
            .context("no guarantee")?;
        let expected = error_with_ties(
            Certificate::new(t, 1).context("no certificate")?,
            bits,
            set_size,
        );
        c.claim(
            "certificate",
            format!("{}: error with ties, over its parts", family.name()),
        )
        .between([1.0, 1.000_001], Observed::computed(reported / expected))?;
    }
    let certified =
        |t, k, set_size, point_mass| Certificate::certify(t, k, set_size, point_mass).error();
    let exists = |(t, k): (u32, u32)| Certificate::new(t, k).is_some() == (k > 0 && t >= 3 * k + 2);
    let corners = [
        // On t keys the function is truly random. A subset cannot be the whole set.
        certified(13, 1, 13, 1.0 / 1024.0)
            .is_some_and(|it| (13.0..13.001).contains(&(it * 1024.0))),
        certified(13, 1, 14, 0.0) == certified(13, 1, 1 << 60, 0.0),
        certified(13, 1, 1 << 20, f64::NAN).is_none(),
        Certificate::new(512, 1) == Certificate::new(1000, 1),
    ];
    let shapes = [
        (4, 1),
        (5, 1),
        (7, 2),
        (8, 2),
        (10, 3),
        (11, 3),
        (9, 0),
        (2, 3),
    ];
    c.claim("certificate", "where it exists, and what it is on few keys")
        .all(shapes.map(exists).into_iter().chain(corners))
}
