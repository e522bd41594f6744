//! What a frame encoder can be told.

use super::{BlockSize, Checksums, Header, Linking};
use crate::{Dictionary, Level, WINDOW_BYTES, block};

/// The options of a frame encoder. The defaults are the `lz4` command's: level 1, independent blocks
/// of 4 MiB, and a checksum of the data.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub(super) block: block::Options,
    pub(super) header: Header,
}

impl Options {
    /// Sets the level.
    #[must_use]
    pub fn with_level(self, level: Level) -> Self {
        Self { block: self.block.with_level(level), ..self }
    }

    /// Sets the size of a block, which is how much the encoder gathers before it writes. A frame
    /// that is known to be short declares a smaller one, to spare other decoders' memory.
    #[must_use]
    pub fn with_block_size(self, block_size: BlockSize) -> Self {
        Self { header: Header { block_size, ..self.header }, ..self }
    }

    /// Sets whether matches reach into earlier blocks.
    #[must_use]
    pub fn with_linking(self, linking: Linking) -> Self {
        Self { header: Header { linking, ..self.header }, ..self }
    }

    /// Sets what has a checksum.
    #[must_use]
    pub fn with_checksums(self, checksums: Checksums) -> Self {
        Self { header: Header { checksums, ..self.header }, ..self }
    }

    /// Declares the size of the data in the header. Input of another size is then an error.
    #[must_use]
    pub fn with_content_bytes(self, content_bytes: u64) -> Self {
        Self { header: Header { content_bytes: Some(content_bytes), ..self.header }, ..self }
    }

    /// Sets a dictionary, whose ID is written if it has one. The decoder needs the same one.
    #[must_use]
    pub fn with_dictionary(self, dictionary: &Dictionary) -> Self {
        let header = Header { dictionary_id: dictionary.id(), ..self.header };
        Self { block: self.block.with_dictionary(dictionary), header }
    }

    /// The size of each of a frame's [`pieces`](crate::pieces) but the last.
    pub fn piece_bytes(&self) -> usize {
        self.header.block_size.bytes()
    }

    /// How much of the data before it a piece needs, unless it is the first.
    pub fn history_bytes(&self) -> usize {
        if self.header.linking == Linking::Linked { WINDOW_BYTES } else { 0 }
    }
}
