//! Decoding tables: for each state, all that a sequence needs of it in one word.

use super::{Distribution, MAX_STATES, MAX_SYMBOLS};

/// | Bits | Hold |
/// | --- | --- |
/// | 0 to 7 | the symbol's extra bits plus the state bits, so that a sum of cells counts them all |
/// | 8 to 15 | the state bits |
/// | 16 to 31 | what they are added to, for the next state |
/// | 32 to 63 | what the symbol means, in its user's own form |
#[derive(Clone, Copy)]
pub(crate) struct Cell(u64);

impl Cell {
    /// The part of a cell that depends only on its symbol.
    pub(crate) const fn of(meaning: u32, extra_bits: u8) -> Self {
        Self((meaning as u64) << 32 | extra_bits as u64)
    }

    /// All the bits that `cells` read.
    #[inline(always)]
    pub(crate) fn total_bits(cells: [Self; 3]) -> u32 {
        (cells[0].0.wrapping_add(cells[1].0).wrapping_add(cells[2].0) as u8).into()
    }

    #[inline(always)]
    pub(crate) fn extra_bits(self) -> u32 {
        (self.0 as u8 - self.state_bits()).into()
    }

    #[inline(always)]
    pub(crate) fn state_bits(self) -> u8 {
        (self.0 >> 8) as u8
    }

    #[inline(always)]
    pub(crate) fn next_base(self) -> usize {
        (self.0 as u32 >> 16) as usize
    }

    #[inline(always)]
    pub(crate) fn meaning(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

/// A table of up to `N` states.
///
/// In every cell, used or not, `next_base + 2^state_bits <= N`: no bits can lead out of it.
#[derive(Clone)]
pub(crate) struct Table<const N: usize = MAX_STATES> {
    log: u32,
    cells: [Cell; N],
}

impl<const N: usize> Table<N> {
    pub(crate) const EMPTY: Self = Self { log: 0, cells: [Cell(0); N] };

    /// A symbol with share `s` numbers its states from `s` to `2s - 1`. The one numbered `n` reads
    /// as many bits as bring `n` up to `log + 1` bits, and the low `log` of those are the next state.
    #[inline(always)]
    pub(crate) const fn build(&mut self, from: &Distribution, meanings: &[Cell; MAX_SYMBOLS]) {
        let (log, size) = (from.log, 1 << from.log);
        assert!(size <= N);
        let symbols = from.spread();
        let (mut numbers, mut symbol) = ([0u32; MAX_SYMBOLS], 0);
        while symbol < MAX_SYMBOLS {
            numbers[symbol] = from.shares[symbol].unsigned_abs() as u32;
            symbol += 1;
        }
        let mut state = 0;
        while state < size {
            let symbol = symbols[state] as usize % MAX_SYMBOLS;
            let number = numbers[symbol];
            numbers[symbol] += 1;
            let bits = number.leading_zeros() - (31 - log);
            let steps = ((number << bits) - size as u32) << 16 | (bits * 0x0101);
            self.cells[state] = Cell(meanings[symbol].0 + steps as u64);
            state += 1;
        }
        self.log = log;
    }

    /// How many bits the first state takes.
    #[inline(always)]
    pub(crate) fn log(&self) -> u32 {
        self.log
    }

    #[inline(always)]
    pub(crate) fn cells(&self) -> &[Cell; N] {
        &self.cells
    }
}
