//! Decodes whole sequences.
//!
//! Most sequences are short, and what they cost is the branches on their lengths, which no CPU can
//! predict. So where neither length is extended, [`short_sequences`] does not look at them. It copies
//! 16 bytes for the literals and 18 for the match, and lets the next copy overwrite the surplus. Such a
//! copy loads before it stores, so it is right for any match that does not overlap itself.
//!
//! Any other sequence, and any near the end of a buffer, takes one turn of [`whole_sequence`].

use super::{Past, Target, copy_exactly};
use crate::sequence::{FULL_BYTE, FULL_NIBBLE, MIN_MATCH_BYTES};
use bitio::cpu::cold_path;
use bitio::lz::{self, SLACK_BYTES};
use core::hint::select_unpredictable;

const LITERAL_COPY_BYTES: usize = 16;
const MATCH_COPY_BYTES: usize = MIN_MATCH_BYTES + FULL_NIBBLE - 1;
/// A token, 14 literals, a distance and one extension byte.
const INPUT_MARGIN_BYTES: usize = 1 + (FULL_NIBBLE - 1) + 2 + 1;
const OUTPUT_MARGIN_BYTES: usize = (FULL_NIBBLE - 1) + MATCH_COPY_BYTES;
/// A longer match that overlaps itself is copied faster by doubling.
const MAX_REPEAT_BYTES: usize = 1024;
const _: () = assert!(LITERAL_COPY_BYTES < INPUT_MARGIN_BYTES);

/// Decodes sequences until one is cut, does not fit or is invalid. Returns the bytes of the others.
#[inline]
pub(super) fn run(packed: &[u8], target: &mut Target<'_>) -> usize {
    let Target { past, ref mut raw, written } = *target;
    let (raw, mut at) = (&mut **raw, Cursor { read: 0, written });
    // As a function's argument, the kernel would be compiled apart, without the CPU's instructions.
    macro_rules! alternate {
        ($short:expr) => {
            loop {
                at = $short;
                let Some(next) = whole_sequence(packed, past, raw, at) else { break at };
                at = next;
            }
        };
    }
    let cursor = bitio::dispatch! {
        Avx2(cpu) => cpu.run(
            #[inline(always)]
            move || alternate!(crate::simd::decode::short_sequences(packed, past, raw, at)),
        ),
        Neon(_) => alternate!(crate::simd::decode::short_sequences(packed, past, raw, at)),
        _ => alternate!(short_sequences(packed, raw, at)),
    };
    target.written = cursor.written;
    cursor.read
}

/// How much of each buffer is done.
#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    pub read: usize,
    pub written: usize,
}

#[inline(always)]
fn short_sequences(packed: &[u8], raw: &mut [u8], at: Cursor) -> Cursor {
    let Some(last_written) = raw.len().checked_sub(OUTPUT_MARGIN_BYTES) else { return at };
    let (mut rest, mut written) = (&packed[at.read..], at.written);
    while let Some(fields) = rest.first_chunk::<INPUT_MARGIN_BYTES>()
        && written <= last_written
    {
        let token = usize::from(fields[0]);
        let (literals, nibble) = (token >> 4, token & 15);
        if literals == FULL_NIBBLE {
            cold_path();
            break;
        }
        raw[written..written + LITERAL_COPY_BYTES].copy_from_slice(&fields[1..=LITERAL_COPY_BYTES]);
        let distance =
            usize::from(u16::from_le_bytes([fields[literals + 1], fields[literals + 2]]));
        let (position, length) = (written + literals, MIN_MATCH_BYTES + nibble);
        let Some(source) = position.checked_sub(distance) else { break };
        if nibble != FULL_NIBBLE && length <= distance {
            let span = &mut raw[source..position + MATCH_COPY_BYTES];
            span.copy_within(..MATCH_COPY_BYTES, distance);
            (rest, written) = (&rest[3..][literals..], position + length);
            continue;
        }
        cold_path();
        let is_extended = nibble == FULL_NIBBLE;
        let extension = select_unpredictable(is_extended, fields[literals + 3].into(), 0);
        let length = length + extension;
        if extension == FULL_BYTE || distance == 0 || position + length + SLACK_BYTES > raw.len() {
            break;
        }
        lz::copy_match_with_slack(raw, position, distance, length);
        (rest, written) = (&rest[3 + literals + usize::from(is_extended)..], position + length);
    }
    Cursor { read: packed.len() - rest.len(), written }
}

#[inline(always)]
fn whole_sequence(packed: &[u8], past: Past<'_>, raw: &mut [u8], at: Cursor) -> Option<Cursor> {
    let (&token, mut rest) = packed.get(at.read..)?.split_first()?;
    let literals = extend(token >> 4, &mut rest)?;
    let (distance, mut after) = rest.get(literals..)?.split_first_chunk()?;
    let distance = usize::from(u16::from_le_bytes(*distance));
    let length = extend(token & 15, &mut after)? + MIN_MATCH_BYTES;
    let position = at.written + literals;
    let spare_bytes = raw.len().checked_sub(position)?.checked_sub(length)?;
    if distance == 0 || distance > position + past.len() {
        return None;
    }
    copy_loosely(&mut raw[at.written..], rest, literals);
    if distance > position {
        match past.stretch(distance - position) {
            stretch if length <= stretch.len() => {
                copy_loosely(&mut raw[position..], stretch, length);
            }
            _ => copy_exactly(past, raw, position, distance, length),
        }
    } else if length <= distance {
        let (before, room) = raw.split_at_mut(position);
        copy_loosely(room, &before[position - distance..], length);
    } else if spare_bytes >= SLACK_BYTES && length < MAX_REPEAT_BYTES {
        lz::copy_match_with_slack(raw, position, distance, length);
    } else {
        lz::copy_match(raw, position, distance, length);
    }
    Some(Cursor { read: packed.len() - after.len(), written: position + length })
}

/// Adds its extension bytes to a nibble. Gives up on a count that no buffer could hold.
#[inline(always)]
fn extend(nibble: u8, rest: &mut &[u8]) -> Option<usize> {
    let mut count = usize::from(nibble);
    let mut goes_on = count == FULL_NIBBLE;
    while goes_on {
        let byte = usize::from(*rest.split_off_first()?);
        count += byte;
        goes_on = byte == FULL_BYTE;
        if goes_on && count > isize::MAX as usize {
            return None;
        }
    }
    Some(count)
}

/// Copies `count` bytes, and perhaps some after them.
#[inline(always)]
fn copy_loosely(to: &mut [u8], from: &[u8], count: usize) {
    if count <= 16
        && let (Some(to), Some(from)) = (to.first_chunk_mut::<16>(), from.first_chunk())
    {
        *to = *from;
    } else if count <= 64
        && let (Some(to), Some(from)) = (to.first_chunk_mut::<64>(), from.first_chunk())
    {
        *to = *from;
    } else {
        to[..count].copy_from_slice(&from[..count]);
    }
}
