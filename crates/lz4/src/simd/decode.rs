//! The twin of the decoder's `short_sequences`.
//!
//! The loop runs at the speed of one chain: load a token, shift it, add it to the input pointer. The
//! safe twin's checks crowd that chain.
//!
//! The narrow form branches on whether a match is extended, and keeps the chain shortest. The wide
//! form counts the extension by arithmetic (1 added to a token carries just if it has one) and copies 64 bytes, which is half again as fast on markup,
//! where that branch is a toss-up, and a quarter slower on prose. Each stretch of input takes the form
//! that suits the one before. Both keep so far from the buffers' ends that any sequence with at most
//! one extension byte a field is safe. The last form is the narrow one with checks, for the rest.

use super::{copy_steps, opaque, opaque_count};
use crate::decode::{Cursor, Past};
use crate::sequence::{FULL_BYTE, FULL_NIBBLE, MIN_MATCH_BYTES};
use bitio::cpu::cold_path;
use bitio::lz::{SLACK_BYTES, copy_match_with_slack};
use core::hint::select_unpredictable;
use core::{ptr, slice};

const STRETCH_BYTES: usize = 4096;
/// The wide form is taken where the output is this many times the input. Tuned on Calgary and a mix
/// of source, HTML, JSON and machine code.
const WIDE_RATIO: usize = 3;
const NARROW: usize = 32;
const WIDE: usize = 64;
const _: () = assert!(NARROW == SLACK_BYTES && NARROW >= MIN_MATCH_BYTES + FULL_NIBBLE);

/// The counts at which a second extension byte follows.
const LONG_LITERAL_BYTES: usize = FULL_NIBBLE + FULL_BYTE;
const LONG_MATCH_BYTES: usize = MIN_MATCH_BYTES + FULL_NIBBLE + FULL_BYTE;
/// The input and the output that a turn may touch with no check.
const FAR_MARGINS: (usize, usize) =
    (2 + LONG_LITERAL_BYTES + WIDE, LONG_LITERAL_BYTES + LONG_MATCH_BYTES + WIDE);
/// A token, 14 literals, a distance and an extension byte; 14 literals and one copy.
const NEAR_MARGINS: (usize, usize) = (FULL_NIBBLE + 3, FULL_NIBBLE - 1 + NARROW);

/// Decodes valid sequences with at most one extension byte a field, while both buffers have slack.
#[inline(always)]
pub(crate) fn short_sequences(
    packed: &[u8],
    past: Past<'_>,
    raw: &mut [u8],
    mut at: Cursor,
) -> Cursor {
    // The room may be the size of the data, and then it is a first guess.
    let mut is_wide = (raw.len() - at.written) / WIDE_RATIO >= packed.len() - at.read;
    let (read_end, written_end) = ends(packed, raw, FAR_MARGINS);
    while at.read < read_end && at.written < written_end {
        let (start, ends) = (at, (read_end.min(at.read + STRETCH_BYTES), written_end));
        // SAFETY: the ends are at most those of the far margins, and `at` is before them.
        at = unsafe {
            match is_wide {
                true => stretch::<WIDE, false>(packed, past, raw, at, ends),
                false => stretch::<NARROW, false>(packed, past, raw, at, ends),
            }
        };
        if at.read < ends.0 && at.written < ends.1 {
            return at;
        }
        is_wide = at.written - start.written >= WIDE_RATIO * STRETCH_BYTES;
    }
    let ends = ends(packed, raw, NEAR_MARGINS);
    if at.read < ends.0 && at.written < ends.1 {
        // SAFETY: the ends are those of the near margins, and `at` is before them.
        at = unsafe { stretch::<NARROW, true>(packed, past, raw, at, ends) };
    }
    at
}

/// The first offsets that do not have these margins after them.
#[inline(always)]
fn ends(packed: &[u8], raw: &[u8], margins: (usize, usize)) -> (usize, usize) {
    (packed.len().saturating_sub(margins.0 - 1), raw.len().saturating_sub(margins.1 - 1))
}

