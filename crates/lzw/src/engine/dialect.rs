//! How GIF, TIFF, PDF, .Z and the others differ: data, not forks.
//!
//! Both sides count entries alike. Each data code opens the entry numbered `next`: its string and
//! one more byte, which the following code supplies. `next` stops one past the capacity, where no
//! entry is open.

use alloc::format;
use bitio::Error;
use core::ops::RangeInclusive;

/// The widest code of any format. Tables hold codes, and the lengths of strings, as `u16`.
pub(super) const MAX_WIDTH: u32 = u16::BITS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Lsb,
    Msb,
}

/// The codes between the literals and the entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Controls {
    None,
    Clear,
    End,
    ClearThenEnd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dialect {
    pub(crate) order: Order,
    /// The codes below `1 << literal_bits` stand for themselves.
    pub(crate) literal_bits: u32,
    pub(crate) controls: Controls,
    /// The table holds `1 << table_bits` codes.
    pub(crate) table_bits: u32,
    pub(crate) min_width: u32,
    pub(crate) max_width: u32,
    /// Whether codes widen one code before they must.
    pub(crate) early_change: bool,
    /// Whether a clear or a change of width pads the codes since the last to a multiple of eight.
    pub(crate) pads_groups: bool,
    /// Whether a writer starts with a clear.
    pub(crate) opens_with_clear: bool,
}

impl Dialect {
    /// The usual form, from which each format states its differences.
    pub(crate) const fn growing(order: Order, literal_bits: u32, table_bits: u32) -> Self {
        assert!(literal_bits < table_bits && table_bits <= MAX_WIDTH);
        Self {
            order,
            literal_bits,
            controls: Controls::ClearThenEnd,
            table_bits,
            min_width: literal_bits + 1,
            max_width: table_bits,
            early_change: false,
            pads_groups: false,
            opens_with_clear: true,
        }
    }

    pub(crate) fn literals(&self) -> usize {
        1 << self.literal_bits
    }

    pub(crate) fn capacity(&self) -> usize {
        1 << self.table_bits
    }

    pub(crate) fn clear_code(&self) -> Option<usize> {
        matches!(self.controls, Controls::Clear | Controls::ClearThenEnd).then_some(self.literals())
    }

    pub(crate) fn end_code(&self) -> Option<usize> {
        matches!(self.controls, Controls::End | Controls::ClearThenEnd)
            .then_some(self.first_entry() - 1)
    }

    pub(crate) fn first_entry(&self) -> usize {
        self.literals()
            + match self.controls {
                Controls::None => 0,
                Controls::Clear | Controls::End => 1,
                Controls::ClearThenEnd => 2,
            }
    }

    /// The width of the code that would open entry `next`.
    #[inline]
    pub(crate) fn width(&self, next: usize) -> u32 {
        let largest_code = next - 1 + usize::from(self.early_change);
        (largest_code.ilog2() + 1).clamp(self.min_width, self.max_width)
    }

    /// The first `next` whose code is wider than `width`, if codes can widen further.
    #[inline]
    pub(crate) fn widens_at(&self, width: u32) -> Option<usize> {
        (width < self.max_width).then(|| (1 << width) + 1 - usize::from(self.early_change))
    }

    /// The bits that follow `codes` codes of one `width`, at a clear or a change of width.
    pub(crate) fn padding_bits(&self, codes: usize, width: u32) -> u32 {
        if self.pads_groups { (codes.wrapping_neg() % 8) as u32 * width } else { 0 }
    }

    /// The error for a byte that is not among the literals.
    pub(crate) fn too_large(&self, byte: u8) -> Error {
        Error::unencodable(format!("the byte {byte} does not fit in {} bits", self.literal_bits))
    }
}

/// `value`, if it is in `range`.
pub(crate) fn check_range(
    name: &str,
    value: u32,
    range: RangeInclusive<u32>,
) -> Result<u32, Error> {
    match range.contains(&value) {
        true => Ok(value),
        false => Err(Error::bad_option(format!(
            "{name} must be from {} to {}, not {value}",
            range.start(),
            range.end()
        ))),
    }
}
