//! What an encoder can be told.

use crate::Dictionary;
use crate::frame::MIN_WINDOW_BITS;
use alloc::format;
use bitio::Error;

/// Positions in the encoder's buffer, which is a third longer than the window, stay under 2^31.
const MAX_WINDOW_BITS: u32 = 30;

/// How hard an encoder tries, as in the `zstd` command: from 1 to 22, or below 0 for more speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(i32);

impl Level {
    /// The lowest level that libzstd has. It finds next to nothing.
    pub const MIN: Self = Self(-(1 << 17));
    /// Level 3.
    pub const DEFAULT: Self = Self(3);
    /// Level 22. From 20 up, a decoder may need a window of 32 to 128 MiB.
    pub const BEST: Self = Self(22);

    /// The level of this number. As in libzstd, 0 means the default.
    ///
    /// # Errors
    /// `BadOption`, if it is not from [`MIN`](Self::MIN) to [`BEST`](Self::BEST).
    pub fn new(level: i32) -> Result<Self, Error> {
        match Self(level) {
            Self(0) => Ok(Self::DEFAULT),
            valid if (Self::MIN..=Self::BEST).contains(&valid) => Ok(valid),
            _ => Err(Error::bad_option(format!(
                "the level is {level}, and must be from {} to {}",
                Self::MIN.0,
                Self::BEST.0
            ))),
        }
    }

    /// The number.
    pub const fn get(self) -> i32 {
        self.0
    }
}

impl Default for Level {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// The options of an encoder. The default is the `zstd` command's: level 3, with a checksum.
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) level: Level,
    pub(crate) window_bits: Option<u32>,
    pub(crate) is_long: bool,
    pub(crate) has_checksum: bool,
    pub(crate) content_bytes: Option<u64>,
    pub(crate) dictionary: Option<Dictionary>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            level: Level::DEFAULT,
            window_bits: None,
            is_long: false,
            has_checksum: true,
            content_bytes: None,
            dictionary: None,
        }
    }
}

impl Options {
    /// Sets the level.
    #[must_use]
    pub fn with_level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Sets the window to 2 to this power bytes, from 10 to 30, in place of the level's. Past 27,
    /// libzstd must be told to allow it; HTTP allows 23.
    #[must_use]
    pub fn with_window_bits(self, window_bits: u32) -> Self {
        Self { window_bits: Some(window_bits), ..self }
    }

    /// Whether to look for long matches far back, as `zstd --long` does. The window is then 128 MiB
    /// unless it is set.
    #[must_use]
    pub fn with_long(self, is_long: bool) -> Self {
        Self { is_long, ..self }
    }

    /// Whether a frame ends with a checksum of its data, which takes four bytes.
    #[must_use]
    pub fn with_checksum(self, has_checksum: bool) -> Self {
        Self { has_checksum, ..self }
    }

    /// Promises the size of the input, so that the header can give it. Input of another size is a
    /// `BadOption` error. With no promise, the header gives the size of input that ends unflushed
    /// within the window and within 8 MiB.
    #[must_use]
    pub fn with_content_bytes(self, content_bytes: u64) -> Self {
        Self { content_bytes: Some(content_bytes), ..self }
    }

    /// Sets a dictionary, which the decoder will need too.
    #[must_use]
    pub fn with_dictionary(self, dictionary: Dictionary) -> Self {
        Self { dictionary: Some(dictionary), ..self }
    }

    /// How far back a match may reach in a long input.
    pub fn window_bytes(&self) -> u64 {
        let bits =
            self.window_bits.unwrap_or_else(|| crate::encode::levels::usual_window_bits(self));
        1 << bits.min(MAX_WINDOW_BITS)
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        match self.window_bits {
            None | Some(MIN_WINDOW_BITS..=MAX_WINDOW_BITS) => Ok(()),
            Some(bits) => Err(Error::bad_option(format!(
                "the window has {bits} bits, and must have from {MIN_WINDOW_BITS} to {MAX_WINDOW_BITS}"
            ))),
        }
    }
}
