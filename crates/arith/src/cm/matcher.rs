//! The match model: find where the latest bytes occurred before, and expect what came next.

use super::contexts::{hash, reduce};
use super::{counter::Counter, window::Window};
use crate::Error;
use crate::context_model::{logistic::stretch, refill};
use alloc::vec::Vec;
use bitio::cpu::prefetch;

/// How far back a candidate is compared.
const MAX_COMPARED_BYTES: u32 = 48;
/// A match that has gone wrong more often than this of late is dropped.
const MAX_MISSES: u32 = 6;
const GRADES: usize = 16;

#[derive(Clone)]
pub(super) struct Matcher {
    key_bytes: u32,
    /// A hash from which each byte is shifted out after about `key_bytes`, and its place below.
    key: u64,
    place: usize,
    /// For each hash of `key_bytes` bytes, the position after they last occurred.
    positions: Vec<u32>,
    /// How far back the match is, or 0 for none.
    distance: u32,
    /// How many bytes in a row it has had right.
    length: u32,
    /// A 1 for each of the latest bytes that it had wrong.
    misses: u16,
    expected: u8,
    /// How often the expected bit is right, by grade, recent misses and that bit.
    trust: [Counter; GRADES * 8],
    /// Whether there is a match, and this byte's answers have agreed with it so far.
    is_on_course: bool,
    /// The counter in use. Its lowest bit is the bit expected.
    index: usize,
}

impl Matcher {
    pub(super) fn new(key_bytes: u32) -> Self {
        Self {
            key_bytes,
            key: 0,
            place: 0,
            positions: Vec::new(),
            distance: 0,
            length: 0,
            misses: 0,
            expected: 0,
            trust: [Counter::EVEN; GRADES * 8],
            is_on_course: false,
            index: 0,
        }
    }

    pub(super) fn restart(&mut self, size_bytes: usize) -> Result<(), Error> {
        *self =
            Self { positions: core::mem::take(&mut self.positions), ..Self::new(self.key_bytes) };
        refill(&mut self.positions, size_bytes / size_of::<u32>(), 0)
    }

    /// Follows the byte just pushed to `window`.
    #[inline(always)]
    pub(super) fn advance(&mut self, window: &Window) {
        let was_right = self.distance != 0 && self.expected == window.back(1);
        self.length = if was_right { (self.length + 1).min(65535) } else { 0 };
        self.misses = self.misses << 1 | u16::from(!was_right);
        if self.misses.count_ones() > MAX_MISSES {
            self.distance = 0;
        }

        self.expected = window.back(self.distance);
        self.key =
            (self.key << u64::BITS.div_ceil(self.key_bytes)).wrapping_add(window.back(1).into());
        self.place = reduce(hash(0, self.key), self.positions.len());
        prefetch(&self.positions, self.place);
    }

    /// Looks for a better match, before a byte's first question.
    #[inline(always)]
    pub(super) fn search(&mut self, window: &Window) {
        let candidate = core::mem::replace(&mut self.positions[self.place], window.position());
        let distance = window.position().wrapping_sub(candidate);
        if candidate != 0 && distance != self.distance && self.length < MAX_COMPARED_BYTES {
            let agrees =
                |&back: &u32| window.back(back) == window.back(distance.wrapping_add(back));
            let length = (1..=MAX_COMPARED_BYTES).take_while(agrees).count() as u32;
            if length >= self.key_bytes && length >= self.length {
                (self.distance, self.length, self.misses) = (distance, length, 0);
            }
        }
        self.expected = window.back(self.distance);
        self.is_on_course = self.distance != 0;
        self.index = (usize::from(self.grade()) * 4 + self.misses.count_ones().min(3) as usize) * 2;
    }

    /// The byte expected, plus 1, or 0 with no match.
    #[inline]
    pub(super) fn expectation(&self) -> u64 {
        if self.distance == 0 { 0 } else { u64::from(self.expected) + 1 }
    }

    /// The length on a coarse scale, below [`GRADES`].
    #[inline]
    pub(super) fn grade(&self) -> u8 {
        let square = (self.length + 1).min(255).pow(2);
        square.ilog2() as u8
    }

    /// The bit that the last [`predict`](Self::predict) expected, if any.
    #[inline]
    pub(super) fn expected_bit(&self) -> Option<bool> {
        self.is_on_course.then_some(self.index % 2 == 1)
    }

    /// A logit and a confidence, on whether the byte is at least `cut`.
    #[inline(always)]
    pub(super) fn predict(&mut self, cut: u8) -> [i16; 2] {
        self.index = self.index & !1 | usize::from(self.expected >= cut);
        let counter = self.trust[self.index];
        let mask = -i16::from(self.is_on_course);
        [stretch(counter.probability) & mask, counter.confidence() & mask]
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, bit: bool) {
        if self.is_on_course {
            self.trust[self.index] = self.trust[self.index].after(bit);
            self.is_on_course = self.expected_bit() == Some(bit);
        }
    }
}
