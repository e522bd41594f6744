//! Measuring a match, and copying one.

/// How far past its match [`copy_match_with_slack`] may write.
pub const SLACK_BYTES: usize = 32;

/// How many bytes `a` and `b` share before they differ, or one ends.
///
/// ```
/// assert_eq!(bitio::lz::common_prefix(b"abracadabra", b"abracadabrx"), 10);
/// ```
#[inline(always)]
pub fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let max_length = a.len().min(b.len());
    let (a, b) = (&a[..max_length], &b[..max_length]);
    let mut length = 0;
    for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
        let difference = u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b);
        if difference != 0 {
            return length + difference.trailing_zeros() as usize / 8;
        }
        length += 8;
    }
    length + a[length..].iter().zip(&b[length..]).take_while(|(a, b)| a == b).count()
}

/// Writes `length` bytes at `position`, each equal to the one `distance` before it.
///
/// ```
/// let mut bytes = *b"ab......";
/// bitio::lz::copy_match(&mut bytes, 2, 2, 5);
/// assert_eq!(&bytes, b"abababa.");
/// ```
///
/// # Panics
/// If `distance` is not from 1 to `position`, or the match does not fit.
#[inline]
pub fn copy_match(bytes: &mut [u8], position: usize, distance: usize, length: usize) {
    assert!(distance != 0 && distance <= position, "the match starts outside the output");
    // All that lies between the source and the next byte repeats, so each copy can be twice as long.
    let (source, end) = (position - distance, position + length);
    let mut next = position;
    while next < end {
        let count = (next - source).min(end - next);
        bytes.copy_within(source..source + count, next);
        next += count;
    }
}

/// As [`copy_match`], and faster for short matches, but the [`SLACK_BYTES`] after the match must
/// exist and are left with any content.
#[inline(always)]
pub fn copy_match_with_slack(bytes: &mut [u8], position: usize, distance: usize, length: usize) {
    const STEP: usize = 16;
    if distance < STEP {
        return copy_match(bytes, position, distance, length);
    }
    let (mut next, end) = (position, position + length);
    loop {
        let span = &mut bytes[next - distance..next + 2 * STEP];
        span.copy_within(..STEP, distance);
        span.copy_within(STEP..2 * STEP, distance + STEP);
        next += 2 * STEP;
        if next >= end {
            return;
        }
    }
}
