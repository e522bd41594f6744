//! The context map: it turns each context's bit history into inputs for the mixer.
//!
//! A history does not predict by itself: in each context's state map, a counter learns what has
//! followed that history so far.
//!
//! The work runs in passes over all contexts, so that most of it is vectorised.

use super::contexts::CONTEXTS;
use super::counter::Counter;
use super::history::{COUNTS, NEXT, is_unanimous};
use super::table::{Key, Place, Slot, Table};
use crate::context_model::logistic::stretch;
use alloc::{boxed::Box, vec};

pub(super) const INPUTS: usize = 3 * CONTEXTS;
/// A history is read in one of three settings: after a history that had seen both bits, after one
/// that had not, and at the start of a byte. The padding spreads the contexts over the cache.
const STATE_MAP_STRIDE: usize = 3 * 256 + 16;
const STATE_MAP_COUNTERS: usize = (CONTEXTS * STATE_MAP_STRIDE).next_power_of_two();
const _: () = assert!(STATE_MAP_COUNTERS <= 1 << u16::BITS, "an index has 16 bits");
/// A history's own counts are worth about fifteen observations.
const FIRST_RATE: u16 = 4096;

/// What each history's own counts suggest, before any experience of it.
static FIRST_STATE_MAP: [Counter; 256] = {
    let mut table = [Counter::EVEN; 256];
    let mut history = 0;
    while history < table.len() {
        let counts = COUNTS[history];
        let (agreeing, differing) = (counts.agreeing as u32, counts.differing as u32);
        let ones = if counts.last { agreeing } else { differing };
        let probability = ((4 * ones + 1) << 16) / (4 * (agreeing + differing) + 2);
        table[history] = Counter { probability: probability as u16, rate: FIRST_RATE };
        history += 1;
    }
    table
};

#[derive(Clone)]
pub(super) struct ContextMap {
    /// Working copies of the slots for these four questions, and where they belong.
    slots: [Slot; CONTEXTS],
    places: [Place; CONTEXTS],
    /// The slots that were last sent for.
    keys: [Key; CONTEXTS],
    /// Each context's history at this question.
    histories: [u8; CONTEXTS],
    state_maps: Box<[Counter; STATE_MAP_COUNTERS]>,
    /// Which of them predicted this bit, and copies of those.
    indices: [u16; CONTEXTS],
    counters: [Counter; CONTEXTS],
}

impl Default for ContextMap {
    fn default() -> Self {
        Self {
            slots: Default::default(),
            keys: Default::default(),
            places: Default::default(),
            histories: Default::default(),
            state_maps: vec![Counter::EVEN; STATE_MAP_COUNTERS]
                .try_into()
                .ok()
                .expect("the size is right"),
            indices: Default::default(),
            counters: [Counter::EVEN; CONTEXTS],
        }
    }
}

impl ContextMap {
    pub(super) fn restart(&mut self) {
        for state_maps in self.state_maps.chunks_exact_mut(STATE_MAP_STRIDE) {
            state_maps.as_chunks_mut().0.fill(FIRST_STATE_MAP);
        }
    }

    /// Sends for the slots of a byte's first questions, for the contexts from `first` on.
    #[inline(always)]
    pub(super) fn request(&mut self, table: &Table, first: usize, hashes: &[u64]) {
        for (key, &hash) in self.keys[first..].iter_mut().zip(hashes) {
            *key = table.key(hash);
            table.prefetch(*key);
        }
    }

    /// Sends for the slots of the next four questions, after three answers have led to `node`.
    #[inline(always)]
    pub(super) fn request_deeper(&mut self, table: &Table, node: usize) {
        for key in &mut self.keys {
            *key = key.deeper(node);
            table.prefetch(*key);
        }
    }

    /// Takes the slots that were sent for, given the fourth answer, or 0 at the start of a byte.
    #[inline(always)]
    pub(super) fn load(&mut self, table: &Table, bit: bool) {
        for context in 0..CONTEXTS {
            self.keys[context] = self.keys[context].turned(bit);
            (self.slots[context], self.places[context]) = table.find(self.keys[context]);
        }
    }

    /// Puts them back.
    #[inline(always)]
    pub(super) fn store(&self, table: &mut Table) {
        for context in 0..CONTEXTS {
            table.put(self.places[context], &self.slots[context]);
        }
    }

    /// The histories of the last [`predict`](Self::predict).
    #[inline(always)]
    pub(super) fn histories(&self) -> &[u8; CONTEXTS] {
        &self.histories
    }

    /// Writes three rows of inputs for the question at `node`: the logits, again those of histories
    /// that have seen only one bit, and the confidences. An empty history gives zeros.
    #[inline(always)]
    pub(super) fn predict(&mut self, node: usize, starts_byte: bool, inputs: &mut [i16; INPUTS]) {
        for (context, (index, &before)) in self.indices.iter_mut().zip(&self.histories).enumerate()
        {
            let setting = if starts_byte { 2 } else { u16::from(is_unanimous(before)) };
            *index = (context * STATE_MAP_STRIDE) as u16 + setting * 256;
        }
        let mut logits = [0; CONTEXTS];
        for (context, logit) in logits.iter_mut().enumerate() {
            let history = self.slots[context][node % 16];
            let index = self.indices[context] + u16::from(history);
            let counter = self.state_maps[usize::from(index) % STATE_MAP_COUNTERS];
            (self.histories[context], self.indices[context]) = (history, index);
            self.counters[context] = counter;
            *logit = stretch(counter.probability);
        }
        for context in 0..CONTEXTS {
            let seen = -i16::from(self.histories[context] != 0);
            let unanimous = -i16::from(is_unanimous(self.histories[context]));
            inputs[context] = logits[context] & seen;
            inputs[CONTEXTS + context] = logits[context] & unanimous & seen;
            inputs[2 * CONTEXTS + context] = self.counters[context].confidence() & seen;
        }
    }

    /// Adds `bit` to the histories at `node`.
    #[inline(always)]
    pub(super) fn record(&mut self, node: usize, bit: bool) {
        let next = &NEXT[usize::from(bit)];
        for (slot, &history) in self.slots.iter_mut().zip(&self.histories) {
            slot[node % 16] = next[usize::from(history)];
        }
    }

    /// Teaches the counters what their histories meant.
    #[inline(always)]
    pub(super) fn learn(&mut self, bit: bool) {
        for counter in &mut self.counters {
            *counter = counter.after(bit);
        }
        for (&index, &counter) in self.indices.iter().zip(&self.counters) {
            self.state_maps[usize::from(index) % STATE_MAP_COUNTERS] = counter;
        }
    }
}
