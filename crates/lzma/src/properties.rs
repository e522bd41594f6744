//! The three numbers that shape LZMA's contexts.

use alloc::format;
use bitio::Error;

/// `lc`, `lp` and `pb`. The default is 3, 0 and 2.
///
/// Data in units of 2^n bytes often gains from `lp` and `pb` of n, and text from a `pb` of 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Properties {
    lc: u8,
    lp: u8,
    pb: u8,
}

impl Properties {
    /// What every tool writes unless it is told otherwise, and all that .lz can hold.
    pub const DEFAULT: Self = Self { lc: 3, lp: 0, pb: 2 };

    /// Properties with these values.
    ///
    /// # Errors
    /// `BadOption`, if `lc` is over 8, or `lp` or `pb` over 4.
    pub fn new(lc: u32, lp: u32, pb: u32) -> Result<Self, Error> {
        if lc > 8 || lp > 4 || pb > 4 {
            let reason = format!("lc is at most 8, and lp and pb 4, not {lc}, {lp} and {pb}");
            return Err(Error::bad_option(reason));
        }
        Ok(Self { lc: lc as u8, lp: lp as u8, pb: pb as u8 })
    }

    /// The properties that a header records as `byte`.
    ///
    /// # Errors
    /// `Corrupt`, if it is over 224.
    pub fn from_byte(byte: u8) -> Result<Self, Error> {
        if byte >= 9 * 5 * 5 {
            return Err(Error::corrupt(format!("{byte} is not a valid LZMA properties byte")));
        }
        Ok(Self { lc: byte % 9, lp: byte / 9 % 5, pb: byte / 45 })
    }

    /// The byte that records them.
    pub const fn to_byte(self) -> u8 {
        (self.pb * 5 + self.lp) * 9 + self.lc
    }

    /// How many high bits of the byte before a literal are in its context.
    pub const fn lc(self) -> u32 {
        self.lc as u32
    }

    /// How many low bits of a literal's position are in its context.
    pub const fn lp(self) -> u32 {
        self.lp as u32
    }

    /// How many low bits of the position are in the context of a packet's kind and length.
    pub const fn pb(self) -> u32 {
        self.pb as u32
    }

    /// Whether LZMA2 allows them.
    pub(crate) const fn fit_lzma2(self) -> bool {
        self.lc + self.lp <= 4
    }
}

impl Default for Properties {
    fn default() -> Self {
        Self::DEFAULT
    }
}
