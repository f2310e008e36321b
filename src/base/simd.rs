//! Picks the vector instructions for a kernel at run time.

/// Runs `kernel` compiled for AVX2 where the processor has it, and in its portable form elsewhere.
///
/// Mark the closure and all that it calls `#[inline(always)]`. Both forms give the same bits.
#[inline(always)]
pub(crate) fn vectorised<T>(kernel: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") && std::arch::is_x86_feature_detected!("popcnt")
    {
        #[target_feature(enable = "avx2,popcnt")]
        fn with_avx2<T>(kernel: impl FnOnce() -> T) -> T {
            kernel()
        }
        // SAFETY: the processor has just been found to support AVX2.
        return unsafe { with_avx2(kernel) };
    }
    kernel()
}
