//! The 16-byte vectors that every CPU of an architecture has, such as SSE2 and NEON.

use wide::u8x16;

use super::{BLOCK, Kernel, Simd};

#[derive(Clone, Copy, Debug)]
pub(super) struct Portable;

impl Simd for Portable {
    fn run<K: Kernel>(self, kernel: K) -> K::Output {
        kernel.run(self)
    }

    #[inline(always)]
    fn between(self, block: &[u8; BLOCK], low: u8, high: u8) -> u64 {
        let mut mask = 0;
        for (i, &bytes) in block.as_chunks().0.iter().enumerate() {
            let shifted = u8x16::from_array(bytes) - u8x16::splat(low);
            let inside = shifted.min(u8x16::splat(high - low)).simd_eq(shifted);
            mask |= u64::from(inside.to_bitmask()) << (16 * i);
        }
        mask
    }
}
