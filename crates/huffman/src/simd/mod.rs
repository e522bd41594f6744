//! What the kernels of each instruction set share.

#[cfg(target_arch = "x86_64")]
pub(crate) mod avx2;
#[cfg(target_arch = "x86_64")]
pub(crate) mod avx512;
#[cfg(target_arch = "aarch64")]
pub(crate) mod neon;

/// Asks the second cache for what lies `distance_bytes` after `start`. It is only a hint, so any
/// address will do.
#[cfg(target_arch = "x86_64")]
#[inline]
#[target_feature(enable = "sse")]
pub(crate) fn prefetch(start: *const u8, distance_bytes: usize) {
    use core::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
    _mm_prefetch::<_MM_HINT_T1>(start.wrapping_add(distance_bytes).cast());
}
