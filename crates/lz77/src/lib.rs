#![doc = include_str!("../README.md")]
#![no_std]
#![cfg_attr(not(feature = "simd"), forbid(unsafe_code))]

extern crate alloc;

mod bare;
mod checksum;
mod deflate;
pub mod deflate64;
mod dictionary;
mod entropy;
mod field;
pub mod gzip;
pub mod heapless;
mod inflate;
mod kernel;
pub mod lzss;
mod options;
mod search;
#[cfg(feature = "simd")]
#[allow(unsafe_code)]
mod simd;
mod symbols;
pub mod textbook;
pub mod zlib;

use alloc::vec::Vec;
pub use bare::{Decoder, Encoder};
pub use bitio::{self, Coder, Error, ErrorKind};
pub use dictionary::Dictionary;
pub use options::{Flush, Level, MAX_WINDOW_BITS, MIN_WINDOW_BITS, Options};
pub use symbols::WINDOW_BYTES;

/// Compresses `raw` to a bare Deflate stream, at the default level.
///
/// ```
/// assert_eq!(lz77::compress(b"a"), [0x4b, 0x04, 0x00]);
/// ```
///
/// # Panics
/// If there is no memory. An [`Encoder`] gives an error instead.
pub fn compress(raw: &[u8]) -> Vec<u8> {
    bitio::memory::or_panic(Encoder::default().code_to_vec(raw))
}

/// Decompresses one bare Deflate stream, to at most [`bitio::DEFAULT_LIMIT_BYTES`].
///
/// # Errors
/// If `packed` is cut or corrupt, has bytes after its end, or holds more than the limit.
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>, Error> {
    bitio::decode_all(Decoder::new(), packed)
}
