//! The memory that holds contexts and their lists, in the order that they were made.
//!
//! A context takes 16 bytes:
//!
//! ```text
//! 0        4       6      7   8      9           10       12     16
//! | suffix | total | last |   | byte | last_room | weight | link |
//! ```
//!
//! Its second half is a list of one entry. So a lone entry is read as any other is, with no branch.
//! With more entries, the link is where their list starts.
//!
//! The format says when the memory is full, by a count of contexts and of the lists' room.

use super::list::{ENTRY_BYTES, Entry, List, WINDOW_BYTES, Window};
use crate::Error;
use crate::context_model::reserve;
use alloc::vec::Vec;
use bitio::cpu::prefetch;
use core::hint::select_unpredictable;

/// The empty context. It has an entry for every byte, so nothing escapes from it.
pub(super) const ROOT: u32 = 0;
const CONTEXT_BYTES: usize = 16;
/// Memory is cleared this far ahead, so that small input touches little of it.
const AHEAD_BYTES: usize = 16 << 10;

/// A copy of a context's fields.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub(super) at: u32,
    pub(super) suffix: u32,
    /// The sum of its entries' weights.
    pub(super) total: u16,
    /// As in its [`List`].
    pub(super) last: u8,
    pub(super) last_room: u8,
    list: u32,
}

impl Context {
    /// How many entries it has.
    #[inline(always)]
    pub(super) fn count(&self) -> u16 {
        u16::from(self.last) + 1
    }

    /// Whether it has met every byte, so that nothing escapes from it.
    #[inline(always)]
    pub(super) fn knows_all(&self) -> bool {
        self.last == u8::MAX
    }
}

#[derive(Clone, Default)]
pub(super) struct Arena {
    /// It reaches at least a window past `end`.
    bytes: Vec<u8>,
    end: usize,
    /// How much of that is contexts. The rest is lists.
    context_bytes: usize,
    /// For each size, an outgrown list that starts with the place of the next, or 0.
    spare: [u32; 9],
    /// The most bytes of contexts and of lists that one more byte of input is sure to fit after.
    limits: [usize; 2],
    order: usize,
}

impl Arena {
    /// The most that one byte of input adds to the contexts, and to the lists.
    fn steps(&self) -> [usize; 2] {
        [self.order * CONTEXT_BYTES, self.order * WINDOW_BYTES]
    }

    pub(super) fn set_limits(&mut self, context_bytes: usize, list_bytes: usize, order: u8) {
        self.order = order.into();
        self.limits = [context_bytes - self.steps()[0], list_bytes - self.steps()[1]];
    }

    /// Makes room for the tree of `text_bytes`.
    pub(super) fn reserve(&mut self, text_bytes: usize) -> Result<(), Error> {
        // A byte adds at most a context and an entry for each order. A list and those that it has
        // outgrown take less than four times its entries.
        let needed = text_bytes.saturating_mul(self.order * (CONTEXT_BYTES + 4 * ENTRY_BYTES));
        let allowed = self.limits.iter().chain(&self.steps()).sum();
        reserve(&mut self.bytes, needed.min(allowed) + CONTEXT_BYTES + 2 * WINDOW_BYTES)
    }

    #[inline(always)]
    pub(super) fn is_full(&self) -> bool {
        self.context_bytes > self.limits[0] || self.end - self.context_bytes > self.limits[1]
    }

    /// Leaves only the root, whose list and total are the caller's to fill in.
    pub(super) fn clear(&mut self) -> Context {
        (self.end, self.context_bytes, self.spare) = (0, CONTEXT_BYTES, [0; _]);
        let (at, list) = (self.take(CONTEXT_BYTES), self.take(WINDOW_BYTES));
        let root = Context { at, suffix: ROOT, total: 0, last: u8::MAX, last_room: u8::MAX, list };
        self.set_context(root);
        root
    }

    #[inline(always)]
    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    #[inline(always)]
    fn array<const N: usize>(&self, at: u32) -> &[u8; N] {
        self.bytes[at as usize..at as usize + N].try_into().expect("the size is right")
    }

    #[inline(always)]
    fn array_mut<const N: usize>(&mut self, at: u32) -> &mut [u8; N] {
        (&mut self.bytes[at as usize..at as usize + N]).try_into().expect("the size is right")
    }

    #[inline(always)]
    pub(super) fn context(&self, at: u32) -> Context {
        let record = self.array::<CONTEXT_BYTES>(at);
        let word = |number: usize| u32::from_ne_bytes(record.as_chunks().0[number]);
        Context {
            at,
            suffix: word(0),
            total: u16::from_ne_bytes(record.as_chunks().0[2]),
            last: record[6],
            last_room: record[9],
            list: select_unpredictable(record[6] == 0, at + 8, word(3)),
        }
    }

