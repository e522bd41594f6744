//! Finds the runs in a block of bytes, for the encoders.
//!
//! Comparing 64 bytes with their neighbours gives a mask. ANDing it with itself shifted drops the
//! short runs, and XORing that with itself shifted leaves one bit at each end of the others.

use alloc::vec::Vec;
use bitio::{Error, memory};
use core::ops::Range;

/// The most bytes that one scan takes: few enough to be still in the first cache when they are
/// coded. The formats cut their packets here, so another size gives other bytes.
pub(crate) const BLOCK_BYTES: usize = 16 << 10;
const _: () = assert!(BLOCK_BYTES + 2 * LANES <= u16::MAX as usize, "an edge is a u16");

/// How far [`copy_literals`] may write past the literals: one AVX2 move.
pub(crate) const OVERSHOOT_BYTES: usize = 32;

/// The bytes compared at a time, one for each bit of a mask.
pub(crate) const LANES: usize = 64;

/// The space that scans work in.
#[derive(Clone, Default)]
pub(crate) struct Scanner {
    edges: Vec<u16>,
}

impl Scanner {
    /// The places of the runs of at least `MIN` bytes, in order.
    #[inline]
    pub(crate) fn runs<const MIN: usize>(
        &mut self,
        block: &[u8],
    ) -> Result<impl ExactSizeIterator<Item = Range<usize>>, Error> {
        const { assert!(3 <= MIN && MIN <= LANES) };
        debug_assert!(block.len() <= BLOCK_BYTES);
        let edges = memory::scratch(&mut self.edges, block.len().next_power_of_two() + LANES)?;
        let count = find_edges::<MIN>(block, edges);
        let (pairs, _) = edges[..count].as_chunks();
        Ok(pairs.iter().map(|&[rise, fall]| usize::from(rise) + 2 - MIN..usize::from(fall) + 1))
    }
}

fn find_edges<const MIN: usize>(block: &[u8], edges: &mut [u16]) -> usize {
    bitio::dispatch! {
        Avx512(cpu) => crate::simd::x86::find_edges_avx512::<MIN>(cpu, block, edges),
        Avx2(cpu) => crate::simd::x86::find_edges_avx2::<MIN>(cpu, block, edges),
        Neon(cpu) => crate::simd::neon::find_edges::<MIN>(cpu, block, edges),
        _ => find_edges_with::<MIN>(block, edges, equal_lanes, list_bits),
    }
}

/// Lists each `i` at which "the `MIN` bytes up to `i + 1` are equal" changes, and counts them.
#[inline(always)]
pub(crate) fn find_edges_with<const MIN: usize>(
    block: &[u8],
    edges: &mut [u16],
    equal_lanes: impl Fn(&[u8; LANES + 1]) -> u64,
    list_bits: impl Fn(u64, u16, &mut [u16; LANES]) -> usize,
) -> usize {
    let (mut count, mut equal_before, mut long_before) = (0, 0u64, 0u64);
    let mut start = 0;
    loop {
        let rest = &block[start..];
        let equal = match rest.first_chunk() {
            Some(window) => equal_lanes(window),
            None => {
                let mut window = [0; LANES + 1];
                window[..rest.len()].copy_from_slice(rest);
                equal_lanes(&window) & ((1 << rest.len().saturating_sub(1)) - 1)
            }
        };
        let long = (1..MIN - 1)
            .fold(equal, |long, shift| long & (equal << shift | equal_before >> (LANES - shift)));
        let changes = long ^ (long << 1 | long_before >> (LANES - 1));
        let slots = edges[count..].first_chunk_mut().expect("a byte has at most one edge");
        count += list_bits(changes, start as u16, slots);
        if rest.len() <= LANES {
            return count;
        }
        (equal_before, long_before, start) = (equal, long, start + LANES);
    }
}

/// Bit `i` says whether bytes `i` and `i + 1` are equal.
#[inline(always)]
fn equal_lanes(window: &[u8; LANES + 1]) -> u64 {
    // Moves the low bit of each byte into the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let differs: [u8; LANES] = core::array::from_fn(|i| u8::from(window[i] != window[i + 1]));
    if differs.iter().fold(0, |any, &flag| any | flag) == 0 {
        return u64::MAX;
    }
    let words = differs.as_chunks().0.iter().rev();
    !words.fold(0, |mask, &word| mask << 8 | u64::from_le_bytes(word).wrapping_mul(GATHER) >> 56)
}

/// Writes `base` plus the place of each set bit, and returns how many there are.
#[inline(always)]
pub(crate) fn list_bits(mut bits: u64, base: u16, slots: &mut [u16; LANES]) -> usize {
    let count = bits.count_ones() as usize;
    // Four at a time, wanted or not, so that the loop's length is easier to predict.
    for group in slots.as_chunks_mut::<4>().0 {
        if bits == 0 {
            break;
        }
        for slot in group {
            *slot = base + bits.trailing_zeros() as u16;
            bits &= bits.wrapping_sub(1);
        }
    }
    count
}

/// Copies the first `count` bytes of `source` to `room`, which has [`OVERSHOOT_BYTES`] to spare.
#[inline(always)]
pub(crate) fn copy_literals(source: &[u8], count: usize, room: &mut [u8]) {
    match source.first_chunk::<OVERSHOOT_BYTES>() {
        Some(wide) if count <= OVERSHOOT_BYTES => room[..OVERSHOOT_BYTES].copy_from_slice(wide),
        _ => copy_exactly(&source[..count], room),
    }
}

/// Apart, or the compiler would merge the two copies above into one call of variable size.
#[inline(never)]
fn copy_exactly(source: &[u8], room: &mut [u8]) {
    room[..source.len()].copy_from_slice(source);
}
