//! What a Deflate or zlib encoder can be told.

use crate::Dictionary;
use alloc::format;
use bitio::Error;

/// The least `bits` of [`Options::with_window_bits`].
pub const MIN_WINDOW_BITS: u8 = 9;
/// The greatest, and the default.
pub const MAX_WINDOW_BITS: u8 = 15;
const MIN_CHUNK_BYTES: usize = 1 << 10;
const MAX_CHUNK_BYTES: usize = 8 << MAX_WINDOW_BITS;

/// How hard an encoder works, from 0 to 13. Any decoder reads every level.
///
/// | Level | Method |
/// | --- | --- |
/// | 0 | stores the bytes |
/// | 1 and 2 | takes the first good match |
/// | 3 to 9 | searches ever further, and looks ahead before it takes a match |
/// | 10 to 13 | finds the cheapest path through all matches: many times slower |
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(u8);

impl Level {
    /// Level 0: no compression.
    pub const STORE: Self = Self(0);
    /// Level 1: the fastest that compresses.
    pub const FAST: Self = Self(1);
    /// Level 6.
    pub const DEFAULT: Self = Self(6);
    /// Level 13: the smallest output.
    pub const BEST: Self = Self(13);

    /// The level with this number.
    ///
    /// # Errors
    /// `BadOption`, above 13.
    pub fn new(number: u8) -> Result<Self, Error> {
        if number > Self::BEST.0 {
            return Err(Error::bad_option(format!("the level is from 0 to 13, not {number}")));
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
    if !(MIN_WINDOW_BITS..=MAX_WINDOW_BITS).contains(&bits) {
        return Err(Error::bad_option(format!("the window has from 9 to 15 bits, not {bits}")));
    }
    Ok(1 << bits)
}

/// What [`Then::Flush`](bitio::Then::Flush) does. Each makes all input so far decodable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Flush {
    /// Adds an empty stored block, so the output ends in `00 00 ff ff`.
    #[default]
    #[doc(alias = "Z_SYNC_FLUSH")]
    Sync,
    /// As `Sync`, and forgets the history and any dictionary, so that decoding can start there.
    #[doc(alias = "Z_FULL_FLUSH")]
    Full,
    /// Adds an empty fixed block, of ten bits, some of which may wait for later output. SSH uses
    /// it.
    #[doc(alias = "Z_PARTIAL_FLUSH")]
    Partial,
}

/// The options of a Deflate or zlib encoder. The default is level 6 and a 32 KiB window, with no
/// dictionary.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub(crate) level: Level,
    pub(crate) window_bits: u8,
    max_block_bytes: Option<usize>,
    pub(crate) dictionary: Dictionary,
}

impl Default for Options {
    fn default() -> Self {
        let (level, max_block_bytes, dictionary) = Default::default();
        Self { level, window_bits: MAX_WINDOW_BITS, max_block_bytes, dictionary }
    }
}

impl Options {
    /// Sets the level.
    #[must_use]
    pub fn with_level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Sets the window to `1 << bits` bytes, for `bits` from 9 to 15. The encoder's memory shrinks
    /// with it, and a decoder needs no more history than that.
    #[must_use]
    pub fn with_window_bits(self, bits: u8) -> Self {
        Self { window_bits: bits, ..self }
    }

    /// Sets how much input is gathered before it is written, from 1 KiB to 256 KiB. The default is
    /// eight windows. An encoder holds up to 8 bytes for each of these (60 from level 10 up), but
    /// only if that much comes between two flushes, and only until the second. Small blocks cost a
    /// few percent in size.
    #[must_use]
    #[doc(alias = "memLevel", alias = "mem_level")]
    pub fn with_max_block_bytes(self, max_bytes: usize) -> Self {
        Self { max_block_bytes: Some(max_bytes), ..self }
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

    pub(crate) fn validate(&self) -> Result<(), Error> {
        window_bytes(self.window_bits)?;
        match self.chunk_bytes() {
            MIN_CHUNK_BYTES..=MAX_CHUNK_BYTES => Ok(()),
            other => Err(Error::bad_option(format!(
                "a block has from {MIN_CHUNK_BYTES} to {MAX_CHUNK_BYTES} bytes, not {other}"
            ))),
        }
    }

    pub(crate) fn chunk_bytes(&self) -> usize {
        self.max_block_bytes.unwrap_or(8 << self.window_bits)
    }
}
