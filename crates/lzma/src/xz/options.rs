//! What a .xz encoder can be told.

use super::{Check, Filter};
use crate::{Level, Properties};
use alloc::vec::Vec;

/// The options of a .xz encoder. The default is level 6, CRC-64, no filter and one block.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub(super) lzma: crate::Options,
    pub(super) check: Check,
    pub(super) filters: Vec<Filter>,
    pub(super) block_bytes: Option<u64>,
}

impl Options {
    /// Sets the level.
    #[must_use]
    pub fn with_level(self, level: Level) -> Self {
        Self { lzma: self.lzma.with_level(level), ..self }
    }

    /// Sets `lc`, `lp` and `pb`. The first two add up to at most 4.
    #[must_use]
    pub fn with_properties(self, properties: Properties) -> Self {
        Self { lzma: self.lzma.with_properties(properties), ..self }
    }

    /// Sets the dictionary's size to 2 to this power, from 12 to 30, in place of the level's.
    #[must_use]
    #[doc(alias = "dict_size")]
    pub fn with_window_bits(self, window_bits: u32) -> Self {
        Self { lzma: self.lzma.with_window_bits(window_bits), ..self }
    }

    /// Sets the check.
    #[must_use]
    pub fn with_check(self, check: Check) -> Self {
        Self { check, ..self }
    }

    /// Sets up to three filters, which are applied in order before LZMA2.
    #[must_use]
    pub fn with_filters(self, filters: &[Filter]) -> Self {
        Self { filters: filters.to_vec(), ..self }
    }

    /// Starts a new block after each `block_bytes` of input, and puts both sizes in its header, so
    /// that blocks can be decoded side by side. The encoder then holds one block's output.
    #[must_use]
    pub fn with_block_bytes(self, block_bytes: u64) -> Self {
        Self { block_bytes: Some(block_bytes), ..self }
    }

    /// The dictionary's size. On several threads, `xz` makes its blocks three times as large.
    ///
    /// # Errors
    /// `BadOption`, if the window is out of range.
    pub fn dictionary_bytes(&self) -> Result<u32, bitio::Error> {
        self.lzma.dictionary_bytes()
    }
}
