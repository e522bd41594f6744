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

/// As [`common_prefix`], with no branch on where a prefix of under 16 bytes ends. That is faster for
/// a parser that measures one match and takes it.
#[inline(always)]
pub fn short_common_prefix(a: &[u8], b: &[u8]) -> usize {
    let (Some(first), Some(second)) = (a.first_chunk(), b.first_chunk()) else {
        crate::cpu::cold_path();
        return common_prefix(a, b);
    };
    let difference = u128::from_le_bytes(*first) ^ u128::from_le_bytes(*second);
    let [low, high] = [difference as u64, (difference >> 64) as u64].map(u64::trailing_zeros);
    match core::hint::select_unpredictable(low < 64, low, 64 + high) as usize / 8 {
        16 => 16 + common_prefix(&a[16..], &b[16..]),
        length => length,
    }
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
    // A step loads all of its bytes before it stores any, so only the first `distance` are right.
    if distance < length.min(SLACK_BYTES) {
        return repeat_period(&mut bytes[position - distance..], distance, length);
    }
    let (mut next, end) = (position, position + length);
    loop {
        bytes[next - distance..next + SLACK_BYTES].copy_within(..SLACK_BYTES, distance);
        next += SLACK_BYTES;
        if next >= end {
            return;
        }
    }
}

/// For each period under 16: a 1 in each byte where it starts again, and the bytes of as many whole
/// periods as fit in 16.
static SPREADS: ([u128; 16], [u8; 16]) = {
    let (mut ones, mut strides) = ([0; 16], [0; 16]);
    let mut period = 1;
    while period < 16 {
        let mut start = 0;
        while start < 16 {
            ones[period] |= 1 << (8 * start);
            start += period;
        }
        strides[period] = (16 - 16 % period) as u8;
        period += 1;
    }
    (ones, strides)
};

/// Repeats the first `period` bytes, fewer than [`SLACK_BYTES`], over the `length` after them.
///
/// Loading bytes that were just stored in other pieces stalls the CPU, so the pattern is loaded
/// once and stored again and again. A short one is first spread over 16 bytes by a multiplication:
/// `ab` times `01 00 01 00 ..` is `abab..`.
#[inline]
fn repeat_period(bytes: &mut [u8], period: usize, length: usize) {
    assert!(period != 0, "the match starts outside the output");
    let first: [u8; SLACK_BYTES] = *bytes.first_chunk().expect("a match has its slack");
    let (mut next, end) = (period, period + length);
    if period >= 16 {
        while next < end {
            bytes[next..next + SLACK_BYTES].copy_from_slice(&first);
            next += period;
        }
        return;
    }
    let once = u128::from_le_bytes(first.as_chunks().0[0]) & ((1 << (8 * period)) - 1);
    let pattern = once.wrapping_mul(SPREADS.0[period]).to_le_bytes();
    let stride = usize::from(SPREADS.1[period]).min(16);
    while next < end {
        let room = &mut bytes[next..next + SLACK_BYTES];
        room[..16].copy_from_slice(&pattern);
        room[stride..stride + 16].copy_from_slice(&pattern);
        next += 2 * stride;
    }
}
