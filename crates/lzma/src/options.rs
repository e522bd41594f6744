//! What every encoder can be told.

use crate::levels::{Effort, Levels};
use crate::{Level, Properties};
use alloc::format;
use bitio::Error;

/// The options of a .lzma, bare LZMA or bare LZMA2 encoder. The default is level 6.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    level: Level,
    properties: Properties,
    window_bits: Option<u32>,
}

/// Options that have been checked.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub effort: Effort,
    pub properties: Properties,
}

impl Options {
    /// Sets the level.
    #[must_use]
    pub fn with_level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Sets `lc`, `lp` and `pb`. LZMA2 needs `lc + lp` to be at most 4, and so does `xz` in a .lzma.
    #[must_use]
    pub fn with_properties(self, properties: Properties) -> Self {
        Self { properties, ..self }
    }

    /// Sets the dictionary's size to 2 to this power, from 12 to 30, in place of the level's.
    #[must_use]
    #[doc(alias = "dict_size")]
    pub fn with_window_bits(self, window_bits: u32) -> Self {
        Self { window_bits: Some(window_bits), ..self }
    }

    /// The dictionary's size.
    ///
    /// # Errors
    /// `BadOption`, if the window is out of range.
    pub fn dictionary_bytes(&self) -> Result<u32, Error> {
        Ok(self.settings()?.effort.dictionary_bytes)
    }

    pub(crate) fn settle(self, levels: &Levels, max_window_bits: u32) -> Result<Settings, Error> {
        let mut effort = levels[usize::from(self.level.get())];
        if let Some(bits) = self.window_bits {
            if !(12..=max_window_bits).contains(&bits) {
                let reason = format!("the window is from 12 to {max_window_bits} bits, not {bits}");
                return Err(Error::bad_option(reason));
            }
            effort.dictionary_bytes = 1 << bits;
        }
        Ok(Settings { effort, properties: self.properties })
    }

    /// The settings for every format but .lz.
    pub(crate) fn settings(self) -> Result<Settings, Error> {
        self.settle(&crate::levels::XZ_LEVELS, 30)
    }
}
