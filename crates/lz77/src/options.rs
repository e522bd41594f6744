//! What a Deflate or zlib encoder can be told.

use crate::Dictionary;
use alloc::format;
use bitio::Error;

/// How hard an encoder works, from 0 to 12. Any decoder reads every level.
///
/// | Level | Method |
/// | --- | --- |
/// | 0 | stores the bytes |
/// | 1 to 3 | takes the first good match |
/// | 4 to 9 | searches ever further, and looks ahead before it takes a match |
/// | 10 to 12 | finds the cheapest path through all matches: many times slower |
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(u8);

impl Level {
    /// Level 0: no compression.
    pub const STORE: Self = Self(0);
    /// Level 1: the fastest that compresses.
    pub const FAST: Self = Self(1);
    /// Level 6.
    pub const DEFAULT: Self = Self(6);
    /// Level 12: the smallest output.
    pub const BEST: Self = Self(12);

    /// The level with this number.
    ///
    /// # Errors
    /// `BadOption`, above 12.
    pub fn new(number: u8) -> Result<Self, Error> {
        if number > Self::BEST.0 {
            return Err(Error::bad_option(format!("the level is from 0 to 12, not {number}")));
        }
        Ok(Self(number))
    }

    /// Its number.
    pub const fn get(self) -> u8 {
        self.0
    }
}

impl Default for Level {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// The size of a window of `bits`.
pub(crate) fn window_bytes(bits: u8) -> Result<usize, Error> {
    if !(9..=15).contains(&bits) {
        return Err(Error::bad_option(format!("the window has from 9 to 15 bits, not {bits}")));
    }
    Ok(1 << bits)
}

/// The options of a Deflate or zlib encoder. The default is level 6, with no dictionary.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub(crate) level: Level,
    pub(crate) dictionary: Dictionary,
}

impl Options {
    /// Sets the level.
    #[must_use]
    pub fn with_level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Sets a preset dictionary: bytes that matches may copy, as if they came just before the
    /// input. Only the last 32 KiB are in reach. The decoder needs the same bytes.
    #[must_use]
    pub fn with_dictionary(self, dictionary: &[u8]) -> Self {
        Self { dictionary: Dictionary::new(dictionary), ..self }
    }

    /// As [`with_dictionary`](Self::with_dictionary), with one that many coders can share.
    #[must_use]
    pub fn with_prepared_dictionary(self, dictionary: &Dictionary) -> Self {
        Self { dictionary: dictionary.clone(), ..self }
    }
}
