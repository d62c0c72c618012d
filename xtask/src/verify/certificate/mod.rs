//! The certificate, from both sides: it must be no lower than it should be, and hardly higher.

mod definition;
mod programme;

use anyhow::{Context, Result};
use minwise_field::BinaryField;
use minwise_kwise::{Family, Polynomial};
use minwise_minhash::{Certificate, Request, guarantee};

use super::checker::{Checker, Depth, Observed};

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
        Depth::Quick => &[(5, 1), (12, 1), (13, 1), (16, 2)],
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
            c.claim("moment problem", instance).between(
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
fn error_with_ties(certificate: Certificate, bits: u32, set_size: u64) -> f64 {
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
    Ok(())
}

/// The planner's polynomial is the shortest of all that meet the request.
pub(super) fn planner(c: &mut Checker) -> Result<()> {
    for (error, k, key_bits, set_size) in [
        (0.06, 1, 16, 1000),
        (0.01, 1, 32, 1 << 32),
        (0.001, 2, 20, 1 << 20),
    ] {
        let shortest_for = |t: u32| {
            let certificate = Certificate::new(t, k)?;
            let suffices = |&bits: &u32| error_with_ties(certificate, bits, set_size) <= error;
            Some(t * (key_bits..=64).find(suffices)?)
        };
        let shortest = (1..=40)
            .filter_map(shortest_for)
            .min()
            .context("no polynomial")?;
        let mut request = Request::new(error);
        (request.k, request.key_bits, request.max_set_size) = (k, key_bits, set_size);
        let planned = request.plan()?.best().family.seed_space().bits();
        c.claim(
            "planner",
            format!("error {error}, k = {k}, sets of {set_size}: seed bits"),
        )
        .between([shortest.into(); 2], Observed::computed(planned))?;
    }
    Ok(())
}
