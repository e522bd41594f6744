//! Decoding tables: for each state, all that a sequence needs of it in one word.

use super::{Distribution, MAX_STATES, MAX_SYMBOLS};

/// Each field is whole bytes, so that one load takes it with no shifting.
///
/// | Bytes | Hold |
/// | --- | --- |
/// | 0 | the symbol's extra bits plus the state bits, so that a sum of cells counts them all |
/// | 1 | the state bits |
/// | 2 and 3 | what they are added to, for the next state less this one |
/// | 4 to 7 | what the symbol means, in its user's own form |
#[derive(Clone, Copy)]
#[repr(align(8))]
pub(crate) struct Cell([u8; 8]);

impl Cell {
    /// The part of a cell that depends only on its symbol.
    pub(crate) const fn of(meaning: u32, extra_bits: u8) -> Self {
        Self(((meaning as u64) << 32 | extra_bits as u64).to_le_bytes())
    }

    /// All the bits that `cells` read.
    #[inline(always)]
    pub(crate) fn total_bits(cells: [&Self; 3]) -> u32 {
        cells.iter().map(|cell| u32::from(cell.0[0])).sum()
    }

    #[inline(always)]
    pub(crate) fn extra_bits(&self) -> u32 {
        (self.0[0] - self.state_bits()).into()
    }

    #[inline(always)]
    pub(crate) fn state_bits(&self) -> u8 {
        self.0[1]
    }

    /// How far the next state is from this one, if the state bits are `field`.
    #[inline(always)]
    pub(crate) fn jump(&self, field: u64) -> isize {
        isize::from(i16::from_le_bytes(self.bytes(2))) + field as isize
    }

    #[inline(always)]
    pub(crate) fn meaning(&self) -> u32 {
        u32::from_le_bytes(self.bytes(4))
    }

    #[inline(always)]
    fn bytes<const N: usize>(&self, start: usize) -> [u8; N] {
        *self.0[start..].first_chunk().expect("a field is within its cell")
    }
}

/// A table of up to `N` states.
///
/// From no cell, used or not, can any state bits lead out of it.
#[derive(Clone)]
pub(crate) struct Table<const N: usize = MAX_STATES> {
    log: u32,
    cells: [Cell; N],
}

impl<const N: usize> Table<N> {
    pub(crate) const EMPTY: Self = Self { log: 0, cells: [Cell([0; 8]); N] };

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
            let jump = (number << bits).wrapping_sub((size + state) as u32);
            let cell =
                u64::from_le_bytes(meanings[symbol].0) + (jump << 16 | (bits * 0x0101)) as u64;
            self.cells[state] = Cell(cell.to_le_bytes());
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
