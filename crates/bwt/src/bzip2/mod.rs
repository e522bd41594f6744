//! The bzip2 format, as in `.bz2` files.
//!
//! ```
//! let packed = bwt::bzip2::compress(b"banana")?;
//! assert!(packed.starts_with(b"BZh9"));
//! assert_eq!(bwt::bzip2::decompress(&packed)?, b"banana");
//! # Ok::<(), bwt::Error>(())
//! ```
//!
//! A stream is `BZh`, the level as a digit, any number of blocks, and an end. Fields are packed
//! high bit first, and nothing is aligned to a byte but the next stream.
//!
//! | Field of a block | Bits |
//! | --- | --- |
//! | `0x314159265359` | 48 |
//! | the CRC of its raw bytes | 32 |
//! | whether it is randomised | 1 |
//! | the origin: the row that holds the text itself | 24 |
//! | which ranges of 16 bytes it uses, and which bytes of each such range | 16, and 16 each |
//! | the number of tables, 2 to 6, and of selectors | 3 and 15 |
//! | for each 50 symbols a selector: its table, by move-to-front rank | unary |
//! | for each table a first length, and the steps to each symbol's | 5; `10` up, `11` down, `0` next |
//! | the symbols | 1 to 20 each |
//!
//! The end is `0x177245385090`, a CRC of the blocks' CRCs, and zeros up to a byte.
//! [`textbook::bzip2`](crate::textbook::bzip2) shows how raw bytes become a text, a last column and
//! symbols. [`blocks`] is for several threads, and for damaged files.

pub mod blocks;
mod crc;
mod decode;
mod encode;
mod options;

use crate::{Coder, Error};
use alloc::vec::Vec;
pub use decode::Decoder;
pub use encode::Encoder;
pub use options::{Level, Options};

/// The bytes that every stream starts with. The digit of its level follows.
pub const MAGIC: [u8; 3] = *b"BZh";

const BLOCK_MAGIC: u64 = 0x3141_5926_5359;
const END_MAGIC: u64 = 0x1772_4538_5090;
const MAGIC_BITS: u32 = 48;
/// After this many equal bytes, a text has a count of further ones.
const MIN_RUN_BYTES: usize = 4;
/// The two digits of runs, the ranks from 1 to 255, and the end of the block.
const MAX_SYMBOLS: usize = 258;
/// The symbols that one selector serves.
const GROUP_SYMBOLS: usize = 50;
const MIN_TABLES: usize = 2;
const MAX_TABLES: usize = 6;

/// Compresses `raw` to one stream, at level 9.
///
/// # Errors
/// `Limit`, if there is no memory.
pub fn compress(raw: &[u8]) -> Result<Vec<u8>, Error> {
    Encoder::default().code_to_vec(raw)
}

/// Decompresses all the streams of a file, to at most [`bitio::DEFAULT_LIMIT_BYTES`].
///
/// # Errors
/// If `packed` is cut or corrupt, has bytes other than zeros after its end, or holds more than the
/// limit.
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>, Error> {
    bitio::decode_all(Decoder::new(), packed)
}

/// How many places of a window [`first_run`] judges.
const RUN_PLACES: usize = 62;

/// Where the first four equal bytes start, given a window's [`repeats`](crate::kernel::Kernel).
#[inline(always)]
fn first_run(repeats: u64) -> Option<usize> {
    let runs = repeats & repeats >> 1 & repeats >> 2;
    (runs != 0).then(|| runs.trailing_zeros() as usize)
}

/// The tables, most recently selected first, four bits each.
#[derive(Clone, Copy)]
struct TableList(u32);

impl TableList {
    const NEW: Self = Self(0x54_3210);

    /// Moves the table at `rank` to the front, and returns it.
    #[inline]
    fn promote(&mut self, rank: u32) -> u8 {
        let (table, unmoved) = (self.0 >> (4 * rank) & 0xf, !0xf << (4 * rank));
        self.0 = self.0 & unmoved | self.0 << 4 & !unmoved | table;
        table as u8
    }

    #[inline]
    fn rank(self, table: u8) -> u32 {
        // A table has three bits, so a field keeps its fourth only if it is not zero.
        let others = ((self.0 ^ (u32::from(table) * 0x11_1111)) | 0x88_8888) - 0x11_1111;
        (!others & 0x88_8888).trailing_zeros() / 4
    }
}
