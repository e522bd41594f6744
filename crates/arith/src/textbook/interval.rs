//! A part of [0, 1), and the shortest binary fraction in it.

use super::{BinaryFraction, Fraction};
use core::fmt;
use num_bigint::BigUint;

/// The numbers from `low` up to, but not including, `high`. It is never empty.
///
/// It prints as `[0.68, 0.712)`, each end in the format of a [`Fraction`].
#[derive(Clone, Debug)]
pub struct Interval {
    low: BigUint,
    width: BigUint,
    denominator: BigUint,
}

impl Interval {
    /// [0, 1), where every message starts.
    pub fn unit() -> Self {
        Self { low: BigUint::ZERO, width: 1u8.into(), denominator: 1u8.into() }
    }

    /// The part that `start..start + size` is of `0..total`. This is all of arithmetic coding.
    pub(super) fn part(&self, start: u64, size: u64, total: u64) -> Self {
        Self {
            low: &self.low * total + &self.width * start,
            width: &self.width * size,
            denominator: &self.denominator * total,
        }
    }

    /// Its lower end, which is inside it.
    pub fn low(&self) -> Fraction {
        Fraction::of(self.low.clone(), self.denominator.clone())
    }

    /// Its upper end, which is outside it.
    pub fn high(&self) -> Fraction {
        Fraction::of(&self.low + &self.width, self.denominator.clone())
    }

    /// Its width: the probability of the message so far.
    pub fn width(&self) -> Fraction {
        Fraction::of(self.width.clone(), self.denominator.clone())
    }

    /// Where `number` lies in it, for drawing: 0 at its lower end and 1 at its upper one, as
    /// precisely at any width. A number outside it gives less than 0, or at least 1.
    pub fn locate(&self, number: &Fraction) -> f64 {
        let point = &number.numerator * &self.denominator;
        let (low, width) = (&self.low * &number.denominator, &self.width * &number.denominator);
        if point < low {
            -Fraction::of(low - point, width).to_f64()
        } else {
            Fraction::of(point - low, width).to_f64()
        }
    }

    /// The binary fraction inside it that has the fewest bits.
    pub fn shortest(&self) -> BinaryFraction {
        if self.low == BigUint::ZERO {
            return BinaryFraction { digits: BigUint::ZERO, size_bits: 0 };
        }
        // On a grid finer than the width, take the last point before the interval and the last
        // one in it. The second, cut after the first bit in which they differ, is the answer.
        let grid_bits = self.denominator.bits() - self.width.bits() + 1;
        let last_below = |end: &BigUint| ((end << grid_bits) - 1u8) / &self.denominator;
        let (before, last) = (last_below(&self.low), last_below(&(&self.low + &self.width)));
        let spare_bits = (before ^ &last).bits() - 1;
        BinaryFraction { digits: last >> spare_bits, size_bits: (grid_bits - spare_bits) as usize }
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        self.low().fmt(f)?;
        f.write_str(", ")?;
        self.high().fmt(f)?;
        f.write_str(")")
    }
}
