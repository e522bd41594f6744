//! The model of order 0. It holds still for a batch of bytes and then learns from them all, so a
//! byte costs little more than it does with a fixed table.

use super::kernel::{Kernel, LAST_END, Row, TOTAL_BITS, approach};
use crate::interleaved::{CODERS, StreamDecoder, StreamEncoder};
use crate::pairs::{self, Owners, ROUND_BYTES};
use crate::range::Span;
use core::array::from_fn;

// These constants are part of the format. They were tuned on the Calgary corpus.
/// A new model counts as having seen this many bytes, spread evenly. It is enough to keep the
/// first batch's rate below a quarter.
const FIRST_WEIGHT: usize = 32;
/// The weight stops here, so older bytes fade.
const MAX_WEIGHT: usize = 2048;
/// A batch is this part of the weight, in whole rounds, from one round to `MAX_BATCH_BYTES`.
const BATCHES_PER_WEIGHT: usize = 8;
const MAX_BATCH_BYTES: usize = 128;
/// The points that are shared out by counts: each byte value keeps one for itself.
const SHARED_POINTS: u32 = LAST_END as u32 - 256;

/// How often each byte value occurs in a batch.
type Counts = [u8; 256];

#[derive(Clone)]
#[repr(C, align(32))]
pub(super) struct Model {
    /// A row of zeros, of which the last is the first byte's start, and then each byte's end.
    rows: [Row; 17],
    /// A decoder's copy of each row's last end. As a local it would be split into sixteen.
    row_ends: Row,
    weight: usize,
}

impl Default for Model {
    fn default() -> Self {
        let end = |byte: usize| ((byte + 1) << (TOTAL_BITS - 8)).min(LAST_END as usize) as i16;
        let mut rows = [[0; 16]; 17];
        rows[1..].as_flattened_mut().copy_from_slice(&from_fn::<_, 256, _>(end));
        Self { rows, row_ends: [0; 16], weight: FIRST_WEIGHT }
    }
}

impl Model {
    #[inline(always)]
    fn span(&self, byte: usize) -> Span {
        let at = |index: usize| u32::from(self.rows.as_flattened()[index + byte] as u16);
        Span::new(at(15), at(16) - at(15))
    }

    fn batch_bytes(&self) -> usize {
        let rounds = self.weight / BATCHES_PER_WEIGHT / ROUND_BYTES;
        (rounds * ROUND_BYTES).clamp(ROUND_BYTES, MAX_BATCH_BYTES)
    }

    /// Moves the ends towards those that would have suited a batch.
    #[inline(always)]
    fn learn(&mut self, counts: &Counts, batch_bytes: usize) {
        // No sum passes 255, so one multiplication makes the running sums of eight counts.
        const { assert!(MAX_BATCH_BYTES <= u8::MAX as usize) };
        const ONES: u64 = u64::from_le_bytes([1; 8]);
        let (mut sums, mut before) = (*counts, 0);
        for eight in sums.as_chunks_mut().0 {
            let own = u64::from_le_bytes(*eight).wrapping_mul(ONES);
            *eight = (own + before * ONES).to_le_bytes();
            before += own >> 56;
        }

        self.weight = (self.weight + batch_bytes).min(MAX_WEIGHT);
        let rate = ((batch_bytes << TOTAL_BITS) / self.weight) as i16;
        // A count is worth `whole + fraction / 256` points.
        let worth = (SHARED_POINTS << 8) / batch_bytes as u32;
        let (whole, fraction) = ((worth >> 8) as u16, worth as u16 % 256);
        let ends = self.rows[1..].as_flattened_mut();
        for byte in 0..256 {
            let sum = u16::from(sums[byte]);
            let goal = sum * whole + ((sum * fraction) >> 8) + byte as u16 + 1;
            ends[byte] = approach(ends[byte], goal as i16, rate);
        }
    }

    #[inline(always)]
    pub(super) fn encode(
        &mut self,
        _: impl Kernel,
        mut coders: [StreamEncoder; CODERS],
        mut raw: &[u8],
        scratch: &mut [u8],
    ) -> [StreamEncoder; CODERS] {
        while !raw.is_empty() {
            let batch;
            (batch, raw) = raw.split_at(self.batch_bytes().min(raw.len()));
            let mut counts = [0; 256];
            let span_of = |byte: u8| {
                counts[usize::from(byte)] += 1;
                self.span(byte.into())
            };
            coders = pairs::encode::<TOTAL_BITS>(coders, span_of, batch, scratch);
            self.learn(&counts, batch.len());
        }
        coders
    }

    #[inline(always)]
    pub(super) fn decode(
        &mut self,
        kernel: impl Kernel,
        mut coders: [StreamDecoder; CODERS],
        streams: &[u8],
        mut raw: &mut [u8],
    ) -> [StreamDecoder; CODERS] {
        while !raw.is_empty() {
            let batch;
            (batch, raw) = raw.split_at_mut(self.batch_bytes().min(raw.len()));
            self.row_ends = from_fn(|row| self.rows[row + 1][15]);
            let counts = &mut [0; 256];
            let search = &mut Search { model: self, kernel, counts };
            coders = pairs::decode(coders, search, streams, batch);
            self.learn(counts, batch.len());
        }
        coders
    }
}

/// Finds a byte's row, and then its column. It counts the byte too, while the coders wait.
struct Search<'a, K> {
    model: &'a Model,
    kernel: K,
    counts: &'a mut Counts,
}

impl<K: Kernel> Owners for Search<'_, K> {
    const BITS: u32 = TOTAL_BITS;

    #[inline(always)]
    fn owner(&mut self, point: u32) -> (u8, Span) {
        let row = self.kernel.find(&self.model.row_ends, point as i16);
        let byte = 16 * row + self.kernel.find(&self.model.rows[row + 1], point as i16);
        self.counts[byte] += 1;
        (byte as u8, self.model.span(byte))
    }
}
