//! Counters: probabilities that learn fast at first, and then settle.

/// The probability of a 1, and the share of the way that it moves next, both in 1/65536.
#[derive(Clone, Copy)]
#[repr(align(4))]
pub(super) struct Counter {
    pub(super) probability: u16,
    pub(super) rate: u16,
}

#[inline]
fn scale(value: u16, rate: u16) -> u16 {
    ((u32::from(value) * u32::from(rate)) >> 16) as u16
}

impl Counter {
    /// Even odds, and no evidence.
    pub(super) const EVEN: Self = Self { probability: 1 << 15, rate: 24576 };

    /// How far the probability is from a half, on a scale like that of logits.
    #[inline]
    pub(super) fn confidence(self) -> i16 {
        (self.probability >> 8) as i16 * 6 - 765
    }

    /// The counter after `bit`. Its rate falls from about 1/n to 1/(n + 1), and rests near 1/256.
    #[inline]
    pub(super) fn after(self, bit: bool) -> Self {
        // Flipping every bit turns the probability of a 1 into that of a 0.
        let flip = u16::from(bit).wrapping_neg();
        let wrong = self.probability ^ flip;
        Self {
            probability: (wrong - scale(wrong, self.rate)).saturating_sub(1) ^ flip,
            rate: self.rate - scale(self.rate, self.rate),
        }
    }
}
