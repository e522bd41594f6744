//! The levels, and what each does.

use crate::encode::greedy::Probing;
use alloc::format;
use bitio::Error;

/// How hard an encoder works, numbered as by the `lz4` command. All levels decode about as fast.
///
/// | Level | Method |
/// | --- | --- |
/// | -65536 to -1 | as 1, but passes over more bytes between tries: `lz4 --fast=N` is -N |
/// | 0 and 1 | tries one earlier place, and takes any match |
/// | 2 | the same, but remembers more places |
/// | 3 to 12 | searches ever further, and finds the cheapest path through the matches |
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(i32);

/// How a level finds its matches.
#[derive(Clone, Copy)]
pub(crate) enum Method {
    /// One table, and the first match that it gives.
    Greedy(Probing),
    /// Hash chains, of which a search tries `depth` places.
    Path { depth: u32 },
}

/// Levels 1 to 12. Tuned to the sizes of liblz4's, on Calgary and a mix of source, HTML, JSON and
/// machine code.
const METHODS: [Method; 12] = [
    Method::Greedy(Probing { key_bytes: 6, hash_bits: 14, gap_bytes: 1 }),
    Method::Greedy(Probing { key_bytes: 5, hash_bits: 16, gap_bytes: 0 }),
    Method::Path { depth: 1 },
    Method::Path { depth: 2 },
    Method::Path { depth: 4 },
    Method::Path { depth: 6 },
    Method::Path { depth: 8 },
    Method::Path { depth: 10 },
    Method::Path { depth: 12 },
    Method::Path { depth: 32 },
    Method::Path { depth: 128 },
    Method::Path { depth: 1024 },
];

/// In less input, matches are too few to pass over any. liblz4 changes its table here too.
const SMALL_BYTES: usize = (1 << 16) + 12;
/// What each level below 0 adds to the gap. Level -N then tries one position in N + 1, as liblz4 does.
const GAP_BYTES_A_LEVEL: usize = 3;

impl Level {
    /// Level -65536: the fastest, which hardly compresses.
    pub const FASTEST: Self = Self(-65536);
    /// Level 1.
    pub const DEFAULT: Self = Self(1);
    /// Level 9: the default of liblz4's high compression, and near the smallest.
    pub const HIGH: Self = Self(9);
    /// Level 12: the smallest output.
    pub const BEST: Self = Self(METHODS.len() as i32);

    /// The level with this number.
    ///
    /// # Errors
    /// `BadOption`, below -65536 or above 12.
    pub fn new(number: i32) -> Result<Self, Error> {
        let (min, max) = (Self::FASTEST.0, Self::BEST.0);
        if (min..=max).contains(&number) {
            return Ok(Self(number));
        }
        Err(Error::bad_option(format!("the level is from {min} to {max}, not {number}")))
    }

    /// Its number.
    pub const fn get(self) -> i32 {
        self.0
    }

    pub(crate) fn method(self, raw_bytes: usize) -> Method {
        let mut method = METHODS[self.0.max(1) as usize - 1];
        if let Method::Greedy(probing) = &mut method {
            if raw_bytes < SMALL_BYTES {
                *probing = Probing { key_bytes: 4, hash_bits: probing.hash_bits - 1, gap_bytes: 0 };
            }
            probing.gap_bytes += GAP_BYTES_A_LEVEL * self.0.min(0).unsigned_abs() as usize;
        }
        method
    }
}

impl Default for Level {
    fn default() -> Self {
        Self::DEFAULT
    }
}
