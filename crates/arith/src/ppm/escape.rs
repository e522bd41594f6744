//! Learns the chance of an escape: that the next byte is new to a context.
//!
//! The context's counts give a first guess, as a logit. Each of a few features of the context adds
//! a term from a table of its own, and each of those terms then moves a step toward the outcome.

use crate::context_model::Side;
use crate::context_model::logistic::{miss, squash};

/// A term's rate of learning starts here, and falls toward `LAST_RATE`.
const FIRST_RATE: i32 = 8000;
const LAST_RATE: i32 = 1500;
const RATE_DECAY_BITS: u32 = 7;

/// What is known of a context before its escape is coded.
pub(super) struct Evidence<const FEATURES: usize> {
    pub(super) logit: i32,
    pub(super) features: [u8; FEATURES],
}

#[derive(Clone, Copy)]
struct Term {
    /// In 1/256 of a logit's unit.
    value: i32,
    rate: i32,
}

#[derive(Clone)]
pub(super) struct Estimator<const FEATURES: usize> {
    terms: [[Term; 256]; FEATURES],
}

impl<const FEATURES: usize> Default for Estimator<FEATURES> {
    fn default() -> Self {
        Self { terms: [[Term { value: 0, rate: FIRST_RATE }; 256]; FEATURES] }
    }
}

impl<const FEATURES: usize> Estimator<FEATURES> {
    /// Codes whether there is an escape, and learns from it.
    #[inline(always)]
    pub(super) fn code(
        &mut self,
        side: &mut impl Side,
        escapes: bool,
        Evidence { logit, features }: Evidence<FEATURES>,
    ) -> bool {
        // Terms could drift apart without end, so they wrap: alike on both sides.
        let chosen =
            self.terms.iter().zip(features).map(|(terms, at)| terms[usize::from(at)].value);
        let chance = squash(logit + (chosen.fold(0, i32::wrapping_add) >> 8));
        let escapes = side.bit(escapes, chance);
        let miss = miss(chance, escapes);
        for (terms, feature) in self.terms.iter_mut().zip(features) {
            let term = &mut terms[usize::from(feature)];
            term.value = term.value.wrapping_add((miss * term.rate + (1 << 15)) >> 16);
            term.rate -= (term.rate - LAST_RATE) >> RATE_DECAY_BITS;
        }
        escapes
    }
}
