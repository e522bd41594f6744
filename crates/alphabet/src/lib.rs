#![doc = include_str!("../README.md")]
#![no_std]
#![cfg_attr(not(feature = "simd"), forbid(unsafe_code))]

extern crate alloc;

pub mod algs4;
mod alphabet;
mod codes;
pub mod dna;
pub mod fixed;
mod pack;
#[cfg(all(feature = "simd", target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code)]
mod simd;
pub mod textbook;

pub use self::alphabet::Alphabet;
use alloc::vec::Vec;
pub use bitio::{self, Coder, Error, ErrorKind};
pub use pack::{Decoder, Encoder};

/// Packs `raw` in the default format, which finds each block's alphabet itself.
///
/// # Panics
/// If memory runs out.
pub fn compress(raw: &[u8]) -> Vec<u8> {
    bitio::memory::or_panic(Encoder::new().code_to_vec(raw))
}

/// Unpacks one stream of the default format.
///
/// # Errors
/// If `packed` is cut, corrupt or has bytes after its end, or the result would pass
/// [`bitio::DEFAULT_LIMIT_BYTES`].
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>, Error> {
    bitio::decode_all(Decoder::new(), packed)
}
