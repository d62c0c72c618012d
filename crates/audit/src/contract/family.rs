//! The contract of a hash family.

use minwise_kwise::{Family, HashFunction, Property, Seed, Shift, Universe};
use num_bigint::BigUint;

use super::findings::without_panic;
use super::independence::Claim;
use super::{Breach, Evidence, Findings, Outcome, random_words, rng, while_patient};

/// Members are tried with up to this many seeds, and each of them on one batch of keys.
pub(super) const SEED_COUNT: u64 = 48;

/// Checks that `family` does what it declares. Run it on any family of your own, in a test.
///
/// | check | fails if |
/// |---|---|
/// | seed length | `read` takes more or less than the seed space, or one seed gives two functions |
/// | range | a value is not one of the family's values |
/// | `hash_many` | it or `hash_each` differs from `hash`, on batches of many lengths |
/// | reduction of keys | a key beyond the family's keys is not taken modulo their number |
/// | independence | the values of that many keys are not uniform, on sets with a hard structure |
/// | keys a bit apart | some bit of a key is ignored |
/// | shift | the seed's first part is not the constant that is added to all values |
///
/// Independence is decided by enumeration if there are up to 2^16 seeds, and by rank if the values are affine
/// in the seed, or in its first or last part. That covers polynomials over binary fields and tabulation, at
/// full size. It is decided for the sets that are tried, and not for all. Whatever could not be decided is among the
/// [`undecided`](Findings::undecided), as is a check that would take over 40 s.
///
/// ```
/// use minwise_audit::contract;
/// use minwise_kwise::{Custom, Family, Polynomial, Tabulation};
///
/// assert_eq!(contract(&Polynomial::default())?.undecided().count(), 0);
///
/// let tables = Tabulation::new(64, 64, 8)?;
/// let boastful = Custom::new("tables", tables.seed_space(), |seed| tables.read(seed)).with_independence(4);
/// assert!(contract(&boastful).is_err_and(|breach| breach.check == "independence"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn contract(family: &(impl Family + Sync)) -> Result<Findings, Breach> {
    let mut findings = Findings::of(family.name());
    findings.check("seed length", || on_samples(family, is_reproducible))?;
    findings.check("range", || on_samples(family, is_in_range))?;
    findings.check("hash_many", || on_samples(family, batches_agree))?;
    if family.keys() != Universe::U64 {
        findings.check("reduction of keys", || on_samples(family, reduces_keys))?;
    }
    let values_at = |seed: &Seed, keys: &[u64]| hash_many(&member(family, seed), keys);
    let claim = Claim {
        seeds: family.seed_space(),
        keys: family.keys(),
        values: family.values(),
        value_bits: family.values().bits().map(|it| it as usize),
        independence: family.independence(),
        values_at: &values_at,
    };
    claim.check(&mut findings)?;
    if family.independence() == 0 {
        findings.leave_undecided("independence", "none is declared, so none is checked");
    }
    match family.shift().map(Shift::leads_seed) {
        Some(true) => findings.check("shift", || on_samples(family, shift_leads))?,
        Some(false) => findings.leave_undecided(
            "shift",
            "only one that leads the seed can be checked: see `Shift::leading`",
        ),
        None => {}
    }
    if has_own_claim(family) {
        findings.leave_undecided(
            "guarantee",
            "the family's own bounds are taken on trust; other audits measure errors",
        );
    }
    Ok(findings)
}

/// A seed, and keys for it, most of which are beyond the range of a small family.
struct Sample {
    seed: Seed,
    keys: Vec<u64>,
}

/// Lengths lie around those of vectors and of batches, where tuned code has its seams.
pub(super) fn batch_of_keys(universe: Universe, number: u64) -> Vec<u64> {
    const LONG: [usize; 12] = [63, 64, 65, 127, 128, 129, 255, 256, 257, 513, 1025, 4099];
    // The first is long enough to show most faults, should there be time for no other.
    let length = match number as usize {
        0 => 35,
        35 => 0,
        short @ ..35 => short,
        later => LONG[(later - 36) % LONG.len()],
    };
    let largest = universe.largest();
    let mut keys = random_words(number, length);
    for (key, edge) in
        keys.iter_mut()
            .step_by(3)
            .zip([0, largest, 1, largest.wrapping_add(1), u64::MAX, 0])
    {
        *key = edge;
    }
    keys
}

fn on_samples<F: Family>(family: &F, check: fn(&F, &Sample) -> Result<(), String>) -> Outcome {
    let mut count = 0;
    for number in while_patient(0..SEED_COUNT) {
        let seed = family.seed_space().sample(&mut rng(number));
        let keys = batch_of_keys(family.keys(), number);
        let length = keys.len();
        without_panic(|| check(family, &Sample { seed, keys }))
            .map_err(|fault| format!("with `seeded({number})` and {length} keys, {fault}"))?;
        count += 1;
    }
    Ok((Evidence::Sampled, format!("on {count} seeds")))
}

