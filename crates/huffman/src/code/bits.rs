//! A string of bits.

use crate::Error;
use alloc::{format, string::String, vec::Vec};
use bitio::BitWrite;
use core::{fmt, str::FromStr};

/// A string of bits of any length: a code word, or an encoded message. Strings sort as words do in
/// a dictionary.
///
/// ```
/// let bits: huffman::code::Bits = "1011 0".parse()?;
/// assert_eq!((bits.len(), bits.as_bytes()), (5, &[0b1011_0000][..]));
/// assert_eq!(bits.to_string(), "10110");
/// # Ok::<(), huffman::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bits {
    /// High bit first. Zeros fill the last byte, which makes the derived order the right one.
    bytes: Vec<u8>,
    len: usize,
}

impl Bits {
    /// The empty string.
    pub fn new() -> Self {
        Self::default()
    }

    /// The first `len` bits of `bytes`, high bit first, if they hold that many.
    pub fn from_bytes(bytes: &[u8], len: usize) -> Option<Self> {
        let mut bytes = bytes.get(..len.div_ceil(8))?.to_vec();
        if let Some(last) = bytes.last_mut() {
            *last &= u8::MAX << (len.wrapping_neg() % 8);
        }
        Some(Self { bytes, len })
    }

    /// How many bits there are.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The bit at `index`, if there is one.
    pub fn get(&self, index: usize) -> Option<bool> {
        (index < self.len).then(|| self.bit(index))
    }

    /// The bits, first to last.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = bool> + ExactSizeIterator + Clone {
        (0..self.len).map(|index| self.bit(index))
    }

    /// Appends one bit.
    pub fn push(&mut self, bit: bool) {
        self.bytes.resize(self.len / 8 + 1, 0);
        self.bytes[self.len / 8] |= u8::from(bit) << (7 - self.len % 8);
        self.len += 1;
    }

    /// Appends all of `other`.
    pub fn append(&mut self, other: &Self) {
        let odd_bits = self.len % 8;
        for &byte in &other.bytes {
            match self.bytes.last_mut().filter(|_| odd_bits > 0) {
                Some(last) => {
                    *last |= byte >> odd_bits;
                    self.bytes.push(byte << (8 - odd_bits));
                }
                None => self.bytes.push(byte),
            }
        }
        self.len += other.len;
        self.bytes.truncate(self.len.div_ceil(8));
    }

    /// Makes room for `bits` more, and for the byte that [`append`](Self::append) may add.
    pub(super) fn reserve(&mut self, bits: usize) -> Result<(), Error> {
        bitio::memory::reserve(&mut self.bytes, bits.div_ceil(8) + 1)
    }

    pub(super) fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// Whether the first bits are those of `prefix`.
    pub fn starts_with(&self, prefix: &Self) -> bool {
        self.iter().take(prefix.len).eq(prefix.iter())
    }

    /// The bits packed high bit first, with zeros to fill the last byte.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Writes the bits, first to last, whatever the writer's bit order.
    pub fn write<W: BitWrite>(&self, writer: &mut W) -> Result<(), W::Error> {
        self.iter().try_for_each(|bit| writer.write_bit(bit))
    }

    fn bit(&self, index: usize) -> bool {
        self.bytes[index / 8] << (index % 8) >= 0x80
    }
}

impl Extend<bool> for Bits {
    fn extend<I: IntoIterator<Item = bool>>(&mut self, bits: I) {
        bits.into_iter().for_each(|bit| self.push(bit));
    }
}

impl FromIterator<bool> for Bits {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let mut all = Self::new();
        all.extend(bits);
        all
    }
}

/// Reads zeros and ones, and skips white space and underscores.
impl FromStr for Bits {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let digits = text.chars().filter(|&digit| !digit.is_whitespace() && digit != '_');
        digits
            .map(|digit| match digit {
                '0' | '1' => Ok(digit == '1'),
                _ => Err(Error::bad_option(format!("a bit is 0 or 1, not {digit:?}"))),
            })
            .collect()
    }
}

impl fmt::Display for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&String::from_iter(self.iter().map(|bit| if bit { '1' } else { '0' })))
    }
}

impl fmt::Debug for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Bits({self})")
    }
}
