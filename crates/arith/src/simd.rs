//! Moves values between arrays and vector registers, so that no kernel needs a pointer for that.

#![allow(unsafe_code)]

/// Integers, vectors and arrays of them.
///
/// # Safety
/// Any bytes must be a value of the type, and none of a value's bytes may be padding.
pub(crate) unsafe trait Plain: Copy {}

macro_rules! plain {
    ($($name:ty),+) => {$(
        // SAFETY: it is an integer, or a vector of them.
        unsafe impl Plain for $name {}
    )+};
}

#[cfg(target_arch = "aarch64")]
use core::arch::aarch64::*;
#[cfg(target_arch = "x86_64")]
use core::arch::x86_64::*;

plain!(u8, u16, i16, u32, i32, u64);
#[cfg(target_arch = "x86_64")]
plain!(__m128i, __m256i, __m512i);
#[cfg(target_arch = "aarch64")]
plain!(uint8x8_t, uint8x16_t, int16x8_t, uint16x8_t, int32x4_t, uint32x4_t);

// SAFETY: an array has no bytes but its items'.
unsafe impl<T: Plain, const N: usize> Plain for [T; N] {}

/// The same bytes as another type: a load, a store, or nothing.
#[inline(always)]
pub(crate) fn cast<A: Plain, B: Plain>(value: A) -> B {
    const { assert!(size_of::<A>() == size_of::<B>()) };
    // SAFETY: the sizes are equal, and both types are `Plain`.
    unsafe { core::mem::transmute_copy(&value) }
}