fn member<F: Family>(family: &F, seed: &Seed) -> F::Function {
    family.from_seed(seed).expect("a seed of the family")
}

/// What values start as. A function must overwrite it.
const RUBBISH: u64 = 0xA5A5_A5A5_A5A5_A5A5;

fn hash_many(function: &impl HashFunction, keys: &[u64]) -> Vec<u64> {
    let mut values = vec![RUBBISH; keys.len()];
    function.hash_many(keys, &mut values);
    values
}

impl Sample {
    /// A few of the keys, each within the family's range.
    fn own_keys(&self, family: &impl Family) -> impl Iterator<Item = u64> {
        let universe = family.keys();
        self.keys
            .iter()
            .take(35)
            .map(move |&key| universe.reduce(key))
    }
}

fn is_reproducible<F: Family>(family: &F, sample: &Sample) -> Result<(), String> {
    let [first, second] = [(); 2].map(|()| member(family, &sample.seed));
    // These two are random. The keys at the edges are left to the check of the range.
    match sample
        .own_keys(family)
        .skip(1)
        .take(2)
        .find(|&key| first.hash(key) != second.hash(key))
    {
        Some(key) => Err(format!(
            "the key {key} has two values, so the seed is not all that the function depends on"
        )),
        None => Ok(()),
    }
}

fn is_in_range<F: Family>(family: &F, sample: &Sample) -> Result<(), String> {
    let (function, universe, largest) = (
        member(family, &sample.seed),
        family.keys(),
        family.values().largest(),
    );
    for key in sample.keys.iter().map(|&key| universe.reduce(key)) {
        let value = without_panic(|| Ok(function.hash(key)))
            .map_err(|fault| format!("at the key {key}, {fault}"))?;
        if value > largest {
            return Err(format!(
                "the key {key} has the value {value}, but the largest is {largest}"
            ));
        }
    }
    Ok(())
}

fn batches_agree<F: Family>(family: &F, sample: &Sample) -> Result<(), String> {
    let functions = [member(family, &sample.seed), family.seeded(SEED_COUNT)];
    let keys = Vec::from_iter(sample.keys.iter().map(|&key| family.keys().reduce(key)));
    let in_turn = Vec::from_iter(functions.iter().cycle().take(keys.len()));
    let (many, mut each) = (hash_many(&functions[0], &keys), vec![RUBBISH; keys.len()]);
    F::Function::hash_each(&in_turn, &keys, &mut each);
    for (at, &key) in keys.iter().enumerate() {
        for (method, value, function) in [
            ("hash_many", many[at], &functions[0]),
            ("hash_each", each[at], in_turn[at]),
        ] {
            let alone = function.hash(key);
            if value != alone {
                let given = if value == RUBBISH {
                    "nothing".into()
                } else {
                    value.to_string()
                };
                return Err(format!(
                    "`{method}` writes {given} at index {at}, where `hash({key})` is {alone}"
                ));
            }
        }
    }
    Ok(())
}

fn reduces_keys<F: Family>(family: &F, sample: &Sample) -> Result<(), String> {
    let (function, universe) = (member(family, &sample.seed), family.keys());
    let many = hash_many(&function, &sample.keys);
    let is_wrong = |&(&key, value): &(&u64, u64)| {
        [function.hash(key), value] != [function.hash(universe.reduce(key)); 2]
    };
    match sample.keys.iter().zip(many).find(is_wrong) {
        Some((&key, _)) => Err(format!(
            "the key {key} is not hashed as {}, its remainder modulo {universe}",
            universe.reduce(key)
        )),
        None => Ok(()),
    }
}

fn shift_leads<F: Family>(family: &F, sample: &Sample) -> Result<(), String> {
    let value_count = family.values().size();
    let number = BigUint::parse_bytes(sample.seed.to_string().as_bytes(), 16)
        .expect("a seed prints in hexadecimal");
    let constant = &number % value_count;
    let unshifted = member(
        family,
        &Seed::from_bytes(&(number - &constant).to_bytes_le()),
    );
    let constant = u128::try_from(constant).expect("it is below the number of values");
    let shifted = |value: u64| match family.shift().is_some_and(Shift::is_xor) {
        true => value ^ constant as u64,
        false => ((u128::from(value) + constant) % value_count) as u64,
    };
    let function = member(family, &sample.seed);
    match sample
        .own_keys(family)
        .find(|&key| function.hash(key) != shifted(unshifted.hash(key)))
    {
        Some(key) => Err(format!(
            "the first part of the seed is not what is added to the value at the key {key}"
        )),
        None => Ok(()),
    }
}

fn has_own_claim(family: &impl Family) -> bool {
    let properties = [
        Property::MinWise {
            k: 1,
            max_set_size: 2,
        },
        Property::Bias { keys: 2 },
        Property::Rectangle,
        Property::Program {
            width: 2,
            any_order: false,
        },
        Property::MaxLoad {
            balls: 1 << 20,
            failure: 0.5,
        },
        Property::Collision,
    ];
    properties
        .into_iter()
        .any(|it| family.guarantee(it).error().is_some())
}
