//! Kernels for rounds of `N` states. `portable` is the safe twin of each.

#![cfg_attr(feature = "simd", allow(unsafe_code))]

#[cfg(all(feature = "simd", target_arch = "x86_64", target_feature = "sse2"))]
pub(super) mod avx2;
#[cfg(all(feature = "simd", target_arch = "x86_64", target_feature = "sse2"))]
pub(super) mod avx512;
#[cfg(all(
    feature = "simd",
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little"
))]
pub(super) mod neon;
#[cfg(all(
    feature = "simd",
    any(
        all(target_arch = "x86_64", target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
    )
))]
mod shared;
