//! The latest bytes of the stream.

use crate::Error;
use crate::context_model::refill;
use alloc::vec::Vec;

/// A ring of bytes. Before the stream's start it reads as zeros.
#[derive(Clone, Default)]
pub(super) struct Window {
    bytes: Vec<u8>,
    /// The size, a power of two, less 1.
    mask: u32,
    position: u32,
}

impl Window {
    /// Empties the ring. Its size is the largest power of two within `size_bytes`.
    pub(super) fn restart(&mut self, size_bytes: usize) -> Result<(), Error> {
        let size_bytes = 1 << size_bytes.ilog2();
        (self.mask, self.position) = (size_bytes as u32 - 1, 0);
        refill(&mut self.bytes, size_bytes, 0)
    }

    /// How many bytes have been pushed, wrapping.
    #[inline]
    pub(super) fn position(&self) -> u32 {
        self.position
    }

    #[inline]
    pub(super) fn push(&mut self, byte: u8) {
        self.bytes[(self.position & self.mask) as usize] = byte;
        self.position = self.position.wrapping_add(1);
    }

    /// The byte `distance` back: 1 is the latest.
    #[inline]
    pub(super) fn back(&self, distance: u32) -> u8 {
        self.bytes[(self.position.wrapping_sub(distance) & self.mask) as usize]
    }
}
