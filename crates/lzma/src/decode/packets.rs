//! The loop that turns packets into output.

use super::range::{Interval, Kernel, RangeDecoder, VIEW_BYTES};
use crate::model::{
    ALIGN_BITS, Distances, END_MARKER, FIRST_DIRECT_SLOT, FIRST_FOOTER_SLOT, LENGTH_STATES,
    Lengths, MAX_LENGTH, MIN_LENGTH, Model, reversed, slot_range,
};
use bitio::cpu::{cold_path, prefetch};
use bitio::lz::{self, View};

/// How far past its goal the loop may write: it never cuts a match.
pub(super) const OVERRUN_BYTES: usize = MAX_LENGTH + lz::SLACK_BYTES;

/// Why the loop stopped.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stop {
    /// It reached the goal, or the last packet that it was allowed.
    Paused,
    EndMarker,
    /// A match starts before the output or the dictionary does.
    TooFar,
}

/// The output, and how far to take it.
pub(super) struct Target<'a> {
    /// It has `OVERRUN_BYTES` of room past the goal.
    pub view: View<'a>,
    /// No packet starts at or past this position.
    pub goal: usize,
    /// What turns a position in the view into one in the stream, in the low bits that matter.
    pub phase: usize,
    pub dictionary_bytes: u32,
}

/// Decodes the packets that start within `..=last_start` of `packed`, which has `VIEW_BYTES` from
/// there on. Returns how much of it was read.
///
/// Unless the kernel learns, it only measures one packet, and changes nothing that is kept.
#[inline(always)]
pub(super) fn decode<K: Kernel>(
    kernel: K,
    model: &mut Model,
    saved_interval: &mut Interval,
    packed: &[u8],
    last_start: usize,
    target: &mut Target<'_>,
) -> (usize, Stop) {
    let (packets, literals, contexts) =
        (&mut model.packets, &mut model.literals[..], model.contexts);
    let (mut state, mut reps, mut interval) = (model.state, model.reps, *saved_interval);
    let (goal, phase, dictionary_bytes) = (target.goal, target.phase, target.dictionary_bytes);
    let (older, raw, mut position) =
        (target.view.older, &mut *target.view.bytes, target.view.position);
    // What a literal needs is worked out before it is known that one comes, which is a branch that
    // is often mispredicted.
    let mut trees =
        &mut literals[contexts.literal(position + phase, byte_back(older, raw, position, 0))];
    let mut expected = byte_back(older, raw, position, reps[0]);
    let (mut rest, mut stop) = (&packed[..last_start + VIEW_BYTES], Stop::Paused);

    while position < goal
        && let Some(bytes) = rest.first_chunk()
    {
        let mut decoder =
            RangeDecoder { range: interval.range, code: interval.code, bytes, read_bytes: 0 };
        let position_state = contexts.position_state(position + phase);
        let kinds = &mut packets.kinds[state.index()];
        if !decoder.flag(kernel, &mut kinds.is_match[position_state]) {
            let byte = if state.follows_literal() {
                !kernel.walk::<8, _>(&mut decoder, trees, 1) as u8
            } else {
                !kernel.walk_against(&mut decoder, trees, !expected) as u8
            };
            (interval, rest) = (decoder.interval(), &rest[decoder.read_bytes % VIEW_BYTES..]);
            if !K::LEARNS {
                break;
            }
            raw[position] = byte;
            (position, state) = (position + 1, state.after_literal());
            trees = &mut literals[contexts.literal(position + phase, byte)];
            continue;
        }

        let length = if !decoder.flag(kernel, &mut kinds.is_rep) {
            let (length, length_state) =
                length(kernel, &mut decoder, &mut packets.match_lengths, position_state);
            let distance =
                distance(kernel, &mut decoder, &mut packets.distances, length_state, |nearly| {
                    prefetch(raw, position.wrapping_sub(nearly as usize).wrapping_sub(8));
                });
            (reps, state) = ([distance, reps[0], reps[1], reps[2]], state.after_match());
            length
        } else {
            let [a, b, c, d] = reps;
            let mut is_long = true;
            if !decoder.flag(kernel, &mut kinds.is_past[0]) {
                is_long = decoder.flag(kernel, &mut kinds.is_long[position_state]);
            } else if !decoder.flag(kernel, &mut kinds.is_past[1]) {
                reps = [b, a, c, d];
            } else if !decoder.flag(kernel, &mut kinds.is_past[2]) {
                reps = [c, a, b, d];
            } else {
                reps = [d, a, b, c];
            }
            if is_long {
                state = state.after_rep();
                length(kernel, &mut decoder, &mut packets.rep_lengths, position_state).0
            } else {
                state = state.after_short_rep();
                1
            }
        };
        (interval, rest) = (decoder.interval(), &rest[decoder.read_bytes % VIEW_BYTES..]);
        if !K::LEARNS {
            break;
        }

        let distance = reps[0] as usize;
        if reps[0] >= dictionary_bytes {
            cold_path();
            stop = if reps[0] == END_MARKER { Stop::EndMarker } else { Stop::TooFar };
            break;
        } else if distance < position {
            lz::copy_match_with_slack(raw, position, distance + 1, length);
            expected = raw[position + length - 1 - distance];
        } else if distance - position < older.len() {
            View { older, bytes: raw, position }.copy_match(position, distance + 1, length);
            expected = byte_back(older, raw, position + length, reps[0]);
        } else {
            cold_path();
            stop = Stop::TooFar;
            break;
        }
        position += length;
        trees = &mut literals[contexts.literal(position + phase, raw[position - 1])];
    }

    if K::LEARNS {
        (model.state, model.reps, *saved_interval) = (state, reps, interval);
        target.view.position = position;
    }
    (last_start + VIEW_BYTES - rest.len(), stop)
}

