//! Decodes literals by table.
//!
//! The next 11 bits index a table that gives a byte and the length of its word. Each look-up waits
//! for the one before, so four streams are read in step. One load feeds five look-ups. Where there
//! are literals enough to pay for it, a second table gives two bytes wherever both words fit.

use super::{JUMP_TABLE_BYTES, MAX_BITS, OVERLONG_BITS, WEIGHTS, Weights};
use crate::bits::{Reader, WORD_BITS};
use crate::kernel::Kernel;
use bitio::Error;

const CELLS: usize = 1 << MAX_BITS;
/// Look-ups for each load.
pub(crate) const ROUND: usize = (WORD_BITS / MAX_BITS) as usize;
/// Set in a word when it is loaded. The zeros that come below it count the bits taken.
const SENTINEL: u64 = 1;
/// The room that a round of pairs needs, if the compiler is to see that no store can pass it.
const PAIR_ROUND_BYTES: usize = 16;
/// Fewer literals than this do not repay the table of pairs. Tuned on Calgary, in pieces.
pub(crate) const MIN_PAIRED_LITERALS: usize = 2500;

/// What the next 11 bits decode to: a length of at most 11, two bytes, and whether 1 or 2 count.
pub(crate) type Pair = [u8; 4];

/// Four streams, part decoded.
pub(crate) struct Streams<'a> {
    pub bytes: &'a [u8],
    /// As in a [`Reader`] of `bytes`.
    pub positions: [isize; 4],
    pub literals: &'a mut [u8],
    /// Where each stream's next literal goes, and where its literals end.
    pub done: [usize; 4],
    pub ends: [usize; 4],
}

#[derive(Clone)]
pub(crate) struct Table {
    /// A length, and above it the byte.
    singles: [u16; CELLS],
    pairs: [Pair; CELLS],
    has_pairs: bool,
    /// Where the cells of the words of each length end. Longer words come first.
    ends: [usize; WEIGHTS + 1],
    /// The bytes of any overlong words. Each two take the place of a cell, from the first.
    overlong: [u8; 256],
    overlong_count: usize,
}

impl Table {
    pub(crate) const EMPTY: Self = Self {
        singles: [0; CELLS],
        pairs: [[0; 4]; CELLS],
        has_pairs: false,
        ends: [0; WEIGHTS + 1],
        overlong: [0; 256],
        overlong_count: 0,
    };

    #[inline(always)]
    pub(crate) fn build(&mut self, weights: &Weights) {
        // Sorting by weight makes each fill a loop of one size.
        let (mut sorted, mut counts) = ([[0u8; 256]; WEIGHTS], [0usize; WEIGHTS]);
        for (byte, &weight) in weights.of_byte[..weights.bytes].iter().enumerate() {
            let weight = usize::from(weight);
            sorted[weight][counts[weight] % 256] = byte as u8;
            counts[weight] += 1;
        }
        self.overlong_count = 0;
        if weights.max_bits == OVERLONG_BITS {
            (self.overlong, self.overlong_count) = (sorted[1], counts[1]);
        }
        let mut start = self.overlong_count / 2;
        self.ends = [0; WEIGHTS + 1];
        for bits in (1..=weights.max_bits.min(MAX_BITS)).rev() {
            let weight = (weights.max_bits + 1 - bits) as usize;
            let (bytes, cells) = (&sorted[weight][..counts[weight]], &mut self.singles[start..]);
            match MAX_BITS - bits {
                0 => fill::<1>(cells, bytes, bits, 0),
                1 => fill::<2>(cells, bytes, bits, 0),
                2 => fill::<4>(cells, bytes, bits, 0),
                3 => fill::<8>(cells, bytes, bits, 0),
                spare_bits => fill::<16>(cells, bytes, bits, spare_bits - 4),
            }
            start += bytes.len() << (MAX_BITS - bits);
            self.ends[bits as usize] = start;
        }
        self.has_pairs = false;
    }

    /// What may follow a word depends only on its length. So the second halves are worked out once
    /// for each length, and each word of that length adds itself to them.
    #[inline(always)]
    pub(crate) fn build_pairs(&mut self) {
        const ONE_BYTE: u32 = 1 << 24;
        if self.overlong_count > 0 || core::mem::replace(&mut self.has_pairs, true) {
            return;
        }
        for bits in 1..=MAX_BITS {
            let range = self.ends[bits as usize + 1]..self.ends[bits as usize];
            let span = CELLS >> bits;
            let Some((model, rest)) = self.pairs[range.clone()].split_at_mut_checked(span) else {
                continue;
            };
            let first = u32::from(self.singles[range.start]);
            for (index, pair) in model.iter_mut().enumerate() {
                let next = u32::from(self.singles[(index << bits) % CELLS]);
                let second = ONE_BYTE | (next & 0xff00) << 8 | next & 0xff;
                let second = if (next & 0xff) + bits <= MAX_BITS { second } else { 0 };
                *pair = (ONE_BYTE + first + second).to_le_bytes();
            }
            let singles = self.singles[range].iter().step_by(span).skip(1);
            for (pairs, &single) in rest.chunks_exact_mut(span).zip(singles) {
                let change = u32::from(single) - first;
                for (pair, &model) in pairs.iter_mut().zip(&*model) {
                    *pair = (u32::from_le_bytes(model) + change).to_le_bytes();
                }
            }
        }
    }

    #[allow(dead_code, reason = "only kernels need it")]
    #[inline(always)]
    pub(crate) fn pairs(&self) -> &[Pair; CELLS] {
        &self.pairs
    }

