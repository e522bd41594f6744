//! A context's entries, laid out so that a vector can search them.
//!
//! A list with room for `c` entries takes `8 * c` bytes, in three columns:
//!
//! ```text
//! 0         c         2c                  4c                                      8c
//! | bytes   | unused  | weights, 16 bits  | links, 32 bits                        |
//! ```
//!
//! It is seen through a window as large as the largest list. So one bounds check serves all of it,
//! and a kernel may read whole vectors, and ignore what lies past the last entry.

use core::ops::{Deref, DerefMut};

pub(super) const ENTRY_BYTES: usize = 8;
pub(super) const WINDOW_BYTES: usize = 256 * ENTRY_BYTES;

pub(super) type Window = [u8; WINDOW_BYTES];
/// A column of weights, in the CPU's byte order, and whatever follows it.
pub(super) type Weights = [[u8; 2]; 256];

/// A byte that has followed a context.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) byte: u8,
    pub(super) weight: u16,
    pub(super) link: u32,
}

#[derive(Clone, Copy)]
pub(super) struct List<W> {
    pub(super) window: W,
    /// The index of its last entry, and of the last that it has room for.
    pub(super) last: u8,
    pub(super) last_room: u8,
}

impl<W: Deref<Target = Window>> List<W> {
    #[inline(always)]
    fn room(&self) -> usize {
        usize::from(self.last_room) + 1
    }

    #[inline(always)]
    fn column<const N: usize>(&self, start: usize) -> &[[u8; N]; 256] {
        let bytes = &self.window[start..][..256 * N];
        bytes.as_chunks().0.try_into().expect("the size is right")
    }

    #[inline(always)]
    pub(super) fn bytes(&self) -> &[u8; 256] {
        self.window.first_chunk().expect("the window is larger")
    }

    #[inline(always)]
    pub(super) fn weights(&self) -> &Weights {
        self.column(2 * self.room())
    }

    #[inline(always)]
    pub(super) fn weight(&self, index: u8) -> u16 {
        u16::from_ne_bytes(self.weights()[usize::from(index)])
    }

    #[inline(always)]
    pub(super) fn link(&self, index: u8) -> u32 {
        u32::from_ne_bytes(self.column(4 * self.room())[usize::from(index)])
    }

    #[inline(always)]
    pub(super) fn entry(&self, index: u8) -> Entry {
        let byte = self.bytes()[usize::from(index)];
        Entry { byte, weight: self.weight(index), link: self.link(index) }
    }
}

impl<W: DerefMut<Target = Window>> List<W> {
    #[inline(always)]
    fn set<const N: usize>(&mut self, index: u8, field: [u8; N]) {
        let start = if N == 1 { 0 } else { N * self.room() };
        self.window[start + N * usize::from(index)..][..N].copy_from_slice(&field);
    }

    #[inline(always)]
    pub(super) fn set_weight(&mut self, index: u8, weight: u16) {
        self.set(index, weight.to_ne_bytes());
    }

    #[inline(always)]
    pub(super) fn set_link(&mut self, index: u8, link: u32) {
        self.set(index, link.to_ne_bytes());
    }

    #[inline(always)]
    pub(super) fn set_entry(&mut self, index: u8, entry: Entry) {
        self.set(index, [entry.byte]);
        self.set_weight(index, entry.weight);
        self.set_link(index, entry.link);
    }
}
