//! Reads a block: its segments make the sequence, and its lines put the line ends back.

use super::numbers::{Reader, bad_fields};
use super::segments::{Kind, List, Segment};
use super::{BLOCK_BYTES, SIZE_BYTES, bases, lines};
use alloc::vec::Vec;
use bitio::{BitReader, Error, Msb, block, memory};

#[derive(Clone, Default)]
pub(super) struct Blocks {
    sequence: Vec<u8>,
}

impl block::Decode for Blocks {
    fn max_block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error> {
        let [bases, text, fields] =
            split(packed).ok_or_else(|| Error::corrupt("a block is shorter than its parts"))?;
        let mut lines_reader = BitReader::new(fields, Msb);
        let mut reader = lines_reader;
        let size = lines::sequence_bytes(&mut reader, raw.len())?;
        if size == raw.len() {
            return join_segments(reader, bases, text, raw);
        }
        let sequence = &mut memory::scratch(&mut self.sequence, raw.len())?[..size];
        join_segments(reader, bases, text, sequence)?;
        lines::restore(&mut lines_reader, sequence, raw)
    }
}

/// A block's packed bases, text and fields.
fn split(packed: &[u8]) -> Option<[&[u8]; 3]> {
    let (sizes, body) = packed.split_at_checked(2 * SIZE_BYTES)?;
    let size =
        |at: usize| u32::from_le_bytes([sizes[at], sizes[at + 1], sizes[at + 2], 0]) as usize;
    let (bases, rest) = body.split_at_checked(size(0))?;
    let (text, fields) = rest.split_at_checked(size(SIZE_BYTES))?;
    Some([bases, text, fields])
}

/// Fills `sequence`, which must use up the other three.
fn join_segments(
    mut reader: Reader<'_>,
    packed: &[u8],
    mut text: &[u8],
    mut sequence: &mut [u8],
) -> Result<(), Error> {
    let (mut list, mut base_count) = (List::new(), 0);
    while !sequence.is_empty() {
        let Segment { kind, length } = list.take(&mut reader)?;
        let length = length as usize;
        let target = sequence.get_mut(..length).ok_or_else(bad_fields)?;
        match kind {
            Kind::Bases(_) if base_count + length > 4 * packed.len() => return Err(bad_fields()),
            Kind::Bases(spelling) => {
                bases::unpack(spelling.into(), packed, base_count, sequence, length);
                base_count += length;
            }
            Kind::Run => target.fill(*text.split_off_first().ok_or_else(bad_fields)?),
            Kind::Text => target.copy_from_slice(text.split_off(..length).ok_or_else(bad_fields)?),
        }
        sequence = &mut sequence[length..];
    }
    if base_count.div_ceil(4) < packed.len() || !text.is_empty() || reader.remaining_bits() >= 8 {
        return Err(bad_fields());
    }
    Ok(())
}
