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

mod decode;

use alloc::format;
use bitio::Error;
pub(crate) use decode::Chunks;
pub use decode::Decoder;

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
        ..MAX_DICTIONARY_BYTE => Ok(u32::from(2 | byte & 1) << (byte / 2 + 11)),
        MAX_DICTIONARY_BYTE => Ok(u32::MAX),
        _ => Err(Error::corrupt(format!("{byte} is not a valid LZMA2 dictionary size"))),
    }
}
