//! Each similarity sketch beside its definition, slot for slot.

use anyhow::Result;
use minwise_field::PrimeField;
use minwise_kwise::{
    AnyFamily, AnyFunction, Family, Fingerprinter, HashFunction, Polynomial, SeedChoice, SeedSpace,
};
use minwise_sketch::{
    BBitPacker, BottomKSketcher, FastSketcher, KMinsSketcher, MinHash, Sketch, Sketcher,
};

use crate::checker::Checker;
use crate::instances::{polynomial, random_words, rng};

pub(super) const SEED: SeedChoice = SeedChoice::Expanded(7);

/// The default family, one with narrow values, and one whose seeds are no bit strings.
pub(super) fn families() -> Result<[AnyFamily; 3]> {
    let modular = Polynomial::over(PrimeField::MERSENNE_61, 3)?;
    Ok([
        AnyFamily::new(Polynomial::default()),
        AnyFamily::new(polynomial(2, 33)?),
        AnyFamily::new(modular),
    ])
}

/// What a sketcher reads from its seed.
pub(super) struct Functions {
    pub(super) space: SeedSpace,
    pub(super) fingerprinter: Fingerprinter,
    members: Vec<AnyFunction>,
    values: u128,
    /// The parts after the members.
    pub(super) further: Vec<u64>,
}

impl Functions {
    /// `further_bits` are the widths of any further parts.
    pub(super) fn new(
        family: &AnyFamily,
        count: usize,
        further_bits: &[u32],
        seed: &SeedChoice,
    ) -> Result<Self> {
        let further =
            SeedSpace::with_bits(128 + further_bits.iter().map(|&it| u64::from(it)).sum::<u64>());
        let space = further * family.seed_space().pow(count as u32);
        Ok(space.unpack(&seed.resolve(&space), |seed| Self {
            space: space.clone(),
            fingerprinter: Fingerprinter::read(seed),
            members: (0..count).map(|_| family.read(seed)).collect(),
            values: family.values().size(),
            further: further_bits.iter().map(|&it| seed.word(it)).collect(),
        })?)
    }

    /// The values of `keys` under one member, each stretched over a word.
    pub(super) fn words(&self, member: usize, keys: &[u64]) -> Vec<u64> {
        let mut values = vec![0; keys.len()];
        self.members[member].hash_many(keys, &mut values);
        let stretched = |value| ((u128::from(value) * (u128::MAX / self.values + 1)) >> 64) as u64;
        values.into_iter().map(stretched).collect()
    }
}

/// Every key makes every offer of every round.
fn fast_slots(
    functions: &Functions,
    keys: &[u64],
    slot_count: usize,
    rounds_a_hash: usize,
) -> Vec<u64> {
    let (mut slots, mut words) = (vec![u64::MAX; slot_count], Vec::new());
    for round in 0..slot_count {
        if round % rounds_a_hash == 0 {
            words = functions.words(round / rounds_a_hash, keys);
        }
        for word in &words {
            let product = u128::from(word.rotate_left(16 * (round % rounds_a_hash) as u32))
                * slot_count as u128;
            for (slot, round) in [
                ((product >> 64) as usize, round),
                (round, slot_count + round),
            ] {
                slots[slot] = slots[slot].min((round as u64) << 48 | product as u64 >> 16);
            }
        }
    }
    slots
}

/// Whether `sketcher` makes of `keys` a sketch that `is_right`: at once, in two updates, and by a merge.
fn sketches<S: Sketcher>(
    sketcher: &S,
    keys: &[u64],
    is_right: impl Fn(&S::Sketch) -> bool,
) -> Result<bool> {
    let (early, late) = keys.split_at(keys.len() * 2 / 3);
    let (mut updated, mut merged) = (sketcher.sketch(early), sketcher.sketch(late));
    merged.merge(&updated)?;
    sketcher.update(&mut updated, late)?;
    Ok([sketcher.sketch(keys), updated, merged]
        .iter()
        .all(|it| is_right(it) && it.is_empty() == keys.is_empty()))
}

/// Whether a sketch has these `slots`, and can be made again from them.
fn has_slots(slots: Vec<u64>) -> impl Fn(&MinHash) -> bool {
    move |it| {
        it.slots() == slots && MinHash::from_slots(it.identity(), &slots[..]).as_ref() == Ok(it)
    }
}

