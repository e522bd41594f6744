#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

#[macro_use]
mod decoder_options;

pub mod algs4;
mod bucket;
mod engine;
pub mod gif;
pub mod lz78;
pub mod lzmw;
mod native;
pub mod pdf;
mod phrases;
pub mod textbook;
pub mod tiff;
pub mod v42bis;
pub mod z;

use alloc::vec::Vec;
pub use bitio::{self, Coder, Error, ErrorKind};
pub use decoder_options::FAST_MEMORY_BYTES;
pub use engine::WhenFull;
pub use native::{Decoder, Encoder, Options};

/// Compresses `raw` in the default format.
///
/// # Panics
/// If memory runs out.
pub fn compress(raw: &[u8]) -> Vec<u8> {
    bitio::memory::or_panic(Encoder::default().code_to_vec(raw))
}

/// Decompresses one stream of the default format.
///
/// # Errors
/// If `packed` is cut, corrupt or has bytes after its end, or the result would pass
/// [`bitio::DEFAULT_LIMIT_BYTES`].
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>, Error> {
    bitio::decode_all(Decoder::new(), packed)
}
