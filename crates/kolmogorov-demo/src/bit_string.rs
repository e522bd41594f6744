//! Strings of bits, as people type and read them.

use alloc::{format, string::String, vec::Vec};
use bitio::Error;
use core::{fmt, ops::Deref, str::FromStr};

/// A string of bits. It parses from and displays as `0`s and `1`s, and derefs to `[bool]`.
///
/// ```
/// let bits: kolmogorov_demo::BitString = "0101 11".parse()?;
/// assert_eq!((bits.len(), bits.to_string()), (6, "010111".into()));
/// # Ok::<(), kolmogorov_demo::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BitString(pub(crate) Vec<bool>);

impl BitString {
    /// The low `bits` bits of `value`, highest first.
    pub(crate) fn of_number(value: u64, bits: u32) -> Self {
        (0..bits).rev().map(|place| value >> place & 1 == 1).collect()
    }
}

impl Deref for BitString {
    type Target = [bool];

    fn deref(&self) -> &[bool] {
        &self.0
    }
}

impl FromIterator<bool> for BitString {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        Self(bits.into_iter().collect())
    }
}

impl Extend<bool> for BitString {
    fn extend<I: IntoIterator<Item = bool>>(&mut self, bits: I) {
        self.0.extend(bits);
    }
}

/// White space, `_` and a leading `0b` are passed over.
impl FromStr for BitString {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        let digits = text.strip_prefix("0b").unwrap_or(text).chars();
        digits
            .filter(|&digit| !digit.is_whitespace() && digit != '_')
            .map(|digit| match digit {
                '0' | '1' => Ok(digit == '1'),
                _ => Err(Error::bad_option(format!("bits are 0 and 1, not {digit:?}"))),
            })
            .collect()
    }
}

impl fmt::Display for BitString {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.iter().map(|&bit| if bit { '1' } else { '0' }).collect::<String>())
    }
}

impl fmt::Debug for BitString {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "BitString({self})")
    }
}
