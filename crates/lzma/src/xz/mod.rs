//! The .xz file: one or more streams, with zeros in fours between and after them. A stream is
//!
//! | Bytes | Field |
//! | --- | --- |
//! | 12 | `fd 37 7a 58 5a 00`, the kind of [`Check`], a CRC-32 |
//! | any | blocks: a header that lists filters, LZMA2, zeros to a multiple of four, the check |
//! | any | the index: a zero, the count of blocks, both sizes of each, zeros, a CRC-32 |
//! | 12 | a CRC-32, the size of the index, the kind of check again, `YZ` |

mod block;
mod check;
mod decode;
mod header;
mod index;

pub use check::Check;
pub use decode::Decoder;

/// The first six bytes of every stream.
pub const MAGIC: [u8; 6] = *b"\xfd7zXZ\0";

/// How many zeros bring `bytes` to a multiple of four.
fn padding_bytes(bytes: u64) -> usize {
    (bytes.wrapping_neg() % 4) as usize
}
