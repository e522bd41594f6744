//! The hash by which LZMW and V.42bis find a node's child.

/// The bucket, among a power of two, for the edge `byte` from `parent`, which is below that number.
///
/// For one byte, no two parents share a bucket. So a search of a bucket's chain compares bytes
/// alone, and no input makes a chain longer than 256.
#[inline(always)]
pub(crate) fn bucket_of(parent: usize, byte: u8, buckets: usize) -> usize {
    /// 2^32 over the golden ratio, which spreads neighbouring bytes far apart.
    const MULTIPLIER: u32 = 0x9e37_79b9;
    debug_assert!(buckets.is_power_of_two() && parent < buckets);
    (parent ^ (u32::from(byte).wrapping_mul(MULTIPLIER) >> 8) as usize) & (buckets - 1)
}
