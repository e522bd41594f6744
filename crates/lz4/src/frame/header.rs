//! The frame descriptor, which follows the magic number.
//!
//! | Bytes | Field |
//! | --- | --- |
//! | 1 | the version, 1, in the top two bits, and the flags below |
//! | 1 | the block size, from 4 to 7, in the high nibble |
//! | 0 or 8 | the size of the data |
//! | 0 or 4 | the dictionary's ID |
//! | 1 | the second byte of the xxHash32 of these fields |

use super::{MAGIC, WORD_BYTES, xxhash};
use crate::fault::Cause;
use bitio::Output;

const VERSION: u8 = 1;
const INDEPENDENT: u8 = 0x20;
const BLOCK_CHECKSUMS: u8 = 0x10;
const CONTENT_SIZE: u8 = 0x08;
const CONTENT_CHECKSUM: u8 = 0x04;
const RESERVED: u8 = 0x02;
const DICTIONARY_ID: u8 = 0x01;

pub(super) const MAX_DESCRIPTOR_BYTES: usize = descriptor_bytes(u8::MAX);

/// The most data that a block of a frame holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum BlockSize {
    /// 64 KiB, as `lz4 -B4`.
    Kib64 = 4,
    /// 256 KiB.
    Kib256,
    /// 1 MiB.
    Mib1,
    /// 4 MiB, as `lz4 -B7`.
    #[default]
    Mib4,
}

impl BlockSize {
    /// Every size, smallest first.
    pub const ALL: &[Self] = &[Self::Kib64, Self::Kib256, Self::Mib1, Self::Mib4];

    /// The size in bytes.
    pub const fn bytes(self) -> usize {
        1 << (8 + 2 * self as usize)
    }

    /// The smallest size that holds `raw_bytes`, and at most this one.
    pub(super) fn shrunk_to(self, raw_bytes: u64) -> Self {
        let mut sizes = Self::ALL.iter().copied();
        sizes.find(|size| size.bytes() as u64 >= raw_bytes).map_or(self, |size| size.min(self))
    }
}

/// Whether matches reach into earlier blocks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Linking {
    /// Each block starts afresh, or from the dictionary.
    #[default]
    Independent,
    /// They do, as with `lz4 -BD`. That is smaller where blocks are small or flushes many.
    Linked,
}

/// What a frame has checksums of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Checksums {
    /// Nothing but its header.
    None,
    /// All of its data.
    #[default]
    Content,
    /// Each block, as it is written.
    Blocks,
    /// Its data and each block, as with `lz4 -BX`.
    Both,
}

impl Checksums {
    pub(super) fn of_content(self) -> bool {
        matches!(self, Self::Content | Self::Both)
    }

    pub(super) fn of_blocks(self) -> bool {
        matches!(self, Self::Blocks | Self::Both)
    }
}

/// What a frame says of itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// The most data that a block holds.
    pub block_size: BlockSize,
    /// Whether matches reach into earlier blocks.
    pub linking: Linking,
    /// What has a checksum.
    pub checksums: Checksums,
    /// The size of the data. It is only a claim until the frame has been read.
    pub content_bytes: Option<u64>,
    /// The dictionary that it needs. A frame may need one and not say so.
    pub dictionary_id: Option<u32>,
}

/// The size of the descriptor whose first byte is `flags`.
pub(super) const fn descriptor_bytes(flags: u8) -> usize {
    3 + 8 * (flags & CONTENT_SIZE != 0) as usize + 4 * (flags & DICTIONARY_ID != 0) as usize
}

fn check_byte(fields: &[u8]) -> u8 {
    (xxhash(fields) >> 8) as u8
}

impl Header {
    /// Reads a descriptor of [`descriptor_bytes`].
    pub(super) fn parse(descriptor: &[u8]) -> Result<Self, Cause> {
        let [flags, size, optional @ .., check] = descriptor else {
            unreachable!("a descriptor has at least three bytes")
        };
        if flags >> 6 != VERSION {
            return Err(Cause::Version(flags >> 6));
        } else if *check != check_byte(&descriptor[..descriptor.len() - 1]) {
            return Err(Cause::HeaderChecksum);
        }
        let has = |flag| flags & flag != 0;
        let block_size = BlockSize::ALL.iter().find(|&&known| (known as u8) << 4 == *size);
        Ok(Self {
            block_size: *block_size.filter(|_| !has(RESERVED)).ok_or(Cause::ReservedBits)?,
            linking: if has(INDEPENDENT) { Linking::Independent } else { Linking::Linked },
            checksums: match (has(CONTENT_CHECKSUM), has(BLOCK_CHECKSUMS)) {
                (false, false) => Checksums::None,
                (true, false) => Checksums::Content,
                (false, true) => Checksums::Blocks,
                (true, true) => Checksums::Both,
            },
            content_bytes: optional.first_chunk().copied().map(u64::from_le_bytes),
            dictionary_id: optional
                .last_chunk()
                .filter(|_| has(DICTIONARY_ID))
                .map(|id| u32::from_le_bytes(*id)),
        })
    }

    fn flags(&self) -> u8 {
        let flag = |flag, is_set: bool| flag * u8::from(is_set);
        VERSION << 6
            | flag(INDEPENDENT, self.linking == Linking::Independent)
            | flag(BLOCK_CHECKSUMS, self.checksums.of_blocks())
            | flag(CONTENT_SIZE, self.content_bytes.is_some())
            | flag(CONTENT_CHECKSUM, self.checksums.of_content())
            | flag(DICTIONARY_ID, self.dictionary_id.is_some())
    }

    /// The size of the magic number and the descriptor.
    pub(super) fn packed_bytes(&self) -> usize {
        MAGIC.len() + descriptor_bytes(self.flags())
    }

    /// The size of the end mark and the checksum after it.
    pub(super) fn end_bytes(&self) -> usize {
        WORD_BYTES * (1 + usize::from(self.checksums.of_content()))
    }

    /// Writes [`packed_bytes`](Self::packed_bytes), and returns that size.
    pub(super) fn write(&self, room: &mut [u8]) -> usize {
        let mut output = Output::new(room);
        output.put(&MAGIC);
        output.put(&[self.flags(), (self.block_size as u8) << 4]);
        if let Some(content_bytes) = self.content_bytes {
            output.put(&content_bytes.to_le_bytes());
        }
        if let Some(id) = self.dictionary_id {
            output.put(&id.to_le_bytes());
        }
        output.put(&[check_byte(&output.written()[MAGIC.len()..])]);
        output.position()
    }
}
