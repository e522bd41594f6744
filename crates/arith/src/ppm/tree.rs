//! The contexts seen so far, and the bytes that have followed each.
//!
//! Each context links to its suffix, which is one byte shorter and knows every byte that it does.
//! Each entry links to the context that comes next. Most contexts occur once, so one is built only
//! when it occurs again: until then the link points into the text, at what followed the first time.

use super::arena::{Arena, Context, ROOT};
use super::kernel::Kernel;
use super::list::{Entry, List, Window};
use crate::Error;
use crate::context_model::{MAX_MEMORY_BYTES, reserve};
use alloc::vec::Vec;
use bitio::cpu::prefetch;
use core::hint::select_unpredictable;

/// What an entry's weight gains each time that its byte occurs.
pub(super) const GAIN: u16 = 8;
/// Past either, a context's weights are halved.
const MAX_WEIGHT: u16 = 1000;
const MAX_TOTAL: u16 = 30_000;
/// The least weight of a new entry, and the most that it adds to that by inheritance.
const MIN_NEW_WEIGHT: u32 = 4;
const MAX_INHERITED_WEIGHT: u32 = 14;
// New entries add to a total with no halving, and it has 16 bits.
const _: () = assert!(MAX_TOTAL as u32 + 256 * (MIN_NEW_WEIGHT + MAX_INHERITED_WEIGHT) < 1 << 16);
/// The share of its weight that a lone entry keeps when a second byte joins it, and the most.
const KEPT_SIXTEENTHS: u16 = 12;
const MAX_KEPT_WEIGHT: u16 = 60;
/// A new context's entry weighs `BUILT_WEIGHT`, and more by the byte's odds in its suffix.
const BUILT_WEIGHT: u32 = 4;
const ODDS_WEIGHT: u32 = 12;
const MAX_ODDS_WEIGHT: u32 = 32;

/// Marks a link that is a position in the text.
const IN_TEXT: u32 = 1 << 31;
const _: () = assert!(MAX_MEMORY_BYTES < IN_TEXT as usize);
/// The link of a byte that the root has not seen yet.
const UNSEEN: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(super) struct Tree {
    pub(super) arena: Arena,
    text: Vec<u8>,
    max_text_bytes: usize,
}

impl Tree {
    /// Shares out the memory. [`reserve`](Self::reserve) and [`clear`](Self::clear) must follow.
    pub(super) fn restart(&mut self, memory_bytes: usize, order: u8) {
        let part = memory_bytes / 32;
        self.arena.set_limits(18 * part, 11 * part, order);
        self.max_text_bytes = 2 * part;
        self.text.clear();
    }

    /// Makes room for all that a block can add. Pages that the tree never fills are not touched.
    pub(super) fn reserve(&mut self, block_bytes: usize) -> Result<(), Error> {
        let text_bytes = (self.text.len() + block_bytes).next_power_of_two();
        self.arena.reserve(text_bytes)?;
        reserve(&mut self.text, text_bytes.min(self.max_text_bytes))
    }

    /// Whether one more byte might not fit.
    #[inline(always)]
    pub(super) fn is_full(&self) -> bool {
        self.arena.is_full() || self.text.len() >= self.max_text_bytes
    }

    #[cold]
    pub(super) fn clear(&mut self) {
        self.text.clear();
        let root = self.arena.clear();
        let mut list = self.arena.list_mut(root);
        (0..=255).for_each(|byte| list.set_entry(byte, Entry { byte, weight: 1, link: UNSEEN }));
        self.arena.set_total(root, 256);
    }

    /// Sends for the context that a link leads to, or for the text that it will be built from.
    #[inline(always)]
    pub(super) fn prefetch_link(&self, link: u32) {
        let bytes = select_unpredictable(link < IN_TEXT, self.arena.bytes(), &self.text);
        prefetch(bytes, (link & !IN_TEXT) as usize);
    }

    #[inline(always)]
    pub(super) fn push_text(&mut self, byte: u8) {
        self.text.push(byte);
    }

    /// Where `byte` is among the entries of a context that has it.
    #[inline(always)]
    pub(super) fn position(&self, kernel: impl Kernel, context: Context, byte: u8) -> u8 {
        let index = kernel.find(self.arena.list(context), byte);
        debug_assert!(index <= context.last.into(), "a suffix knows all that its context does");
        index as u8
    }

