//! Sets built to hurt. Each has the structure that some family is known to keep.
//!
//! The constructions are lazy: take as many keys as you want. A set with one key outside the
//! structure is often worse than the structure alone, since symmetry no longer makes the keys alike.

use minwise_kwise::Universe;

/// `start`, `start + step`, …, modulo the size of `universe`, until they would repeat. Linear maps
/// modulo a prime and multiply-shift favour its ends. A `step` of 1 gives a run.
pub fn progression(universe: Universe, start: u64, step: u64) -> impl Iterator<Item = u64> {
    let first = universe.reduce(start);
    let next = move |&key: &u64| ((u128::from(key) + u128::from(step)) % universe.size()) as u64;
    std::iter::successors(Some(first), move |key| {
        Some(next(key)).filter(|&next| next != first)
    })
}

/// Every XOR of some of the first 63 vectors of `basis`. Maps that are linear over GF(2) send it to a
/// subspace, and polynomials of low degree are nearly such maps.
pub fn subspace(basis: &[u64]) -> impl Iterator<Item = u64> {
    (0..1_u64 << basis.len().min(63)).map(|choice| {
        let chosen = basis
            .iter()
            .zip(0..63)
            .filter(|(_, bit)| choice >> bit & 1 == 1);
        chosen.fold(0, |sum, (vector, _)| sum ^ vector)
    })
}

/// The keys whose characters, of `character_bits` bits, are all below `side`. Tabulation hashes such
/// a cube with very few table entries.
///
/// # Panics
///
/// Unless `character_bits` is from 1 to 32, and `side` from 2 to the number of characters.
pub fn cube(character_bits: u32, side: u64) -> impl Iterator<Item = u64> {
    assert!(
        (1..=32).contains(&character_bits) && (2..=1 << character_bits).contains(&side),
        "no such cube"
    );
    (0..).map_while(move |mut number: u64| {
        let mut key = 0;
        for at in (0..64 / character_bits).map(|character| character * character_bits) {
            key |= (number % side) << at;
            number /= side;
        }
        (number == 0).then_some(key)
    })
}

/// One set of each kind with `size` keys of `universe`, where it has room, and each again with its
/// last key replaced by an outsider. Each comes with a description.
pub fn hostile(universe: Universe, size: usize) -> Vec<(String, Vec<u64>)> {
    let width = 64 - universe.largest().leading_zeros();
    let mixed = |i: u64| i.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - width.max(1));
    let basis: Vec<u64> = (1..=u64::from(width)).map(mixed).collect();
    let kinds: [(&str, &mut dyn Iterator<Item = u64>); 5] = [
        ("a run", &mut progression(universe, 0, 1)),
        (
            "a progression",
            &mut progression(universe, 0, 1 << (width / 2)),
        ),
        ("a subspace", &mut subspace(&basis)),
        ("a cube of side 2", &mut cube(8, 2)),
        ("a cube of side 4", &mut cube(8, 4)),
    ];
    let mut sets = Vec::new();
    for (kind, keys) in kinds {
        let keys: Vec<u64> = keys.take(size).collect();
        let mut spoiled = keys.clone();
        spoiled.pop();
        spoiled.push(universe.largest());
        sets.extend([
            (kind.into(), keys),
            (format!("{kind} and an outsider"), spoiled),
        ]);
    }
    sets.retain(|(_, keys): &(String, Vec<u64>)| {
        let inside = keys.iter().filter(|&&key| key <= universe.largest());
        std::collections::HashSet::<&u64>::from_iter(inside).len() == size
    });
    sets
}
