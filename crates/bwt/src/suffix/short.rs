//! Sorts a short text by comparison, where induced sorting would spend its time setting up.

/// Up to here the worst case, in which every comparison reads most of the text, is still quick.
pub(super) const MAX_BYTES: usize = 1 << 10;
/// A key is a suffix's first bytes, above its start.
const START_BITS: u32 = u16::BITS;
const _: () = assert!(MAX_BYTES <= 1 << START_BITS);

/// Calls `visit` with each row of the suffix array, and its start.
pub(super) fn sort(text: &[u8], mut visit: impl FnMut(usize, usize)) {
    let (mut keys, mut bytes) = ([0; MAX_BYTES], 0u64);
    let keys = &mut keys[..text.len()];
    for (start, &byte) in text.iter().enumerate().rev() {
        bytes = bytes >> 8 | u64::from(byte) << 56;
        keys[start] = bytes >> START_BITS << START_BITS | start as u64;
    }
    keys.sort_unstable();
    let start = |key: u64| usize::from(key as u16);
    for ties in keys.chunk_by_mut(|a, b| (a ^ b) >> START_BITS == 0) {
        ties.sort_unstable_by_key(|&key| &text[start(key)..]);
    }
    keys.iter().enumerate().for_each(|(row, &key)| visit(row, start(key)));
}
