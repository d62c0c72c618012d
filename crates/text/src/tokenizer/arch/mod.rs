//! The instructions that read a text 64 bytes at a time.
//!
//! A value of a [`Simd`] type exists only if the CPU has that type's instructions, so its methods
//! are safe. Algorithms are written once, as [`Kernel`]s generic over `Simd`.

mod portable;
// Its stores write positions as 64-bit lanes, and x86-64 also has an ABI with 32-bit pointers.
#[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
mod x86_64;

use std::sync::LazyLock;

use minwise_field::Backend;

/// The bytes in a block, one for each bit of a mask.
pub(super) const BLOCK: usize = 64;

/// Turns blocks into masks, and masks into positions.
pub(super) trait Simd: Copy {
    /// Runs `kernel` in a function compiled for these instructions.
    fn run<K: Kernel>(self, kernel: K) -> K::Output;

    /// Bit i tells whether byte i lies from `low` to `high`.
    fn between(self, block: &[u8; BLOCK], low: u8, high: u8) -> u64;

    /// Starts `positions` with `at` plus the index of each bit of `mask`, and may overwrite the rest.
    #[inline(always)]
    fn place(self, mut mask: u64, at: usize, positions: &mut [usize; BLOCK]) {
        // Whole groups are written, wanted or not, which spares most branches.
        for group in positions.as_chunks_mut::<8>().0 {
            for position in group {
                *position = at + mask.trailing_zeros() as usize;
                mask &= mask.wrapping_sub(1);
            }
            if mask == 0 {
                break;
            }
        }
    }
}

/// An algorithm over any instructions. Only code that is inlined into [`Simd::run`] is compiled
/// with them, so `run` and its inner loops must be `#[inline(always)]`.
pub(super) trait Kernel {
    type Output;

    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

#[derive(Clone, Copy, Debug)]
enum Choice {
    Portable(portable::Portable),
    #[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
    Avx2(x86_64::Avx2),
    #[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
    Avx512(x86_64::Avx512),
}

impl Choice {
    /// The widest instructions that the CPU has and that go with `backend`. Many CPUs have AVX2 but
    /// only the narrowest multiplier.
    fn beside(backend: Backend) -> Self {
        let widest = match backend.name() {
            #[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
            "avx512" => x86_64::Avx512::detect().map(Self::Avx512),
            #[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
            "avx2" | "pclmulqdq" => x86_64::Avx2::detect().map(Self::Avx2),
            _ => None,
        };
        widest.unwrap_or(Self::Portable(portable::Portable))
    }

    fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            Self::Portable(simd) => simd.run(kernel),
            #[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
            Self::Avx2(simd) => simd.run(kernel),
            #[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
            Self::Avx512(simd) => simd.run(kernel),
        }
    }
}

/// Runs `kernel` with the instructions that go with the active back end.
pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
    static ACTIVE: LazyLock<Choice> = LazyLock::new(|| Choice::beside(Backend::active()));
    ACTIVE.run(kernel)
}

/// The whole blocks of `bytes`, and then one with the rest and at least one space.
pub(super) fn blocks(bytes: &[u8]) -> (&[[u8; BLOCK]], [u8; BLOCK]) {
    let (blocks, rest) = bytes.as_chunks();
    let mut last = [b' '; BLOCK];
    last[..rest.len()].copy_from_slice(rest);
    (blocks, last)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Compares both operations with their definitions.
    struct Check;

    impl Kernel for Check {
        type Output = ();

        fn run<S: Simd>(self, simd: S) {
            for first in 0..=u8::MAX {
                let block = Box::new(std::array::from_fn(|i| first.wrapping_mul(i as u8 + 1)));
                for (low, high) in [
                    (0, 0xFF),
                    (b' ', b' '),
                    (0x70, 0x90),
                    (0, first),
                    (first, 0xFF),
                ] {
                    let inside = (0..BLOCK).filter(|&i| (low..=high).contains(&block[i]));
                    let mask = simd.between(&block, low, high);
                    assert_eq!(mask, inside.clone().map(|i| 1 << i).sum::<u64>());

                    let mut positions = Box::new([0; BLOCK]);
                    simd.place(mask, 1000, &mut positions);
                    assert!(positions.starts_with(&Vec::from_iter(inside.map(|i| 1000 + i))));
                }
            }
        }
    }

    #[test]
    fn every_instruction_set_finds_the_same_bytes() {
        use std::io::Write;
        for choice in Backend::available().into_iter().map(Choice::beside) {
            choice.run(Check);
            // Not `eprintln!`, which the test harness would swallow.
            writeln!(std::io::stderr(), "text kernels ran: {choice:?}").unwrap();
        }
    }
}
