//! What an encoder can be told.

use crate::Error;
use alloc::format;

/// The size of a block, in units of 100,000 bytes: from 1 to 9, as in the `bzip2` command.
///
/// Larger blocks pack better and take more memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(u8);

impl Level {
    /// Level 1: the least memory.
    pub const FAST: Self = Self(1);
    /// Level 9.
    pub const DEFAULT: Self = Self(9);
    /// Level 9: the smallest output.
    pub const BEST: Self = Self(9);

    /// The level with this number.
    ///
    /// # Errors
    /// `BadOption`, outside 1 to 9.
    pub fn new(number: u8) -> Result<Self, Error> {
        match number {
            1..=9 => Ok(Self(number)),
            _ => Err(Error::bad_option(format!("a bzip2 level is from 1 to 9, not {number}"))),
        }
    }

    /// Its number.
    pub const fn get(self) -> u8 {
        self.0
    }

    /// The most that a block holds, once its runs are shortened.
    pub const fn block_bytes(self) -> usize {
        self.0 as usize * 100_000
    }
}

impl Default for Level {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// The options of an encoder. The default is level 9.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub(super) level: Level,
}

impl Options {
    /// Sets the level.
    #[must_use]
    pub fn with_level(self, level: Level) -> Self {
        Self { level }
    }
}
