//! A screen of all pairs, in the widest vectors that the CPU has.

#[repr(align(64))]
pub(crate) struct Signature(pub(crate) [u8; 128]);

/// The pairs that agree in at least so many bytes.
pub(crate) fn count_close_pairs(signatures: &[Signature], least: u32) -> usize {
    #[cfg(target_arch = "x86_64")]
    match minwise_field::Backend::active().name() {
        "avx512" if is_x86_feature_detected!("avx512bw") => {
            // SAFETY: the CPU has the features.
            return unsafe { x86_64::avx512(signatures, least) };
        }
        _ if is_x86_feature_detected!("avx2") => {
            // SAFETY: the CPU has the features.
            return unsafe { x86_64::avx2(signatures, least) };
        }
        _ => {}
    }
    count_with(signatures, least, |a, b| {
        a.0.iter()
            .zip(&b.0)
            .map(|(a, b)| u8::from(a == b))
            .sum::<u8>()
            .into()
    })
}

#[inline(always)]
fn count_with(
    signatures: &[Signature],
    least: u32,
    agreement: impl Fn(&Signature, &Signature) -> u32,
) -> usize {
    let mut count = 0;
    for (index, later) in signatures.iter().enumerate() {
        for earlier in &signatures[..index] {
            count += usize::from(agreement(earlier, later) >= least);
        }
    }
    count
}

#[cfg(target_arch = "x86_64")]
mod x86_64 {
    use std::arch::x86_64::*;

    use super::{Signature, count_with};

    #[target_feature(enable = "avx512bw,popcnt")]
    pub(super) fn avx512(signatures: &[Signature], least: u32) -> usize {
        count_with(signatures, least, |a, b| {
            // SAFETY: any bits are a vector.
            let [a, b]: [[__m512i; 2]; 2] = unsafe { std::mem::transmute([a.0, b.0]) };
            _mm512_cmpeq_epi8_mask(a[0], b[0]).count_ones()
                + _mm512_cmpeq_epi8_mask(a[1], b[1]).count_ones()
        })
    }

    #[target_feature(enable = "avx2,popcnt")]
    pub(super) fn avx2(signatures: &[Signature], least: u32) -> usize {
        count_with(signatures, least, |a, b| {
            // SAFETY: any bits are a vector.
            let [a, b]: [[__m256i; 4]; 2] = unsafe { std::mem::transmute([a.0, b.0]) };
            (0..4)
                .map(|i| _mm256_movemask_epi8(_mm256_cmpeq_epi8(a[i], b[i])).count_ones())
                .sum()
        })
    }
}
