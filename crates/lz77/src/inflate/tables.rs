//! The look-up tables of the fast loop, each indexed by the next bits of the stream.
//!
//! | Table | An entry stands for |
//! | --- | --- |
//! | `firsts` | a literal; or a length, after a literal if both words fit |
//! | `distances` | the distance after a length |
//! | `literals` | a second literal after a literal, or nothing |
//!
//! A word of `w` bits fills every slot whose low `w` bits it is. So a table for `w` bits is two
//! copies of the table for `w - 1`, and then one slot for each word of `w` bits. Growing it that
//! way computes each entry once. Building still costs more than decoding a small block, so the
//! tables are sized to the input at hand, and those of the fixed code are static.

use super::code::{Code, Codes, FIXED_CODES};
use crate::symbols::{
    Dialect, END_OF_BLOCK, FIRST_LENGTH, LENGTHS, LITLEN_SLOTS, LITLEN_SYMBOLS, MAX_CODE_BITS,
    reverse,
};

pub(super) const MAX_FIRST_BITS: usize = 12;
pub(super) const MAX_SECOND_BITS: usize = 9;
const SECOND_SLOTS: usize = 1 << MAX_SECOND_BITS;
/// The distances, the literals, and then the firsts.
pub(crate) const TABLE_SLOTS: usize = 2 * SECOND_SLOTS + (1 << MAX_FIRST_BITS);

/// An entry. Its fields add up, so that of a literal and a length is the sum of theirs.
///
/// | Bits | Field |
/// | --- | --- |
/// | 0 to 7 | the bits to consume, extra bits included |
/// | 8 to 13 | how many of those come before the extra bits |
/// | 14 and 15 | the number of literals |
/// | 16 to 23 | the literal |
/// | 24 to 31 | the length before its extra bits are added, or 0, or a mark |
///
/// A distance has its base in the last two, or 0 if its word is not in the table.
#[derive(Clone, Copy)]
pub(super) struct Entry(pub u32);

const _: () = assert!(LENGTHS[LENGTHS.len() - 2].base < Entry::END as u16);

impl Entry {
    /// The marks: for the end of the block, for the last length symbol, and for a word that is
    /// longer than the table's index, or reserved.
    pub(super) const END: usize = 253;
    pub(super) const LAST_LENGTH: usize = 254;
    pub(super) const UNKNOWN: usize = 255;

    /// Read as a distance, an entry among the `literals` is from 256 to 511: far enough back that
    /// copying from there waits for no store.
    const IDLE: u32 = 256 << 16;
    pub(super) const MAX_IDLE_DISTANCE: usize = 511;

    /// What each bit of a word adds to an entry.
    const WORD_BIT: u32 = 0x101;

    const LITLEN: [u32; LITLEN_SLOTS] = {
        let (mut entries, mut symbol) = ([0; LITLEN_SLOTS], 0);
        while symbol < LITLEN_SLOTS {
            entries[symbol] = match symbol {
                ..END_OF_BLOCK => (symbol as u32) << 16 | 1 << 14,
                END_OF_BLOCK => (Self::END as u32) << 24,
                LITLEN_SYMBOLS.. => (Self::UNKNOWN as u32) << 24,
                _ if symbol == LITLEN_SYMBOLS - 1 => (Self::LAST_LENGTH as u32) << 24,
                _ => {
                    let span = LENGTHS[symbol - FIRST_LENGTH];
                    (span.base as u32) << 24 | span.extra_bits as u32
                }
            };
            symbol += 1;
        }
        entries
    };

    #[inline(always)]
    pub(super) const fn litlen(symbol: usize, word_bits: usize) -> Self {
        Self(Self::LITLEN[symbol] + word_bits as u32 * Self::WORD_BIT)
    }

    #[inline(always)]
    pub(super) const fn distance(symbol: usize, word_bits: usize, dialect: Dialect) -> Self {
        let Some(span) = dialect.distances(symbol) else { return Self(0) };
        Self(
            ((span.base as u32) << 16 | span.extra_bits as u32) + word_bits as u32 * Self::WORD_BIT,
        )
    }

