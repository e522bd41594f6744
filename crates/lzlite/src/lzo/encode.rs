//! Writes LZO1X from one table of positions, taking the first match that it gives.
//!
//! A slot holds the low 16 bits of a position. An older one names a wrong place, which fails to match.

use super::{FIRST_RUN_BIAS, MIDDLE_DISTANCE, NEAR_DISTANCE, WINDOW_BYTES, ZERO_BYTE_WORTH};
use alloc::vec::Vec;
use bitio::lz::short_common_prefix;
use bitio::{Backlog, Error, memory, whole};
use core::hint::select_unpredictable;

/// These are tuned on Calgary and a mix of source, HTML, JSON and machine code.
const MAX_HASH_BITS: u32 = 14;
/// The key's length is chosen again after this much input.
pub(super) const STRETCH_BYTES: usize = 32 << 10;
/// After each 2 to this power bytes with no match, one more is passed over.
pub(super) const PATIENCE_BITS: u32 = 5;
/// Without a bound, data that follows a long stretch of noise would be passed over too.
pub(super) const MAX_GAP_BYTES: usize = 60;
/// How many neighbouring positions are tried before any is passed over.
pub(super) const TRIES: usize = 3;

/// The most that an instruction stores beyond its end.
const SLACK_BYTES: usize = 32;
const END: [u8; 3] = [0x11, 0, 0];

#[derive(Clone, Default)]
pub(super) struct Table(Vec<u16>);

impl whole::Encode for Table {
    fn encode(&mut self, raw: &[u8], packed: &mut Backlog) -> Result<(), Error> {
        let slots =
            memory::scratch(&mut self.0, 1 << MAX_HASH_BITS.min((raw.len() | 1).ilog2() + 3))?;
        let room = packed.try_room(room_bytes(raw.len()))?;
        let size = bitio::dispatch! {
            Avx2(cpu) => super::simd::scan(cpu, slots, raw, room),
            _ => scan(slots, raw, room),
        };
        packed.advance(size);
        Ok(())
    }

    fn max_packed_bytes(&self, raw_bytes: u64) -> Option<u64> {
        Some(max_packed_bytes(raw_bytes))
    }
}

/// The worst is 19 literals, whose count takes two bytes, and a match that saves one.
fn max_packed_bytes(raw_bytes: u64) -> u64 {
    raw_bytes.saturating_add(raw_bytes / 16 + 8)
}

pub(super) fn room_bytes(raw_bytes: usize) -> usize {
    max_packed_bytes(raw_bytes as u64) as usize + SLACK_BYTES
}

/// The first position from which the words of [`TRIES`] positions cannot all be read.
pub(super) fn last_stop(raw: &[u8]) -> usize {
    (raw.len() + 1).saturating_sub(TRIES + 8)
}

/// The multiplier of Fibonacci hashing, shifted so that the bytes after the key fall off the product.
///
/// Time goes by the match, so a longer key is faster. It costs little where matches cover most of the
/// data, as in text, and much where they are scarce, as in machine code or a short input.
pub(super) fn multiplier(matched_bytes: usize, raw_bytes: usize) -> u64 {
    let key_bytes = match raw_bytes {
        ..STRETCH_BYTES => 4,
        _ if matched_bytes < STRETCH_BYTES / 2 => 5,
        _ => 6,
    };
    0x9e37_79b9_7f4a_7c15 << (64 - 8 * key_bytes)
}

#[inline(always)]
fn word_at(bytes: &[u8], position: usize) -> u64 {
    u64::from_le_bytes(bytes[position..position + 8].try_into().expect("eight bytes"))
}

fn scan(slots: &mut [u16], raw: &[u8], room: &mut [u8]) -> usize {
    slots.fill(0);
    assert!(!slots.is_empty());
    let (mask, shift) = (slots.len() - 1, 64 - slots.len().ilog2());
    let mut writer = Writer { room, written: 0 };
    let (mut anchor, mut next, mut matched_bytes) = (0, 0, 0);
    let last_stop = last_stop(raw);
    while next < last_stop {
        let multiplier = multiplier(core::mem::take(&mut matched_bytes), raw.len());
        let slot_of = |word: u64| (word.wrapping_mul(multiplier) >> shift) as usize & mask;
        let stop = last_stop.min(next + STRETCH_BYTES);
        'search: while next < stop {
            let here = &raw[next..next + TRIES + 8];
            let (position, source) = 'tries: {
                for step in 0..TRIES {
                    let (position, word) = (next + step, word_at(here, step));
                    let slot = core::mem::replace(&mut slots[slot_of(word)], position as u16);
                    let distance = usize::from((position as u16).wrapping_sub(slot));
                    let source = position - distance;
                    let difference = (word_at(raw, source) ^ word) as u32;
                    // One branch for both conditions, since neither can be predicted.
                    if difference | u32::from(distance.wrapping_sub(1) >= WINDOW_BYTES) == 0 {
                        break 'tries (position, source);
                    }
                }
                next += TRIES + ((next - anchor) >> PATIENCE_BITS).min(MAX_GAP_BYTES);
                continue 'search;
            };
            next = position + short_common_prefix(&raw[source..], &raw[position..]);
            let back = source.checked_sub(8).map_or(0, |before| {
                let difference = word_at(raw, before) ^ word_at(raw, position - 8);
                (difference.leading_zeros() as usize / 8).min(position - anchor)
            });
            if next < stop {
                let last = &raw[next - 2..next + 7];
                slots[slot_of(word_at(last, 0))] = (next - 2) as u16;
                slots[slot_of(word_at(last, 1))] = (next - 1) as u16;
            }
            writer.literals(&raw[anchor..], position - back - anchor);
            writer.repeat(position - source, next - position + back);
            matched_bytes += next - position;
            anchor = next;
        }
    }
    writer.finish(&raw[anchor..])
}

