#![doc = include_str!("../README.md")]
#![no_std]
#![cfg_attr(not(feature = "simd"), forbid(unsafe_code))]

extern crate alloc;

pub mod block;
mod decode;
mod dictionary;
mod encode;
mod fault;
mod frame;
pub mod heapless;
mod level;
mod sequence;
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

use alloc::vec::Vec;
pub use bitio::{self, Coder, Error, ErrorKind};
pub use dictionary::Dictionary;
pub use frame::{BlockSize, Checksums, Decoder, Encoder, Header, Linking, Options};
pub use frame::{LEGACY_MAGIC, MAGIC, pieces};
pub use level::Level;
pub use sequence::WINDOW_BYTES;

/// Compresses `raw` to a frame, as the `lz4` command does by default.
///
/// ```
/// assert_eq!(lz4::compress(b""), b"\x04\x22\x4d\x18\x64\x40\xa7\0\0\0\0\x05\x5d\xcc\x02");
/// ```
///
/// # Panics
/// If there is no memory. An [`Encoder`] returns that as an error.
pub fn compress(raw: &[u8]) -> Vec<u8> {
    bitio::memory::or_panic(Encoder::default().code_to_vec(raw))
}

/// Decompresses every frame of a .lz4 file, to at most [`bitio::DEFAULT_LIMIT_BYTES`].
///
/// # Errors
/// If `packed` is cut or corrupt, has other bytes after its end, or holds more than the limit.
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>, Error> {
    bitio::decode_all(Decoder::new(), packed)
}