/// The byte at `distance`, or 0 before the start of the output.
#[inline(always)]
fn byte_back(older: &[u8], raw: &[u8], position: usize, distance: u32) -> u8 {
    let index = position.wrapping_sub(distance as usize).wrapping_sub(1);
    raw.get(index).or_else(|| older.get(older.len().wrapping_add(index))).map_or(0, |&byte| byte)
}

/// A length, and its length state. For most, that is known before the length is.
#[inline(always)]
fn length(
    kernel: impl Kernel,
    decoder: &mut RangeDecoder<'_>,
    lengths: &mut Lengths,
    position_state: usize,
) -> (usize, usize) {
    if !decoder.flag(kernel, &mut lengths.is_past[0]) {
        let value = decoder.field::<3, _>(kernel, &mut lengths.low[position_state]) as usize;
        return (MIN_LENGTH + value, value.min(LENGTH_STATES - 1));
    }
    let value = if !decoder.flag(kernel, &mut lengths.is_past[1]) {
        8 + decoder.field::<3, _>(kernel, &mut lengths.middle[position_state])
    } else {
        16 + decoder.field::<8, _>(kernel, &mut lengths.high)
    };
    (MIN_LENGTH + value as usize, LENGTH_STATES - 1)
}

/// A far distance is told to `foresee` before its last bits are known.
#[inline(always)]
fn distance(
    kernel: impl Kernel,
    decoder: &mut RangeDecoder<'_>,
    distances: &mut Distances,
    length_state: usize,
    foresee: impl FnOnce(u32),
) -> u32 {
    let slot = decoder.field::<6, _>(kernel, &mut distances.slots[length_state]);
    if slot < FIRST_FOOTER_SLOT {
        return slot;
    }
    let (first, bits) = slot_range(slot);
    if slot < FIRST_DIRECT_SLOT {
        let tree = &mut distances.footers[(slot - FIRST_FOOTER_SLOT) as usize];
        return first | reversed(decoder.short_field(kernel, tree, bits), bits);
    }
    let nearly = first | decoder.direct(bits - ALIGN_BITS) << ALIGN_BITS;
    foresee(nearly);
    nearly | reversed(decoder.field::<ALIGN_BITS, _>(kernel, &mut distances.align), ALIGN_BITS)
}
