//! The planner offers the shortest family of each kind that meets a request.

use anyhow::{Context, Result};
use minwise_kwise::{Family, Universe};
use minwise_minhash::permutations::lower_bound;
use minwise_minhash::{Certificate, Request, guarantee};

use super::certificate::error_with_ties;
use crate::checker::{Checker, Observed};

/// The error, k, the key width and the largest set, and the kinds of family that can meet them.
const REQUESTS: [(f64, u32, u32, u64, &str); 6] = [
    (1e-6, 25, 20, 20, "polynomial rectangle chen-huang-li-k"),
    (
        0.06,
        1,
        16,
        1000,
        "polynomial rectangle chen-huang-li exact",
    ),
    (0.01, 1, 32, 1 << 32, "polynomial rectangle chen-huang-li"),
    (
        0.001,
        2,
        20,
        1 << 20,
        "polynomial rectangle chen-huang-li-k",
    ),
    (
        0.1,
        1,
        3,
        3,
        "exact polynomial restricted tabulation rectangle chen-huang-li",
    ),
    (
        0.1,
        1,
        30,
        2,
        "polynomial multiply-shift rectangle tabulation chen-huang-li",
    ),
];

/// The least seed length of any polynomial that meets `request`, by trying them all.
fn shortest_polynomial(request: Request) -> Option<u32> {
    let shortest_for = |t: u32| {
        let certificate = Certificate::new(t, request.k);
        let error = |bits: u32| match request.max_set_size {
            size if size <= t.into() => size as f64 / f64::from(bits).exp2(),
            size => certificate.map_or(1.0, |it| error_with_ties(it, bits, size)),
        };
        Some(t * (request.key_bits..=64).find(|&bits| error(bits) <= request.error)?)
    };
    (1..=26).filter_map(shortest_for).min()
}

pub(super) fn shortest(c: &mut Checker) -> Result<()> {
    let mut cases = Vec::new();
    for (error, k, key_bits, set_size, kinds) in REQUESTS {
        let mut request = Request::new(error);
        (request.k, request.key_bits, request.max_set_size) = (k, key_bits, set_size);
        let plan = request.plan()?;
        let all = Vec::from_iter(std::iter::once(plan.best()).chain(plan.runners_up()));
        let names = Vec::from_iter(all.iter().map(|it| it.family.name()));
        let mut found = Vec::from_iter(names.iter().filter_map(|it| it.split(':').next()));
        let polynomial = found
            .iter()
            .position(|&it| it == "polynomial")
            .context("no polynomial")?;
        let shortest = shortest_polynomial(request).context("no polynomial")?;
        c.claim(
            "planner",
            format!("error {error}, k = {k}, sets of {set_size}: the polynomial's seed bits"),
        )
        .between(
            [shortest.into(); 2],
            Observed::computed(all[polynomial].family.seed_space().bits()),
        )?;

        let mut expected = Vec::from_iter(kinds.split(' '));
        found.sort_unstable();
        expected.sort_unstable();
        cases.extend([
            found == expected,
            all.is_sorted_by_key(|it| it.family.seed_space().bits()),
            *plan.lower_bound()
                == lower_bound::seed_bits(Universe::with_bits(key_bits)?, set_size, error)?,
        ]);
        let meets = |it: &&minwise_minhash::Candidate| {
            it.guarantee == guarantee(&it.family, k, set_size)
                && it.guarantee.error().is_some_and(|it| it <= error)
        };
        cases.extend(all.iter().map(meets));
    }
    c.claim(
        "planner",
        "every kind that meets a request is offered, shortest first",
    )
    .all(cases)
}
