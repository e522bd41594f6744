//! Finds the LMS positions of a text: the S-type ones that follow an L-type one.

use super::Symbol;

/// Calls `visit` with each LMS position, last first.
///
/// It takes 64 places at a time, the last in bit 0. A place is S-type if its symbol is less than
/// the next, or equal to it with the next place S-type: which is how a carry moves through a sum.
#[inline]
pub(super) fn for_each<S: Symbol>(text: &[S], mut visit: impl FnMut(usize)) {
    let (mut end, mut end_is_s) = (text.len().saturating_sub(1), false);
    while end > 0 {
        let (less, equal) = match text[..=end].last_chunk() {
            Some(window) => compare(window),
            None => {
                // Copies of the first symbol go before the text. They are S-type if it is.
                compare(&core::array::from_fn(|index| text[(index + end).saturating_sub(64)]))
            }
        };
        let sum = u128::from(less | equal) + u128::from(less) + u128::from(end_is_s);
        // The carry into each bit says whether the place after it is S-type.
        let s_after = sum as u64 ^ equal;
        let s_type = less | equal & s_after;
        let mut lms = s_after & !s_type;
        while lms != 0 {
            visit(end - lms.trailing_zeros() as usize);
            lms &= lms - 1;
        }
        (end, end_is_s) = (end.saturating_sub(64), s_type >> 63 == 1);
    }
}

/// Where a symbol is less than the next, and where it is equal.
#[inline(always)]
fn compare<S: Symbol>(window: &[S; 65]) -> (u64, u64) {
    let (mut less, mut equal) = ([0; 64], [0; 64]);
    for index in 0..64 {
        less[index] = u8::from(window[index] < window[index + 1]);
        equal[index] = u8::from(window[index] == window[index + 1]);
    }
    // The product gathers eight flags in its top byte, the first highest.
    let pack = |flags: [u8; 64]| {
        flags.as_chunks().0.iter().fold(0, |bits, &eight| {
            bits << 8 | u64::from_le_bytes(eight).wrapping_mul(0x8040_2010_0804_0201) >> 56
        })
    };
    (pack(less), pack(equal))
}
