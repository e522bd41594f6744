//! The loop of each pass over a node's bytes. A kernel supplies what is done to one step.
//!
//! Every pass works in whole steps, and may read and write a step past a node's last byte, so a
//! buffer has a step of slack and no kernel needs code for a remainder. A step sees its inputs and
//! outputs as arrays, and all bounds are checked here.

pub(super) const STEP_BYTES: usize = 64;
pub(super) type Step = [u8; STEP_BYTES];
/// A step's part of a bitmap, low bit first.
pub(super) type Marks = [u8; STEP_BYTES / 8];

const SLACK: &str = "a buffer has a step of slack";

#[inline(always)]
fn window(bytes: &[u8], start: usize) -> &Step {
    bytes[start..].first_chunk().expect(SLACK)
}

#[inline(always)]
fn window_mut(bytes: &mut [u8], start: usize) -> &mut Step {
    bytes[start..].first_chunk_mut().expect(SLACK)
}

/// The first step of `bytes`, or all of them and then zeros.
#[inline]
pub(super) fn padded(bytes: &[u8]) -> Step {
    let (mut step, count) = ([0; STEP_BYTES], bytes.len().min(STEP_BYTES));
    step[..count].copy_from_slice(&bytes[..count]);
    step
}

#[inline(always)]
pub(super) fn map(bytes: &[Step], mapped: &mut [Step], mut step: impl FnMut(&Step, &mut Step)) {
    for (from, to) in bytes.iter().zip(mapped) {
        step(from, to);
    }
}

/// `step` takes ranks, and room for the zero side and for the one side. It returns their marks.
/// The ones stay in `ranks`, where they never overtake those still to be read.
#[inline(always)]
pub(super) fn split(
    ranks: &mut [u8],
    zeros: &mut [u8],
    bitmap: &mut [Marks],
    mut step: impl FnMut(Step, &mut Step, &mut Step) -> u64,
) -> usize {
    let (mut zeros, mut start, mut ones) = (zeros, 0, 0);
    let last_start = ranks.len().checked_sub(STEP_BYTES).expect(SLACK);
    for word in bitmap {
        assert!(ones <= start && start <= last_start);
        let these = *window(ranks, start);
        let marks = step(these, window_mut(zeros, 0), window_mut(ranks, ones));
        let count = marks.count_ones() as usize;
        *word = marks.to_le_bytes();
        (zeros, start, ones) = (&mut zeros[STEP_BYTES - count..], start + STEP_BYTES, ones + count);
    }
    ones
}

/// `step` takes ranks, and room that their fields start.
#[inline(always)]
pub(super) fn pack(
    ranks: &[Step],
    index_bits: usize,
    fields: &mut [u8],
    mut step: impl FnMut(&Step, &mut Step),
) {
    let (mut fields, step_bytes) = (fields, (index_bits * STEP_BYTES / 8).min(STEP_BYTES));
    for ranks in ranks {
        step(ranks, window_mut(fields, 0));
        fields = &mut fields[step_bytes..];
    }
}

#[inline(always)]
pub(super) fn count_ones(bitmap: &[u8]) -> usize {
    let (words, rest) = bitmap.as_chunks();
    let words = words.iter().map(|&word| u64::from_le_bytes(word).count_ones() as usize);
    words.sum::<usize>() + rest.iter().map(|byte| byte.count_ones() as usize).sum::<usize>()
}

/// `step` takes marks, what is left of the zero side and of the one side, and room for the merged.
#[inline(always)]
pub(super) fn merge(
    bitmap: &[Marks],
    zeros: &[u8],
    ones: &[u8],
    bytes: &mut [Step],
    mut step: impl FnMut(&Marks, &Step, &Step, &mut Step),
) -> usize {
    let (mut zeros, mut rest) = (zeros, ones);
    for (marks, bytes) in bitmap.iter().zip(bytes) {
        step(marks, window(zeros, 0), window(rest, 0), bytes);
        let count = u64::from_le_bytes(*marks).count_ones() as usize;
        (zeros, rest) = (&zeros[STEP_BYTES - count..], &rest[count..]);
    }
    ones.len() - rest.len()
}

/// As [`merge`], where the zero side is a leaf.
#[inline(always)]
pub(super) fn merge_leaf(
    bitmap: &[Marks],
    ones: &[u8],
    bytes: &mut [Step],
    mut step: impl FnMut(&Marks, &Step, &mut Step),
) -> usize {
    let mut rest = ones;
    for (marks, bytes) in bitmap.iter().zip(bytes) {
        step(marks, window(rest, 0), bytes);
        rest = &rest[u64::from_le_bytes(*marks).count_ones() as usize..];
    }
    ones.len() - rest.len()
}

/// `step` takes bytes that its fields start, and room for their values.
#[inline(always)]
pub(super) fn unpack(
    fields: &[u8],
    index_bits: usize,
    bytes: &mut [Step],
    mut step: impl FnMut(&Step, &mut Step),
) {
    let (mut fields, step_bytes) = (fields, (index_bits * STEP_BYTES / 8).min(STEP_BYTES));
    for bytes in bytes {
        step(window(fields, 0), bytes);
        fields = &fields[step_bytes..];
    }
}
