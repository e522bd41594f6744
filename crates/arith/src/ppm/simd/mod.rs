//! The loops over a list in vector instructions. `kernel::Portable` is the safe twin.

#![cfg_attr(feature = "simd", allow(unsafe_code))]

#[cfg(all(feature = "simd", target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
