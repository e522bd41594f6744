//! Estimates in `f32`, which are quick enough for a parser and the same on every machine.

/// The logarithm to within 0.0002, and a finite number for 0. It only adds and multiplies, which
/// IEEE 754 defines exactly, so every machine gets the same.
#[inline(always)]
pub(crate) fn log2(count: u32) -> f32 {
    let bits = (count as i32 as f32).to_bits();
    let exponent = ((bits >> 23) as i32 - 127) as f32;
    let x = f32::from_bits(bits & 0x007f_ffff | 0x3f80_0000) - 1.0;
    exponent + x * (1.438_07 + x * (-0.674_77 + x * (0.317_0 - x * 0.080_3)))
}

/// The entropy of one of the things that `counts` count.
#[inline(always)]
pub(crate) fn mean_bits(counts: &[u32]) -> f32 {
    // Whole numbers add up the same in any order, so this sum can be a vector's.
    let weighted: i32 =
        counts.iter().map(|&count| (count as i32 as f32 * log2(count)) as i32).sum();
    let total: u32 = counts.iter().sum();
    log2(total) - weighted as f32 / total as f32
}
