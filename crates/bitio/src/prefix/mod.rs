//! Canonical prefix codes over small alphabets: lengths from counts, and code words from lengths.
//!
//! A length of 0 means that the symbol has no code. Nothing here allocates.

mod build;
mod long;

use crate::Error;
use alloc::format;
use build::Limiter;
pub use long::LongCode;

/// The largest alphabet.
pub const MAX_SYMBOLS: usize = 512;
/// The longest code word, but in a [`LongCode`].
pub const MAX_BITS: u32 = 16;

/// How much of the code space a set of lengths takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fill {
    /// All of it: every bit string starts with a code word.
    Complete,
    /// Less, or none. Some formats allow that for a code of one word or no words.
    Incomplete,
}

/// Sets `lengths` to those of an optimal code for `counts` with no word longer than `max_bits`.
///
/// The code is complete, except that a lone symbol gets length 1.
///
/// ```
/// let mut lengths = [0; 5];
/// bitio::prefix::lengths(&[1, 1, 0, 2, 4], 15, &mut lengths);
/// assert_eq!(lengths, [3, 3, 0, 2, 1]);
/// ```
///
/// # Panics
/// If the slices differ in size or pass [`MAX_SYMBOLS`], or if `max_bits` passes [`MAX_BITS`] or
/// is too small for the symbols that occur.
pub fn lengths(counts: &[u32], max_bits: u32, lengths: &mut [u8]) {
    build::assign(counts, max_bits, lengths, Limiter::Optimal);
}

/// As [`lengths`], but several times quicker where Huffman's code would pass `max_bits`. The code
/// is then only close to optimal.
pub fn quick_lengths(counts: &[u32], max_bits: u32, lengths: &mut [u8]) {
    build::assign(counts, max_bits, lengths, Limiter::Greedy);
}

/// Sets `codes` to the canonical code for `lengths`: shorter words first, then by symbol. A word's
/// first bit is its highest; for a low-bit-first stream, pass it through [`reverse`].
///
/// ```
/// use bitio::prefix::{Fill, codes};
/// let mut words = [0; 4];
/// assert_eq!(codes(&[2, 1, 3, 3], &mut words)?, Fill::Complete);
/// assert_eq!(words, [0b10, 0b0, 0b110, 0b111]);
/// # Ok::<(), bitio::Error>(())
/// ```
///
/// # Errors
/// `Corrupt`, if a length passes [`MAX_BITS`] or the lengths over-subscribe the code space.
///
/// # Panics
/// If the slices differ in size.
pub fn codes(lengths: &[u8], codes: &mut [u16]) -> Result<Fill, Error> {
    assert_eq!(lengths.len(), codes.len());
    let mut next = [0u64; MAX_BITS as usize + 1];
    for &length in lengths {
        *next.get_mut(usize::from(length)).ok_or_else(|| {
            Error::corrupt(format!("a code length of {length} is over {MAX_BITS}"))
        })? += 1;
    }
    let mut end = 0;
    for slot in &mut next[1..] {
        (*slot, end) = (end * 2, end * 2 + *slot);
    }
    if end > 1 << MAX_BITS {
        return Err(Error::corrupt("the code lengths are over-subscribed"));
    }
    for (code, &length) in codes.iter_mut().zip(lengths) {
        let slot = &mut next[usize::from(length)];
        *code = if length == 0 { 0 } else { *slot as u16 };
        *slot += 1;
    }
    Ok(if end == 1 << MAX_BITS { Fill::Complete } else { Fill::Incomplete })
}

/// The low `length` bits of `code`, in reverse order. `length` is at most [`MAX_BITS`].
#[inline]
pub const fn reverse(code: u16, length: u8) -> u16 {
    (code.reverse_bits() as u32 >> (MAX_BITS - length as u32)) as u16
}
