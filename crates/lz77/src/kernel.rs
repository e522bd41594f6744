//! The steps of the hot loops that have a vector form, and their safe twins.
//!
//! A loop is generic over [`Kernel`], which bitio's CPU tokens implement in `simd`, and is entered
//! through [`bitio::dispatch!`].

/// The operations that have a vector form.
pub(crate) trait Kernel: Copy {
    /// How many bytes are equal before the first that differ.
    fn common_prefix(self, a: &[u8; PREFIX_BYTES], b: &[u8; PREFIX_BYTES]) -> usize;

    /// The least of `costs[i] - base + prices.lengths[i]`, which wraps, plus the price of
    /// `symbols[i]`, which saturates. It comes in the high half, above the first `i` that has it.
    fn cheapest(
        self,
        costs: [u16; SHORT_LENGTHS],
        base: u16,
        symbols: &[u8; SHORT_LENGTHS],
        prices: &ShortPrices,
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

/// What the parts of a short match cost.
pub(crate) struct ShortPrices {
    pub lengths: [u16; SHORT_LENGTHS],
    /// For each 16 distance symbols, the low bytes of their prices and then the high bytes.
    pub distances: [[u8; 32]; 2],
}

/// The bytes that [`Kernel::common_prefix`] compares.
pub(crate) const PREFIX_BYTES: usize = 16;

/// The kernel for any CPU.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Kernel for Portable {
    #[inline(always)]
    fn common_prefix(self, a: &[u8; PREFIX_BYTES], b: &[u8; PREFIX_BYTES]) -> usize {
        (u128::from_le_bytes(*a) ^ u128::from_le_bytes(*b)).trailing_zeros() as usize / 8
    }

    #[inline(always)]
    fn cheapest(
        self,
        costs: [u16; SHORT_LENGTHS],
        base: u16,
        symbols: &[u8; SHORT_LENGTHS],
        prices: &ShortPrices,
    ) -> u32 {
        let mut least = u32::MAX;
        for (index, symbol) in symbols.iter().map(|&symbol| usize::from(symbol)).enumerate() {
            let planes = &prices.distances[symbol / 16 % 2];
            let distance = u16::from_le_bytes([planes[symbol % 16], planes[16 + symbol % 16]]);
            let cost = costs[index].wrapping_sub(base).wrapping_add(prices.lengths[index]);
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
            b.iter_mut().skip(round % 17).for_each(|byte| *byte ^= rng.random_range(0..3));
            assert_eq!(kernel.common_prefix(&a, &b), Portable.common_prefix(&a, &b));
            assert_eq!(kernel.repeat(&a, round % 16 + 1), Portable.repeat(&a, round % 16 + 1));

            let (costs, base) = rng.random();
            let symbols = a.map(|byte| byte % 32);
            let prices = ShortPrices { lengths: rng.random(), distances: rng.random() };
            assert_eq!(
                kernel.cheapest(costs, base, &symbols, &prices),
                Portable.cheapest(costs, base, &symbols, &prices)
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
