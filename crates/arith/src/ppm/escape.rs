//! Secondary escape estimation: it learns the chance that the next byte is new to a context.
//!
//! The context's counts give a first guess, as a logit. Each of a few features of the context adds
//! a term from a table of its own, and each of those terms then moves a step toward the outcome.

use super::kernel::Kernel;
use crate::context_model::Side;
use crate::context_model::logistic::{miss, squash};

/// A term's rate of learning starts here, and falls toward `LAST_RATE`.
const FIRST_RATE: i32 = 8000;
pub(super) const LAST_RATE: i32 = 1500;
pub(super) const RATE_DECAY_BITS: u32 = 7;

/// What is known of a context before its escape is coded.
pub(super) struct Evidence<const FEATURES: usize> {
    pub(super) logit: i32,
    pub(super) features: [u8; FEATURES],
}

/// A value, in 1/256 of a logit's unit, and its rate.
#[derive(Clone, Copy)]
#[repr(align(8))]
pub(super) struct Term(pub(super) [i32; 2]);

/// A term for each value of a feature.
pub(super) type Terms = [Term; 256];

impl Term {
    #[inline(always)]
    pub(super) fn learn(&mut self, miss: i32) {
        let [value, rate] = &mut self.0;
        *value = value.wrapping_add((miss * *rate + (1 << 15)) >> 16);
        *rate -= (*rate - LAST_RATE) >> RATE_DECAY_BITS;
    }
}

#[derive(Clone)]
pub(super) struct Estimator<const FEATURES: usize> {
    terms: [Terms; FEATURES],
}

impl<const FEATURES: usize> Default for Estimator<FEATURES> {
    fn default() -> Self {
        Self { terms: [[Term([0, FIRST_RATE]); 256]; FEATURES] }
    }
}

impl<const FEATURES: usize> Estimator<FEATURES> {
    /// Codes whether there is an escape, and learns from it.
    #[inline(always)]
    pub(super) fn code(
        &mut self,
        kernel: impl Kernel,
        side: &mut impl Side,
        escapes: bool,
        Evidence { logit, features }: Evidence<FEATURES>,
    ) -> bool {
        // Terms could drift apart without end, so they wrap: alike on both sides.
        let chosen = self.terms.iter().zip(features).map(|(terms, at)| terms[usize::from(at)].0[0]);
        let chance = squash(logit + (chosen.fold(0, i32::wrapping_add) >> 8));
        let escapes = side.bit(escapes, chance);
        let miss = miss(chance, escapes);
        let (four, others) = self.terms.split_first_chunk_mut().expect("there are four or more");
        kernel.learn(four, core::array::from_fn(|feature| features[feature]), miss);
        for (terms, &feature) in others.iter_mut().zip(&features[4..]) {
            terms[usize::from(feature)].learn(miss);
        }
        escapes
    }
}