    /// Fills `literals` from the one stream `bytes[start..]`.
    #[inline(always)]
    pub(crate) fn decode_one(
        &self,
        bytes: &[u8],
        start: usize,
        literals: &mut [u8],
    ) -> Result<(), Error> {
        self.finish(Reader::new(bytes, start)?, start, literals)
    }

    /// Fills `literals` from the jump table and four streams in `bytes[start..]`.
    #[inline(always)]
    pub(crate) fn decode_four(
        &self,
        kernel: impl Kernel,
        bytes: &[u8],
        start: usize,
        literals: &mut [u8],
    ) -> Result<(), Error> {
        let cut = || Error::corrupt("four streams of literals do not fit their section");
        let jumps = bytes.get(start..start + JUMP_TABLE_BYTES).ok_or_else(cut)?;
        let mut starts = [start + JUMP_TABLE_BYTES; 4];
        for (stream, &size) in jumps.as_chunks().0.iter().enumerate() {
            starts[stream + 1] = starts[stream] + usize::from(u16::from_le_bytes(size));
        }
        let quarter = literals.len().div_ceil(4);
        if starts[3] > bytes.len() || 3 * quarter > literals.len() {
            return Err(cut());
        }
        let reader = |stream: usize, end: usize| {
            Reader::new(&bytes[..end], starts[stream]).map(|reader| reader.position)
        };
        let positions = [
            reader(0, starts[1])?,
            reader(1, starts[2])?,
            reader(2, starts[3])?,
            reader(3, bytes.len())?,
        ];
        let done = [0, quarter, 2 * quarter, 3 * quarter];
        let ends = [quarter, 2 * quarter, 3 * quarter, literals.len()];
        let mut streams = Streams { bytes, positions, literals, done, ends };
        if self.has_pairs {
            kernel.decode_pairs(self, &mut streams);
        }
        let Streams { bytes, mut positions, literals, mut done, ends } = streams;
        macro_rules! in_step {
            ($round:ident, $room_bytes:expr) => {
                loop {
                    let rooms = [0, 1, 2, 3].map(|stream| ends[stream] - done[stream]);
                    let rounds = rooms[0].min(rooms[1]).min(rooms[2]).min(rooms[3]) / $room_bytes;
                    if rounds == 0 {
                        break;
                    }
                    for _ in 0..rounds {
                        self.$round(bytes, &mut positions[0], literals, &mut done[0]);
                        self.$round(bytes, &mut positions[1], literals, &mut done[1]);
                        self.$round(bytes, &mut positions[2], literals, &mut done[2]);
                        self.$round(bytes, &mut positions[3], literals, &mut done[3]);
                    }
                }
            };
        }
        if self.has_pairs {
            in_step!(round_of_pairs, PAIR_ROUND_BYTES);
        }
        if self.overlong_count == 0 {
            in_step!(round, ROUND);
        }
        for (stream, position) in positions.into_iter().enumerate() {
            let rest = &mut literals[done[stream]..ends[stream]];
            self.finish(Reader { bytes, position }, starts[stream], rest)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn round(&self, bytes: &[u8], position: &mut isize, literals: &mut [u8], done: &mut usize) {
        let mut word = Reader { bytes, position: *position }.peek() | SENTINEL;
        for literal in &mut literals[*done..*done + ROUND] {
            let [bits, byte] = &self.singles[(word >> (64 - MAX_BITS)) as usize].to_le_bytes();
            (*literal, word) = (*byte, word.wrapping_shl((*bits).into()));
        }
        *position -= word.trailing_zeros() as isize;
        *done += ROUND;
    }

    #[inline(always)]
    fn round_of_pairs(
        &self,
        bytes: &[u8],
        position: &mut isize,
        literals: &mut [u8],
        done: &mut usize,
    ) {
        let mut word = Reader { bytes, position: *position }.peek() | SENTINEL;
        let (room, mut end) = (&mut literals[*done..*done + PAIR_ROUND_BYTES], 0);
        for _ in 0..ROUND {
            let [bits, pair @ .., count] = &self.pairs[(word >> (64 - MAX_BITS)) as usize];
            room[end..end + 2].copy_from_slice(pair);
            (word, end) = (word.wrapping_shl((*bits).into()), end + usize::from(count % 4));
        }
        *position -= word.trailing_zeros() as isize;
        *done += end;
    }

    /// Decodes the rest of a stream, which must end exactly at byte `start`.
    #[inline(always)]
    fn finish(&self, mut reader: Reader, start: usize, literals: &mut [u8]) -> Result<(), Error> {
        let mut done = 0;
        while literals.len() - done >= ROUND && self.overlong_count == 0 {
            self.round(reader.bytes, &mut reader.position, literals, &mut done);
        }
        for literal in &mut literals[done..] {
            let index = (reader.peek() >> (64 - OVERLONG_BITS)) as usize;
            let [bits, byte] = match self.overlong[..self.overlong_count].get(index) {
                Some(&byte) => [OVERLONG_BITS as u8, byte],
                None => self.singles[index / 2].to_le_bytes(),
            };
            *literal = byte;
            reader.position -= isize::from(bits);
        }
        match reader.left_bits(start) {
            0 => Ok(()),
            _ => Err(Error::corrupt("a stream of literals does not end with its last literal")),
        }
    }
}

/// Gives each of `bytes` its `N << doublings` cells.
#[inline(always)]
fn fill<const N: usize>(cells: &mut [u16], bytes: &[u8], bits: u32, doublings: u32) {
    let runs = &mut cells.as_chunks_mut::<N>().0[..bytes.len() << doublings];
    for (index, run) in runs.iter_mut().enumerate() {
        *run = [u16::from(bytes[index >> doublings]) << 8 | bits as u16; N];
    }
}
