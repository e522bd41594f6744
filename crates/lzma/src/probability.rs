//! The chance of one decision, and how it learns.

pub(crate) const PROBABILITY_BITS: u32 = 11;
/// A probability moves a 32nd of the way towards each decision.
const RATE_BITS: u32 = 5;

/// The chance that a decision is 0, out of `1 << PROBABILITY_BITS`. It is always less than that,
/// which the assembly kernel relies on.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(transparent)]
pub(crate) struct Probability(u16);

impl Probability {
    pub(crate) const EVEN: Self = Self(1 << (PROBABILITY_BITS - 1));

    /// The probability in the low bits of `value`.
    #[inline(always)]
    pub(crate) const fn new(value: u32) -> Self {
        Self(value as u16 % (1 << PROBABILITY_BITS))
    }

    #[inline(always)]
    pub(crate) const fn get(self) -> u32 {
        self.0 as u32
    }

    /// `p + (2048 - p) / 32` after a 0, and `p - p / 32` after a 1.
    #[inline(always)]
    pub(crate) fn after(self, bit: bool) -> Self {
        self.towards(core::hint::select_unpredictable(bit, Self::AFTER_ONE, Self::AFTER_ZERO))
    }

    pub(crate) const AFTER_ZERO: Target = Target(1 << PROBABILITY_BITS);
    /// A shift rounds down, so this is 31 and not 0.
    pub(crate) const AFTER_ONE: Target = Target((1 << RATE_BITS) - 1);

    #[inline(always)]
    pub(crate) const fn towards(self, target: Target) -> Self {
        Self((self.0 as i32 + ((target.0 - self.0 as i32) >> RATE_BITS)) as u16)
    }
}

/// Where a decision draws a probability.
#[derive(Clone, Copy)]
pub(crate) struct Target(i32);
