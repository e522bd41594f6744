//! Writes one block of the default format.

use super::{Layout, Words};
use crate::Table;
use crate::lengths::{BLOCK_BYTES, Code, encode_block};
use bitio::{BitWriter, Msb, block, cpu};

const STEP_BYTES: usize = 64;
/// What a kernel takes at a time.
pub(super) type Step = [u8; STEP_BYTES];
/// A smaller block would not repay a kernel's tables. Tuned on pieces of source code, HTML,
/// JSON and a program.
const MIN_KERNEL_BYTES: usize = 512;

/// Packs single blocks of up to 64 KiB with no framing, as the entropy stage of another format.
///
/// Keep both sizes yourself: [`BlockDecoder`](crate::BlockDecoder) needs them exactly.
///
/// ```
/// use huffman::bitio::block::{Decode, Encode};
/// let raw = b"abracadabra".repeat(50);
/// let mut packed = vec![0; raw.len()];
/// let size = huffman::BlockEncoder::new().encode(&raw, &mut packed).expect("text shrinks");
/// let mut unpacked = vec![0; raw.len()];
/// huffman::BlockDecoder::new().decode(&packed[..size], &mut unpacked)?;
/// assert_eq!(unpacked, raw);
/// # Ok::<(), huffman::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BlockEncoder {
    table: Option<Table>,
}

impl BlockEncoder {
    /// An encoder. It holds nothing from block to block.
    pub fn new() -> Self {
        Self::default()
    }

    /// An encoder whose blocks all use `table` and state no code. A block can then grow, to 11 bits
    /// for each byte: give it only the room that it is worth.
    #[must_use]
    pub fn with_table(self, table: &Table) -> Self {
        Self { table: Some(table.clone()) }
    }
}

impl block::Encode for BlockEncoder {
    fn block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        match &self.table {
            _ if !(1..=BLOCK_BYTES).contains(&raw.len()) => None,
            Some(Table(table)) => {
                let room_bytes = packed.len().min(BLOCK_BYTES);
                write(&table.code, &table.words, raw, &mut packed[..room_bytes])
            }
            None => {
                encode_block(raw, packed, |code, room| write(code, &Words::of(code), raw, room))
            }
        }
    }
}

/// Writes the sizes and words of `raw`, and returns how much of `room` they take.
fn write(code: &Code, words: &Words, raw: &[u8], room: &mut [u8]) -> Option<usize> {
    let scalar: &Append<'_> =
        &|steps, room, start| append(words, steps.as_flattened(), room, start);
    let mut write_by = |kernel: &Append<'_>| write_streams(code, words, kernel, raw, room);
    if raw.len() < MIN_KERNEL_BYTES {
        return write_by(scalar);
    }
    bitio::dispatch! {
        Avx512(cpu) => {
            let kernel = super::simd::encode_avx512::Avx512Words::new(cpu, words);
            write_by(&|steps, room, start_bits| {
                let (rest, start_bits) = kernel.append(steps, room, start_bits)?;
                scalar(rest, room, start_bits)
            })
        },
        Avx2(cpu) => {
            let kernel = super::simd::encode_avx2::Avx2Words::new(cpu, words);
            write_by(&|steps, room, start_bits| kernel.append(steps, room, start_bits))
        },
        Neon(cpu) => match super::simd::encode_neon::NeonWords::new(cpu, words) {
            Some(kernel) => write_by(&|steps, room, start| kernel.append(steps, room, start)),
            None => write_by(scalar),
        },
        _ => write_by(scalar),
    }
}

/// [`Words::append`] for whole steps.
type Append<'a> = dyn Fn(&[Step], &mut [u8], usize) -> Option<usize> + 'a;

/// The streams have no gaps between them, so `kernel` need only pause near the end of each.
fn write_streams(
    code: &Code,
    words: &Words,
    kernel: &Append<'_>,
    raw: &[u8],
    room: &mut [u8],
) -> Option<usize> {
    let (layout, (steps, rest)) = (Layout::of(raw.len()), raw.as_chunks());
    let (sizes_room, room) = room.split_at_mut_checked(layout.sizes_bytes())?;
    let mut sizes = BitWriter::new(sizes_room, Msb);
    let (mut done_steps, mut done_bits, mut stream_start_bits) = (0, 0, 0);
    for stream_end in (1..layout.streams).map(|stream| stream * layout.stream_bytes) {
        let stop = stream_end / STEP_BYTES;
        done_bits = kernel(&steps[done_steps..stop], room, done_bits)?;
        let stream_end_bits = done_bits + code.cost_bits(&raw[stop * STEP_BYTES..stream_end]);
        sizes.put((stream_end_bits - stream_start_bits) as u64, layout.field_bits);
        sizes.spill();
        (done_steps, stream_start_bits) = (stop, stream_end_bits);
    }
    done_bits = kernel(&steps[done_steps..], room, done_bits)?;
    Some(sizes.finish()? + append(words, rest, room, done_bits)?.div_ceil(8))
}

fn append(words: &Words, raw: &[u8], room: &mut [u8], start_bits: usize) -> Option<usize> {
    if raw.is_empty() {
        return Some(start_bits);
    }
    cpu::with_best_instructions(
        #[inline(always)]
        || words.append(raw, room, start_bits),
    )
}
