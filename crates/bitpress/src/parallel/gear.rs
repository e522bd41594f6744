//! The Gear rolling hash. Each byte adds a random word and shifts the rest up two bits, so the top
//! bits depend on the last 32 bytes and on nothing before them.

/// How many bytes a hash depends on.
pub(crate) const SPAN_BYTES: usize = 32;

/// SplitMix64 of each byte value.
static WORDS: [u64; 256] = {
    let (mut words, mut byte) = ([0; 256], 0);
    while byte < 256 {
        let mut word = (byte as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        words[byte] = word ^ word >> 31;
        byte += 1;
    }
    words
};

#[inline(always)]
pub(crate) fn roll(hash: u64, byte: u8) -> u64 {
    (hash << (u64::BITS as usize / SPAN_BYTES)).wrapping_add(WORDS[usize::from(byte)])
}
