//! Unescaping at two vector widths. They differ in how they mark a block and squeeze it.

mod avx2;
mod avx512;
mod places;

use minwise_field::Backend;

use super::PushPlain;

/// The escapes that stand for another character than their second, by name.
const NAMED: [(u8, u8); 3] = [(b'n', b'\n'), (b'r', b'\r'), (b't', b'\t')];

pub(super) fn beside(backend: Backend) -> Option<PushPlain> {
    match backend.name() {
        "avx512" => avx512::detect().or_else(avx2::detect),
        "avx2" | "pclmulqdq" => avx2::detect(),
        _ => None,
    }
}

/// Which of a block's `backslashes` start an escape, and which bytes they escape.
///
/// They alternate within a run. Subtracting a run from the odd bits flips them or not, according to
/// whether it starts at an odd place (Langdale and Lemire, *Parsing gigabytes of JSON per second*).
#[inline]
fn escapes(backslashes: u64, first_is_escaped: bool) -> (u64, u64) {
    const ODD: u64 = 0xAAAA_AAAA_AAAA_AAAA;
    let free = backslashes & !u64::from(first_is_escaped);
    let escaping = ((free << 1 | ODD).wrapping_sub(free) ^ ODD) & free;
    (escaping, escaping << 1 | u64::from(first_is_escaped))
}