    #[inline(always)]
    pub(super) fn total_bits(self) -> u32 {
        (self.0 as u8).into()
    }

    /// The value of the extra bits, given the stream from the entry's first bit.
    #[inline(always)]
    pub(super) fn extra(self, bits: u64) -> usize {
        let own = bits ^ bits.wrapping_shr(self.0).wrapping_shl(self.0);
        own.wrapping_shr(self.0.rotate_right(8)) as usize
    }

    #[inline(always)]
    pub(super) const fn literal_count(self) -> usize {
        (self.0 >> 14 & 3) as usize
    }

    #[inline(always)]
    pub(super) fn literal(self) -> u8 {
        (self.0 >> 16) as u8
    }

    #[inline(always)]
    pub(super) fn length_base(self) -> usize {
        (self.0 >> 24) as usize
    }

    #[inline(always)]
    pub(super) fn distance_base(self) -> usize {
        (self.0 >> 16) as usize
    }
}

/// How much is built.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Size {
    Small,
    Medium,
    /// With entries for a literal and a length together.
    Large,
}

impl Size {
    /// For a block that may have this many bytes. The borders give pieces of 300 bytes the small
    /// tables, and pieces of 4 KiB the medium ones.
    fn of(packed_bytes: u64) -> Option<Self> {
        match packed_bytes {
            0..8 => None,
            8..600 => Some(Self::Small),
            600..6000 => Some(Self::Medium),
            _ => Some(Self::Large),
        }
    }

    const fn first_bits(self) -> usize {
        match self {
            Self::Small => 9,
            Self::Medium => 10,
            Self::Large => MAX_FIRST_BITS,
        }
    }
}

/// Tables to read.
#[derive(Clone, Copy)]
pub(super) struct Lookup<'a> {
    /// A power of two of them.
    pub firsts: &'a [u32],
    pub distances: &'a [u32; SECOND_SLOTS],
    pub literals: &'a [u32; SECOND_SLOTS],
    /// The bits that index those two.
    pub second_mask: usize,
}

impl<'a> Lookup<'a> {
    #[inline(always)]
    fn new(slots: &'a [u32], first_bits: usize) -> Self {
        let (seconds, firsts) = slots.split_at(2 * SECOND_SLOTS);
        let seconds = seconds.as_chunks().0;
        let (firsts, second_mask) = (&firsts[..1 << first_bits], (1 << first_bits) - 1);
        Self { firsts, distances: &seconds[0], literals: &seconds[1], second_mask }
    }
}

const FIXED_BITS: usize = 9;
static FIXED_SLOTS: [u32; 2 * SECOND_SLOTS + (1 << FIXED_BITS)] = {
    let mut slots = [0; _];
    build(&mut slots, &FIXED_CODES, Dialect::DEFLATE, FIXED_BITS, Size::Small);
    slots
};

/// Room for the tables, in a box or in the caller's memory, and what it holds.
#[derive(Clone)]
pub(crate) struct Tables<S> {
    slots: S,
    size: Option<Size>,
    first_bits: usize,
    /// What the fast loop has read of this block.
    pub(super) used_bits: u64,
}

impl<S: core::borrow::BorrowMut<[u32; TABLE_SLOTS]>> Tables<S> {
    pub(crate) const fn new(slots: S) -> Self {
        Self { slots, size: None, first_bits: 0, used_bits: 0 }
    }

    pub(super) fn clear(&mut self) {
        (self.size, self.used_bits) = (None, 0);
    }

    /// Tables that suit a block with `left_bytes` of input at hand, if any are worth building. A
    /// block that comes in small pieces gets larger ones as it goes on.
    #[inline(always)]
    pub(super) fn lookup(
        &mut self,
        block: &super::blocks::Block<'_>,
        left_bytes: usize,
    ) -> Option<Lookup<'_>> {
        if block.is_fixed && block.dialect.window_bytes >= Dialect::DEFLATE.window_bytes {
            return Some(Lookup::new(&FIXED_SLOTS, FIXED_BITS));
        }
        let wanted = Size::of(self.used_bits / 8 + left_bytes as u64);
        let size = wanted.max(self.size)?;
        if wanted > self.size {
            let needed_bits =
                block.codes.litlen.max_length().max(block.codes.distances.max_length());
            let most_bits = size.first_bits();
            self.first_bits =
                if size == Size::Large { most_bits } else { most_bits.min(needed_bits) };
            build(self.slots.borrow_mut(), block.codes, block.dialect, self.first_bits, size);
            self.size = wanted;
        }
        Some(Lookup::new(self.slots.borrow(), self.first_bits))
    }
}

