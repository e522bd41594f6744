//! Kernels for rounds of `N` states. `portable` is the safe twin of each.

#![allow(unsafe_code)]

pub(super) mod avx2;
pub(super) mod avx512;

use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};

/// Each round waits for its words, so they must be in the nearest cache by then.
const PREFETCH_BYTES: usize = 1024;

#[inline]
#[target_feature(enable = "sse")]
fn prefetch_past(words: &[u8]) {
    _mm_prefetch(words.as_ptr().wrapping_add(PREFETCH_BYTES).cast(), _MM_HINT_T0);
}
