//! The loops in which offers are made.
//!
//! A small set makes about s·ln s offers, most of them to slots that an earlier round has settled.
//! If s is a power of two, the slots of a hash's four rounds are the top bits of its four quarters;
//! and if s is at most 128, a table of the open slots fits in registers. Then one look-up tests 32
//! offers.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod scalar;

use std::sync::LazyLock;

use minwise_kwise::field::Backend;

pub(super) use scalar::{play, read_word};

/// The most slots that a sieve can look up.
const MAX_SLOTS: usize = 128;
/// The most words in a stage.
pub(super) const STAGE_WORDS: usize = 128;

/// Successive hashes of the same keys. Each hash serves four rounds.
#[cfg_attr(
    not(target_arch = "x86_64"),
    expect(dead_code, reason = "no sieve reads it")
)]
pub(super) struct Stage<'a> {
    pub(super) words: &'a [u64],
    pub(super) key_count: usize,
    /// A multiple of 4.
    pub(super) first_round: usize,
}

#[cfg(target_arch = "x86_64")]
impl Stage<'_> {
    /// Multiplying by this and dropping 16 bits divides by the number of keys: exactly, for a
    /// stage's few words.
    #[inline(always)]
    fn reciprocal(&self) -> usize {
        (1_u32 << 16).div_ceil(self.key_count as u32) as usize
    }
}

/// Plays a stage's rounds at once.
#[derive(Clone, Copy)]
pub(super) struct Sieve(Instructions);

#[derive(Clone, Copy)]
enum Instructions {
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
}

impl Sieve {
    /// The sieve for so many slots, if this CPU has one that goes with the active back end.
    #[inline(always)]
    pub(super) fn new(slot_count: usize) -> Option<Self> {
        static ACTIVE: LazyLock<Option<Sieve>> = LazyLock::new(|| Sieve::beside(Backend::active()));
        let fits = slot_count.is_power_of_two() && (8..=MAX_SLOTS).contains(&slot_count);
        ACTIVE.filter(|_| fits)
    }

    fn beside(backend: Backend) -> Option<Self> {
        let instructions = match backend.name() {
            #[cfg(target_arch = "x86_64")]
            "avx512" => avx512::Avx512::detect().map(Instructions::Avx512),
            #[cfg(target_arch = "x86_64")]
            "avx2" | "pclmulqdq" => avx2::Avx2::detect().map(Instructions::Avx2),
            _ => None,
        };
        instructions.map(Self)
    }

    /// Makes the offers to slots that hold nothing from before round `open_from`.
    #[inline(always)]
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub(super) fn play(self, stage: &Stage<'_>, open_from: usize, slots: &mut [u64]) {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2(sieve) => sieve.play(stage, open_from, slots),
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512(sieve) => sieve.play(stage, open_from, slots),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;
    use crate::fast::{ROTATION, floor_of};

    fn sieves() -> impl Iterator<Item = (Backend, Sieve)> {
        let with_sieve = |backend| Some((backend, Sieve::beside(backend)?));
        Backend::available().into_iter().filter_map(with_sieve)
    }

    #[test]
    #[cfg_attr(not(target_arch = "x86_64"), ignore = "only x86-64 has sieves")]
    fn every_sieve_makes_the_offers_that_can_win() {
        if sieves().next().is_none() {
            #[cfg(target_arch = "x86_64")]
            assert!(
                avx2::Avx2::detect().is_none(),
                "no back end leads to this CPU's sieve"
            );
            // Not `eprintln!`, which the test harness would swallow.
            return writeln!(std::io::stderr(), "skipped: the sieves (no AVX2)").unwrap();
        }
        let slot = prop_oneof![Just(u64::MAX), 0..floor_of(12)];
        proptest!(|(
            words in vec(any::<u64>(), 1..=STAGE_WORDS),
            key_count in 1..=STAGE_WORDS,
            first_round in select(&[0, 4, 8][..]),
            before in vec(slot, MAX_SLOTS),
            slot_bits in 3..=7_u32,
        )| {
            let (before, words) = (&before[..1_usize << slot_bits], words.into_boxed_slice());
            let mut expected = before.to_vec();
            for (i, word) in words.iter().enumerate() {
                for turn in 0..4 {
                    let floor = floor_of(first_round + i / key_count * 4 + turn);
                    play(floor, &[*word], ROTATION * turn as u32, &mut expected);
                }
            }
            for (backend, sieve) in sieves() {
                let mut slots = before.to_vec();
                sieve.play(&Stage { words: &words, key_count, first_round }, first_round, &mut slots);
                prop_assert_eq!(&slots, &expected, "{}", backend);
            }
        });
        for (backend, _) in sieves() {
            writeln!(std::io::stderr(), "sieve ran: {backend}").unwrap();
        }
    }
}
