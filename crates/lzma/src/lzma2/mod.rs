//! LZMA2, as .xz and 7z hold it: LZMA in chunks, so that it can store what does not shrink, be
//! flushed, and end without a marker. The container records the dictionary's size.
//!
//! | First byte | Chunk | Then, high byte first and each less one |
//! | --- | --- | --- |
//! | `00` | the end | |
//! | `01`, `02` | stored, with or without emptying the dictionary | 2 bytes of size |
//! | `80` and up | LZMA; the low 5 bits are the top of the raw size | 2 of raw size, 2 of packed size |
//!
//! From `a0` an LZMA chunk resets the model, from `c0` it has a properties byte too, and from `e0` it
//! also empties the dictionary. Each has a range coder of its own.
//!
//! ```
//! use lzma::{Coder, Options, lzma2};
//!
//! let mut encoder = lzma2::Encoder::new(Options::default())?;
//! let packed = encoder.code_to_vec(b"abc")?;
//! assert_eq!(packed, b"\x01\x00\x02abc\x00");
//! let dictionary_bytes = lzma2::dictionary_bytes(encoder.dictionary_byte())?;
//! assert_eq!(lzma2::Decoder::new(dictionary_bytes).code_to_vec(&packed)?, b"abc");
//! # Ok::<(), lzma::Error>(())
//! ```

mod decode;
mod encode;

use alloc::format;
use bitio::Error;
pub(crate) use decode::Chunks;
pub use decode::Decoder;
pub use encode::Encoder;
pub(crate) use encode::{Body, max_packed_bytes};

const END: u8 = 0x00;
const STORED_FIRST: u8 = 0x01;
const STORED: u8 = 0x02;

/// What an LZMA chunk resets: the top three bits of its first byte. Each includes those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Reset {
    Nothing = 0x80,
    Model = 0xa0,
    Properties = 0xc0,
    Dictionary = 0xe0,
}

const MAX_DICTIONARY_BYTE: u8 = 40;

/// The size of dictionary that a container records as `byte`: 2 or 3 times a power of two, from
/// 4 KiB, and at 40 one byte short of 4 GiB.
///
/// # Errors
/// `Corrupt`, if `byte` is over 40.
pub fn dictionary_bytes(byte: u8) -> Result<u32, Error> {
    match byte {
        ..MAX_DICTIONARY_BYTE => Ok(recorded_bytes(byte)),
        MAX_DICTIONARY_BYTE => Ok(u32::MAX),
        _ => Err(Error::corrupt(format!("{byte} is not a valid LZMA2 dictionary size"))),
    }
}

fn recorded_bytes(byte: u8) -> u32 {
    u32::from(2 | byte & 1) << (byte / 2 + 11)
}

/// The byte of the smallest dictionary that holds `bytes`.
pub(crate) fn dictionary_byte(bytes: u32) -> u8 {
    (0..MAX_DICTIONARY_BYTE).take_while(|&byte| recorded_bytes(byte) < bytes).count() as u8
}

/// The size of that dictionary, for `bytes` up to 3 GiB. Every format here can record it.
pub(crate) fn round_dictionary(bytes: u32) -> u32 {
    recorded_bytes(dictionary_byte(bytes))
}
