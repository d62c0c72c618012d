//! Tornado tabulation, written as a family, checked and audited.
//!
//! The construction is from Bercea, Beretta, Klausen, Houen and Thorup, *Locally uniform hashing*.

use std::error::Error;

use minwise::audit::{Method, contract, fairness, sets};
use minwise::kwise::{Family, HashFunction, SeedReader, SeedSpace, Shift, Tabulation, Universe};
use minwise::minhash::guarantee;

/// The bytes of a key.
const CHARACTERS: usize = 4;
/// The bytes that are derived from them.
const DERIVED: usize = 3;
/// The bytes that a key's tables feed: its last one, which is twisted, and the derived ones.
const FED_BITS: u32 = 8 * (1 + DERIVED as u32);

/// Hashes 32-bit keys to 64 bits.
///
/// The key's last byte is XORed with a simple tabulation of the others. Each derived byte is a simple tabulation
/// of all the bytes before it, and the value is one of all seven.
struct Tornado;

struct TornadoFunction {
    /// For each byte but the last derived one, what it adds to each of the bytes that are fed.
    feeds: Vec<[u32; 256]>,
    values: Vec<[u64; 256]>,
}

impl Family for Tornado {
    type Function = TornadoFunction;

    fn name(&self) -> String {
        "tornado".into()
    }

    fn keys(&self) -> Universe {
        Universe::up_to(u32::MAX.into())
    }

    fn values(&self) -> Universe {
        Universe::U64
    }

    fn seed_space(&self) -> SeedSpace {
        let tables = (CHARACTERS + DERIVED) as u64;
        SeedSpace::with_bits(256 * ((tables - 1) * u64::from(FED_BITS) + tables * 64))
    }

    /// Different keys keep different bytes, and simple tabulation of those is 3-wise independent.
    fn independence(&self) -> u32 {
        3
    }

    fn shift(&self) -> Option<Shift> {
        Some(Shift::XOR)
    }

    fn read(&self, seed: &mut SeedReader) -> TornadoFunction {
        let tables = CHARACTERS + DERIVED;
        TornadoFunction {
            feeds: (1..tables)
                .map(|_| std::array::from_fn(|_| seed.word(FED_BITS) as u32))
                .collect(),
            values: (0..tables)
                .map(|_| std::array::from_fn(|_| seed.word(64)))
                .collect(),
        }
    }
}

impl HashFunction for TornadoFunction {
    fn hash(&self, key: u64) -> u64 {
        // The cast reduces the key. `fed` holds the bytes still to come, lowest first.
        let [first @ .., last] = (key as u32).to_le_bytes();
        let (mut fed, mut value) = (u32::from(last), 0);
        for (at, values) in self.values.iter().enumerate() {
            let byte = first.get(at).copied().unwrap_or_else(|| {
                let next = fed as u8;
                fed >>= 8;
                next
            });
            value ^= values[usize::from(byte)];
            fed ^= self.feeds.get(at).map_or(0, |feed| feed[usize::from(byte)]);
        }
        value
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let findings = contract(&Tornado)?;
    println!("{findings}");
    assert!(findings.undecided().all(|it| it.check == "shift"));

    // Three-wise independence proves no min-wise error, so it has to be measured.
    println!("{}", guarantee(&Tornado, 1, 1 << 32));

    // A cube of keys and one outsider is a set on which simple tabulation is unfair.
    let keys = Vec::from_iter(sets::cube(8, 2).take(16).chain([0xFFFF_FFFF]));
    let simple = fairness(
        &Tabulation::new(32, 64, 8)?,
        &keys,
        1,
        Method::sampled(20_000),
    )?;
    let tornado = fairness(&Tornado, &keys, 1, Method::sampled(20_000))?;
    println!(
        "error of simple tabulation: {}\nerror of tornado: {}",
        simple.error(),
        tornado.error()
    );
    assert!(simple.is_biased() && !tornado.is_biased());
    Ok(())
}
