//! Decodes a small block by a table of one word for each look-up, which is quick to build.

use super::decode::Stream;
use super::source::{Source, advance, index};
use super::{ROUND_WORDS, SCALAR_STREAMS, in_order};
use crate::lengths::{Code, MAX_BITS};
use core::array::from_fn;

const ENTRIES: usize = 1 << MAX_BITS;
/// The table is filled by stores of this size, each of which may overlap the next.
const STORE_BYTES: usize = 16;

/// The word that each string of [`MAX_BITS`] starts with.
#[derive(Clone)]
pub(crate) struct Table {
    values: [u8; ENTRIES + STORE_BYTES],
    lengths: [u8; ENTRIES + STORE_BYTES],
}

impl Table {
    /// Canonical words ascend, and so do their spans.
    #[inline(always)]
    pub(crate) fn of(code: &Code) -> Self {
        let mut table = Self { values: [0; _], lengths: [0; _] };
        let mut start = 0;
        for bits in 1..=MAX_BITS {
            let span = ENTRIES >> bits;
            for &value in code.with_length(bits) {
                for place in (start..start + span).step_by(STORE_BYTES) {
                    table.values[place % ENTRIES..][..STORE_BYTES].fill(value);
                    table.lengths[place % ENTRIES..][..STORE_BYTES].fill(bits as u8);
                }
                start += span;
            }
        }
        table
    }

    /// Decodes `streams`, of which there are 1 or [`SCALAR_STREAMS`], and the last is the shortest.
    #[inline(always)]
    pub(super) fn read(&self, words: &[u8], streams: &mut [Stream], raw: &mut [u8]) {
        let words = Source::new(words);
        if let Some(all) = streams.first_chunk_mut::<SCALAR_STREAMS>() {
            self.run(words, all, raw);
            self.run(words, &mut all.as_chunks_mut::<{ SCALAR_STREAMS - 1 }>().0[0], raw);
        }
        for stream in streams {
            for round in raw[stream.written_bytes..stream.end_bytes].chunks_mut(ROUND_WORDS) {
                let mut buffer = words.refill(stream.read_bits);
                round.fill_with(|| self.take(&mut buffer));
                stream.read_bits = advance(stream.read_bits, buffer);
            }
        }
    }

    #[inline(always)]
    fn take(&self, buffer: &mut u64) -> u8 {
        let index = index(*buffer);
        *buffer = buffer.wrapping_shl(u32::from(self.lengths[index]));
        self.values[index]
    }

    /// Decodes as many whole rounds of each stream as the last has.
    #[inline(always)]
    fn run<const N: usize>(&self, words: Source<'_>, streams: &mut [Stream; N], raw: &mut [u8]) {
        let rounds = (streams[N - 1].end_bytes - streams[N - 1].written_bytes) / ROUND_WORDS;
        let mut parts = raw.chunks_mut(streams[0].end_bytes);
        let done_bytes = streams[0].written_bytes;
        let mut outputs: [&mut [[u8; ROUND_WORDS]]; N] = from_fn(|_| {
            &mut parts.next().unwrap_or_default()[done_bytes..].as_chunks_mut().0[..rounds]
        });
        let mut read_bits: [usize; N] = from_fn(|n| streams[n].read_bits);
        for round in 0..rounds {
            let mut buffers = [0; N];
            for n in 0..N {
                buffers[n] = words.refill(read_bits[n]);
            }
            for word in 0..ROUND_WORDS {
                for (output, buffer) in outputs.iter_mut().zip(&mut buffers) {
                    output[round][word] = self.take(buffer);
                    in_order();
                }
            }
            for n in 0..N {
                read_bits[n] = advance(read_bits[n], buffers[n]);
            }
        }
        for (stream, read_bits) in streams.iter_mut().zip(read_bits) {
            stream.read_bits = read_bits;
            stream.written_bytes += rounds * ROUND_WORDS;
        }
    }
}
