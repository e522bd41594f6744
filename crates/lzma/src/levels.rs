//! What each level does.

use alloc::format;
use bitio::{Error, lz::Search};

/// How hard an encoder works, from 0 to 9. Any decoder reads every level.
///
/// | Level | 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 |
/// | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |
/// | Dictionary in MiB, as in `xz` | 1/4 | 1 | 2 | 4 | 4 | 8 | 8 | 16 | 32 | 64 |
/// | The same for .lz, as in `lzip` | 1/16 | 1 | 3/2 | 2 | 3 | 4 | 8 | 16 | 24 | 32 |
///
/// Levels 0 to 3 (for .lz, only 0) take a good match when they see one. The others find the cheapest
/// path through all matches, which is several times slower.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(u8);

impl Level {
    /// Level 0: the fastest.
    pub const FAST: Self = Self(0);
    /// Level 6.
    pub const DEFAULT: Self = Self(6);
    /// Level 9: the smallest output.
    pub const BEST: Self = Self(9);

    /// The level with this number.
    ///
    /// # Errors
    /// `BadOption`, above 9.
    pub fn new(number: u8) -> Result<Self, Error> {
        if number > Self::BEST.0 {
            return Err(Error::bad_option(format!("the level is from 0 to 9, not {number}")));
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

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Method {
    Lazy,
    Optimal,
}

/// One row of a table of levels.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub method: Method,
    pub dictionary_bytes: u32,
    /// How many bytes the match finder hashes.
    key_bytes: usize,
    /// The most candidates that a search tries.
    depth: u32,
    /// A match this long is taken without a look at any other. It is at least 9, which is more than
    /// a short candidate has.
    pub nice_bytes: usize,
}

impl Effort {
    /// The search of a window that may be smaller than the dictionary, since the input is.
    pub(crate) fn search(self, window_bytes: usize) -> Search {
        let Self { key_bytes, depth, nice_bytes, .. } = self;
        // A slot for each position of a small window, and for every fourth of a large one.
        let window_bits = window_bytes.next_power_of_two().ilog2().max(8);
        let hash_bits = (window_bits - 2).clamp(window_bits.min(16), 24);
        Search { window_bytes, hash_bits, key_bytes, depth, nice_bytes }
    }
}

const fn row(
    method: Method,
    dictionary_kib: u32,
    key_bytes: usize,
    depth: u32,
    nice_bytes: usize,
) -> Effort {
    assert!(nice_bytes > 8 && nice_bytes <= crate::model::MAX_LENGTH);
    Effort { method, dictionary_bytes: dictionary_kib << 10, key_bytes, depth, nice_bytes }
}

pub(crate) type Levels = [Effort; Level::BEST.0 as usize + 1];

/// The dictionaries are `xz`'s. The searches were chosen to give its sizes, or less, on the Calgary
/// corpus and on a mix of source code, HTML, JSON and a program.
pub(crate) const XZ_LEVELS: Levels = [
    // Method, dictionary in KiB, key, depth, nice length.
    row(Method::Lazy, 256, 6, 2, 32),
    row(Method::Lazy, 1 << 10, 6, 5, 128),
    row(Method::Lazy, 2 << 10, 6, 12, 273),
    row(Method::Lazy, 4 << 10, 6, 24, 273),
    row(Method::Optimal, 4 << 10, 4, 24, 20),
    row(Method::Optimal, 8 << 10, 4, 32, 32),
    row(Method::Optimal, 8 << 10, 4, 40, 64),
    row(Method::Optimal, 16 << 10, 4, 48, 80),
    row(Method::Optimal, 32 << 10, 4, 48, 80),
    row(Method::Optimal, 64 << 10, 4, 64, 128),
];

/// The same for `lzip`.
pub(crate) const LZIP_LEVELS: Levels = [
    row(Method::Lazy, 64, 6, 2, 32),
    row(Method::Optimal, 1 << 10, 5, 4, 9),
    row(Method::Optimal, 3 << 9, 5, 6, 9),
    row(Method::Optimal, 2 << 10, 4, 10, 12),
    row(Method::Optimal, 3 << 10, 4, 16, 16),
    row(Method::Optimal, 4 << 10, 4, 24, 24),
    row(Method::Optimal, 8 << 10, 4, 32, 48),
    row(Method::Optimal, 16 << 10, 4, 48, 80),
    row(Method::Optimal, 24 << 10, 4, 80, 144),
    row(Method::Optimal, 32 << 10, 4, 256, 273),
];
