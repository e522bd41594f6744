//! The hash table that holds every context's bit histories.
//!
//! Waiting for it is the model's largest cost. So slots are fetched ahead, all contexts' at once,
//! and those that one context needs for one byte lie in one page of memory.

use super::{contexts::reduce, history::weight};
use crate::Error;
use crate::context_model::refill;
use alloc::vec::Vec;
use bitio::cpu::prefetch;
use core::hint::select_unpredictable;

/// What one context knows of four questions in a row: a check byte, which is never 0, and then a
/// history for each of the 15 nodes of the binary tree over their answers.
pub(super) type Slot = [u8; 16];

/// The two slots that a key may use. They lie in one cache line.
type Bucket = [Slot; 2];

const PAGE_BUCKETS: usize = 128;
// A key has 7 bits for the bucket, and a place 8 for the slot.
const _: () = assert!(PAGE_BUCKETS == 1 << 7 && size_of::<Page>() == 4096);

#[derive(Clone, Copy)]
#[repr(align(4096))]
struct Page([Bucket; PAGE_BUCKETS]);

/// Names a slot.
#[derive(Clone, Copy, Default)]
pub(super) struct Key {
    page: u32,
    /// The bucket in its top 7 bits, and the check in the next 8.
    rest: u32,
}

impl Key {
    /// The key of the same context's next four questions, if three answers lead to `node` and the
    /// fourth is 0.
    #[inline(always)]
    pub(super) fn deeper(self, node: usize) -> Self {
        let rest = self.rest.rotate_left(15).wrapping_add(node as u32).wrapping_mul(0x9e37_79b1);
        Self { rest, ..self }
    }

    /// If that answer is 1, the key is in the other half of the same cache line. So the line can
    /// be sent for one question early.
    #[inline(always)]
    pub(super) fn turned(self, bit: bool) -> Self {
        Self { rest: self.rest ^ u32::from(bit) << 25, ..self }
    }

    #[inline(always)]
    fn bucket(self) -> usize {
        (self.rest >> 25) as usize
    }
}

/// Where a slot belongs.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    page: u32,
    slot: u8,
}

#[derive(Clone, Default)]
pub(super) struct Table {
    pages: Vec<Page>,
}

impl Table {
    /// Empties the table and gives it a new size.
    pub(super) fn restart(&mut self, size_bytes: usize) -> Result<(), Error> {
        refill(&mut self.pages, size_bytes / size_of::<Page>(), Page([[[0; 16]; 2]; PAGE_BUCKETS]))
    }

    /// The key of a context's first four questions.
    #[inline(always)]
    pub(super) fn key(&self, hash: u64) -> Key {
        Key { page: reduce(hash, self.pages.len()) as u32, rest: hash as u32 }
    }

    /// Starts to fetch what [`find`](Self::find) will read.
    #[inline(always)]
    pub(super) fn prefetch(&self, key: Key) {
        prefetch(&self.pages[key.page as usize].0[key.bucket()][0], 0);
    }

    /// The slot of a key, and its place. A new key gets an empty slot, in place of the one that
    /// has seen less.
    #[inline(always)]
    pub(super) fn find(&self, key: Key) -> (Slot, Place) {
        let check = ((key.rest >> 17) as u8).max(1);
        let bucket = &self.pages[key.page as usize].0[key.bucket()];
        let rank = |slot: &Slot| select_unpredictable(slot[0] == check, 0, weight(slot[1]) + 1);
        let (first, second) = (rank(&bucket[0]), rank(&bucket[1]));
        let is_second = second < first;
        let is_known = first.min(second) == 0;
        let held = u128::from_le_bytes(bucket[usize::from(is_second)]);
        let slot = select_unpredictable(is_known, held, check.into()).to_le_bytes();
        (slot, Place { page: key.page, slot: key.bucket() as u8 * 2 + u8::from(is_second) })
    }

    #[inline(always)]
    pub(super) fn put(&mut self, place: Place, slot: &Slot) {
        self.pages[place.page as usize].0.as_flattened_mut()[usize::from(place.slot)] = *slot;
    }
}
