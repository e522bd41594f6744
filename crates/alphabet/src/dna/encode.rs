//! Cuts a block into lines and segments, and writes it.

use super::bases::{self, IS_BASE};
use super::segments::{Kind, List, Segment};
use super::{BLOCK_BYTES, SIZE_BYTES, lines};
use alloc::vec::Vec;
use bitio::{BitWriter, Error, Msb, block, memory};

/// Fewer bases or repeats than this do not pay for breaking off a stretch of text: eight
/// save six bytes, and the two more segments take about as many.
const MIN_STRETCH: usize = 8;
/// The bits of a spelling's number.
const LOWER_CASE: u8 = 1;
const WITH_U: u8 = 2;

#[derive(Clone, Default)]
pub(super) struct Blocks {
    sequence: Vec<u8>,
    parts: Parts,
    fields: Vec<u8>,
}

/// What a sequence comes apart into, besides its packed bases.
#[derive(Clone, Default)]
struct Parts {
    segments: Vec<Segment>,
    text: Vec<u8>,
    base_count: usize,
}

impl Parts {
    fn clear(&mut self) {
        self.segments.clear();
        self.text.clear();
        self.base_count = 0;
    }

    /// Takes the segment that `sequence` starts with, and returns its length.
    #[inline]
    fn take_segment(
        &mut self,
        sequence: &[u8],
        spelling: &mut u8,
        packed: &mut [u8],
    ) -> Result<usize, Error> {
        let first = sequence[0];
        let (kind, length) = if IS_BASE[usize::from(first)] {
            *spelling = spelling_of(sequence, *spelling);
            let length = bases::pack((*spelling).into(), sequence, packed, self.base_count);
            self.base_count += length;
            (Kind::Bases(*spelling), length)
        } else if let length @ MIN_STRETCH.. = run_length(sequence) {
            memory::extend_within(&mut self.text, &[first], BLOCK_BYTES)?;
            (Kind::Run, length)
        } else {
            let length = text_length(sequence);
            memory::extend_within(&mut self.text, &sequence[..length], BLOCK_BYTES)?;
            (Kind::Text, length)
        };
        memory::reserve(&mut self.segments, 1)?;
        self.segments.push(Segment { kind, length: length as u32 });
        Ok(length)
    }
}

/// A spelling that has the first byte of `sequence`, a base. It keeps to T or U, as `before` has
/// it, until it meets the other.
fn spelling_of(sequence: &[u8], before: u8) -> u8 {
    let with_u = match sequence[0].to_ascii_uppercase() {
        b'T' => 0,
        b'U' => WITH_U,
        _ => before & WITH_U,
    };
    with_u | if sequence[0].is_ascii_lowercase() { LOWER_CASE } else { 0 }
}

fn run_length(sequence: &[u8]) -> usize {
    let same = [sequence[0]; 16];
    let start = 16 * sequence.as_chunks().0.iter().take_while(|&&chunk| chunk == same).count();
    start + sequence[start..].iter().take_while(|&&byte| byte == same[0]).count()
}

/// How far it is to the next stretch of bases or of one byte. There is none at the start.
fn text_length(sequence: &[u8]) -> usize {
    const _: () = assert!(MIN_STRETCH == u8::BITS as usize);
    // A bit for each of the latest bytes: whether it is a base, and whether it repeats the last.
    let (mut bases, mut repeats, mut before) = (0u8, 0u8, sequence[0]);
    for (index, &byte) in sequence[1..].iter().enumerate() {
        bases = bases << 1 | u8::from(IS_BASE[usize::from(byte)]);
        (repeats, before) = (repeats << 1 | u8::from(byte == before), byte);
        if bases == u8::MAX || repeats | 0x80 == u8::MAX {
            return index + 2 - MIN_STRETCH;
        }
    }
    sequence.len()
}

impl block::Encode for Blocks {
    fn block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        memory::or_panic(self.try_encode(raw, packed))
    }

    fn try_encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Result<Option<usize>, Error> {
        if packed.len() <= 2 * SIZE_BYTES + raw.len() / 4 {
            return Ok(None);
        }
        let (sizes, body) = packed.split_at_mut(2 * SIZE_BYTES);
        let Self { sequence, parts, fields } = self;
        parts.clear();
        // Fields that outgrow this would have the block stored anyway.
        let fields = memory::scratch(fields, raw.len())?;
        let mut writer = BitWriter::new(fields, Msb);

        // Trying the block as one segment first saves bare sequences the search for line ends.
        let mut spelling = 0;
        if IS_BASE[usize::from(raw[0])]
            && parts.take_segment(raw, &mut spelling, body)? == raw.len()
        {
            lines::put_none(&mut writer);
        } else {
            parts.clear();
            let mut rest = lines::strip(raw, memory::scratch(sequence, raw.len())?, &mut writer);
            while !rest.is_empty() {
                rest = &rest[parts.take_segment(rest, &mut spelling, body)?..];
            }
        }
        List::new().put_all(&mut writer, &parts.segments);
        let Some(fields) = writer.finish().map(|size| &fields[..size]) else { return Ok(None) };

        let (base_bytes, text) = (parts.base_count.div_ceil(4), &parts.text);
        let end = base_bytes + text.len() + fields.len();
        let Some(room) = body.get_mut(base_bytes..end) else { return Ok(None) };
        let (text_room, fields_room) = room.split_at_mut(text.len());
        text_room.copy_from_slice(text);
        fields_room.copy_from_slice(fields);
        for (field, size) in sizes.chunks_mut(SIZE_BYTES).zip([base_bytes, text.len()]) {
            field.copy_from_slice(&size.to_le_bytes()[..SIZE_BYTES]);
        }
        Ok(Some(2 * SIZE_BYTES + end))
    }
}
