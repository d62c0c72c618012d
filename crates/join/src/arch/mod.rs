//! Compiling plain loops for the widest vectors that the CPU has.

/// Calls `work` from a function that is compiled for the vectors of the active back end. Only what is inlined into that
/// function gains, so `work` and its inner loops must be `#[inline(always)]`.
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx512f")]
        fn with_avx512<T>(work: impl FnOnce() -> T) -> T {
            work()
        }

        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }

        let backend = minwise_field::Backend::active().name();
        if backend == "avx512" && is_x86_feature_detected!("avx512f") {
            // SAFETY: the CPU has the feature.
            return unsafe { with_avx512(work) };
        }
        if backend != "portable" && is_x86_feature_detected!("avx2") {
            // SAFETY: the CPU has the feature.
            return unsafe { with_avx2(work) };
        }
    }
    work()
}