    /// Writes a context that has several entries.
    #[inline(always)]
    pub(super) fn set_context(&mut self, context: Context) {
        let record = self.array_mut::<CONTEXT_BYTES>(context.at);
        record[..4].copy_from_slice(&context.suffix.to_ne_bytes());
        record[4..6].copy_from_slice(&context.total.to_ne_bytes());
        (record[6], record[9]) = (context.last, context.last_room);
        record[12..].copy_from_slice(&context.list.to_ne_bytes());
    }

    #[inline(always)]
    pub(super) fn set_total(&mut self, context: Context, total: u16) {
        self.array_mut::<CONTEXT_BYTES>(context.at)[4..6].copy_from_slice(&total.to_ne_bytes());
    }

    #[inline(always)]
    pub(super) fn list(&self, Context { last, last_room, list, .. }: Context) -> List<&Window> {
        List { window: self.array(list), last, last_room }
    }

    #[inline(always)]
    pub(super) fn list_mut(&mut self, context: Context) -> List<&mut Window> {
        let Context { last, last_room, list, .. } = context;
        List { window: self.array_mut(list), last, last_room }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, at: u32) {
        prefetch(&self.bytes, at as usize);
    }

    #[inline(always)]
    pub(super) fn prefetch_list(&self, context: Context) {
        self.prefetch(context.list);
    }

    #[inline(always)]
    fn take(&mut self, bytes: usize) -> u32 {
        self.end += bytes;
        if self.end + WINDOW_BYTES > self.bytes.len() {
            self.lengthen();
        }
        (self.end - bytes) as u32
    }

    #[cold]
    fn lengthen(&mut self) {
        let size = (self.end + AHEAD_BYTES).min(self.bytes.capacity());
        assert!(self.end + WINDOW_BYTES <= size, "the room was reserved");
        self.bytes.resize(size, 0);
    }

    /// Where a context will be that is made after `count` others, if no list is made meanwhile.
    #[inline(always)]
    pub(super) fn upcoming(&self, count: u32) -> u32 {
        self.end as u32 + count * CONTEXT_BYTES as u32
    }

    /// Makes `count` contexts with this entry. Each has the next for its suffix, and the last has
    /// `base`. Returns the first.
    #[inline(always)]
    pub(super) fn push_contexts(&mut self, count: u32, only: Entry, base: u32) -> u32 {
        let mut record = [0; CONTEXT_BYTES];
        record[4..6].copy_from_slice(&only.weight.to_ne_bytes());
        record[8] = only.byte;
        record[10..12].copy_from_slice(&only.weight.to_ne_bytes());
        record[12..].copy_from_slice(&only.link.to_ne_bytes());
        let first = self.take(count as usize * CONTEXT_BYTES);
        self.context_bytes += count as usize * CONTEXT_BYTES;
        let mut at = first;
        for left in (0..count).rev() {
            let next = at + CONTEXT_BYTES as u32;
            record[..4].copy_from_slice(&select_unpredictable(left == 0, base, next).to_ne_bytes());
            *self.array_mut(at) = record;
            at = next;
        }
        first
    }

    /// A list with room for `2^size` entries: a spare one, if there is any.
    #[inline(always)]
    fn take_list(&mut self, size: usize) -> u32 {
        // With none, this reads the root's suffix, which is 0 too.
        let spare = self.spare[size];
        self.spare[size] = u32::from_ne_bytes(*self.array(spare));
        let new = self.take(select_unpredictable(spare == 0, ENTRY_BYTES << size, 0));
        select_unpredictable(spare == 0, new, spare)
    }

    /// A context of one entry, with a blank list for two. The caller must write both.
    #[inline(always)]
    pub(super) fn with_first_list(&mut self, context: Context) -> Context {
        Context { last_room: 1, list: self.take_list(1), ..context }
    }

    /// A context whose list was full, with its entries in one of twice the room. The caller must
    /// write it.
    #[inline(always)]
    pub(super) fn with_larger_list(&mut self, context: Context) -> Context {
        let list = self.move_list(context.list, context.count().into());
        Context { last_room: 2 * context.last_room + 1, list, ..context }
    }

    #[inline(never)]
    fn move_list(&mut self, old: u32, count: usize) -> u32 {
        let size = count.ilog2() as usize;
        let new = self.take_list(size + 1);
        let (from, to) = (old as usize, new as usize);
        let mut copy = |count: usize| {
            self.bytes.copy_within(from..from + 2 * count, to);
            self.bytes.copy_within(from + 2 * count..from + 4 * count, to + 4 * count);
            self.bytes.copy_within(from + 4 * count..from + 8 * count, to + 8 * count);
        };
        match count {
            // A fixed size needs no call.
            2 => copy(2),
            4 => copy(4),
            _ => copy(count),
        }
        *self.array_mut(old) = core::mem::replace(&mut self.spare[size], old).to_ne_bytes();
        new
    }
}
