//! Choosing the instructions that multiply.

use std::fmt;
use std::sync::OnceLock;

use crate::ParameterError;
use crate::arch::{self, Kernel, Simd};

const VARIABLE: &str = "MINWISE_BACKEND";

/// A carry-less multiplier that this CPU has. All back ends give identical results.
///
/// | name | needs | products an instruction |
/// |---|---|---|
/// | `portable` | nothing | |
/// | `pclmulqdq` | x86-64 with PCLMULQDQ | 1 |
/// | `avx2` | AVX2 and VPCLMULQDQ | 2 |
/// | `avx512` | AVX-512 (F, BW, DQ, VL) and VPCLMULQDQ | 4 |
/// | `pmull` | aarch64 with PMULL | 1 |
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Backend(Choice);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Choice {
    Portable(arch::Portable),
    #[cfg(target_arch = "x86_64")]
    Pclmulqdq(arch::Pclmulqdq),
    #[cfg(target_arch = "x86_64")]
    Avx2(arch::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(arch::Avx512),
    #[cfg(target_arch = "aarch64")]
    Pmull(arch::Pmull),
}

impl Backend {
    /// Every back end that this CPU can run, slowest first.
    pub fn available() -> Vec<Self> {
        let choices = [
            Some(Choice::Portable(arch::Portable)),
            #[cfg(target_arch = "x86_64")]
            arch::Pclmulqdq::detect().map(Choice::Pclmulqdq),
            #[cfg(target_arch = "x86_64")]
            arch::Avx2::detect().map(Choice::Avx2),
            #[cfg(target_arch = "x86_64")]
            arch::Avx512::detect().map(Choice::Avx512),
            #[cfg(target_arch = "aarch64")]
            arch::Pmull::detect().map(Choice::Pmull),
        ];
        choices.into_iter().flatten().map(Self).collect()
    }

    /// The back end that the environment variable `MINWISE_BACKEND` names, or the fastest one if
    /// that is unset or empty. It is an error to name one that this CPU cannot run.
    pub fn from_environment() -> Result<Self, ParameterError> {
        let Some(wanted) = std::env::var_os(VARIABLE).filter(|name| !name.is_empty()) else {
            return Ok(Self::fastest());
        };
        let available = Self::available();
        let found = available.iter().find(|backend| wanted == backend.name());
        found.copied().ok_or_else(|| {
            let names: Vec<_> = available.iter().map(|backend| backend.name()).collect();
            let valid = format!("one of {} on this CPU", names.join(", "));
            ParameterError::new(VARIABLE, format!("{wanted:?}"), valid)
        })
    }

    /// The back end that fields use unless told otherwise: the result of
    /// [`from_environment`](Self::from_environment) at the first call, or the fastest one if that
    /// is an error. A program that wants the error reported calls `from_environment` itself.
    pub fn active() -> Self {
        static ACTIVE: OnceLock<Backend> = OnceLock::new();
        *ACTIVE.get_or_init(|| Self::from_environment().unwrap_or_else(|_| Self::fastest()))
    }

    /// The name by which `MINWISE_BACKEND` selects this back end.
    pub fn name(self) -> &'static str {
        match self.0 {
            Choice::Portable(_) => "portable",
            #[cfg(target_arch = "x86_64")]
            Choice::Pclmulqdq(_) => "pclmulqdq",
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(_) => "avx512",
            #[cfg(target_arch = "aarch64")]
            Choice::Pmull(_) => "pmull",
        }
    }

    /// Runs `work` in a function compiled for this back end, so that its loops may use the back
    /// end's vectors. Only inlined code gains: mark `work`, and what it calls, `#[inline(always)]`.
    #[inline]
    pub fn vectorize<T>(self, work: impl FnOnce() -> T) -> T {
        self.run(Vectorize(work))
    }

    /// Keeps the `words` whose product with `factor`, modulo 2^64, is at most `limit`, in order.
    /// They are moved to the front, and the rest of the slice is left unspecified.
    ///
    /// ```
    /// let mut words = [5, 1, 1 << 63, 9];
    /// assert_eq!(minwise_field::Backend::active().sift(&mut words, 2, 10), [5, 1, 1 << 63]);
    /// ```
    pub fn sift(self, words: &mut [u64], factor: u32, limit: u64) -> &[u64] {
        let kept = self.run(Sift {
            words,
            factor,
            limit,
        });
        &words[..kept]
    }

    /// The same multiplier at its narrowest, which is the quickest for a product or two.
    #[inline]
    pub(crate) fn narrow(self) -> Self {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(simd) => Self(Choice::Pclmulqdq(simd.into())),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(simd) => Self(Choice::Pclmulqdq(simd.into())),
            _ => self,
        }
    }

    fn fastest() -> Self {
        let portable = Self(Choice::Portable(arch::Portable));
        Self::available().pop().unwrap_or(portable)
    }

    #[inline]
    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            Choice::Portable(simd) => simd.run(kernel),
            #[cfg(target_arch = "x86_64")]
            Choice::Pclmulqdq(simd) => simd.run(kernel),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(simd) => simd.run(kernel),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(simd) => simd.run(kernel),
            #[cfg(target_arch = "aarch64")]
            Choice::Pmull(simd) => simd.run(kernel),
        }
    }
}

struct Vectorize<F>(F);

impl<T, F: FnOnce() -> T> Kernel for Vectorize<F> {
    type Output = T;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> T {
        self.0()
    }
}

struct Sift<'a> {
    words: &'a mut [u64],
    factor: u32,
    limit: u64,
}

impl Kernel for Sift<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        simd.sift(self.words, self.factor, self.limit)
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
