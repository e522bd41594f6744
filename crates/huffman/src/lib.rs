#![doc = include_str!("../README.md")]
#![no_std]
#![cfg_attr(not(feature = "simd"), forbid(unsafe_code))]

extern crate alloc;

/// Declares named coders that have no options.
macro_rules! coders {
    ($($(#[$attribute:meta])* pub struct $name:ident($inner:ty);)+) => {$(
        bitio::wrap_coder! {
            $(#[$attribute])*
            #[derive(Clone, Default)]
            pub struct $name($inner);
        }

        impl $name {
            /// A coder at the start of a stream.
            pub fn new() -> Self {
                Self::default()
            }
        }
    )+};
}

pub mod algs4;
pub mod code;
mod heap;
mod lengths;
pub mod shannon_fano;
#[cfg(all(
    feature = "simd",
    any(
        all(target_arch = "x86_64", target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
    )
))]
#[allow(unsafe_code)]
mod simd;
mod streams;
mod table;
pub mod textbook;
mod trie;
pub mod vector;

use alloc::vec::Vec;
pub use bitio::{self, Coder, Error, ErrorKind};
pub use streams::{BlockDecoder, BlockEncoder, Decoder, Encoder};
pub use table::Table;

/// Compresses `raw` in the default format.
///
/// # Panics
/// If there is no memory for the result.
pub fn compress(raw: &[u8]) -> Vec<u8> {
    bitio::memory::or_panic(Encoder::new().code_to_vec(raw))
}

/// Decompresses exactly one stream of the default format.
///
/// # Errors
/// If `packed` is cut or corrupt, or holds more than [`bitio::DEFAULT_LIMIT_BYTES`] (1 GiB). For
/// another limit, use [`Decoder`] and [`Coder::with_limit`].
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>, Error> {
    bitio::decode_all(Decoder::new(), packed)
}
