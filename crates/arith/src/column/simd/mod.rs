//! The mixer's lanes in one register. `lanes::Portable` is the safe twin.

#![cfg_attr(feature = "simd", allow(unsafe_code))]

#[cfg(all(feature = "simd", target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(
    feature = "simd",
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little"
))]
mod neon;
