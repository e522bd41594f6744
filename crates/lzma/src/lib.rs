#![doc = include_str!("../README.md")]
#![no_std]
#![cfg_attr(not(feature = "simd"), forbid(unsafe_code))]

extern crate alloc;

mod alone;
pub mod bare;
mod decode;
mod encode;
mod levels;
pub mod lzip;
pub mod lzma2;
mod model;
mod options;
mod probability;
mod properties;
pub mod textbook;
pub mod xz;

use alloc::vec::Vec;
pub use alone::{Decoder, Encoder, Ending};
pub use bitio::{self, Coder, Error, ErrorKind};
pub use levels::Level;
pub use options::Options;
pub use properties::Properties;

/// How much of a dictionary a decoder lets the output fill, unless it is given another limit: 2 GiB.
/// The largest that `xz` writes is 1.5 GiB.
pub const DEFAULT_MAX_MEMORY_BYTES: usize = 2 << 30;

/// Compresses `raw` to a .lzma file, at the default level.
///
/// # Panics
/// If there is no memory. An [`Encoder`] returns that as an error.
pub fn compress(raw: &[u8]) -> Vec<u8> {
    bitio::memory::or_panic(Encoder::default().code_to_vec(raw))
}

/// Decompresses a .lzma file, to at most [`bitio::DEFAULT_LIMIT_BYTES`].
///
/// # Errors
/// If `packed` is cut or corrupt, has other bytes after its end, or holds more than the limit.
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>, Error> {
    bitio::decode_all(Decoder::new(), packed)
}
