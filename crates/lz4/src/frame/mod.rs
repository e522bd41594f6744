//! The frame format of .lz4 files. Numbers have their low byte first.
//!
//! | Bytes | Field |
//! | --- | --- |
//! | 4 | [`MAGIC`] |
//! | 3 to 15 | the rest of a [`Header`] |
//! | 4 | a block's size, with the top bit set if its bytes are stored as they are |
//! | any | the block |
//! | 0 or 4 | the xxHash32 of the block as it is written. More blocks follow |
//! | 4 | zeros |
//! | 0 or 4 | the xxHash32 of the data |
//!
//! A skippable frame is one of 16 magic numbers, a size, and that many bytes. A legacy frame is
//! [`LEGACY_MAGIC`] and then blocks of up to 8 MiB of data, each after its size, with no end mark.

mod decode;
mod encode;
mod header;
mod options;
pub mod pieces;
mod reader;

pub use decode::Decoder;
pub use encode::Encoder;
pub use header::{BlockSize, Checksums, Header, Linking};
pub use options::Options;
pub(crate) use reader::{Frames, Preset};

/// The first four bytes of a frame.
pub const MAGIC: [u8; 4] = [0x04, 0x22, 0x4d, 0x18];
/// The first four bytes of a legacy frame, as `lz4 -l` writes for Linux kernels.
pub const LEGACY_MAGIC: [u8; 4] = [0x02, 0x21, 0x4c, 0x18];
/// A skippable frame's, whose lowest four bits may be anything.
const SKIPPABLE_MAGIC: [u8; 4] = [0x50, 0x2a, 0x4d, 0x18];

/// The size of a magic number, of a block's size and of a checksum.
const WORD_BYTES: usize = 4;
/// In a block's size, says that the block is not compressed.
const STORED_BIT: u32 = 1 << 31;

fn xxhash(bytes: &[u8]) -> u32 {
    twox_hash::XxHash32::oneshot(0, bytes)
}
