//! What a stream has around its blocks.

use super::Packed;
use crate::bzip2::{END_MAGIC, Level, MAGIC, crc};

/// Gives a stream its header and its end, which depends on every block.
#[derive(Clone, Debug)]
pub struct Framer {
    pub(super) level: Level,
    crc: u32,
}

impl Framer {
    /// For a stream whose texts are of this level.
    pub fn new(level: Level) -> Self {
        Self { level, crc: 0 }
    }

    /// The bytes before the first block.
    pub fn header(&self) -> [u8; 4] {
        [MAGIC[0], MAGIC[1], MAGIC[2], b'0' + self.level.get()]
    }

    /// Counts `block` as the stream's next, and returns its bytes.
    pub fn add<'a>(&mut self, block: &'a Packed) -> &'a [u8] {
        if !block.bytes.is_empty() {
            self.add_crc(block.crc);
        }
        &block.bytes
    }

    pub(super) fn add_crc(&mut self, block_crc: u32) {
        self.crc = crc::combine(self.crc, block_crc);
    }

    /// The bytes after the last block.
    pub fn end(&self) -> [u8; 10] {
        let fields = u128::from(END_MAGIC) << 32 | u128::from(self.crc);
        let [_, _, _, _, _, _, end @ ..] = fields.to_be_bytes();
        end
    }
}
