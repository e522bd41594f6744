//! The .xz file: one or more streams, with zeros in fours between and after them. A stream is
//!
//! | Bytes | Field |
//! | --- | --- |
//! | 12 | `fd 37 7a 58 5a 00`, the kind of [`Check`], a CRC-32 |
//! | any | blocks: a header that lists filters, LZMA2, zeros to a multiple of four, the check |
//! | any | the index: a zero, the count of blocks, both sizes of each, zeros, a CRC-32 |
//! | 12 | a CRC-32, the size of the index, the kind of check again, `YZ` |
//!
//! ```
//! use lzma::xz::{self, Architecture, Check, Filter};
//! use lzma::{Coder, Level};
//!
//! // What the Linux kernel's decoder asks for.
//! let options = xz::Options::default()
//!     .with_level(Level::BEST)
//!     .with_check(Check::Crc32)
//!     .with_filters(&[Filter::branch(Architecture::X86)]);
//! let file = xz::Encoder::new(options)?.code_to_vec(b"machine code")?;
//! assert_eq!(xz::decompress(&file)?, b"machine code");
//! # Ok::<(), lzma::Error>(())
//! ```

pub mod blocks;
mod check;
mod decode;
mod encode;
mod header;
mod index;
mod options;
mod read_block;
mod write_block;

use alloc::vec::Vec;
pub use bitio::filter::{Architecture, Filter};
use bitio::{Coder, Error};
pub use check::Check;
pub use decode::Decoder;
pub use encode::Encoder;
pub use options::Options;

/// The first six bytes of every stream.
pub const MAGIC: [u8; 6] = *b"\xfd7zXZ\0";

/// Compresses `raw` to a .xz file, at the default level.
///
/// # Panics
/// If there is no memory. An [`Encoder`] returns that as an error.
pub fn compress(raw: &[u8]) -> Vec<u8> {
    bitio::memory::or_panic(Encoder::default().code_to_vec(raw))
}

/// Decompresses every stream of a .xz file, to at most [`bitio::DEFAULT_LIMIT_BYTES`].
///
/// # Errors
/// If `packed` is cut or corrupt, has other bytes after its end, or holds more than the limit.
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>, Error> {
    bitio::decode_all(Decoder::new(), packed)
}

/// How many zeros bring `bytes` to a multiple of four.
fn padding_bytes(bytes: u64) -> usize {
    (bytes.wrapping_neg() % 4) as usize
}