/// # Safety
/// `at` must be before `ends`, which must leave the near margins if `CHECKED`, or else the far ones.
#[inline(always)]
unsafe fn stretch<const COPY: usize, const CHECKED: bool>(
    packed: &[u8],
    past: Past<'_>,
    raw: &mut [u8],
    at: Cursor,
    ends: (usize, usize),
) -> Cursor {
    let (packed, raw) = (packed.as_ptr_range(), raw.as_mut_ptr_range());
    // SAFETY: each turn starts with the margins after `input` and `output`. The near ones cover short
    // literals and the first copy of a match; for more, either the far ones hold or `CHECKED` looks.
    // A match's source is read only when it lies from `raw.start` to its destination, so it has all
    // the room that the destination has, or when `Past` has given it with its slack.
    unsafe {
        let (mut input, input_end) = (packed.start.add(at.read), packed.start.add(ends.0));
        let (mut output, output_end) = (raw.start.add(at.written), raw.start.add(ends.1));
        while input < input_end && output < output_end {
            let token = usize::from(*input);
            let (mut literals, nibble) = (token >> 4, token & 15);
            let distance_at = |fields: *const u8| usize::from(u16::from_le_bytes(*fields.cast()));
            let length_at = |fields: *const u8| {
                let extension = usize::from(*fields.add(2));
                MIN_MATCH_BYTES + nibble + select_unpredictable(nibble == FULL_NIBBLE, extension, 0)
            };

            let fields = if literals != FULL_NIBBLE {
                ptr::copy_nonoverlapping(input.add(1), output, 16);
                let (fields, position) = (input.add(1).add(literals), output.add(literals));
                let (length, is_short, skip) = match COPY {
                    WIDE => (length_at(fields), length_at(fields) <= WIDE, (token + 1) >> 4),
                    _ => (MIN_MATCH_BYTES + nibble, nibble != FULL_NIBBLE, literals),
                };
                if is_short
                    && let (source, false) = position.addr().overflowing_sub(distance_at(fields))
                    && opaque_count(length) <= distance_at(fields)
                    && let source = opaque(position.with_addr(source))
                    && source >= raw.start
                {
                    ptr::copy(source, position, COPY);
                    (input, output) =
                        (opaque(opaque(input.add(3)).add(skip)), position.add(length));
                    continue;
                }
                cold_path();
                fields
            } else {
                cold_path();
                literals += usize::from(*input.add(1));
                let lacks_room = CHECKED
                    && (2 + literals + WIDE > packed.end.offset_from_unsigned(input)
                        || literals + WIDE > raw.end.offset_from_unsigned(output));
                if literals == LONG_LITERAL_BYTES || lacks_room {
                    break;
                }
                copy_steps::<WIDE>(input.add(2), output, literals);
                input.add(2).add(literals)
            };

            let (position, distance) = (output.add(literals), distance_at(fields));
            let (length, before) = (length_at(fields), position.offset_from_unsigned(raw.start));
            let lacks_room = CHECKED && length + NARROW > raw.end.offset_from_unsigned(position);
            if length == LONG_MATCH_BYTES || lacks_room {
                break;
            } else if distance.wrapping_sub(1) >= before {
                let Some(source) = past.with_slack(distance, before, length) else { break };
                copy_steps::<NARROW>(source.as_ptr(), position, length);
            } else if !CHECKED && distance >= length.min(WIDE) {
                copy_steps::<WIDE>(position.sub(distance), position, length);
            } else {
                let span_bytes = distance + length + SLACK_BYTES;
                let span = slice::from_raw_parts_mut(position.sub(distance), span_bytes);
                copy_match_with_slack(span, distance, distance, length);
            }
            input = fields.add(2 + usize::from(nibble == FULL_NIBBLE));
            output = position.add(length);
        }
        let read = input.offset_from_unsigned(packed.start);
        Cursor { read, written: output.offset_from_unsigned(raw.start) }
    }
}
