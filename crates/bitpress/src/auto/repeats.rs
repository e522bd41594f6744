//! Finds long repeats in a window of many megabytes, in a few instructions a byte.
//!
//! A rolling hash covers the last 32 bytes. Where its top five bits are zero is an *anchor*: one
//! place in 32, chosen by content, so both copies of a repeat have the same ones. Only anchors go
//! in the table. A hit is checked against the bytes, and grown both ways.

use super::copies::{Copy, MIN_LENGTH, STEP_BYTES};
use crate::parallel::gear::{self, SPAN_BYTES};
use bitio::lz::{History, common_prefix};
use bitio::{Error, memory};

const ANCHOR_BITS: u32 = 5;

#[derive(Clone, Debug, Default)]
pub(super) struct Finder {
    history: History,
    window_bytes: usize,
    /// For each hash, the low 32 bits of the offset just past its last anchor.
    slots: Vec<u32>,
    slot_bits: u32,
}

impl Finder {
    /// Begins a stream of at most `size_bytes`, where a small one gets a small table.
    pub(super) fn start(&mut self, window_bytes: usize, size_bytes: usize) -> Result<(), Error> {
        self.window_bytes = window_bytes;
        self.history.start(window_bytes, STEP_BYTES, usize::MAX);
        self.slot_bits = (window_bytes.min(size_bytes) >> ANCHOR_BITS).max(2).ilog2();
        let count = 1 << self.slot_bits;
        if let Some(used) = self.slots.get_mut(..count) {
            used.fill(0);
        }
        memory::scratch(&mut self.slots, count).map(drop)
    }

    /// Adds the repeats of `raw`, which starts at `offset`, to `copies`.
    pub(super) fn find(
        &mut self,
        raw: &[u8],
        offset: u64,
        copies: &mut Vec<Copy>,
    ) -> Result<(), Error> {
        let view = self.history.view(0)?;
        let parts = [view.older, &*view.bytes, raw];
        let (mut next, mut covered, mut hash) = (0, 0, 0);
        while let Some(count) = raw[next..].iter().position(|&byte| {
            hash = gear::roll(hash, byte);
            hash >> (u64::BITS - ANCHOR_BITS) == 0
        }) {
            next += count + 1;
            let slot =
                &mut self.slots[(hash << ANCHOR_BITS >> (u64::BITS - self.slot_bits)) as usize];
            let here = (offset + next as u64) as u32;
            let distance = here.wrapping_sub(std::mem::replace(slot, here)) as usize;
            let reach = (offset + next as u64).min(self.window_bytes as u64) as usize;
            // Within a repeat, anchors are still entered, for a later one to find the nearer copy.
            if next < covered + SPAN_BYTES || !(1..=reach).contains(&distance) {
                continue;
            }
            let (before, after) = around(parts, next, distance);
            let pairs = before.iter().rev().zip(raw[covered..next].iter().rev());
            let back = pairs.take_while(|(a, b)| a == b).count();
            if back < SPAN_BYTES.min(before.len()) {
                continue;
            }
            let length = back + common_prefix(after, &raw[next..]);
            if length >= MIN_LENGTH {
                let copy = Copy { start: next - back, length, distance };
                covered = copy.end();
                match copies.last_mut() {
                    Some(last) if (last.end(), last.distance) == (copy.start, distance) => {
                        last.length += length;
                    }
                    _ => memory::extend_within(copies, &[copy], usize::MAX)?,
                }
            }
        }
        Ok(())
    }

    /// Lets later chunks repeat `raw`.
    pub(super) fn remember(&mut self, raw: &[u8]) -> Result<(), Error> {
        self.history.extend(raw)
    }
}

/// The part that holds the place `distance` before `position` of the last part, split there.
fn around(parts: [&[u8]; 3], position: usize, distance: usize) -> (&[u8], &[u8]) {
    let [older, newer, chunk] = parts;
    match distance.checked_sub(position) {
        None => chunk.split_at(position - distance),
        Some(back) if back <= newer.len() => newer.split_at(newer.len() - back),
        Some(back) => older.split_at(older.len() - (back - newer.len())),
    }
}
