//! What the NEON kernels share: loads and stores that stay in their slices, and a table look-up.

use core::arch::aarch64::*;
use core::mem::transmute;

/// The first 16 of `bytes`.
#[inline(always)]
pub(crate) fn load(bytes: &[u8]) -> uint8x16_t {
    // SAFETY: the sizes are equal, and any bits are valid in both types.
    unsafe { transmute::<[u8; 16], uint8x16_t>(bytes[..16].as_chunks().0[0]) }
}

/// Sets the first 16 of `bytes`.
#[inline(always)]
pub(crate) fn store(bytes: &mut [u8], vector: uint8x16_t) {
    // SAFETY: as above.
    bytes[..16].copy_from_slice(&unsafe { transmute::<uint8x16_t, [u8; 16]>(vector) });
}

/// The first 64 of `bytes`.
#[inline(always)]
pub(crate) fn load_64(bytes: &[u8]) -> uint8x16x4_t {
    // SAFETY: as above.
    unsafe { transmute::<[u8; 64], uint8x16x4_t>(bytes[..64].as_chunks().0[0]) }
}

#[inline(always)]
pub(crate) fn to_dwords(vectors: [uint32x4_t; 2]) -> [u32; 8] {
    // SAFETY: as above.
    unsafe { transmute(vectors) }
}

#[inline(always)]
pub(crate) fn to_qwords(vectors: [uint64x2_t; 2]) -> [u64; 4] {
    // SAFETY: as above.
    unsafe { transmute(vectors) }
}

/// The entries for `indices` among the first `64 * PARTS` of `table`, or 0 for those beyond.
#[inline]
#[target_feature(enable = "neon")]
pub(crate) fn look_up<const PARTS: usize>(table: &[u8], indices: uint8x16_t) -> uint8x16_t {
    let mut entries = vqtbl4q_u8(load_64(table), indices);
    for start in (1..PARTS).map(|part| 64 * part) {
        // Indices in other parts are out of range, and leave their entries alone.
        let indices = vsubq_u8(indices, vdupq_n_u8(start as u8));
        entries = vqtbx4q_u8(entries, load_64(&table[start..]), indices);
    }
    entries
}
