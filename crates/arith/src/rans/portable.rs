//! rANS one state at a time: the definition of the format, and the kernels' safe twin.
//!
//! A byte that owns `start..start + size` of the total turns state `x` into
//! `x / size * TOTAL + start + x % size`. The decoder finds the byte from `x % TOTAL` and undoes
//! that. Before a state would pass 2^28 the encoder moves its low 16 bits to the stream, and the
//! decoder takes them back when the state falls below `MIN_STATE`.

use super::{Frequencies, MIN_STATE, TOTAL, TOTAL_BITS, WORD_BYTES};
use crate::frequencies::Entry;
use alloc::boxed::Box;
use core::array::from_fn;
use core::hint::select_unpredictable;

/// With these bits, a reciprocal rounded up gives the exact quotient of 28 bits by 12.
const RECIPROCAL_BITS: u32 = 40;

#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    reciprocal: u64,
    /// States from this one up give a word first.
    limit: u32,
    start: u16,
    /// `TOTAL - size`, since `q * TOTAL + start + (x - q * size)` is `x + start + q * others`.
    others: u16,
}

/// The step of each byte.
pub(super) type Steps = [Step; 256];

impl Step {
    fn new(entry: &Entry) -> Self {
        Self {
            reciprocal: (1u64 << RECIPROCAL_BITS).div_ceil(entry.size.into()),
            limit: u32::from(entry.size) << 16,
            start: entry.start,
            others: TOTAL as u16 - entry.size,
        }
    }

    /// Offers a word to `place`, and returns whether it is wanted.
    #[inline(always)]
    fn encode(&self, state: &mut u32, place: &mut [u8; WORD_BYTES]) -> bool {
        *place = (*state as u16).to_le_bytes();
        let gives = *state >= self.limit;
        let kept = select_unpredictable(gives, *state >> 16, *state);
        let quotient = ((u64::from(kept) * self.reciprocal) >> RECIPROCAL_BITS) as u32;
        *state = kept + u32::from(self.start) + quotient * u32::from(self.others);
        gives
    }
}

pub(super) fn steps(table: &Frequencies) -> Steps {
    let mut steps = [Step::default(); 256];
    table.entries().iter().for_each(|entry| steps[usize::from(entry.byte)] = Step::new(entry));
    steps
}

/// Encodes whole rounds, last first, with the words at the end of `room`. Returns where they start,
/// or `None` if they do not fit. A kernel may also give up when less than a word for each state is
/// left.
pub(super) fn encode<const N: usize>(
    steps: &Steps,
    rounds: &[[u8; N]],
    states: &mut [u32; N],
    room: &mut [u8],
) -> Option<usize> {
    let (mut local, mut position) = (*states, room.len());
    for round in rounds.iter().rev() {
        let window = room.get_mut(position.checked_sub(N * WORD_BYTES)?..position)?;
        let (window, mut free) = (window.as_chunks_mut().0.first_chunk_mut::<N>()?, N);
        for (state, &byte) in local.iter_mut().zip(round).rev() {
            free -=
                usize::from(steps[usize::from(byte)].encode(state, &mut window[(free - 1) % N]));
        }
        position -= (N - free) * WORD_BYTES;
    }
    *states = local;
    Some(position)
}

/// Encodes the part of a round that ends a block.
pub(super) fn encode_rest(
    table: &Frequencies,
    rest: &[u8],
    states: &mut [u32],
    room: &mut [u8],
) -> Option<usize> {
    let (entries, mut position) = (table.entries(), room.len());
    for (state, &byte) in states.iter_mut().zip(rest).rev() {
        let entry = &entries[entries.partition_point(|entry| entry.byte < byte)];
        let gives = Step::new(entry).encode(state, room[..position].last_chunk_mut()?);
        position -= usize::from(gives) * WORD_BYTES;
    }
    Some(position)
}

