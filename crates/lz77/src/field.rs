//! A field of a header or trailer, which may arrive in pieces.

use bitio::Input;

/// Up to `N` bytes, as far as they have come.
#[derive(Clone, Copy)]
pub(crate) struct Field<const N: usize> {
    bytes: [u8; N],
    filled: usize,
}

impl<const N: usize> Default for Field<N> {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<const N: usize> Field<N> {
    pub(crate) const EMPTY: Self = Self { bytes: [0; N], filled: 0 };

    /// Reads on, and gives the field if it is whole.
    pub(crate) fn fill(&mut self, input: &mut Input<'_>) -> Option<[u8; N]> {
        self.fill_to(N, input).then_some(self.bytes)
    }

    /// Reads on, and says whether the first `size_bytes` have come.
    pub(crate) fn fill_to(&mut self, size_bytes: usize, input: &mut Input<'_>) -> bool {
        for &byte in input.take(size_bytes - self.filled) {
            self.bytes[self.filled] = byte;
            self.filled += 1;
        }
        self.filled == size_bytes
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes[..self.filled]
    }
}
