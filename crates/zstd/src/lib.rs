#![doc = include_str!("../README.md")]
#![no_std]
#![cfg_attr(not(feature = "simd"), forbid(unsafe_code))]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod bits;
mod codes;
mod decode;
mod dictionary;
mod encode;
mod frame;
mod fse;
mod huffman;
pub mod inspect;
mod kernel;
mod options;
pub mod pieces;
mod search;
#[cfg(all(
    feature = "simd",
    any(
        all(target_arch = "x86_64", target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"),
    )
))]
#[allow(unsafe_code)]
mod simd;
pub mod textbook;
pub mod train;

use alloc::vec::Vec;
pub use bitio::{self, Coder, Error, ErrorKind};
pub use decode::Decoder;
pub use dictionary::Dictionary;
pub use encode::Encoder;
pub use frame::{Header, MAGIC};
pub use options::{Level, Options};

/// Compresses `raw` to one frame at the default level, with its size and checksum.
///
/// # Panics
/// If there is no memory. An [`Encoder`] returns an error instead.
pub fn compress(raw: &[u8]) -> Vec<u8> {
    let encoder = Encoder::new(Options::default().with_content_bytes(raw.len() as u64));
    bitio::memory::or_panic(encoder.and_then(|mut encoder| encoder.code_to_vec(raw)))
}

/// Decompresses every frame of `packed`, to at most [`bitio::DEFAULT_LIMIT_BYTES`].
///
/// # Errors
/// If `packed` is cut or corrupt, has other bytes after its end, needs a dictionary, or holds more
/// than the limit.
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>, Error> {
    bitio::decode_all(Decoder::new(), packed)
}
