//! What the AVX-512 kernels share: loads and stores that stay in their slices, and a table look-up.

use core::arch::x86_64::*;

#[inline]
#[target_feature(enable = "avx512f")]
pub(crate) fn load(bytes: &[u8; 64]) -> __m512i {
    // SAFETY: it reads the array's 64 bytes, at any alignment.
    unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx512f")]
pub(crate) fn store(bytes: &mut [u8; 64], vector: __m512i) {
    // SAFETY: it writes the array's 64 bytes, at any alignment.
    unsafe { _mm512_storeu_si512(bytes.as_mut_ptr().cast(), vector) }
}

/// The first 64 of `bytes`, or all of them and then zeros.
#[inline]
#[target_feature(enable = "avx512bw")]
pub(crate) fn load_part(bytes: &[u8]) -> __m512i {
    match bytes.first_chunk() {
        Some(whole) => load(whole),
        // SAFETY: the mask selects the slice's bytes, and the others are not touched.
        None => unsafe { _mm512_maskz_loadu_epi8((1 << bytes.len()) - 1, bytes.as_ptr().cast()) },
    }
}

#[inline]
#[target_feature(enable = "sse2")]
pub(crate) fn load_quarter(bytes: &[u8; 16]) -> __m128i {
    // SAFETY: it reads the array's 16 bytes, at any alignment.
    unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) }
}

#[inline]
pub(crate) fn from_words(words: [u16; 32]) -> __m512i {
    // SAFETY: the sizes are equal, and any bits are valid in both types.
    unsafe { core::mem::transmute(words) }
}

#[inline]
pub(crate) fn to_words(vector: __m512i) -> [u16; 32] {
    // SAFETY: as above.
    unsafe { core::mem::transmute(vector) }
}

/// The bits of `ones` where `mask` has ones, and those of `zeros` elsewhere.
#[inline]
#[target_feature(enable = "avx512f")]
pub(crate) fn select_bits(mask: __m512i, ones: __m512i, zeros: __m512i) -> __m512i {
    _mm512_ternarylogic_epi64::<0xca>(mask, ones, zeros)
}

/// A byte for each byte value, in registers.
#[derive(Clone, Copy)]
pub(crate) struct ByteTable([__m512i; 4]);

impl ByteTable {
    #[inline]
    #[target_feature(enable = "avx512f")]
    pub(crate) fn new(table: &[u8; 256]) -> Self {
        let rows = table.as_chunks().0;
        Self([load(&rows[0]), load(&rows[1]), load(&rows[2]), load(&rows[3])])
    }

    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    pub(crate) fn look_up(self, bytes: __m512i) -> __m512i {
        let [a, b, c, d] = self.0;
        let (low, high) =
            (_mm512_permutex2var_epi8(a, bytes, b), _mm512_permutex2var_epi8(c, bytes, d));
        _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), low, high)
    }
}
