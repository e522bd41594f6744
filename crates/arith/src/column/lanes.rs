//! Arithmetic on eight 16-bit lanes: what the mixer needs, and its portable form.

use core::array::from_fn;

pub(super) type Lanes = [i16; 8];

/// Eight lanes, in whatever form a CPU works on them best.
pub(super) trait Vector: Copy {
    fn load(lanes: &Lanes) -> Self;
    fn store(self, lanes: &mut Lanes);
    /// The low half of `first`, and then the others.
    fn gather(first: &Lanes, second: &[i16; 2], third: &[i16; 2]) -> Self;
    /// Undoes `gather`. It fills all of `first`: a wide load waits long for a narrow store.
    fn scatter(self, first: &mut Lanes, second: &mut [i16; 2], third: &mut [i16; 2]);
    fn splat(value: i16) -> Self;
    /// Saturates.
    fn add(self, other: Self) -> Self;
    /// Wraps.
    fn sub(self, other: Self) -> Self;
    /// The high half of each product.
    fn mul_high(self, other: Self) -> Self;
    fn shift_right<const BITS: i32>(self) -> Self;
    /// The sum of the products, which must fit.
    fn dot(self, other: Self) -> i32;
}

/// A set of instructions, and its form of the lanes.
pub(super) trait Kernel {
    type Vector: Vector;
}

pub(super) struct Portable;

impl Kernel for Portable {
    type Vector = Lanes;
}

impl Vector for Lanes {
    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        *lanes
    }

    #[inline(always)]
    fn store(self, lanes: &mut Lanes) {
        *lanes = self;
    }

    #[inline(always)]
    fn gather(&[a, b, c, d, ..]: &Lanes, &[e, f]: &[i16; 2], &[g, h]: &[i16; 2]) -> Self {
        [a, b, c, d, e, f, g, h]
    }

    #[inline(always)]
    fn scatter(self, first: &mut Lanes, second: &mut [i16; 2], third: &mut [i16; 2]) {
        let [.., e, f, g, h] = self;
        (*first, *second, *third) = (self, [e, f], [g, h]);
    }

    #[inline(always)]
    fn splat(value: i16) -> Self {
        [value; 8]
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        from_fn(|lane| self[lane].saturating_add(other[lane]))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        from_fn(|lane| self[lane].wrapping_sub(other[lane]))
    }

    #[inline(always)]
    fn mul_high(self, other: Self) -> Self {
        from_fn(|lane| ((i32::from(self[lane]) * i32::from(other[lane])) >> 16) as i16)
    }

    #[inline(always)]
    fn shift_right<const BITS: i32>(self) -> Self {
        from_fn(|lane| self[lane] >> BITS)
    }

    #[inline(always)]
    fn dot(self, other: Self) -> i32 {
        (0..8).map(|lane| i32::from(self[lane]) * i32::from(other[lane])).sum()
    }
}
