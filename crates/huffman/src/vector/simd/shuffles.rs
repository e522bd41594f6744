//! Shuffle controls that split and merge 16 bytes, for CPUs that have no compress and expand.
//!
//! A table for 16 marks would be too large, so a control is the sum of two entries, one for each
//! byte of marks. On both AVX2 and NEON an index with its top bit set selects nothing.

/// Within a cache line.
#[repr(align(32))]
struct Entries([[u8; 32]; 256]);

/// Each is 8 zeros, its control for 8 places, and 8 times its number of ones.
static MERGES: Entries = {
    let (mut entries, mut marks) = ([[0; 32]; 256], 0);
    while marks < 256 {
        let mut place = 0;
        while place < 8 {
            let ones_before = (marks & ((1 << place) - 1) as usize).count_ones() as u8;
            entries[marks][8 + place] = ones_before | (!marks >> place << 7) as u8;
            entries[marks][16 + place] = marks.count_ones() as u8;
            place += 1;
        }
        marks += 1;
    }
    Entries(entries)
};

/// The two terms of a merge's control. At each place it holds the number of ones before, plus 128
/// if there is no mark: so it selects from the one side. The zeros before a place are the place
/// less the ones, so [`PLACES`] less the control selects from the zero side.
#[inline(always)]
pub(super) fn merge_terms(&[low, high]: &[u8; 2]) -> [&'static [u8]; 2] {
    [&MERGES.0[usize::from(low)][8..], &MERGES.0[usize::from(high)]]
}

/// Each place, plus 128.
pub(super) const PLACES: [u8; 16] =
    [128, 129, 130, 131, 132, 133, 134, 135, 136, 137, 138, 139, 140, 141, 142, 143];

/// Moves the marked of the 8 places from `first` to the front of `start..end`, and the others to
/// its back in reverse.
const fn partitions(first: usize, start: usize, end: usize) -> Entries {
    let (mut entries, mut marks) = ([[0; 32]; 256], 0);
    while marks < 256 {
        let (mut place, mut ones) = (0, 0);
        while place < 8 {
            let mark = marks >> place & 1;
            let to = if mark == 1 { start + ones } else { end - 1 - (place - ones) };
            entries[marks][to] = (first + place) as u8;
            (place, ones) = (place + 1, ones + mark);
        }
        marks += 1;
    }
    Entries(entries)
}

static LOW_SPLITS: Entries = partitions(0, 0, 16);
static HIGH_SPLITS: Entries = partitions(8, 8, 16);

/// The two terms of a split's control, which puts the one side at the front and the zero side at
/// the back, in reverse. The low 8 places take the two ends. The high 8 fill the gap between, which
/// starts at `low_ones`: the number of ones in `low`.
#[inline(always)]
pub(super) fn split_terms([low, high]: [u8; 2], low_ones: usize) -> [&'static [u8]; 2] {
    [
        &LOW_SPLITS.0[usize::from(low)],
        &HIGH_SPLITS.0[usize::from(high)][8usize.wrapping_sub(low_ones) % 16..],
    ]
}

/// Reverses 16 bytes.
pub(super) const REVERSE: [u8; 16] = [15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0];

/// Brings together the low `bits` bytes of each half.
pub(super) fn close_up(bits: usize) -> [u8; 16] {
    core::array::from_fn(|byte| (if byte < bits { byte } else { byte + 8 - bits } % 16) as u8)
}

/// For each two of 16 fields of `bits`, the two bytes that hold them, and how many bits of those
/// are below them. That is even, and at most 4 for fields of 6 bits, so they fit.
#[inline(always)]
pub(super) fn pairs(bits: usize) -> ([u8; 16], [u16; 8]) {
    let start_bits = |pair: usize| 2 * bits * pair;
    (
        core::array::from_fn(|byte| (start_bits(byte / 2) / 8 + byte % 2) as u8),
        core::array::from_fn(|pair| (start_bits(pair) % 8) as u16),
    )
}
