//! Reads one block of the default format.

use super::{Layout, MAX_STREAMS, SCALAR_STREAMS, SingleTable, multi, multi_table};
use crate::lengths::{BLOCK_BYTES, Code, decode_block};
use crate::{Error, Table};
use alloc::{boxed::Box, vec::Vec};
use bitio::{BitReader, Msb, block, cpu, memory};
use core::fmt;

/// A table of several words an entry saves about one look-up for each byte by which a block has
/// shrunk, and takes as long to build as this many. Tuned on pieces of the Calgary corpus.
const MIN_MULTI_SAVED_BYTES: usize = 3000;

/// Where each stream's words start, in bits, and then where the last one's bytes end.
pub(super) type Bounds = [usize; MAX_STREAMS + 1];

/// How far one stream has come, and where it must end.
#[derive(Clone, Copy, Default)]
pub(super) struct Stream {
    pub(super) read_bits: usize,
    end_bits: usize,
    pub(super) written_bytes: usize,
    pub(super) end_bytes: usize,
}

/// Unpacks what [`BlockEncoder`](crate::BlockEncoder) packed.
#[derive(Clone, Default)]
pub struct BlockDecoder {
    table: Option<Table>,
    scratch: Scratch,
}

/// What large blocks need. Each part is allocated at its first use.
#[derive(Clone, Default)]
struct Scratch {
    /// A kernel's copy of the words, or the window of a block that is less than full.
    spare: Vec<u8>,
    multi: Option<Box<multi_table::Table>>,
}

impl BlockDecoder {
    /// A decoder. It holds nothing from block to block but its allocations.
    pub fn new() -> Self {
        Self::default()
    }

    /// A decoder of blocks that were encoded with `table`.
    #[must_use]
    pub fn with_table(self, table: &Table) -> Self {
        Self { table: Some(table.clone()), ..self }
    }
}

impl fmt::Debug for BlockDecoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BlockDecoder").finish_non_exhaustive()
    }
}

impl block::Decode for BlockDecoder {
    fn max_block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error> {
        let scratch = &mut self.scratch;
        match &self.table {
            _ if raw.len() > BLOCK_BYTES => Err(Error::limit("a block holds at most 64 KiB")),
            Some(Table(table)) => scratch.read(&table.code, Some(&table.single), packed, raw),
            None => {
                decode_block(packed, raw, |code, rest, raw| scratch.read(code, None, rest, raw))
            }
        }
    }
}

impl Scratch {
    /// Decodes `payload`, which is sizes and words. `single` is the table of `code`, if it is
    /// built.
    fn read(
        &mut self,
        code: &Code,
        single: Option<&SingleTable>,
        payload: &[u8],
        raw: &mut [u8],
    ) -> Result<(), Error> {
        let layout = Layout::of(raw.len());
        let (bounds, words) = read_sizes(layout, payload)?;
        let mut streams = [Stream::default(); SCALAR_STREAMS];
        let streams = join_streams(layout, &bounds, raw.len(), &mut streams);
        let is_large = layout.streams == MAX_STREAMS;
        if !is_large && raw.len() < words.len() + MIN_MULTI_SAVED_BYTES {
            match single {
                Some(table) => read_small(table, words, streams, raw),
                None => build_and_read_small(code, words, streams, raw),
            }
        } else {
            if is_large && self.read_by_vectors(code, layout, &bounds, words, raw)? {
                return Ok(());
            }
            let table = match &mut self.multi {
                Some(table) => table,
                none => none.insert(multi_table::Table::boxed()?),
            };
            cpu::with_best_instructions(
                #[inline(always)]
                || table.build(code),
            );
            if let Some(window) = raw.first_chunk_mut() {
                multi::read(table, code, words, window, streams);
            } else {
                let spare = memory::scratch(&mut self.spare, BLOCK_BYTES)?;
                multi::read(table, code, words, &mut spare.as_chunks_mut().0[0], streams);
                raw.copy_from_slice(&spare[..raw.len()]);
            }
        }
        check_ends(streams, raw.len()).map_err(|error| error.within(layout.sizes_bytes() as u64))
    }

    /// Decodes a large block if the CPU has a kernel, and says whether it did. A damaged one is
    /// left to the scalar code, so that its error is the same everywhere.
    #[allow(unused_variables, reason = "some builds have no kernel")]
    fn read_by_vectors(
        &mut self,
        code: &Code,
        layout: Layout,
        bounds: &Bounds,
        words: &[u8],
        raw: &mut [u8],
    ) -> Result<bool, Error> {
        bitio::dispatch! {
            Avx512(cpu) => {
                let scratch = &mut self.spare;
                super::simd::decode_avx512::read(cpu, code, layout, bounds, words, scratch, raw)
            },
            _ => Ok(false),
        }
    }
}

#[inline(never)]
fn build_and_read_small(code: &Code, words: &[u8], streams: &mut [Stream], raw: &mut [u8]) {
    read_small(&SingleTable::of(code), words, streams, raw);
}

#[inline(never)]
fn read_small(table: &SingleTable, words: &[u8], streams: &mut [Stream], raw: &mut [u8]) {
    cpu::with_best_instructions(
        #[inline(always)]
        || table.read(words, streams, raw),
    );
}

/// The streams that scalar code follows: in a large block, each is several neighbours joined.
fn join_streams<'a>(
    layout: Layout,
    bounds: &Bounds,
    raw_bytes: usize,
    streams: &'a mut [Stream; SCALAR_STREAMS],
) -> &'a mut [Stream] {
    let joined = layout.streams.div_ceil(SCALAR_STREAMS);
    let streams = &mut streams[..layout.streams.min(SCALAR_STREAMS)];
    for (stream, first) in streams.iter_mut().zip((0..).step_by(joined)) {
        (stream.read_bits, stream.end_bits) = (bounds[first], bounds[first + joined]);
        stream.written_bytes = first * layout.stream_bytes;
        stream.end_bytes = raw_bytes.min((first + joined) * layout.stream_bytes);
    }
    streams
}

fn check_ends(streams: &[Stream], raw_bytes: usize) -> Result<(), Error> {
    let is_wrong = |stream: &&Stream| match stream.end_bytes == raw_bytes {
        true => stream.read_bits.next_multiple_of(8) != stream.end_bits,
        false => stream.read_bits != stream.end_bits,
    };
    match streams.iter().filter(is_wrong).map(|stream| stream.end_bits as u64 / 8).min() {
        Some(end) => Err(Error::corrupt("a stream's words do not end where its size says").at(end)),
        None => Ok(()),
    }
}

/// The streams' bounds, and the words that follow their sizes.
fn read_sizes(layout: Layout, payload: &[u8]) -> Result<(Bounds, &[u8]), Error> {
    let (sizes, words) = (payload.split_at_checked(layout.sizes_bytes()))
        .ok_or_else(|| Error::corrupt("the block ends inside its stream sizes"))?;
    if words.len() > BLOCK_BYTES {
        return Err(Error::corrupt("a packed block holds at most 64 KiB"));
    }
    let (mut sizes, mut bounds) = (BitReader::new(sizes, Msb), [0; _]);
    for stream in 1..layout.streams {
        sizes.refill();
        bounds[stream] = bounds[stream - 1] + sizes.take(layout.field_bits) as usize;
    }
    bounds[layout.streams] = words.len() * 8;
    if bounds[layout.streams - 1] >= bounds[layout.streams] {
        return Err(Error::corrupt("a stream starts past the end of its block"));
    }
    Ok((bounds, words))
}
