//! Turns the matches that a parser found into literals, codes and extra bits, and counts them.
//!
//! Parsers give plain offsets. Repeat codes are worked out here, so every parser gets all of them,
//! and none has to know which blocks end up stored raw.

use crate::bits::chunk;
use crate::codes::{
    FIELDS, LITERAL_LENGTH, MATCH_LENGTH, OFFSET, literal_length_code, match_length_code,
};
use crate::fse::MAX_SYMBOLS;
use crate::kernel::Kernel;
use crate::search::Slot;
use core::hint::select_unpredictable;

/// Literals are copied this many at a time, so their buffer is this much longer.
pub(super) const COPY_BYTES: usize = 32;

/// How often each literal and each code occurs.
#[derive(Clone)]
pub(crate) struct Counts {
    pub literals: [u32; 256],
    pub fields: [[u32; MAX_SYMBOLS]; 3],
}

impl Counts {
    pub(crate) const ZERO: Self = Self { literals: [0; 256], fields: [[0; MAX_SYMBOLS]; 3] };

    /// What was counted since `earlier`.
    #[inline(always)]
    pub(super) fn since(&self, earlier: &Self) -> Self {
        let mut counts = self.clone();
        counts.combine(earlier, |all, some| all - some);
        counts
    }

    /// Replaces each count with `combine` of it and its like in `other`.
    #[inline(always)]
    pub(crate) fn combine(&mut self, other: &Self, combine: impl Fn(u32, u32) -> u32) {
        let each = |own: &mut [u32], other: &[u32]| {
            own.iter_mut().zip(other).for_each(|(own, &other)| *own = combine(*own, other));
        };
        each(&mut self.literals, &other.literals);
        each(self.fields.as_flattened_mut(), other.fields.as_flattened());
    }

    #[inline(always)]
    pub(crate) fn add_literals(&mut self, literals: &[u8]) {
        /// From here, equal neighbours waiting for each other cost more than three more tables.
        const MIN_TABLED_BYTES: usize = 1500;
        let mut rest = literals;
        if literals.len() >= MIN_TABLED_BYTES {
            let (rounds, mut tables);
            ((rounds, rest), tables) = (literals.as_chunks::<8>(), [[0u32; 256]; 4]);
            for round in rounds {
                for (index, &literal) in round.iter().enumerate() {
                    tables[index % 4][usize::from(literal)] += 1;
                }
            }
            for (byte, count) in self.literals.iter_mut().enumerate() {
                *count += tables[0][byte] + tables[1][byte] + tables[2][byte] + tables[3][byte];
            }
        }
        rest.iter().for_each(|&literal| self.literals[usize::from(literal)] += 1);
    }
}

/// A place between two sequences of a block, and all that comes before it.
#[derive(Clone)]
pub(super) struct Mark {
    pub raw_bytes: usize,
    pub literals: usize,
    pub sequences: usize,
    pub counts: Counts,
}

/// A sequence as it will be written. It takes the place of the one found.
pub(super) struct Coded {
    pub codes: [u8; 3],
    /// The extra bits of all three fields, in the order of writing.
    pub extra: u64,
    pub extra_bits: u32,
}

impl Coded {
    /// The last word has the number of extra bits in its low byte, and then the codes.
    #[inline(always)]
    pub(super) fn unpack(&[low, high, head]: &Slot) -> Self {
        let [extra_bits, codes @ ..] = head.to_le_bytes();
        Self { codes, extra: u64::from(high) << 32 | u64::from(low), extra_bits: extra_bits.into() }
    }
}

const fn code_shift(field: usize) -> usize {
    8 + 8 * field
}

/// A length's part of a coded sequence's last word, and its extra bits.
#[derive(Clone, Copy)]
struct Length(u32, u32);

static SMALL_LITERAL_LENGTHS: [Length; 256] = Length::small(LITERAL_LENGTH);
static SMALL_MATCH_LENGTHS: [Length; 256] = Length::small(MATCH_LENGTH);

impl Length {
    const fn new(field: usize, code: usize, length: u32) -> Self {
        let head = (code as u32) << code_shift(field) | FIELDS[field].extra_bits[code] as u32;
        Self(head, length.saturating_sub(FIELDS[field].bases[code]))
    }

    const fn small<const N: usize>(field: usize) -> [Self; N] {
        let (mut lengths, mut length, mut code) = ([Self(0, 0); N], 0, 0);
        while length < N {
            code += (length as u32 >= FIELDS[field].bases[code + 1]) as usize;
            lengths[length] = Self::new(field, code, length as u32);
            length += 1;
        }
        lengths
    }

    #[inline(always)]
    fn of(small: &[Self], field: usize, length: u32) -> Self {
        if let Some(&known) = small.get(length as usize) {
            return known;
        }
        bitio::cpu::cold_path();
        let code = if field == MATCH_LENGTH {
            match_length_code(length)
        } else {
            literal_length_code(length)
        };
        Self::new(field, code % MAX_SYMBOLS, length)
    }
}