/// What the decoder needs of one value of `x % TOTAL`. From the top: 12 bits of size, 12 of offset
/// within the span, and the byte.
fn slot(entry: &Entry, offset: u32) -> u32 {
    u32::from(entry.size) << 20 | offset << 8 | u32::from(entry.byte)
}

/// Most spans are filled in one go, of this many slots, and the next writes over the surplus.
const FILL_SLOTS: usize = 16;

/// The slot of each point.
#[derive(Clone)]
pub(super) struct Slots([u32; TOTAL + FILL_SLOTS]);

impl Slots {
    pub(super) fn blank() -> Box<Self> {
        Box::new(Self([0; _]))
    }

    /// Those of `table`, in memory that is `kept` for the next.
    pub(super) fn refill<'a>(kept: &'a mut Option<Box<Self>>, table: &Frequencies) -> &'a Self {
        let slots = kept.get_or_insert_with(Self::blank);
        slots.fill(table);
        slots
    }

    /// The table must have several entries, so that each size fits its 12 bits.
    pub(super) fn fill(&mut self, table: &Frequencies) {
        crate::with_best_instructions(
            #[inline(always)]
            || {
                for entry in table.entries() {
                    let mut run: [u32; FILL_SLOTS] = from_fn(|offset| slot(entry, offset as u32));
                    let (mut start, end) = (usize::from(entry.start), entry.start + entry.size);
                    loop {
                        self.0[start % TOTAL..][..FILL_SLOTS].copy_from_slice(&run);
                        start += FILL_SLOTS;
                        if start >= end.into() {
                            break;
                        }
                        run = run.map(|slot| slot.wrapping_add((FILL_SLOTS as u32) << 8));
                    }
                }
            },
        );
    }

    #[inline(always)]
    pub(super) fn of(&self, state: u32) -> u32 {
        self.0[state as usize % TOTAL]
    }
}

/// Undoes the byte of `slot`, and returns whether the state took `word`.
#[inline(always)]
fn undo(slot: u32, state: &mut u32, word: [u8; WORD_BYTES]) -> bool {
    let undone = (slot >> 20) * (*state >> TOTAL_BITS) + (slot >> 8) % TOTAL as u32;
    let refilled = undone << 16 | u32::from(u16::from_le_bytes(word));
    *state = select_unpredictable(undone < MIN_STATE, refilled, undone);
    undone < MIN_STATE
}

/// Decodes whole rounds. Returns how many bytes of `words` it used, or `None` if they run out. A
/// kernel may also give up when less than a word for each state is left.
pub(super) fn decode<const N: usize>(
    slots: &Slots,
    words: &[u8],
    states: &mut [u32; N],
    rounds: &mut [[u8; N]],
) -> Option<usize> {
    let (mut local, mut position) = (*states, 0);
    for round in rounds {
        let (window, mut used) = (words.get(position..)?.as_chunks().0.first_chunk::<N>()?, 0);
        for (state, byte) in local.iter_mut().zip(round) {
            let slot = slots.of(*state);
            used += usize::from(undo(slot, state, window[used % N]));
            *byte = slot as u8;
        }
        position += used * WORD_BYTES;
    }
    *states = local;
    Some(position)
}

/// Decodes the part of a round that ends a block.
pub(super) fn decode_rest(
    table: &Frequencies,
    words: &[u8],
    states: &mut [u32],
    rest: &mut [u8],
) -> Option<usize> {
    let (entries, mut position) = (table.entries(), 0);
    for (state, byte) in states.iter_mut().zip(rest) {
        let point = (*state % TOTAL as u32) as u16;
        let entry = &entries[entries.partition_point(|entry| entry.start <= point) - 1];
        let word = *words.get(position..)?.first_chunk()?;
        let takes = undo(slot(entry, (point - entry.start).into()), state, word);
        (*byte, position) = (entry.byte, position + usize::from(takes) * WORD_BYTES);
    }
    Some(position)
}
