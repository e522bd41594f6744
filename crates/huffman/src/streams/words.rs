//! Writes code words on any CPU: the table of a block's words, and the bit writer that takes them.

use super::ROUND_WORDS;
use crate::lengths::{Code, MAX_BITS};
use core::hint::black_box;

/// The widest field.
pub(super) const FIELD_BITS: u32 = 56;
/// So many short words are joined in the hope that they fit.
const HOPEFUL_WORDS: usize = 8;
/// The most that they may average. Tuned on the Calgary corpus, source code and a program.
const MAX_HOPEFUL_BITS: usize = 44;

// A word and its length share 16 bits.
const _: () = assert!(MAX_BITS <= 12);

/// Each byte value's code word at the top of a number, and its length in the low four bits.
#[derive(Clone)]
pub(crate) struct Words {
    pub(super) entries: [u64; 256],
    /// Whether [`HOPEFUL_WORDS`] nearly always fit in one field.
    are_short: bool,
}

impl Words {
    #[inline]
    pub(crate) fn of(code: &Code) -> Self {
        let (mut entries, mut next) = ([0; 256], 0u64);
        for bits in 1..=MAX_BITS {
            for &byte in code.with_length(bits) {
                entries[usize::from(byte)] = next | bits as u64;
                next = next.wrapping_add(1 << (64 - bits));
            }
        }
        // A word of `n` bits is about one in `2^n`.
        let share = |bits: usize| code.with_length(bits).len() << (MAX_BITS - bits);
        let mean_bits = (1..=MAX_BITS).map(|bits| bits * share(bits)).sum::<usize>();
        Self { entries, are_short: HOPEFUL_WORDS * mean_bits <= MAX_HOPEFUL_BITS << MAX_BITS }
    }

    /// The words of some bytes, joined if they fit in a field, and their length. An entry serves
    /// unmasked as word, shift and length.
    #[inline(always)]
    fn join(&self, bytes: &[u8]) -> (u64, u32) {
        let entries = bytes.iter().rev().map(|&byte| self.entries[usize::from(byte)]);
        let (field, field_bits) = entries.fold((0u64, 0), |(field, field_bits), entry| {
            (field.wrapping_shr(entry as u32) | entry, field_bits + entry as u32)
        });
        (field.wrapping_shr(field_bits.wrapping_neg()), field_bits)
    }

    /// Writes the words of `raw` after the first `start_bits` of `room`, and zeros to a whole byte.
    /// Returns where the words end, or `None` if they do not fit.
    #[inline(always)]
    pub(super) fn append(&self, raw: &[u8], room: &mut [u8], start_bits: usize) -> Option<usize> {
        let mut writer = Writer::resume(room, start_bits)?;
        let (hopeful, rest) =
            if self.are_short { raw.as_chunks::<HOPEFUL_WORDS>() } else { (&[][..], raw) };
        for round in hopeful {
            let mut field = self.join(round);
            if field.1 > FIELD_BITS {
                bitio::cpu::cold_path();
                // Unseen by the compiler, which would keep each entry in a register for this.
                let (front, back) = black_box(round).split_at(HOPEFUL_WORDS / 2);
                writer.put(self.join(front))?;
                field = self.join(back);
            }
            writer.put(field)?;
        }
        let (pairs, rest) = rest.as_chunks::<{ 2 * ROUND_WORDS }>();
        for rounds in pairs {
            writer.put(self.join(&rounds[..ROUND_WORDS]))?;
            writer.put(self.join(&rounds[ROUND_WORDS..]))?;
        }
        for round in rest.chunks(ROUND_WORDS) {
            writer.put(self.join(round))?;
        }
        Some(writer.end_bits())
    }
}

/// A bit writer that stores the eight bytes which *end* with each field.
///
/// A [`BitWriter`](bitio::BitWriter) stores those that start with it, and so keeps a count of odd
/// bits beside its place. Here the older bits just move up the buffer and are stored again, so one
/// number gives both address and shift, and nothing is written past the end.
pub(super) struct Writer<'a> {
    room: &'a mut [u8],
    /// The last 57 bits written at least.
    pub(super) buffer: u64,
    /// The bits written, less 57, wrapping: over 8, that is where the eight bytes start.
    place_bits: usize,
}

impl<'a> Writer<'a> {
    const LAG_BITS: usize = 57;
    /// More than any block takes, and less than a place that has wrapped.
    const MAX_ROOM_BYTES: usize = 1 << 24;

    /// A writer after the first `start_bits` of `room`, if it has so many.
    #[inline(always)]
    pub(super) fn resume(room: &'a mut [u8], start_bits: usize) -> Option<Self> {
        let room_bytes = room.len().min(Self::MAX_ROOM_BYTES);
        let room = &mut room[..room_bytes];
        let written = room.get(..start_bits.div_ceil(8))?;
        let buffer = match written.last_chunk() {
            Some(&last) => u64::from_be_bytes(last),
            None => written.iter().fold(0, |buffer, &byte| buffer << 8 | u64::from(byte)),
        };
        let buffer = buffer >> (start_bits.wrapping_neg() % 8);
        Some(Self { room, buffer, place_bits: start_bits.wrapping_sub(Self::LAG_BITS) })
    }

    /// Writes a field of up to [`FIELD_BITS`], if there is room.
    #[inline(always)]
    pub(super) fn put(&mut self, field: (u64, u32)) -> Option<()> {
        self.put_flipped(field, 0)
    }

    /// As [`put`](Self::put), but the bits stored are the buffer's, exclusive-or `flip`.
    #[inline(always)]
    pub(super) fn put_flipped(&mut self, (field, field_bits): (u64, u32), flip: u64) -> Option<()> {
        self.buffer = self.buffer.wrapping_shl(field_bits) | field;
        self.place_bits = self.place_bits.wrapping_add(field_bits as usize);
        let (start, bytes) = (self.place_bits / 8, (self.buffer << (!self.place_bits % 8)) ^ flip);
        match self.room.get_mut(start..start + 8) {
            Some(word) => word.copy_from_slice(&bytes.to_be_bytes()),
            None => store_first(self.end_bits(), bytes, self.room)?,
        }
        Some(())
    }

    #[inline(always)]
    pub(super) fn end_bits(&self) -> usize {
        self.place_bits.wrapping_add(Self::LAG_BITS)
    }
}

/// Stores the end of `bytes` while fewer than eight are written. Later, the room has run out.
#[cold]
#[inline(never)]
fn store_first(end_bits: usize, bytes: u64, room: &mut [u8]) -> Option<()> {
    let room = room.get_mut(..end_bits.div_ceil(8))?;
    room.copy_from_slice(&bytes.to_be_bytes()[8usize.checked_sub(room.len())?..]);
    Some(())
}
