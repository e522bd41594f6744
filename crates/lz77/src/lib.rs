#![doc = include_str!("../README.md")]
#![no_std]
#![cfg_attr(not(feature = "simd"), forbid(unsafe_code))]

extern crate alloc;

mod bare;
mod checksum;
mod deflate;
pub mod deflate64;
mod dictionary;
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

use alloc::{boxed::Box, vec, vec::Vec};
pub use bare::{Decoder, Encoder};
pub use bitio::{self, Coder, Error, ErrorKind};
pub use dictionary::Dictionary;
pub use options::{Level, Options};
pub use symbols::WINDOW_BYTES;

/// Compresses `raw` to a bare Deflate stream, at the default level.
///
/// ```
/// assert_eq!(lz77::compress(b"a"), [0x4b, 0x04, 0x00]);
/// ```
pub fn compress(raw: &[u8]) -> Vec<u8> {
    Encoder::default().code_to_vec(raw).expect("Deflate takes any bytes")
}

/// Decompresses one bare Deflate stream, to at most [`bitio::DEFAULT_LIMIT_BYTES`].
///
/// # Errors
/// If `packed` is cut or corrupt, has bytes after its end, or holds more than the limit.
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>, Error> {
    bitio::decode_all(Decoder::new(), packed)
}

/// A table of zeros that never passes through the stack.
fn zeroed<T: Copy + Default, const N: usize>() -> Box<[T; N]> {
    vec![T::default(); N].try_into().unwrap_or_else(|_| unreachable!("the sizes are equal"))
}