/// The value that stands for `offset`: 1 to 3 for a repeat, and otherwise 3 more than it. Moves
/// `offset` to the front of `repeats`, in which a 0 is one that is not known.
#[inline(always)]
pub(crate) fn offset_value(offset: u32, has_literals: bool, repeats: &mut [u32; 3]) -> u32 {
    let [first, second, third] = *repeats;
    let shift = u32::from(has_literals);
    // With no literals the first would only have made the last match longer, so the codes move up.
    let (usable, less_one) =
        select_unpredictable(has_literals, (first, 0), (0, first.wrapping_sub(1)));
    let mut value = select_unpredictable(offset == less_one, 3, offset + 3);
    value = select_unpredictable(offset == third, 2 + shift, value);
    value = select_unpredictable(offset == second, 1 + shift, value);
    value = select_unpredictable(offset == usable, 1, value);
    *repeats = [
        offset,
        select_unpredictable(offset == usable, second, first),
        select_unpredictable(value <= 1 + shift, third, second),
    ];
    value
}

impl Mark {
    pub(super) const START: Self =
        Self { raw_bytes: 0, literals: 0, sequences: 0, counts: Counts::ZERO };

    /// Moves on over `sequences` of the block `raw`, coding them and copying their literals.
    #[inline(always)]
    pub(super) fn advance(
        &mut self,
        kernel: impl Kernel,
        raw: &[u8],
        sequences: &mut [Slot],
        literals: &mut [u8],
        repeats: &mut [u32; 3],
    ) {
        let (mut position, mut count) = (self.raw_bytes as u32, self.literals as u32);
        for &[literal_bytes, match_bytes, _] in &*sequences {
            let (from, to, size) = (position as usize, count as usize, literal_bytes as usize);
            match chunk::<COPY_BYTES>(raw, from) {
                Some(run) if size <= COPY_BYTES => {
                    literals[to..to + COPY_BYTES].copy_from_slice(run)
                }
                _ => copy_exactly(&raw[from..], &mut literals[to..], size),
            }
            (position, count) = (position + literal_bytes + match_bytes, count + literal_bytes);
        }
        let (slots, fields) = (&mut *sequences, &mut self.counts.fields);
        kernel.apart(
            #[inline(always)]
            move || code(kernel, slots, repeats, fields),
        );

        self.counts.add_literals(&literals[self.literals..count as usize]);
        (self.raw_bytes, self.literals) = (position as usize, count as usize);
        self.sequences += sequences.len();
    }

    /// Moves on over the literals that end the block.
    #[inline(always)]
    pub(super) fn finish(&mut self, raw: &[u8], literals: &mut [u8]) {
        let rest = &raw[self.raw_bytes..];
        literals[self.literals..][..rest.len()].copy_from_slice(rest);
        self.counts.add_literals(rest);
        (self.raw_bytes, self.literals) = (raw.len(), self.literals + rest.len());
    }
}

/// Turns each of `sequences` into a [`Coded`], and counts its codes.
#[inline(always)]
fn code(
    kernel: impl Kernel,
    sequences: &mut [Slot],
    repeats: &mut [u32; 3],
    fields: &mut [[u32; MAX_SYMBOLS]; 3],
) {
    let mut latest = *repeats;
    for slot in sequences {
        let [literal_bytes, match_bytes, offset] = *slot;
        let value = offset_value(offset, literal_bytes > 0, &mut latest);
        let literal = Length::of(&SMALL_LITERAL_LENGTHS, LITERAL_LENGTH, literal_bytes);
        let matched = Length::of(&SMALL_MATCH_LENGTHS, MATCH_LENGTH, match_bytes);
        let offset_code = 31 - (value | 1).leading_zeros();
        let mut extra = kernel.low_bits(value.into(), offset_code as u8);
        extra = extra.wrapping_shl(matched.0) | u64::from(matched.1);
        extra = extra.wrapping_shl(literal.0) | u64::from(literal.1);
        let head = literal.0 + matched.0 + offset_code * (1 << code_shift(OFFSET) | 1);

        fields[LITERAL_LENGTH][(literal.0 >> code_shift(LITERAL_LENGTH)) as usize % MAX_SYMBOLS] +=
            1;
        fields[OFFSET][offset_code as usize] += 1;
        fields[MATCH_LENGTH][(matched.0 >> code_shift(MATCH_LENGTH)) as usize % MAX_SYMBOLS] += 1;
        *slot = [extra as u32, (extra >> 32) as u32, head];
    }
    *repeats = latest;
}

#[cold]
fn copy_exactly(from: &[u8], to: &mut [u8], size: usize) {
    to[..size].copy_from_slice(&from[..size]);
}
