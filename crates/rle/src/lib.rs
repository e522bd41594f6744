#![doc = include_str!("../README.md")]
#![no_std]
#![cfg_attr(not(feature = "simd"), forbid(unsafe_code))]

extern crate alloc;

pub mod bits;
mod bytes;
mod end;
pub mod fax;
pub mod packbits;
mod packet;
pub mod pdf;
mod pieces;
mod runs;
mod scan;
#[cfg(feature = "simd")]
#[allow(unsafe_code)]
mod simd;
pub mod textbook;

use alloc::vec::Vec;
pub use bitio::{self, Coder, Error, ErrorKind};
pub use bytes::{Decoder, Encoder};
pub use end::EndMarker;
pub use runs::{BitRuns, ByteRuns, Run, bit_runs, byte_runs};

/// Compresses `raw` in the default format. It grows by at most 5 bytes in 16 KiB, plus 9.
///
/// ```
/// assert_eq!(rle::compress(&[7; 100]), [1, 0, 1, 7, 1, 99, 0, 0]);
/// ```
///
/// # Panics
/// If there is no memory for the result.
pub fn compress(raw: &[u8]) -> Vec<u8> {
    bitio::memory::or_panic(Encoder::new().code_to_vec(raw))
}

/// Decompresses one stream of the default format.
///
/// # Errors
/// If `packed` is cut or has bytes after its end, or the result would pass
/// [`bitio::DEFAULT_LIMIT_BYTES`].
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>, Error> {
    bitio::decode_all(Decoder::new(), packed)
}
