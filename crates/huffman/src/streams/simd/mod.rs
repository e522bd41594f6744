//! The default format's kernels.

#[cfg(target_arch = "x86_64")]
mod canonical;
#[cfg(target_arch = "x86_64")]
pub(super) mod decode_avx512;
#[cfg(target_arch = "x86_64")]
pub(super) mod decode_bmi2;
#[cfg(target_arch = "x86_64")]
pub(super) mod encode_avx2;
#[cfg(target_arch = "x86_64")]
pub(super) mod encode_avx512;
#[cfg(target_arch = "aarch64")]
pub(super) mod encode_neon;
mod inverted;