/// It is `const` for the fixed code's sake, and so has `while` where `for` would do.
#[inline(always)]
const fn build(slots: &mut [u32], codes: &Codes, dialect: Dialect, first_bits: usize, size: Size) {
    let (distances, rest) = slots.split_at_mut(SECOND_SLOTS);
    let (literals, firsts) = rest.split_at_mut(SECOND_SLOTS);
    (distances[0], literals[0], firsts[0]) = (0, Entry::IDLE, (Entry::UNKNOWN as u32) << 24);
    let Codes { litlen, distances: distance_code } = codes;
    // Each litlen word in order, and for each width, where those of its literals end.
    let (mut words, mut literal_ends) = ([0u16; LITLEN_SLOTS], [0; MAX_FIRST_BITS + 1]);
    let mut width = 1;
    while width <= first_bits {
        double(firsts, width);
        if width <= MAX_SECOND_BITS {
            double(literals, width);
            double(distances, width);
            let (mut index, end, mut value, step) = words_of(distance_code, width);
            while index < end {
                let symbol = distance_code.keys[index].symbol();
                distances[reverse(value) % SECOND_SLOTS] =
                    Entry::distance(symbol, width, dialect).0;
                (index, value) = (index + 1, value + step);
            }
        }
        let (mut index, end, mut value, step) = words_of(litlen, width);
        literal_ends[width] = index;
        while index < end {
            let (entry, word) = (Entry::litlen(litlen.keys[index].symbol(), width), reverse(value));
            (firsts[word], words[index]) = (entry.0, word as u16);
            if width <= MAX_SECOND_BITS {
                literals[word % SECOND_SLOTS] =
                    entry.0 * entry.literal_count() as u32 + Entry::IDLE;
            }
            literal_ends[width] += entry.literal_count();
            (index, value) = (index + 1, value + step);
        }
        // Pairs: each length with each literal that brings it to this width.
        let mut literal_bits = 1;
        while matches!(size, Size::Large) && literal_bits < width {
            let (start, end) = (litlen.starts[literal_bits] as usize, literal_ends[literal_bits]);
            let length_bits = width - literal_bits;
            let mut length = literal_ends[length_bits];
            while start < end && length < litlen.starts[length_bits + 1] as usize {
                let (high, mut literal) = ((words[length] as usize) << literal_bits, start);
                let entry = Entry::litlen(litlen.keys[length].symbol(), width).0;
                while literal < end {
                    let literal_entry = Entry::litlen(litlen.keys[literal].symbol(), 0).0;
                    firsts[high | words[literal] as usize] = entry + literal_entry;
                    literal += 1;
                }
                length += 1;
            }
            literal_bits += 1;
        }
        width += 1;
    }
}

/// Where the keys of the words of `width` bits start and end, the first one's value, and the step
/// to the next.
#[inline(always)]
const fn words_of<const N: usize>(code: &Code<N>, width: usize) -> (usize, usize, usize, usize) {
    let (start, end) = (code.starts[width] as usize, code.starts[width + 1] as usize);
    (start, end, code.ends[width - 1] as usize, 1 << (MAX_CODE_BITS - width))
}

/// Doubles a table, to indexes of `width` bits. Small ones copy a fixed size, which takes no call.
#[inline(always)]
const fn double(table: &mut [u32], width: usize) {
    const FEW: usize = 16;
    let half = 1 << (width - 1);
    if half <= FEW {
        let few: [u32; FEW] = *table.first_chunk().unwrap();
        *table.split_at_mut(half).1.first_chunk_mut().unwrap() = few;
    } else {
        let (old, new) = table.split_at_mut(half);
        new.split_at_mut(half).0.copy_from_slice(old);
    }
}
