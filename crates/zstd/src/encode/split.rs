//! Cuts a block where its statistics shift.
//!
//! The counts are noted at evenly spaced marks, so those of any stretch are a subtraction away. A
//! stretch is cut at the mark that saves most, if any saves more than new tables cost, and its two
//! parts are then treated likewise.

use super::symbols::Mark;

/// The most stretches between marks. A set of cuts is one bit for each.
pub(super) const MAX_STRETCHES: usize = u64::BITS as usize;
/// What describing one literal's word, and one code's share, costs in bits. Measured on Calgary.
const WEIGHT_BITS: f32 = 3.5;
const SHARE_BITS: f32 = 5.0;
const LANES: usize = 8;

/// A bit for each mark after the first at which a part ends. A cut must save `min_gain_bytes`.
#[inline(always)]
pub(super) fn cuts(marks: &[Mark], min_gain_bytes: u32) -> u64 {
    let mut ends = 1 << (marks.len() - 2);
    let mut start = 0;
    while start + 2 < marks.len() {
        let end = start + 1 + u64::trailing_zeros(ends >> start) as usize;
        let mut best = (cost_bits(&marks[start], &marks[end]) - 8.0 * min_gain_bytes as f32, end);
        for cut in start + 1..end {
            let bits = cost_bits(&marks[start], &marks[cut]) + cost_bits(&marks[cut], &marks[end]);
            if bits < best.0 {
                best = (bits, cut);
            }
        }
        ends |= 1 << (best.1 - 1);
        if best.1 == end {
            start = end;
        }
    }
    ends
}

#[inline(always)]
fn cost_bits(start: &Mark, end: &Mark) -> f32 {
    let (from, to) = (&start.counts, &end.counts);
    let (literals, sequences) = (end.literals - start.literals, end.sequences - start.sequences);
    let literal_bits = n_log_n(literals as f32) - sum(&from.literals, &to.literals, WEIGHT_BITS);
    let code_sum = sum(from.fields.as_flattened(), to.fields.as_flattened(), SHARE_BITS);
    // A word has at least one bit, and raw literals have eight.
    literal_bits.clamp(literals as f32, 8.0 * literals as f32) + 3.0 * n_log_n(sequences as f32)
        - code_sum
}

/// The sum of `n log n - entry_bits` over the counts that are not 0. The lanes fix the order of
/// the additions, so it is the same on every CPU.
#[inline(always)]
fn sum(from: &[u32], to: &[u32], entry_bits: f32) -> f32 {
    let mut sums = [0.0; LANES];
    for (from, to) in from.as_chunks::<LANES>().0.iter().zip(to.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            let count = (to[lane] - from[lane]) as i32;
            sums[lane] += n_log_n(count as f32) - if count > 0 { entry_bits } else { 0.0 };
        }
    }
    sums.iter().sum()
}

/// The logarithm is the exponent, plus a quartic in the fraction that is good to 0.0003.
#[inline(always)]
fn n_log_n(n: f32) -> f32 {
    let exponent = ((n.to_bits() >> 23) as i32 - 127) as f32;
    let x = f32::from_bits(n.to_bits() & 0x7f_ffff | 1f32.to_bits()) - 1.0;
    n * (exponent + x * (1.438_068 + x * (-0.674_067 + x * (0.317_906 - x * 0.081_907))))
}
