//! Decodes by a table of up to three words for each look-up, on any CPU.
//!
//! A look-up waits six cycles for the one before it, so five streams take turns. Each needs two
//! registers, for its next bits and its place in the output. Its place in the input is needed only
//! at a refill, which finds it from a [marker bit](super::source).

use super::decode::Stream;
use super::multi_table::{ENTRY_SYMBOLS, Table};
use super::source::{Source, index, marked};
use super::{ROUND_WORDS, SCALAR_STREAMS};
use crate::lengths::{BLOCK_BYTES, Code};
use core::array::from_fn;

/// The most that a round decodes. Its last store may reach one byte further.
const ROUND_BYTES: usize = ROUND_WORDS * ENTRY_SYMBOLS;

/// Output of a size known at compile time, which lets the compiler drop the checks on a round's
/// stores.
pub(super) type Window = [u8; BLOCK_BYTES];

impl Stream {
    /// How many rounds surely stay within `words`, and within this stream's bytes. The first loads
    /// the 8 bytes from the stream's place, and each moves it by at most 8.
    #[inline]
    pub(super) fn safe_rounds(&self, words: &[u8]) -> usize {
        let by_input = words.len().saturating_sub(self.read_bits / 8) / 8;
        by_input.min(self.end_bytes.saturating_sub(self.written_bytes + 1) / ROUND_BYTES)
    }
}

/// Decodes `streams`, and leaves them in any order.
pub(super) fn read(
    table: &Table,
    code: &Code,
    words: &[u8],
    window: &mut Window,
    streams: &mut [Stream],
) {
    // Streams take unequal numbers of rounds. As each nears its end, the others go on without it.
    let mut live = &mut *streams;
    while let Some((rounds, nearest)) =
        live.iter().map(|stream| stream.safe_rounds(words)).zip(0..).min()
    {
        match live.len() {
            _ if rounds == 0 => {
                live.swap(0, nearest);
                live = &mut live[1..];
            }
            1 => run_best::<1>(table, words, window, live, rounds),
            2 => run_best::<2>(table, words, window, live, rounds),
            3 => run_best::<3>(table, words, window, live, rounds),
            4 => run_best::<4>(table, words, window, live, rounds),
            _ => run_best::<SCALAR_STREAMS>(table, words, window, live, rounds),
        }
    }
    let words = Source::new(words);
    for stream in streams {
        for byte in &mut window[stream.written_bytes..stream.end_bytes] {
            *byte = table.entries[index(words.refill(stream.read_bits))] as u8;
            stream.read_bits += usize::from(code.lengths[usize::from(*byte)]);
        }
    }
}

#[inline(always)]
fn run_best<const N: usize>(
    table: &Table,
    words: &[u8],
    window: &mut Window,
    streams: &mut [Stream],
    rounds: usize,
) {
    let streams = &mut streams.as_chunks_mut::<N>().0[0];
    bitio::dispatch! {
        Avx2(cpu) => super::simd::decode_bmi2::run(cpu, table, words, window, streams, rounds),
        _ => run(table, words, window, streams, rounds),
    }
}

/// Decodes `rounds` of each stream, which are safe for all.
#[inline(never)]
fn run<const N: usize>(
    table: &Table,
    words: &[u8],
    window: &mut Window,
    streams: &mut [Stream; N],
    rounds: usize,
) {
    let mut offsets: [u32; N] = from_fn(|n| (streams[n].read_bits / 8) as u32);
    let mut buffers: [u64; N] = from_fn(|n| 1 << (streams[n].read_bits % 8));
    let mut written: [usize; N] = from_fn(|n| streams[n].written_bytes);
    for _ in 0..rounds {
        for n in 0..N {
            let read_bits = buffers[n].trailing_zeros();
            offsets[n] += read_bits / 8;
            let word = words[offsets[n] as usize..offsets[n] as usize + 8].as_chunks().0[0];
            buffers[n] = marked(u64::from_be_bytes(word), read_bits as usize);
            assert!(written[n] < BLOCK_BYTES - ROUND_BYTES);
        }
        for _ in 0..ROUND_WORDS {
            for n in 0..N {
                let index = index(buffers[n]);
                let entry = table.entries[index];
                buffers[n] = buffers[n].wrapping_shl(u32::from(table.entry_bits[index]));
                window[written[n]..written[n] + 4].copy_from_slice(&entry.to_le_bytes());
                written[n] += table.counts[index] as usize;
            }
        }
    }
    for (n, stream) in streams.iter_mut().enumerate() {
        stream.read_bits = offsets[n] as usize * 8 + buffers[n].trailing_zeros() as usize;
        stream.written_bytes = written[n];
    }
}
