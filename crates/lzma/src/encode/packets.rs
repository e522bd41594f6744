//! Codes the packets that a parser has chosen.

use super::range::Decisions;
use crate::model::{
    ALIGN_BITS, Distances, END_MARKER, FIRST_DIRECT_SLOT, FIRST_FOOTER_SLOT, LENGTH_STATES,
    Lengths, MIN_LENGTH, Model, reversed, slot_of, slot_range,
};

/// A stretch of input and where to copy it from. Whether that is a rep is left to the coder, so a
/// packet stays right when LZMA2 resets the model between parsing and coding.
#[derive(Clone, Copy, Default)]
pub(super) struct Packet {
    pub length: u32,
    pub distance: u32,
}

impl Packet {
    /// One byte is a short rep if its distance is the latest, and otherwise a literal.
    pub(super) const LITERAL: Self = Self { length: 1, distance: END_MARKER };
    pub(super) const END: Self = Self { length: MIN_LENGTH as u32, distance: END_MARKER };
}

/// The reps after a packet at `distance`, which was at `index` among them, or at 3 if it is new.
#[inline(always)]
pub(super) fn promote(reps: [u32; 4], index: usize, distance: u32) -> [u32; 4] {
    let moved = |to: usize| core::hint::select_unpredictable(index >= to, reps[to - 1], reps[to]);
    [distance, moved(1), moved(2), moved(3)]
}

/// Codes `packet`, which stands for the bytes at `position`.
#[inline(always)]
pub(super) fn encode(
    coder: &mut Decisions<'_>,
    model: &mut Model,
    bytes: &[u8],
    position: usize,
    Packet { length, distance }: Packet,
) {
    let (state, reps) = (model.state, model.reps);
    let position_state = model.contexts.position_state(position);
    let kinds = &mut model.packets.kinds[state.index()];
    if length == 1 && distance != reps[0] {
        coder.bit(&mut kinds.is_match[position_state], false);
        let previous = bytes.get(position.wrapping_sub(1)).map_or(0, |&byte| byte);
        let trees = &mut model.literals[model.contexts.literal(position, previous)];
        let expected = (!state.follows_literal()).then(|| bytes[position - 1 - reps[0] as usize]);
        coder.literal(trees, bytes[position], expected);
        model.state = state.after_literal();
        return;
    }
    coder.bit(&mut kinds.is_match[position_state], true);
    let is_same = |index: usize| u32::from(reps[index] == distance) << index;
    let same = is_same(0) | is_same(1) | is_same(2) | is_same(3);
    if same == 0 {
        coder.bit(&mut kinds.is_rep, false);
        encode_length(coder, &mut model.packets.match_lengths, position_state, length);
        encode_distance(coder, &mut model.packets.distances, length, distance);
        (model.state, model.reps) = (state.after_match(), promote(reps, 3, distance));
        return;
    }
    let index = same.trailing_zeros() as usize;
    coder.bit(&mut kinds.is_rep, true);
    coder.bit(&mut kinds.is_past[0], index > 0);
    if index == 0 {
        coder.bit(&mut kinds.is_long[position_state], length > 1);
        if length == 1 {
            model.state = state.after_short_rep();
            return;
        }
    } else {
        coder.bit(&mut kinds.is_past[1], index > 1);
        if index > 1 {
            coder.bit(&mut kinds.is_past[2], index > 2);
        }
    }
    encode_length(coder, &mut model.packets.rep_lengths, position_state, length);
    (model.state, model.reps) = (state.after_rep(), promote(reps, index, distance));
}

#[inline(always)]
fn encode_length(
    coder: &mut Decisions<'_>,
    lengths: &mut Lengths,
    position_state: usize,
    length: u32,
) {
    let value = length - MIN_LENGTH as u32;
    coder.bit(&mut lengths.is_past[0], value >= 8);
    if value < 8 {
        return coder.tree(&mut lengths.low[position_state], 3, value);
    }
    coder.bit(&mut lengths.is_past[1], value >= 16);
    if value < 16 {
        coder.tree(&mut lengths.middle[position_state], 3, value - 8);
    } else {
        coder.tree(&mut lengths.high, 8, value - 16);
    }
}

#[inline(always)]
fn encode_distance(
    coder: &mut Decisions<'_>,
    distances: &mut Distances,
    length: u32,
    distance: u32,
) {
    let (slot, length_state) = (slot_of(distance), length as usize - MIN_LENGTH);
    coder.tree(&mut distances.slots[length_state.min(LENGTH_STATES - 1)], 6, slot);
    if slot >= FIRST_DIRECT_SLOT {
        coder.direct(slot_range(slot).1 - ALIGN_BITS, distance >> ALIGN_BITS);
        coder.tree(&mut distances.align, ALIGN_BITS, reversed(distance, ALIGN_BITS));
    } else if slot >= FIRST_FOOTER_SLOT {
        let (tree, bits) = ((slot - FIRST_FOOTER_SLOT) as usize, slot_range(slot).1);
        coder.tree(&mut distances.footers[tree], bits, reversed(distance, bits));
    }
}