pub(super) fn fast(c: &mut Checker) -> Result<()> {
    let (mut rng, mut cases) = (rng(), Vec::new());
    // The tuned paths differ with the number of slots, and with the keys for each.
    let slot_counts = [
        &[
            1, 2, 3, 6, 8, 16, 31, 32, 64, 100, 128, 129, 256, 300, 512, 1024,
        ][..],
        &[1, 7, 130],
        &[5, 20],
    ];
    for ((family, slot_counts), rounds_a_hash) in families()?.iter().zip(slot_counts).zip([4, 1, 1])
    {
        for &slot_count in slot_counts {
            let functions = Functions::new(
                family,
                usize::div_ceil(slot_count, rounds_a_hash),
                &[],
                &SEED,
            )?;
            let sketcher = FastSketcher::new(family, slot_count, SEED)?;
            cases.push(
                *sketcher.fingerprinter() == functions.fingerprinter
                    && FastSketcher::seed_space(family, slot_count)? == functions.space,
            );
            for key_count in (0..=17).chain([
                1, 1, 2, 2, 3, 24, 32, 33, 50, 64, 65, 100, 128, 200, 256, 257, 500, 1025, 2100,
            ]) {
                let keys = random_words(&mut rng, key_count);
                cases.push(sketches(
                    &sketcher,
                    &keys,
                    has_slots(fast_slots(&functions, &keys, slot_count, rounds_a_hash)),
                )?);
            }
        }
    }
    let default = FastSketcher::new(&Polynomial::new(13)?, 128, SeedChoice::Expanded(0))?;
    cases.push(FastSketcher::default().sketch(&[1]) == default.sketch(&[1]));
    // No round makes these offers.
    let is_refused = |slot: u64| {
        MinHash::from_slots(default.identity(), [[0; 127].as_slice(), &[slot]].concat()).is_err()
    };
    cases.extend([128 << 48, 254 << 48, 256 << 48, u64::MAX].map(is_refused));
    c.claim("Dahlgaard et al.", "the fast sketch, beside its definition")
        .all(cases)
}

pub(super) fn k_mins(c: &mut Checker) -> Result<()> {
    let (mut rng, mut cases) = (rng(), Vec::new());
    for family in &families()? {
        let functions = Functions::new(family, 5, &[], &SEED)?;
        let sketcher = KMinsSketcher::new(family, 5, SEED)?;
        cases.push(
            *sketcher.fingerprinter() == functions.fingerprinter
                && KMinsSketcher::seed_space(family, 5)? == functions.space,
        );
        for keys in [0, 1, 9, 2100].map(|count| random_words(&mut rng, count)) {
            let least = |slot| {
                functions
                    .words(slot, &keys)
                    .into_iter()
                    .min()
                    .unwrap_or(u64::MAX)
            };
            cases.push(sketches(
                &sketcher,
                &keys,
                has_slots((0..5).map(least).collect()),
            )?);
        }
    }

    c.claim("Broder", "k-mins, beside its definition")
        .all(cases)
}

pub(super) fn bottom_k(c: &mut Checker) -> Result<()> {
    let (mut rng, mut cases) = (rng(), Vec::new());
    for (family, k) in families()?.iter().zip([8, 2, 1500]) {
        let functions = Functions::new(family, 1, &[], &SEED)?;
        let sketcher = BottomKSketcher::new(family, k, SEED)?;
        cases.push(
            *sketcher.fingerprinter() == functions.fingerprinter
                && BottomKSketcher::seed_space(family, k)? == functions.space,
        );
        for keys in [0, 1, 7, 8, 9, 3000].map(|count| random_words(&mut rng, count)) {
            let mut least = functions.words(0, &keys);
            least.sort_unstable();
            least.truncate(k);
            let repeated = [&keys[..], &keys[..keys.len() / 4]].concat();
            cases.push(sketches(&sketcher, &repeated, |it| it.values() == least)?);
        }
    }
    c.claim(
        "Broder; Bar-Yossef et al.",
        "bottom-k, beside its definition",
    )
    .all(cases)
}

pub(super) fn b_bit(c: &mut Checker) -> Result<()> {
    let (sketcher, pairwise) = (FastSketcher::default(), Polynomial::new(2)?);
    let function = pairwise.from_seed(&SeedChoice::Expanded(!7).resolve(&pairwise.seed_space()))?;
    let [a, b, empty] =
        [0..900, 300..1000, 0..0].map(|keys| sketcher.sketch(&Vec::from_iter(keys)));
    let mut cases = vec![BBitPacker::seed_space() == pairwise.seed_space()];
    for bits in 1..=32 {
        let packer = BBitPacker::new(bits, SEED)?;
        let shrunk = |it: &MinHash| {
            Vec::from_iter(
                it.slots()
                    .iter()
                    .map(|&slot| function.hash(slot) >> (64 - bits)),
            )
        };
        let word = |slots: &[u64]| {
            slots
                .iter()
                .zip(0..)
                .map(|(slot, at)| slot << (at * bits))
                .sum::<u64>()
        };
        let agreeing = shrunk(&a)
            .iter()
            .zip(shrunk(&b))
            .filter(|&(&a, b)| a == b)
            .count();
        let [first, second, none] = [&a, &b, &empty].map(|it| packer.pack(it));
        let chance = 0.5_f64.powi(bits as i32);
        cases.extend([
            first.bits() == bits
                && shrunk(&a)
                    .chunks(64 / bits as usize)
                    .map(word)
                    .eq(first.words().iter().copied()),
            first.jaccard(&second)? == (agreeing as f64 / 128.0 - chance) / (1.0 - chance),
            [
                first.jaccard(&none)?,
                none.jaccard(&first)?,
                none.jaccard(&none)?,
            ] == [0.0, 0.0, 1.0],
            first
                .jaccard(&BBitPacker::new(bits, SeedChoice::default())?.pack(&a))
                .is_err(),
        ]);
    }
    c.claim("Li and König", "b-bit signatures, beside their definition")
        .all(cases)
}
