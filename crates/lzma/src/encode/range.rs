//! The range encoder.
//!
//! The output is one long number: the sum, over all decisions of 1, of the part of the range that
//! they skip. Each part has 32 bits, and its place moves on by a byte whenever the range takes one.
//! So coding only adds up the parts of each place, with no branch and no carry. Later, a second loop
//! adds the places together, one byte each.

use crate::model::{Literals, MIN_RANGE};
use crate::probability::{PROBABILITY_BITS, Probability};
use alloc::vec::Vec;
use bitio::{Error, memory};
use core::hint::select_unpredictable as select;

const PLACES: usize = 1024;
/// The most places that one packet moves on: one for each of its decisions, at the very worst.
const PACKET_PLACES: usize = 48;
/// What ending the stream adds, beyond the places so far.
const END_BYTES: usize = 5;

#[derive(Clone)]
pub(super) struct RangeEncoder {
    range: u32,
    /// The sum in each place since the last carry, up to and including `place`. Each is less than
    /// the range with which its place began.
    sums: [u32; PLACES],
    place: usize,
    /// What the places so far have left to add to the next.
    low: u32,
    /// A carry may still reach the last byte that was made, and this many `ff` after it.
    held: u8,
    held_ones: usize,
    carried_places: u64,
}

/// The first place at which no packet may start.
#[derive(Clone, Copy)]
pub(super) struct Room(usize);

/// The part of an encoder that coding needs, in registers.
pub(super) struct Decisions<'a> {
    range: u32,
    sum: u32,
    place: usize,
    sums: &'a mut [u32; PLACES],
}

impl RangeEncoder {
    pub(super) fn new() -> Self {
        let sums = [0; PLACES];
        Self { range: u32::MAX, sums, place: 0, low: 0, held: 0, held_ones: 0, carried_places: 0 }
    }

    /// The size of the stream, if it ended now.
    pub(super) fn size_bytes(&self) -> u64 {
        self.carried_places + (self.place + END_BYTES) as u64
    }

    /// The room before the next carry, or before the stream has `max_bytes`.
    pub(super) fn room(&self, max_bytes: u64) -> Room {
        let places = max_bytes - END_BYTES as u64 - self.carried_places;
        Room(places.min((PLACES - PACKET_PLACES) as u64) as usize)
    }

    /// Lets `work` code packets, for as long as it finds that there is room.
    #[inline(always)]
    pub(super) fn code(&mut self, work: impl FnOnce(&mut Decisions<'_>)) {
        let (range, place) = (self.range, self.place);
        let mut decisions = Decisions { range, sum: self.sums[place], place, sums: &mut self.sums };
        work(&mut decisions);
        decisions.sums[decisions.place] = decisions.sum;
        (self.range, self.place) = (decisions.range, decisions.place);
    }

    /// Appends the bytes that are settled, and makes room for more packets.
    pub(super) fn carry(&mut self, out: &mut Vec<u8>) -> Result<(), Error> {
        memory::reserve(out, self.held_ones + self.place)?;
        let (mut low, mut held) = (self.low, self.held);
        for &sum in &self.sums[..self.place] {
            let (total, carry) = low.overflowing_add(sum);
            low = total << 8;
            if total >= 0xff00_0000 && !carry {
                self.held_ones += 1;
                continue;
            }
            out.push(held + u8::from(carry));
            if self.held_ones > 0 {
                let byte = u8::MAX.wrapping_add(carry.into());
                out.resize(out.len() + core::mem::take(&mut self.held_ones), byte);
            }
            held = (total >> 24) as u8;
        }
        self.carried_places += self.place as u64;
        (self.sums[0], self.place, self.low, self.held) = (self.sums[self.place], 0, low, held);
        Ok(())
    }

    /// Ends the stream, and is ready for another.
    pub(super) fn finish(&mut self, out: &mut Vec<u8>) -> Result<(), Error> {
        self.carry(out)?;
        self.sums[1..=END_BYTES].fill(0);
        self.place = END_BYTES;
        self.carry(out)?;
        (self.range, self.carried_places) = (u32::MAX, 0);
        Ok(())
    }
}

impl Decisions<'_> {
    /// Whether another packet may start.
    #[inline(always)]
    pub(super) fn is_within(&self, room: Room) -> bool {
        self.place < room.0
    }

    /// Moves the range up by `skipped`, and makes it `range`.
    #[inline(always)]
    fn narrow(&mut self, skipped: u32, range: u32) {
        let (sum, is_short) = (self.sum + skipped, range < MIN_RANGE);
        self.sums[self.place % PLACES] = sum;
        self.sum = select(is_short, 0, sum);
        self.range = select(is_short, range << 8, range);
        self.place += usize::from(is_short);
    }

    #[inline(always)]
    pub(super) fn bit(&mut self, probability: &mut Probability, bit: bool) {
        let bound = (self.range >> PROBABILITY_BITS) * probability.get();
        *probability = probability.after(bit);
        self.narrow(select(bit, bound, 0), select(bit, self.range - bound, bound));
    }

    /// The low `bits` of `value`, high bit first, through the first levels of `tree`.
    #[inline(always)]
    pub(super) fn tree<const NODES: usize>(
        &mut self,
        tree: &mut [Probability; NODES],
        bits: u32,
        value: u32,
    ) {
        let leaf = value | 1 << bits;
        for below in (0..bits).rev() {
            self.bit(&mut tree[(leaf >> below >> 1) as usize % NODES], leaf >> below & 1 != 0);
        }
    }

    #[inline(always)]
    pub(super) fn literal(&mut self, trees: &mut Literals, byte: u8, expected: Option<u8>) {
        crate::model::literal_path(
            byte,
            expected,
            #[inline(always)]
            |index, bit| self.bit(&mut trees[index], bit),
        );
    }

    /// The low `bits` of `value`, high bit first, each halving the range.
    #[inline(always)]
    pub(super) fn direct(&mut self, bits: u32, value: u32) {
        for below in (0..bits).rev() {
            let half = self.range >> 1;
            self.narrow(select(value >> below & 1 != 0, half, 0), half);
        }
    }
}
