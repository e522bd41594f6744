//! The steps of the hot loops that have a vector form, and their safe twins.
//!
//! A loop is generic over [`Kernel`], which bitio's CPU tokens implement in `simd`, and is entered
//! through [`bitio::dispatch!`].

/// The operations that have a vector form.
pub(crate) trait Kernel: Copy {
    /// Runs `work` as compiled for this kernel's instructions.
    fn run<T>(self, work: impl FnOnce() -> T) -> T;

    /// How many bytes are equal before the first that differ.
    fn common_prefix(self, a: &[u8; PREFIX_BYTES], b: &[u8; PREFIX_BYTES]) -> usize;

    /// Bit 0 says whether the first bytes are equal. A one follows for each later byte that is,
    /// and then a zero. Any bits above that mean nothing.
    fn equal_bits(self, a: &[u8; PREFIX_BYTES], b: &[u8; PREFIX_BYTES]) -> u32;

    /// The least of `costs[i] - base + lengths[i]`, which wraps, plus the price of
    /// `symbols[i]`, which saturates. It comes in the high half, above the first `i` that has it.
    fn cheapest(
        self,
        costs: [u16; SHORT_LENGTHS],
        base: u16,
        lengths: &[u16; SHORT_LENGTHS],
        symbols: &[u8; SHORT_LENGTHS],
        distances: &DistancePrices,
    ) -> u32;

    /// `cost`, and then all of `costs` but the last.
    fn push_front(self, costs: [u16; SHORT_LENGTHS], cost: u16) -> [u16; SHORT_LENGTHS];

    /// The first `period` of `bytes`, from 1 to 16 of them, again and again.
    fn repeat(self, bytes: &[u8; 16], period: usize) -> [u8; 32];
}

/// For each period from 1, the index that each byte of [`Kernel::repeat`] comes from.
pub(crate) static PERIODS: [[u8; 32]; 16] = {
    let (mut periods, mut slot) = ([[0; 32]; 16], 0);
    while slot < 16 * 32 {
        periods[slot / 32][slot % 32] = (slot % 32 % (slot / 32 + 1)) as u8;
        slot += 1;
    }
    periods
};

/// The match lengths that [`Kernel::cheapest`] weighs at once.
pub(crate) const SHORT_LENGTHS: usize = 16;

/// For each 16 distance symbols, the low bytes of their prices and then the high bytes.
pub(crate) type DistancePrices = [[u8; 32]; 2];

/// The bytes that [`Kernel::common_prefix`] compares.
pub(crate) const PREFIX_BYTES: usize = 32;

/// The kernel for any CPU.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Kernel for Portable {
    #[inline(always)]
    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn common_prefix(self, a: &[u8; PREFIX_BYTES], b: &[u8; PREFIX_BYTES]) -> usize {
        let (a, b) = (a.as_chunks().0, b.as_chunks().0);
        let half = |index: usize| {
            (u128::from_le_bytes(a[index]) ^ u128::from_le_bytes(b[index])).trailing_zeros()
                as usize
        };
        let low_bits = half(0);
        if low_bits < 128 { low_bits / 8 } else { 16 + half(1) / 8 }
    }

    #[inline(always)]
    fn equal_bits(self, a: &[u8; PREFIX_BYTES], b: &[u8; PREFIX_BYTES]) -> u32 {
        let equal_from = |start: usize| {
            let word = |bytes: &[u8]| u128::from_le_bytes(*bytes[start..].first_chunk().unwrap());
            (word(a) ^ word(b)).trailing_zeros() / 8 + start as u32
        };
        let end = if equal_from(1) > 16 { equal_from(16) } else { equal_from(1) };
        (((1u64 << end) - 2) as u32) | u32::from(a[0] == b[0])
    }

    #[inline(always)]
    fn cheapest(
        self,
        costs: [u16; SHORT_LENGTHS],
        base: u16,
        lengths: &[u16; SHORT_LENGTHS],
        symbols: &[u8; SHORT_LENGTHS],
        distances: &DistancePrices,
    ) -> u32 {
        let mut least = u32::MAX;
        for (index, symbol) in symbols.iter().map(|&symbol| usize::from(symbol)).enumerate() {
            let planes = &distances[symbol / 16 % 2];
            let distance = u16::from_le_bytes([planes[symbol % 16], planes[16 + symbol % 16]]);
            let cost = costs[index].wrapping_sub(base).wrapping_add(lengths[index]);
            least = least.min(u32::from(cost.saturating_add(distance)) << 16 | index as u32);
        }
        least
    }

    #[inline(always)]
    fn push_front(self, costs: [u16; SHORT_LENGTHS], cost: u16) -> [u16; SHORT_LENGTHS] {
        core::array::from_fn(|index| if index == 0 { cost } else { costs[index - 1] })
    }

    #[inline(always)]
    fn repeat(self, bytes: &[u8; 16], period: usize) -> [u8; 32] {
        if period == 1 {
            return [bytes[0]; 32];
        }
        PERIODS[period - 1].map(|index| bytes[usize::from(index) % 16])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

    fn assert_equals_portable(kernel: impl Kernel) {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        for round in 0..2000 {
            let a: [u8; PREFIX_BYTES] = rng.random();
            let mut b = a;
            b.iter_mut().skip(round % 33).for_each(|byte| *byte ^= rng.random_range(0..3));
            assert_eq!(kernel.common_prefix(&a, &b), Portable.common_prefix(&a, &b));
            b[0] ^= rng.random_range(0..2);
            let meaning = |bits: u32| (bits & 1, (bits >> 1).trailing_ones());
            assert_eq!(meaning(kernel.equal_bits(&a, &b)), meaning(Portable.equal_bits(&a, &b)));
            let a: [u8; 16] = rng.random();
            assert_eq!(kernel.repeat(&a, round % 16 + 1), Portable.repeat(&a, round % 16 + 1));

            let (costs, base) = rng.random();
            let symbols = a.map(|byte| byte % 32);
            let (lengths, distances) = rng.random();
            assert_eq!(
                kernel.cheapest(costs, base, &lengths, &symbols, &distances),
                Portable.cheapest(costs, base, &lengths, &symbols, &distances)
            );
            assert_eq!(kernel.push_front(costs, base), Portable.push_front(costs, base));
        }
    }

    #[test]
    fn each_kernel_equals_its_twin() {
        assert_eq!(Portable.repeat(b"abcdefghijklmnop", 3)[27..], *b"abcab");
        bitio::dispatch!(|kernel| assert_equals_portable(kernel), else Portable);
    }
}