    /// Adds to an entry's weight, and returns where it then is.
    #[inline(always)]
    pub(super) fn reward(&mut self, context: Context, mut index: u8, gain: u16) -> u8 {
        let mut list = self.arena.list_mut(context);
        let (weight, mut total) = (list.weight(index) + gain, context.total + gain);
        list.set_weight(index, weight);
        if weight > MAX_WEIGHT || total > MAX_TOTAL {
            total = halve(List {
                window: &mut *list.window,
                last: list.last,
                last_room: list.last_room,
            });
        }
        let before = index.saturating_sub(1);
        if list.weight(index) > list.weight(before) {
            let (heavier, lighter) = (list.entry(index), list.entry(before));
            list.set_entry(before, heavier);
            list.set_entry(index, lighter);
            index = before;
        }
        self.arena.set_total(context, total);
        index
    }

    /// Gives a context an entry for the byte about to be pushed. It inherits weight: more, the
    /// further its `weight` where it was found outdid that of its `rivals` there.
    #[inline(always)]
    pub(super) fn add(&mut self, mut context: Context, byte: u8, weight: u16, rivals: u16) {
        let total = u32::from(context.total);
        let inherited = u32::from(weight) * (3 * total / 2 + 16) / (u32::from(rivals) + total + 1);
        let weight = (MIN_NEW_WEIGHT + inherited.min(MAX_INHERITED_WEIGHT)) as u16;
        if context.last == 0 {
            let only = self.arena.list(context).entry(0);
            context.total = (context.total * KEPT_SIXTEENTHS).div_ceil(16).min(MAX_KEPT_WEIGHT);
            context = self.arena.with_first_list(context);
            self.arena.list_mut(context).set_entry(0, Entry { weight: context.total, ..only });
        } else if context.last == context.last_room {
            context = self.arena.with_larger_list(context);
        }
        (context.last, context.total) = (context.last + 1, context.total + weight);
        let link = IN_TEXT | (self.text.len() + 1) as u32;
        self.arena.list_mut(context).set_entry(context.last, Entry { byte, weight, link });
        self.arena.set_context(context);
    }

    /// The context after `entry`, which is at `index` in `context`, or `None` after a byte never
    /// seen before. It is a byte longer, unless this one `is_longest`.
    #[inline(always)]
    pub(super) fn follow(
        &mut self,
        kernel: impl Kernel,
        context: Context,
        index: u8,
        entry: Entry,
        is_longest: bool,
    ) -> Option<u32> {
        if entry.link < IN_TEXT {
            return Some(entry.link);
        }
        let link = match entry.link {
            UNSEEN => IN_TEXT | self.text.len() as u32,
            _ => self.build(kernel, context, entry, is_longest),
        };
        self.arena.list_mut(context).set_link(index, link);
        (link < IN_TEXT).then_some(link)
    }

    /// Builds the context that `entry` leads to, and any of its suffixes that are missing.
    #[inline(always)]
    fn build(
        &mut self,
        kernel: impl Kernel,
        mut context: Context,
        entry: Entry,
        is_longest: bool,
    ) -> u32 {
        // Missing suffixes all point to the same text. They will lie in a row, longest first, so
        // each link can be set on the way down.
        let (mut count, mut base) = (u32::from(!is_longest), ROOT);
        while context.at != ROOT {
            context = self.arena.context(context.suffix);
            let (index, next) =
                (self.position(kernel, context, entry.byte), self.arena.upcoming(count));
            let mut list = self.arena.list_mut(context);
            if list.link(index) < IN_TEXT {
                base = list.link(index);
                break;
            }
            list.set_link(index, next);
            count += 1;
        }
        if count == 0 {
            return base;
        }

        let (byte, parent) = (self.text[(entry.link - IN_TEXT) as usize], self.arena.context(base));
        let known = u32::from(self.arena.list(parent).weight(self.position(kernel, parent, byte)));
        let rivals = u32::from(parent.total + 2 * GAIN) - known;
        let by_odds = (BUILT_WEIGHT + (ODDS_WEIGHT * known / rivals).min(MAX_ODDS_WEIGHT)) as u16;
        let weight = select_unpredictable(parent.last == 0, parent.total, by_odds);
        self.arena.push_contexts(count, Entry { byte, weight, link: entry.link + 1 }, base)
    }
}

/// Halves every weight, so that old evidence fades, and returns the new total.
#[cold]
fn halve(mut list: List<&mut Window>) -> u16 {
    (0..=list.last).fold(0, |total, index| {
        list.set_weight(index, list.weight(index).div_ceil(2));
        total + list.weight(index)
    })
}
