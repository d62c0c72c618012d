//! `Keyed` in a `HashMap`, beside the standard library's hasher and foldhash.

use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, RandomState};

use criterion::Criterion;
use minwise_kwise::{Keyed, MultiplyShift, Polynomial};

use crate::random_keys;
use crate::table::{Cost, Table};

/// Few enough to stay in the cache, so that hashing is what is timed.
const KEYS: usize = 1024;

pub(crate) fn run(criterion: &mut Criterion) -> String {
    let header = [
        "key",
        "SipHash",
        "foldhash",
        "`multiply-shift`",
        "`polynomial:t=2`",
        "`polynomial:t=5`",
        "SipHash over those three",
    ];
    let mut table = Table::new(criterion, "keyed", &header);
    let integers = random_keys(KEYS);
    compare(&mut table, "`u64`", &integers);
    compare(
        &mut table,
        "`u128`",
        &Vec::from_iter(integers.iter().map(|&it| u128::from(it).pow(2))),
    );
    for bytes in [8, 16, 32, 64, 128, 1024] {
        let string = |integer: &u64| format!("{integer:016x}").repeat(64)[..bytes].to_owned();
        compare(
            &mut table,
            &format!("{bytes} bytes"),
            &Vec::from_iter(integers.iter().map(string)),
        );
    }
    table.finish()
}

fn compare<K: Clone + Eq + Hash>(table: &mut Table<'_>, kind: &str, keys: &[K]) {
    let polynomial = |t| Keyed::seeded(&Polynomial::new(t).expect("valid"), 7);
    let shifts = Keyed::seeded(&MultiplyShift::new(64, 64).expect("valid"), 7);
    let works: [&dyn Fn() -> u64; 5] = [
        &look_up(keys, RandomState::new()),
        &look_up(keys, foldhash::fast::RandomState::default()),
        &look_up(keys, shifts),
        &look_up(keys, polynomial(2)),
        &look_up(keys, polynomial(5)),
    ];
    let costs @ [sip, _, ours @ ..] = table
        .time_in_turns(kind, works)
        .map(|it| it.per(keys.len()));
    let ratios = ours.map(|it| sip.over(it)).join(", ");
    table.row(kind, &[&costs.map(Cost::cell)[..], &[ratios]].concat());
}

/// Finds each of the `keys` in a map that holds them.
fn look_up<K: Clone + Eq + Hash>(keys: &[K], hasher: impl BuildHasher) -> impl Fn() -> u64 {
    let mut map = HashMap::with_hasher(hasher);
    map.extend(keys.iter().cloned().zip(0_u64..));
    move || keys.iter().filter_map(|key| map.get(key)).sum()
}
