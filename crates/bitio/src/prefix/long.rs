//! Canonical codes whose words are too long for one look-up table.

use super::MAX_SYMBOLS;
use crate::Error;
use alloc::format;
use core::fmt;

const LENGTHS: usize = LongCode::MAX_BITS as usize + 1;
const _: () = assert!(MAX_SYMBOLS <= u16::MAX as usize);

/// A canonical code with words of up to 32 bits, for a decoder: shorter words first, then by
/// symbol.
///
/// Write every word at the top of 32 bits. The words of one length are then a range of numbers that
/// starts where the shorter ones end, so a search among the ends finds a word's length, and its
/// distance from the range's start finds its symbol.
///
/// Any lengths make a code. Where they leave code space unused, no word matches there. Where they
/// over-subscribe it, the symbols that come last have no word.
///
/// ```
/// let code = bitio::prefix::LongCode::new(&[2, 1, 20, 0, 20])?;
/// assert_eq!(code.find(0b10 << 30), Some((0, 2)));
/// assert_eq!(code.find(0b1100_0000_0000_0000_0001 << 12), Some((4, 20)));
/// assert_eq!(code.find(0b111 << 29), None);
/// # Ok::<(), bitio::Error>(())
/// ```
#[derive(Clone)]
pub struct LongCode {
    /// For each length, where its words end. That of length 0 is 0.
    ends: [u64; LENGTHS],
    /// For each length, how many words are no longer.
    counts: [u16; LENGTHS],
    /// In the order of their words.
    symbols: [u16; MAX_SYMBOLS],
    shortest_bits: usize,
}

impl LongCode {
    /// The longest code word.
    pub const MAX_BITS: u32 = 32;

    /// The code in which each symbol has its length, or no word if that is 0.
    ///
    /// # Errors
    /// `Corrupt`, if a length passes [`MAX_BITS`](Self::MAX_BITS).
    ///
    /// # Panics
    /// If there are more than [`MAX_SYMBOLS`] lengths.
    pub fn new(lengths: &[u8]) -> Result<Self, Error> {
        assert!(lengths.len() <= MAX_SYMBOLS);
        let mut words = [0u16; LENGTHS];
        for &length in lengths {
            *words.get_mut(usize::from(length)).ok_or_else(|| {
                Error::corrupt(format!("a code length of {length} is over {}", Self::MAX_BITS))
            })? += 1;
        }
        let (mut ends, mut counts) = ([0; LENGTHS], [0; LENGTHS]);
        for bits in 1..LENGTHS {
            ends[bits] = ends[bits - 1] + (u64::from(words[bits]) << (LENGTHS - 1 - bits));
            counts[bits] = counts[bits - 1] + words[bits];
        }
        let (mut symbols, mut places) = ([0; MAX_SYMBOLS], counts);
        for (symbol, &length) in (0..).zip(lengths).filter(|&(_, &length)| length > 0) {
            let place = &mut places[usize::from(length) - 1];
            symbols[usize::from(*place)] = symbol;
            *place += 1;
        }
        let shortest_bits = counts.iter().position(|&count| count > 0).unwrap_or(LENGTHS);
        Ok(Self { ends, counts, symbols, shortest_bits })
    }

    /// The symbol whose word starts `window`, first bit highest, and that word's length.
    #[inline]
    pub fn find(&self, window: u32) -> Option<(u16, u32)> {
        let window = u64::from(window);
        let bits = (self.shortest_bits..LENGTHS).find(|&bits| window < self.ends[bits])?;
        let index = (window - self.ends[bits - 1]) >> (LENGTHS - 1 - bits);
        Some((self.symbols[usize::from(self.counts[bits - 1]) + index as usize], bits as u32))
    }

    /// Fills a table that is indexed by a window's first bits. A word that fits there gets what
    /// `entry` makes of its symbol and length; every other place gets `miss`.
    ///
    /// # Panics
    /// If the table's size is not a power of two.
    #[inline]
    pub fn fill<T: Copy>(&self, mut table: &mut [T], miss: T, entry: impl Fn(u16, u32) -> T) {
        assert!(table.len().is_power_of_two());
        let table_bits = table.len().ilog2().min(Self::MAX_BITS) as usize;
        let table_size = table.len();
        for bits in 1..=table_bits {
            let words = usize::from(self.counts[bits - 1])..usize::from(self.counts[bits]);
            for &symbol in &self.symbols[words] {
                let Some(places) = table.split_off_mut(..table_size >> bits) else { return };
                places.fill(entry(symbol, bits as u32));
            }
        }
        table.fill(miss);
    }
}

impl fmt::Debug for LongCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LongCode").field("words", &self.counts[LENGTHS - 1]).finish_non_exhaustive()
    }
}
