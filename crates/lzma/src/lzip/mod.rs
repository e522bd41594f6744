//! The .lz file of lzip: one or more members, each of which is
//!
//! | Bytes | Field |
//! | --- | --- |
//! | 5 | `LZIP`, and the version: 1 |
//! | 1 | the dictionary's size: 2 to the low 5 bits, less as many sixteenths as the high 3 say |
//! | any | bare LZMA with the default properties and an end marker |
//! | 4, 8, 8 | the data's CRC-32, its size, and the member's size, low byte first |
//!
//! Version 0, which lacks the member's size, is read too.

mod decode;
mod encode;

use alloc::vec::Vec;
use bitio::{Coder, Error};
pub use decode::Decoder;
pub use encode::{Encoder, Options};

/// The first four bytes of every member.
pub const MAGIC: [u8; 4] = *b"LZIP";

const HEADER_BYTES: usize = 6;
const TRAILER_BYTES: usize = 20;

/// Compresses `raw` to a .lz file, at the default level.
///
/// # Panics
/// If there is no memory. An [`Encoder`] returns that as an error.
pub fn compress(raw: &[u8]) -> Vec<u8> {
    bitio::memory::or_panic(Encoder::default().code_to_vec(raw))
}

/// Decompresses every member of a .lz file, to at most [`bitio::DEFAULT_LIMIT_BYTES`].
///
/// # Errors
/// If `packed` is cut or corrupt, has other bytes after its end, or holds more than the limit.
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>, Error> {
    bitio::decode_all(Decoder::new(), packed)
}

/// The size of dictionary that a header records as `byte`, if it is from 4 KiB to 512 MiB.
fn dictionary_bytes(byte: u8) -> Option<u32> {
    let power = 1u32 << (byte & 31);
    Some(power - power / 16 * u32::from(byte >> 5))
        .filter(|bytes| (1 << 12..=1 << 29).contains(bytes) && power <= 1 << 29)
}
