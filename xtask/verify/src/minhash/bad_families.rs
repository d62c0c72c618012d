//! Families that are as independent as they say and still unfair, after Pătraşcu and Thorup, *On the
//! k-independence required by linear probing and minwise independence*.
//!
//! Cut the values into equal intervals. All keys take random values, with one exception. If exactly t others share
//! the interval of key 0, then the parity of the number in its lower half is decided by whether key 0 lies in
//! its middle half. Any t keys are independent, yet key 0 is the least too often, by a share of 2^−O(t).

use anyhow::Result;
use minwise_audit::{Method, fairness, independence};
use minwise_kwise::{Custom, Family, MultiplyShift, Polynomial, SeedSpace, Universe};
use minwise_minhash::guarantee;

use crate::checker::Checker;
use crate::figures::Figures;
use crate::instances::first_keys;
use crate::kwise::contracts::by_rank;
use crate::real::{Real, choose, real, two_to};

/// Key 0 and so many `others`, with values of `interval_bits` and then `place_bits` within the interval.
fn parity_family(
    t: u32,
    others: u64,
    interval_bits: u32,
    place_bits: u32,
) -> Result<impl Family + Sync> {
    let value_bits = interval_bits + place_bits;
    let family = Custom::new(
        format!("parity(t={t})"),
        SeedSpace::with_bits((others + 1) * u64::from(value_bits)),
        move |seed| {
            let mut values = Vec::from_iter((0..=others).map(|_| seed.word(value_bits)));
            let (query, half) = (values[0], place_bits - 1);
            let mut sharing = Vec::from_iter(
                values[1..]
                    .iter_mut()
                    .filter(|it| (**it ^ query) >> half <= 1),
            );
            if sharing.len() == t as usize {
                let in_lower_half =
                    sharing.iter().filter(|it| ***it >> half & 1 == 0).count() as u64;
                let is_in_middle = (query >> half ^ query >> (half - 1)) & 1;
                // An even number in the lower half favours key 0, and does so most when it is in the middle.
                *sharing[0] ^= ((in_lower_half + is_in_middle + 1) % 2) << half;
            }
            move |key| values[(key % (others + 1)) as usize]
        },
    );
    let family = family
        .with_keys(Universe::up_to(others))
        .with_independence(t);
    Ok(family.with_values(Universe::with_bits(value_bits)?))
}

/// The chance that key 0 is the least, when t keys are near it in the way above.
fn chance_of_first(t: u32, others: u64, interval_bits: u32, place_bits: u32) -> Real {
    let (places, values) = (1_u64 << place_bits, 1_u64 << (interval_bits + place_bits));
    let at_value = |value: u64| {
        let (place, later) = (value % places, values - value / places * places - places);
        // The part of "above key 0" that goes with the parity of the halves.
        let odd_part = real((place + 1).min(places - 1 - place)) / values;
        let sign = if (places / 4..places / 4 * 3).contains(&place) {
            1
        } else {
            -1
        };
        let rest_later: Real = (t.into()..others).map(|_| real(later) / values).product();
        let excess = odd_part.pow(t) * rest_later * choose(others, t.into()) * sign;
        (real(values - 1 - value) / values).pow(others) + excess
    };
    (0..values).map(at_value).sum::<Real>() / values
}

pub(super) fn parities(c: &mut Checker) -> Result<()> {
    let (source, mut figures) = ("Pătraşcu and Thorup", Figures::default());
    for (t, others, interval_bits, place_bits) in [(2, 3, 1, 3), (3, 4, 1, 2), (4, 4, 0, 3)] {
        let family = parity_family(t, others, interval_bits, place_bits)?;
        let keys = first_keys(others + 1);
        c.claim(
            source,
            format!(
                "{} on {} keys: {t}-wise distance",
                family.name(),
                keys.len()
            ),
        )
        .at_most(
            0.0,
            independence(&family, &keys, t as usize, Method::Exhaustive)?,
        )?;
        let found = fairness(&family, &keys, 1, Method::Exhaustive)?.keys()[0]
            .probability()
            .value();
        figures.add(found, chance_of_first(t, others, interval_bits, place_bits));
    }
    c.claim(
        source,
        "those three: the chance of key 0, beside its formula",
    )
    .agrees([0.0; 2], figures)?;

    // With one interval it is affine in its seed. Its error is 2^−t (1 − 2^−t), so no proof from t-wise
    // independence alone can give less.
    by_rank(c, source, &parity_family(7, 7, 0, 64)?)?;
    let error = |t: u32| ((real(1) - real(1) / two_to(t)) / two_to(t)).value();
    let family = parity_family(5, 5, 0, 64)?;
    let audit = fairness(&family, &first_keys(6), 1, c.sampled(400_000))?;
    c.claim(source, "parity(t=5) on 6 keys: error")
        .at_least(error(5) / 2.0, audit.error())?;
    c.claim(source, "parity(t=5) on 6 keys: error")
        .meets(&guarantee(&family, 1, 6), audit.error())?;
    c.control("parity(t=5), held to the certificate for 13")
        .meets(
            &guarantee(&Polynomial::default(), 1, 1 << 32),
            audit.error(),
        )?;
    let proved = |t| guarantee(&Polynomial::new(t).ok()?, 1, 1000).error();
    let is_covered = |t| proved(t).is_some_and(|it| it > error(t));
    c.claim(
        source,
        "the certificate allows for that error, at t = 5 to 16",
    )
    .all((5..=16).map(is_covered))
}

/// Pairwise independence is not enough, and the usual fast family shows it.
pub(super) fn multiply_shift(c: &mut Checker) -> Result<()> {
    let audit = fairness(
        &MultiplyShift::new(64, 64)?,
        &first_keys(129),
        1,
        c.sampled(10_000),
    )?;
    c.claim(
        "Pătraşcu and Thorup",
        "multiply-shift on a run of 129: error",
    )
    .at_least(0.5, audit.error())
}
