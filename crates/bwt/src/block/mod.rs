//! The block codec: sets noise aside, sorts the rest, and hands its last column to a back end.
//!
//! A packed block, inside the framing of [`bitio::block`], is:
//!
//! | Field | Form |
//! | --- | --- |
//! | the number of stored spans | a varint |
//! | each span | varints for the bytes since the last span and for its size; then its bytes |
//! | the order that the rest is sorted in | a byte: 0 for numeric, 1 for text |
//! | the row of each chain | little-endian, in the fewest bytes that hold the last row |
//! | the last column | a whole block stream of the back end |

mod collation;
mod decode;
mod encode;
mod noise;

use crate::{Error, chains::MAX_CHAINS};
use alloc::format;
pub use decode::Decoder;
pub use encode::Encoder;

/// How large the blocks are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    block_bytes: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { block_bytes: Self::DEFAULT_BLOCK_BYTES }
    }
}

impl Options {
    /// The smallest block size: 1 KiB.
    pub const MIN_BLOCK_BYTES: usize = 1 << 10;
    /// The block size unless another is set: 16 MiB.
    pub const DEFAULT_BLOCK_BYTES: usize = 16 << 20;
    /// The largest block size: 256 MiB.
    pub const MAX_BLOCK_BYTES: usize = 256 << 20;

    /// Sets how much is sorted at a time, and the largest block that a decoder accepts. Larger
    /// blocks pack better. A coder holds at most 8 times its largest block, beside the back end.
    #[must_use]
    pub fn with_block_bytes(self, block_bytes: usize) -> Self {
        Self { block_bytes }
    }

    fn checked_block_bytes(&self) -> Result<usize, Error> {
        match self.block_bytes {
            size @ Self::MIN_BLOCK_BYTES..=Self::MAX_BLOCK_BYTES => Ok(size),
            size => Err(Error::bad_option(format!(
                "a block holds from {} to {} bytes, not {size}",
                Self::MIN_BLOCK_BYTES,
                Self::MAX_BLOCK_BYTES
            ))),
        }
    }
}

const _: () = assert!(Options::MAX_BLOCK_BYTES <= crate::MAX_TEXT_BYTES);

/// Each chain costs a row number, so a short text has few. It is part of the format.
const MIN_STRIDE_BYTES: usize = 32 << 10;

/// How a text is cut into chains for the inverse.
#[derive(Clone, Copy)]
struct Chains {
    /// A power of two.
    stride_bytes: usize,
    count: usize,
    /// The size of a row number.
    row_bytes: usize,
}

impl Chains {
    /// The chains of a text that is not empty.
    fn of(text_bytes: usize) -> Self {
        let stride_bytes =
            text_bytes.div_ceil(MAX_CHAINS).next_power_of_two().max(MIN_STRIDE_BYTES);
        let row_bytes = (text_bytes - 1).max(1).ilog2() as usize / 8 + 1;
        Self { stride_bytes, count: text_bytes.div_ceil(stride_bytes), row_bytes }
    }
}