pub(super) struct Writer<'a> {
    pub room: &'a mut [u8],
    pub written: usize,
}

impl Writer<'_> {
    #[inline(always)]
    fn put(&mut self, bytes: &[u8]) {
        self.room[self.written..self.written + bytes.len()].copy_from_slice(bytes);
        self.written += bytes.len();
    }

    /// An opcode whose length field holds up to `mask`, and the bytes that go on from it.
    #[inline(always)]
    fn opcode(&mut self, tag: usize, mask: usize, field: usize) {
        if field <= mask {
            return self.put(&[(tag | field) as u8]);
        }
        self.put(&[tag as u8]);
        let rest = field - mask - 1;
        (0..rest / ZERO_BYTE_WORTH).for_each(|_| self.put(&[0]));
        self.put(&[(rest % ZERO_BYTE_WORTH + 1) as u8]);
    }

    /// The first `count` of `bytes`. Up to three are announced by the match before them.
    #[inline(always)]
    fn literals(&mut self, bytes: &[u8], count: usize) {
        if count <= 16
            && self.written > 0
            && let Some(bytes) = bytes.first_chunk::<16>()
        {
            let (room, is_run) = (&mut self.room[self.written - 2..self.written + 17], count > 3);
            room[0] |= select_unpredictable(is_run, 0, count as u8);
            room[2] = count.wrapping_sub(3) as u8;
            room[2 + usize::from(is_run)..][..16].copy_from_slice(bytes);
            self.written += count + usize::from(is_run);
            return;
        }
        match (self.written, count) {
            (_, 0) => {}
            (0, ..=238) => self.put(&[(FIRST_RUN_BIAS + count) as u8]),
            (_, ..=3) => self.room[self.written - 2] |= count as u8,
            _ => self.opcode(0, 15, count - 3),
        }
        self.put(&bytes[..count]);
    }

    #[inline(always)]
    fn repeat(&mut self, distance: usize, length: usize) {
        if length <= ZERO_BYTE_WORTH {
            let (bytes, size) = instruction(distance, length);
            self.put(&bytes);
            self.written -= bytes.len() - size;
        } else {
            let (tag, mask, word) = long_form(distance);
            self.opcode(tag, mask, length - 2);
            self.put(&(word as u16).to_le_bytes());
        }
    }

    /// The first `count` of `bytes`, and a match.
    #[inline(never)]
    #[allow(dead_code, reason = "only the kernel needs it")]
    pub(super) fn any_sequence(
        &mut self,
        bytes: &[u8],
        count: usize,
        distance: usize,
        length: usize,
    ) {
        self.literals(bytes, count);
        self.repeat(distance, length);
    }

    /// Writes the last literals and the end, and returns the size of the stream.
    pub(super) fn finish(mut self, literals: &[u8]) -> usize {
        self.literals(literals, literals.len());
        self.put(&END);
        self.written
    }
}

/// For an instruction of three bytes or more: its opcode's tag, its length's mask, and its last two bytes.
#[inline(always)]
fn long_form(distance: usize) -> (usize, usize, usize) {
    let (is_far, beyond) = (distance > MIDDLE_DISTANCE, distance.wrapping_sub(MIDDLE_DISTANCE));
    (
        select_unpredictable(is_far, 16 | beyond >> 11 & 8, 32),
        select_unpredictable(is_far, 7, 31),
        usize::from(((distance - usize::from(!is_far)) << 2) as u16),
    )
}

/// The bytes of a match of up to 255, and how many of them count. All three sizes are worked out, and
/// one is chosen with no branch.
#[inline(always)]
pub(super) fn instruction(distance: usize, length: usize) -> ([u8; 4], usize) {
    let ((tag, mask, word), field) = (long_form(distance), length - 2);
    let is_short = (distance <= NEAR_DISTANCE) & (length <= 8);
    let short = (length - 1) << 5 | word & 0x1c | word << 3 & 0xff00;
    let extended = field.wrapping_sub(mask) << 8 | word << 16;
    let long = tag | select_unpredictable(field > mask, extended, field | word << 8);
    let size = 3 + usize::from(field > mask) - usize::from(is_short);
    ((select_unpredictable(is_short, short, long) as u32).to_le_bytes(), size)
}
