//! Turns the matches that a parser found into literals, codes and extra bits, and counts them.
//!
//! Parsers give plain offsets. Repeat codes are worked out here, so every parser gets all of them,
//! and none has to know which blocks end up stored raw.

use crate::codes::{
    FIELDS, LITERAL_LENGTH, MATCH_LENGTH, MIN_MATCH_BYTES, OFFSET, literal_length_code,
    match_length_code,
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
    #[inline(always)]
    fn pack(self) -> Slot {
        let [a, b, c] = self.codes.map(u32::from);
        [self.extra as u32, (self.extra >> 32) as u32, a | b << 8 | c << 16 | self.extra_bits << 24]
    }

    #[inline(always)]
    pub(super) fn unpack(&[low, high, rest]: &Slot) -> Self {
        let [codes @ .., extra_bits] = rest.to_le_bytes();
        Self { codes, extra: u64::from(high) << 32 | u64::from(low), extra_bits: extra_bits.into() }
    }
}

/// The value that stands for `offset`: 1 to 3 for a repeat, and otherwise 3 more than it. Moves
/// `offset` to the front of `repeats`, in which a 0 is one that is not known.
#[inline(always)]
pub(crate) fn offset_value(offset: u32, has_literals: bool, repeats: &mut [u32; 3]) -> u32 {
    let [first, second, third] = *repeats;
    let shift = u32::from(has_literals);
    // With no literals the first would only have made the last match longer, so the codes move up.
    let odd_one = first.wrapping_add(shift).wrapping_sub(1);
    let mut value = select_unpredictable(offset == odd_one, 3 - 2 * shift, offset + 3);
    let is_first = value == 1;
    value = select_unpredictable((offset == third) & !is_first, 2 + shift, value);
    value = select_unpredictable((offset == second) & !is_first, 1 + shift, value);
    *repeats = [
        offset,
        select_unpredictable(is_first, second, first),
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
            match raw.get(from..from + COPY_BYTES) {
                Some(run) if size <= COPY_BYTES => {
                    literals[to..to + COPY_BYTES].copy_from_slice(run)
                }
                _ => copy_exactly(&raw[from..], &mut literals[to..], size),
            }
            (position, count) = (position + literal_bytes + match_bytes, count + literal_bytes);
        }
        let mut latest = *repeats;
        for slot in &mut *sequences {
            let [literal_bytes, match_bytes, offset] = *slot;
            let value = offset_value(offset, literal_bytes > 0, &mut latest);
            let mut codes = [0; 3];
            codes[LITERAL_LENGTH] = literal_length_code(literal_bytes) % MAX_SYMBOLS;
            codes[MATCH_LENGTH] = match_length_code(match_bytes) % MAX_SYMBOLS;
            codes[OFFSET] = (value | 1).ilog2() as usize;
            // Each base is a multiple of its code's range, so the extra bits are the low ones.
            let literal_bits = FIELDS[LITERAL_LENGTH].extra_bits[codes[LITERAL_LENGTH]];
            let match_bits = FIELDS[MATCH_LENGTH].extra_bits[codes[MATCH_LENGTH]];
            let surplus = u64::from(match_bytes - MIN_MATCH_BYTES as u32);
            let mut extra = kernel.low_bits(value.into(), codes[OFFSET] as u8);
            extra = extra << match_bits | kernel.low_bits(surplus, match_bits);
            extra = extra << literal_bits | kernel.low_bits(literal_bytes.into(), literal_bits);
            let extra_bits = codes[OFFSET] as u32 + u32::from(match_bits) + u32::from(literal_bits);
            for (counts, code) in self.counts.fields.iter_mut().zip(codes) {
                counts[code] += 1;
            }
            *slot = Coded { codes: codes.map(|code| code as u8), extra, extra_bits }.pack();
        }
        *repeats = latest;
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

#[cold]
fn copy_exactly(from: &[u8], to: &mut [u8], size: usize) {
    to[..size].copy_from_slice(&from[..size]);
}
