//! What the AVX2 kernels share: loads and stores that stay in their arrays, and a table look-up.

use core::arch::x86_64::*;
use core::mem::transmute;

#[inline(always)]
pub(crate) fn load(bytes: &[u8; 32]) -> __m256i {
    // SAFETY: the sizes are equal, and any bits are valid in both types.
    unsafe { transmute(*bytes) }
}

#[inline(always)]
pub(crate) fn store(bytes: &mut [u8; 32], vector: __m256i) {
    // SAFETY: as above.
    *bytes = unsafe { transmute::<__m256i, [u8; 32]>(vector) };
}

#[inline(always)]
pub(crate) fn to_dwords(vector: __m256i) -> [u32; 8] {
    // SAFETY: as above.
    unsafe { transmute(vector) }
}

#[inline(always)]
pub(crate) fn to_qwords(vector: __m256i) -> [u64; 4] {
    // SAFETY: as above.
    unsafe { transmute(vector) }
}

/// The first 16 of `bytes`.
#[inline(always)]
pub(crate) fn load_16(bytes: &[u8]) -> __m128i {
    // SAFETY: as above.
    unsafe { transmute::<[u8; 16], __m128i>(bytes[..16].as_chunks().0[0]) }
}

/// Sets the first 16 of `bytes`.
#[inline(always)]
pub(crate) fn store_16(bytes: &mut [u8], vector: __m128i) {
    // SAFETY: as above.
    bytes[..16].copy_from_slice(&unsafe { transmute::<__m128i, [u8; 16]>(vector) });
}

/// The first 16 bytes of each.
#[inline]
#[target_feature(enable = "avx2")]
pub(crate) fn load_halves(low: &[u8], high: &[u8]) -> __m256i {
    _mm256_set_m128i(load_16(high), load_16(low))
}

/// A table of up to 8 rows of 16 bytes.
///
/// A shuffle gives 0 for a negative index, so with 16 taken off the index for each row, the rows
/// after an index's own give nothing. Each row is kept as its difference from the one before, and
/// the sum of the rest is the entry.
#[derive(Clone, Copy)]
pub(crate) struct ByteTable<const ROWS: usize>([[u8; 16]; ROWS]);

impl<const ROWS: usize> ByteTable<ROWS> {
    /// The table that `entries` starts with.
    #[inline(always)]
    pub(crate) fn new(entries: &[u8]) -> Self {
        const { assert!(ROWS <= 8) };
        let mut rows = [[0; 16]; ROWS];
        rows.as_flattened_mut().copy_from_slice(&entries[..16 * ROWS]);
        for (entry, before) in rows.as_flattened_mut()[16..].iter_mut().zip(entries) {
            *entry ^= before;
        }
        Self(rows)
    }

    /// The entries for `indices`, which are in the table.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(crate) fn look_up(&self, mut indices: __m256i) -> __m256i {
        let mut sum = _mm256_setzero_si256();
        for row in &self.0 {
            sum = _mm256_xor_si256(sum, _mm256_shuffle_epi8(load_row(row), indices));
            indices = _mm256_sub_epi8(indices, _mm256_set1_epi8(16));
        }
        sum
    }
}

/// The first 16 of `bytes`, twice.
#[inline]
#[target_feature(enable = "avx2")]
pub(crate) fn load_row(bytes: &[u8]) -> __m256i {
    _mm256_broadcastsi128_si256(load_16(bytes))
}
