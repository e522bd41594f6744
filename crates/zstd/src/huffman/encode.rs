//! Makes a code for literals, describes it, and writes streams in it.

use super::{JUMP_TABLE_BYTES, MAX_BITS, MAX_WEIGHTS_LOG, PLAIN_BASE, WEIGHTS, Weights};
use crate::bits::{WORD_BITS, Writer};
use crate::fse::{self, Distribution};
use crate::kernel::Portable;

/// Words for each store.
const ROUND: usize = (WORD_BITS / MAX_BITS) as usize;

impl Weights {
    /// The weights of a code with words of these lengths.
    #[inline(always)]
    pub(crate) fn of(lengths: &[u8; 256]) -> Self {
        let max_bits = lengths.iter().fold(0, |max, &bits| bits.max(max));
        Self {
            of_byte: lengths.map(|bits| if bits == 0 { 0 } else { max_bits + 1 - bits }),
            bytes: lengths.iter().rposition(|&bits| bits > 0).map_or(0, |last| last + 1),
            max_bits: max_bits.into(),
        }
    }

    /// Writes the shorter description, and returns its size, if there is one and it fits.
    #[inline(always)]
    pub(crate) fn write(&self, room: &mut [u8]) -> Option<usize> {
        let weights = &self.of_byte[..self.bytes - 1];
        let (first, rest) = room.split_first_mut()?;
        let plain_bytes = (PLAIN_BASE + weights.len() < 256).then_some(weights.len().div_ceil(2));
        let max_bytes = plain_bytes.map_or(PLAIN_BASE, |size| size - 1);
        if let Some(size) = write_compressed(weights, rest).filter(|&size| size <= max_bytes) {
            *first = size as u8;
            return Some(1 + size);
        }
        let pairs = rest.get_mut(..plain_bytes?)?;
        for (pair, weights) in pairs.iter_mut().zip(weights.chunks(2)) {
            *pair = weights[0] << 4 | weights.get(1).unwrap_or(&0);
        }
        *first = (PLAIN_BASE + weights.len()) as u8;
        Some(1 + pairs.len())
    }
}

#[inline(always)]
fn write_compressed(weights: &[u8], room: &mut [u8]) -> Option<usize> {
    let mut counts = [0; WEIGHTS.next_power_of_two()];
    let mut padded = [u8::MAX; 256];
    padded[..weights.len()].copy_from_slice(weights);
    for (weight, count) in (0..WEIGHTS as u8).zip(&mut counts) {
        *count = padded.iter().fold(0u8, |count, &other| count + u8::from(other == weight)).into();
    }
    let last = counts.iter().rposition(|&count| count > 0)?;
    // States that read no bits would never find the end of the stream.
    let (rest, &[second_last, very_last]) =
        weights.split_last_chunk().filter(|_| counts[last] < weights.len() as u32)?;
    let mut table = fse::encode::Table::EMPTY;
    table.build(&Distribution::fit(&counts, weights.len() as u32, MAX_WEIGHTS_LOG));
    let table_bytes = table.distribution.write(room)?;
    let mut writer = Writer::new(&mut room[table_bytes..]);
    // The state whose turn it is comes first.
    let mut states = [table.start(very_last.into()), table.start(second_last.into())];
    for round in rest.rchunks((WORD_BITS / MAX_WEIGHTS_LOG) as usize) {
        for &weight in round.iter().rev() {
            let (field, bits) = table.encode(Portable, &mut states[0], weight.into());
            writer.put(field, bits);
            states = [states[1], states[0]];
        }
        writer.flush();
    }
    for (field, bits) in states.map(|state| table.finish(state)) {
        writer.put(field, bits);
    }
    Some(table_bytes + writer.finish()?)
}

#[derive(Clone)]
pub(crate) struct Table {
    /// Each byte's word at the top, and its length at the bottom: a shift by the cell makes room
    /// for the word, and a sum of cells adds up the lengths.
    cells: [u64; 256],
    pub lengths: [u8; 256],
}

impl Table {
    pub(crate) const EMPTY: Self = Self { cells: [0; 256], lengths: [0; 256] };

    #[inline(always)]
    pub(crate) fn build(&mut self, weights: &Weights) {
        let longest = weights.max_bits as u8;
        self.lengths =
            weights.of_byte.map(|weight| if weight == 0 { 0 } else { longest + 1 - weight });
        let lengths = &self.lengths[..weights.bytes];
        let step = |bits: u8| 1u64.rotate_right(bits.into());
        let mut next = [0u64; 16];
        let mut start = 0u64;
        for bits in (1..=longest).rev() {
            // Only the last count can be 256, and nothing follows it.
            let count = self
                .lengths
                .iter()
                .fold(0u8, |count, &length| count.wrapping_add((length == bits).into()));
            next[usize::from(bits)] = start | u64::from(bits);
            start = start.wrapping_add(u64::from(count).wrapping_mul(step(bits)));
        }
        for (cell, &bits) in self.cells.iter_mut().zip(lengths) {
            let next = &mut next[usize::from(bits) % 16];
            (*cell, *next) = (*next, next.wrapping_add(step(bits)));
        }
        // A round has no room for a dictionary's overlong words, so they are not used.
        self.lengths = self.lengths.map(|bits| if bits > MAX_BITS as u8 { 0 } else { bits });
    }

    /// Writes one stream, and returns its size if it fits. Every literal must have a word.
    #[inline(always)]
    pub(crate) fn encode_one(&self, literals: &[u8], room: &mut [u8]) -> Option<usize> {
        let mut writer = Writer::new(room);
        let (first, rounds) = literals.as_rchunks::<ROUND>();
        for round in rounds.iter().rev() {
            self.put(round, &mut writer);
        }
        if !first.is_empty() {
            self.put(first, &mut writer);
        }
        writer.finish()
    }

    /// Joins a round's words apart from the writer, so that rounds overlap in time.
    #[inline(always)]
    fn put(&self, round: &[u8], writer: &mut Writer) {
        let (mut words, mut sum) = (0u64, 0u32);
        for &literal in round.iter().rev() {
            let cell = self.cells[usize::from(literal)];
            (words, sum) = (words.wrapping_shr(cell as u32) | cell, sum + cell as u32);
        }
        writer.put(words.wrapping_shr(sum.wrapping_neg()), sum);
        writer.flush();
    }

    /// Writes a jump table and four streams.
    #[inline(always)]
    pub(crate) fn encode_four(&self, literals: &[u8], room: &mut [u8]) -> Option<usize> {
        let mut end = JUMP_TABLE_BYTES;
        for (stream, quarter) in literals.chunks(literals.len().div_ceil(4)).enumerate() {
            let size = self.encode_one(quarter, room.get_mut(end..)?)?;
            if stream < 3 {
                room[2 * stream..][..2].copy_from_slice(&u16::try_from(size).ok()?.to_le_bytes());
            }
            end += size;
        }
        Some(end)
    }
}

/// The bits that `counts` take in words of `lengths`, if each byte that occurs has one.
#[inline(always)]
pub(crate) fn cost_bits(lengths: &[u8; 256], counts: &[u32; 256]) -> Option<usize> {
    let (mut bits, mut missing) = (0, 0);
    for (&length, &count) in lengths.iter().zip(counts) {
        bits += u32::from(length) * count;
        missing |= if length == 0 { count } else { 0 };
    }
    (missing == 0).then_some(bits as usize)
}
