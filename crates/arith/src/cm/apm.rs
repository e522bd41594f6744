//! An adaptive probability map: what the mixer's output has really meant, in a small context.

use crate::context_model::logistic::{MAX_LOGIT, squash};
use crate::{Error, context_model::refill};
use alloc::vec::Vec;
use bitio::cpu::prefetch;

/// Logits between two points of a curve.
const SPACING: i32 = 256;
const POINTS: usize = (2 * (MAX_LOGIT + 1) / SPACING + 1) as usize;
const CURVES: usize = 1 << 12;
/// A point moves one part in this many toward what happened.
const INERTIA: u16 = 40;

/// For each context, a curve from logit to probability. It starts as `squash`, and bends.
#[derive(Clone, Default)]
pub(super) struct Apm {
    curves: Vec<[u16; POINTS]>,
    /// The curve chosen, and its point nearest to the logit.
    curve: usize,
    point: usize,
}

impl Apm {
    pub(super) fn restart(&mut self) -> Result<(), Error> {
        let curve = core::array::from_fn(|point| squash(point as i32 * SPACING - MAX_LOGIT - 1));
        refill(&mut self.curves, CURVES, curve)
    }

    /// Sends for the curve of the context whose hash is given.
    #[inline(always)]
    pub(super) fn choose(&mut self, hash: u64) {
        self.curve = (hash >> (64 - CURVES.ilog2())) as usize;
        prefetch(&self.curves[self.curve], POINTS / 2);
    }

    /// The corrected probability of `logit`.
    #[inline(always)]
    pub(super) fn correct(&mut self, logit: i32) -> u32 {
        let place = (logit + MAX_LOGIT + 1) as usize;
        let (point, past) = (place / SPACING as usize, place as u32 % SPACING as u32);
        self.point = (place + SPACING as usize / 2) / SPACING as usize;
        let [below, above] =
            [point, point + 1].map(|point| u32::from(self.curves[self.curve][point]));
        (below * (SPACING as u32 - past) + above * past) / SPACING as u32
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, bit: bool) {
        let point = &mut self.curves[self.curve][self.point];
        if bit {
            *point += (u16::MAX - *point).div_ceil(INERTIA);
        } else {
            *point -= point.div_ceil(INERTIA);
        }
    }
}
