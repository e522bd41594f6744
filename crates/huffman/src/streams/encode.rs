//! Writes one block of the default format.

use super::{Layout, ROUND_WORDS};
use crate::lengths::{BLOCK_BYTES, Code, MAX_BITS, encode_block};
use bitio::{BitWriter, Msb, block, cpu};

/// The vector kernel takes this many bytes at a time, so work pauses only at multiples of it.
pub(super) const STEP_BYTES: usize = 64;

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
pub struct BlockEncoder {}

impl BlockEncoder {
    /// An encoder. It holds nothing from block to block.
    pub fn new() -> Self {
        Self::default()
    }
}

impl block::Encode for BlockEncoder {
    fn block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        encode_block(raw, packed, |code, room| {
            let (words, layout) = (Words::of(code), Layout::of(raw.len()));
            let (sizes_room, room) = room.split_at_mut_checked(layout.sizes_bytes())?;
            let mut sizes = BitWriter::new(sizes_room, Msb);
            let (mut done_bytes, mut done_bits, mut stream_start_bits) = (0, 0, 0);
            for stream_end in (1..layout.streams).map(|stream| stream * layout.stream_bytes) {
                let stop = stream_end / STEP_BYTES * STEP_BYTES;
                done_bits = append(&words, &raw[done_bytes..stop], room, done_bits)?;
                let stream_end_bits = done_bits + code.cost_bits(&raw[stop..stream_end]);
                sizes.put((stream_end_bits - stream_start_bits) as u64, layout.field_bits);
                sizes.spill();
                (done_bytes, stream_start_bits) = (stop, stream_end_bits);
            }
            done_bits = append(&words, &raw[done_bytes..], room, done_bits)?;
            Some(sizes.finish()? + done_bits.div_ceil(8))
        })
    }
}

// A word and its length share 16 bits.
const _: () = assert!(MAX_BITS <= 12);

/// Each byte value's code word at the top of a number, and its length in the low four bits.
pub(super) struct Words {
    entries: [u64; 256],
    /// The same in 16 bits: their low bytes, then their high bytes.
    #[cfg(all(feature = "simd", target_arch = "x86_64", target_feature = "sse2"))]
    pub(super) halves: [[u8; 256]; 2],
}

impl Words {
    fn of(code: &Code) -> Self {
        let (mut short, mut next) = ([0u16; 256], 0u16);
        for bits in 1..=MAX_BITS {
            for &byte in code.with_length(bits) {
                short[usize::from(byte)] = next | bits as u16;
                next = next.wrapping_add(1 << (16 - bits));
            }
        }
        Self {
            entries: short.map(|entry| u64::from(entry & !15) << 48 | u64::from(entry & 15)),
            #[cfg(all(feature = "simd", target_arch = "x86_64", target_feature = "sse2"))]
            halves: [short.map(|entry| entry as u8), short.map(|entry| (entry >> 8) as u8)],
        }
    }

    /// The words of up to [`ROUND_WORDS`] bytes at the top of a number, and their length. An entry
    /// serves unmasked as word, shift and length.
    #[inline(always)]
    fn join(&self, bytes: &[u8]) -> (u64, u32) {
        let entries = bytes.iter().rev().map(|&byte| self.entries[usize::from(byte)]);
        let (field, field_bits) = entries.fold((0u64, 0), |(field, field_bits), entry| {
            (field.wrapping_shr(entry as u32) | entry, field_bits + entry as u32)
        });
        (field & !15, field_bits)
    }
}

/// As [`append_words`], by the best kernel.
fn append(words: &Words, raw: &[u8], room: &mut [u8], start_bits: usize) -> Option<usize> {
    let (rest, start_bits) = bitio::dispatch! {
        Avx512(cpu) => super::simd::append_steps(cpu, words, raw, room, start_bits)?,
        _ => (raw, start_bits),
    };
    if rest.is_empty() {
        return Some(start_bits);
    }
    cpu::with_best_instructions(
        #[inline(always)]
        || append_words(words, rest, room, start_bits),
    )
}

/// Writes the words of `raw` after the first `start_bits` of `room`, and zeros to a whole byte.
/// Returns where the words end, or `None` if they do not fit.
///
/// A [`BitWriter`] takes fields at the bottom of a number, which would cost a shift each round.
#[inline(always)]
pub(super) fn append_words(
    words: &Words,
    mut raw: &[u8],
    room: &mut [u8],
    start_bits: usize,
) -> Option<usize> {
    let (mut size_bytes, mut count) = (start_bits as u32 / 8, start_bits as u32 % 8);
    let odd = room.get(size_bytes as usize).map_or(0, |&byte| byte & !(u8::MAX >> count));
    let mut buffer = u64::from(odd) << 56;
    let mut put = |bytes: &[u8]| {
        let (field, field_bits) = words.join(bytes);
        (buffer, count) = (buffer | field >> count, count + field_bits);
        let start = size_bytes as usize;
        match room.get_mut(start..start + 8) {
            Some(word) => word.copy_from_slice(&buffer.to_be_bytes()),
            None => store_at_end(room, start, buffer, count)?,
        }
        (size_bytes, buffer, count) = (size_bytes + count / 8, buffer << (count & 56), count % 8);
        Some(())
    };
    while let Some((rounds, rest)) = raw.split_first_chunk::<{ 2 * ROUND_WORDS }>() {
        put(&rounds[..ROUND_WORDS])?;
        put(&rounds[ROUND_WORDS..])?;
        raw = rest;
    }
    raw.chunks(ROUND_WORDS).try_for_each(put)?;
    Some(size_bytes as usize * 8 + count as usize)
}

/// Stores the top `count` bits of `buffer` where eight bytes would not fit.
#[cold]
fn store_at_end(room: &mut [u8], start: usize, buffer: u64, count: u32) -> Option<()> {
    let bytes = &buffer.to_be_bytes()[..count.div_ceil(8) as usize];
    room.get_mut(start..start + bytes.len()).map(|room| room.copy_from_slice(bytes))
}
