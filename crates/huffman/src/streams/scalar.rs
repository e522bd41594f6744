//! Decodes streams by table, a few at a time, on any CPU.

use super::decode::{Bounds, Padded};
use super::table::{COUNT_SHIFT, ENTRY_SYMBOLS, Table};
use super::{Layout, ROUND_WORDS, SCALAR_STREAMS};
use crate::Error;
use crate::lengths::{BLOCK_BYTES, Code, MAX_BITS};
use alloc::{boxed::Box, vec, vec::Vec};
use core::array::from_fn;

/// The most that a round decodes. Its last store may reach one byte further.
const ROUND_BYTES: usize = ROUND_WORDS * ENTRY_SYMBOLS;

/// Output of a size known at compile time, which lets the compiler drop the checks on a round's
/// stores.
pub(super) type Window = [u8; BLOCK_BYTES];

#[derive(Clone)]
pub(super) struct Scalar {
    table: Box<Table>,
    /// The window of a block that is less than full.
    spare: Vec<u8>,
}

impl Default for Scalar {
    fn default() -> Self {
        Self { table: Box::new(Table::new()), spare: vec![0; BLOCK_BYTES] }
    }
}

/// How far one stream has come, and where it must end.
#[derive(Clone, Copy, Default)]
pub(super) struct Stream {
    read_bits: usize,
    end_bits: usize,
    written_bytes: usize,
    end_bytes: usize,
}

impl Scalar {
    pub(super) fn read(
        &mut self,
        code: &Code,
        layout: Layout,
        bounds: &Bounds,
        words: &Padded,
        raw: &mut [u8],
    ) -> Result<(), Error> {
        let (joined, raw_bytes) = (layout.streams.div_ceil(SCALAR_STREAMS), raw.len());
        let mut streams = [Stream::default(); SCALAR_STREAMS];
        let streams = &mut streams[..layout.streams / joined];
        for (stream, first) in streams.iter_mut().zip((0..).step_by(joined)) {
            (stream.read_bits, stream.end_bits) = (bounds[first], bounds[first + joined]);
            stream.written_bytes = first * layout.stream_bytes;
            stream.end_bytes = raw_bytes.min((first + joined) * layout.stream_bytes);
        }
        self.table.build(code);
        let window = raw.first_chunk_mut().unwrap_or(&mut self.spare.as_chunks_mut().0[0]);
        bitio::cpu::with_best_instructions(
            #[inline(always)]
            || run_streams(&self.table, words, window, streams),
        );
        streams.iter_mut().for_each(|stream| finish(&self.table, code, words, window, stream));
        if raw_bytes < BLOCK_BYTES {
            raw.copy_from_slice(&self.spare[..raw_bytes]);
        }

        let is_wrong = |stream: &&Stream| {
            let unit_bits = if stream.end_bytes == raw_bytes { 8 } else { 1 };
            stream.read_bits.next_multiple_of(unit_bits) != stream.end_bits
        };
        match streams.iter().filter(is_wrong).map(|stream| stream.end_bits as u64 / 8).min() {
            Some(end) => {
                Err(Error::corrupt("a stream's words do not end where its size says").at(end))
            }
            None => Ok(()),
        }
    }
}

/// Decodes each stream to within a round of its end, and leaves them in any order.
#[inline(always)]
pub(super) fn run_streams(
    table: &Table,
    words: &Padded,
    window: &mut Window,
    streams: &mut [Stream],
) {
    // Streams take unequal numbers of rounds. As each nears its end, the others go on without it.
    let mut live = streams;
    let safe_rounds =
        |stream: &Stream| (stream.end_bytes - stream.written_bytes).saturating_sub(1) / ROUND_BYTES;
    while let Some((rounds, nearest)) = live.iter().map(safe_rounds).zip(0..).min() {
        match live.len() {
            _ if rounds == 0 => {
                live.swap(0, nearest);
                live = &mut live[1..];
            }
            1 => run::<1>(table, words, window, live, rounds),
            2 => run::<2>(table, words, window, live, rounds),
            3 => run::<3>(table, words, window, live, rounds),
            4 => run::<4>(table, words, window, live, rounds),
            _ => run::<SCALAR_STREAMS>(table, words, window, live, rounds),
        }
    }
}

/// The 56 bits at least that follow the first `odd_bits` at `offset`, then a marker bit and zeros.
/// The marker moves as the bits are shifted out, so no look-up has to count what it consumes.
#[inline(always)]
fn refill(words: &Padded, offset: u16, odd_bits: u32) -> u64 {
    let word = words[usize::from(offset)..].as_chunks().0[0];
    (u64::from_be_bytes(word) | 1) << odd_bits
}

#[inline(always)]
fn run<const N: usize>(
    table: &Table,
    words: &Padded,
    window: &mut Window,
    streams: &mut [Stream],
    rounds: usize,
) {
    let streams = &mut streams[..N];
    let mut offsets: [u16; N] = from_fn(|n| (streams[n].read_bits / 8) as u16);
    let mut buffers: [u64; N] = from_fn(|n| 1 << (streams[n].read_bits % 8));
    let mut written: [usize; N] = from_fn(|n| streams[n].written_bytes);
    for _ in 0..rounds {
        for n in 0..N {
            let read_bits = buffers[n].trailing_zeros();
            offsets[n] = offsets[n].wrapping_add(read_bits as u16 / 8);
            buffers[n] = refill(words, offsets[n], read_bits % 8);
            assert!(written[n] < BLOCK_BYTES - ROUND_BYTES);
        }
        for _ in 0..ROUND_WORDS {
            for n in 0..N {
                let index = (buffers[n] >> (64 - MAX_BITS)) as usize;
                let entry = table.entries[index];
                buffers[n] = buffers[n].wrapping_shl(u32::from(table.entry_bits[index]));
                window[written[n]..written[n] + 4].copy_from_slice(&entry.to_le_bytes());
                written[n] += (entry >> COUNT_SHIFT) as usize;
            }
        }
    }
    for (n, stream) in streams.iter_mut().enumerate() {
        // A stream is too short to go all the way round, so a damaged one cannot hide its overrun.
        let read_bytes = offsets[n].wrapping_sub((stream.read_bits / 8) as u16);
        stream.read_bits = (stream.read_bits / 8 + usize::from(read_bytes)) * 8
            + buffers[n].trailing_zeros() as usize;
        stream.written_bytes = written[n];
    }
}

/// Decodes the rest of a stream a word at a time.
fn finish(table: &Table, code: &Code, words: &Padded, window: &mut Window, stream: &mut Stream) {
    for byte in &mut window[stream.written_bytes..stream.end_bytes] {
        let buffer = refill(words, (stream.read_bits / 8) as u16, stream.read_bits as u32 % 8);
        *byte = table.entries[(buffer >> (64 - MAX_BITS)) as usize] as u8;
        stream.read_bits += usize::from(code.lengths[usize::from(*byte)]);
    }
}
