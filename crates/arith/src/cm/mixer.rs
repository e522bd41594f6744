//! The mixer: a small network that turns many predictions into one.
//!
//! Its first layer has several sets of weights for each selector. A selector picks one set by some
//! small context, and the set gives a weighted sum of the inputs, which are logits. The second
//! layer weighs those sums. Each set learns by gradient descent, quickly while it is young: mostly
//! from the miss of the whole, so that the sets share the work, and a little from its own.

use crate::Error;
use crate::context_model::logistic::{bounded, miss, squash};
use alloc::vec::Vec;
use bitio::memory;

pub(super) const INPUTS: usize = 64;
pub(super) const SELECTORS: usize = 8;
/// How many sets each selector picks from.
const CHOICES: usize = 256;

/// Every weight's start, in 1/32768.
const FIRST_WEIGHT: i16 = 1600;
/// A set's rate of learning falls by `YOUNG_RATE` to `OLD_RATE`, half of it in 2,048 lessons.
const OLD_RATE: i32 = 24;
const YOUNG_RATE: u32 = 104;
const _: () = assert!(OLD_RATE + YOUNG_RATE as i32 <= 128, "a step has 16 bits");
const FULL_YOUTH: u32 = 1 << 21;
const FIRST_TOP_WEIGHT: i32 = 10_000;
const TOP_RATE: i32 = 8;
const MAX_TOP_WEIGHT: i32 = 1 << 20;
/// A prediction that missed by less, in 1/65536, teaches too little to be worth the time.
const MIN_MISS: i32 = 500;

/// Inputs, or their weights in 1/32768.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Row(pub(super) [i16; INPUTS]);

/// The two inner loops.
pub(super) trait Kernel: Copy {
    /// The sum of `inputs` as each chosen set weighs them, wrapping.
    fn dots(self, inputs: &Row, sets: &[Row], chosen: &[usize; SELECTORS]) -> [i32; SELECTORS];

    /// Adds `input * step / 32768`, rounded, to each weight of each chosen set, saturating.
    fn train(
        self,
        inputs: &Row,
        sets: &mut [Row],
        chosen: &[usize; SELECTORS],
        steps: &[i16; SELECTORS],
    );
}

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Kernel for Portable {
    #[inline(always)]
    fn dots(self, inputs: &Row, sets: &[Row], chosen: &[usize; SELECTORS]) -> [i32; SELECTORS] {
        chosen.map(|set| {
            let pairs = inputs.0.iter().zip(&sets[set].0);
            pairs.map(|(&x, &w)| i32::from(x) * i32::from(w)).fold(0, i32::wrapping_add)
        })
    }

    #[inline(always)]
    fn train(
        self,
        inputs: &Row,
        sets: &mut [Row],
        chosen: &[usize; SELECTORS],
        steps: &[i16; SELECTORS],
    ) {
        for (&set, &step) in chosen.iter().zip(steps) {
            for (weight, &input) in sets[set].0.iter_mut().zip(&inputs.0) {
                let change = (i32::from(input) * i32::from(step) + (1 << 14)) >> 15;
                *weight = weight.saturating_add(change as i16);
            }
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Mixer {
    sets: Vec<Row>,
    /// For each set, 2^32 / (2048 + its lessons), roughly. A set at 0 has no weights yet.
    youth: Vec<u32>,
    chosen: [usize; SELECTORS],
    sums: [i32; SELECTORS],
    /// The second layer, in 1/65536.
    top: [i32; SELECTORS],
    probability: u16,
}

impl Mixer {
    pub(super) fn restart(&mut self) -> Result<(), Error> {
        memory::resize(&mut self.sets, SELECTORS * CHOICES, Row([0; INPUTS]))?;
        self.youth.clear();
        self.youth.resize(SELECTORS * CHOICES, 0);
        self.sets[0] = Row([FIRST_WEIGHT; INPUTS]);
        self.chosen = [0; SELECTORS];
        self.top = [FIRST_TOP_WEIGHT; SELECTORS];
        Ok(())
    }

    /// The logit that the next bit is 1.
    #[inline(always)]
    pub(super) fn mix(
        &mut self,
        kernel: impl Kernel,
        inputs: &Row,
        choices: [u8; SELECTORS],
    ) -> i32 {
        for (selector, choice) in choices.into_iter().enumerate() {
            let set = selector * CHOICES + usize::from(choice);
            if self.youth[set] == 0 {
                // A new set starts from what the first selector's has learned, not from nothing.
                self.sets[set] = self.sets[self.chosen[0]];
                self.youth[set] = FULL_YOUTH;
            }
            self.chosen[selector] = set;
        }
        self.sums = kernel.dots(inputs, &self.sets, &self.chosen).map(|sum| bounded(sum >> 15));
        let total: i64 =
            self.sums.iter().zip(self.top).map(|(&x, w)| i64::from(x) * i64::from(w)).sum();
        let logit = bounded((total >> 16) as i32);
        self.probability = squash(logit);
        logit
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, kernel: impl Kernel, inputs: &Row, bit: bool) {
        let top_miss = miss(self.probability, bit);
        if top_miss.abs() < MIN_MISS {
            return;
        }
        let mut steps = [0; SELECTORS];
        for (selector, step) in steps.iter_mut().enumerate() {
            let (sum, youth) = (self.sums[selector], &mut self.youth[self.chosen[selector]]);
            let rate = OLD_RATE + (YOUNG_RATE * *youth / FULL_YOUTH) as i32;
            *youth -= (*youth >> 6).pow(2) >> 20;
            *step = (((7 * top_miss + miss(squash(sum), bit)) * rate) >> 11) as i16;
            let change = (((sum * top_miss) >> 10) * TOP_RATE + (1 << 11)) >> 12;
            self.top[selector] =
                (self.top[selector] + change).clamp(-MAX_TOP_WEIGHT, MAX_TOP_WEIGHT);
        }
        kernel.train(inputs, &mut self.sets, &self.chosen, &steps);
    }
}
