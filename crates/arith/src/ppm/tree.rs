//! The contexts seen so far, and the bytes that have followed each.
//!
//! Each context links to its suffix, which is one byte shorter and knows every byte that it does.
//! Each entry links to the context that comes next. Most contexts occur once, so one is built only
//! when it occurs again: until then the link points into the text, at what followed the first time.

use crate::Error;
use crate::context_model::reserve;
use alloc::vec::Vec;
use bitio::cpu::prefetch;
use core::slice;

/// The empty context. It has an entry for every byte, so nothing escapes from it.
pub(super) const ROOT: u32 = 0;

/// What an entry's weight gains each time that its byte occurs.
pub(super) const GAIN: u16 = 8;
/// Past either, a context's weights are halved.
const MAX_WEIGHT: u16 = 1000;
const MAX_TOTAL: u16 = 30_000;
/// The share of its weight that a lone entry keeps when a second byte joins it, and the most.
const KEPT_SIXTEENTHS: u16 = 12;
const MAX_KEPT_WEIGHT: u16 = 60;
/// A new context's entry weighs `BUILT_WEIGHT`, and more by the byte's odds in its suffix.
const BUILT_WEIGHT: u32 = 4;
const ODDS_WEIGHT: u32 = 12;
const MAX_ODDS_WEIGHT: u32 = 32;

/// Marks a link that is a position in the text.
const IN_TEXT: u32 = 1 << 31;
/// The link of a byte that the root has not seen yet.
const UNSEEN: u32 = u32::MAX;

/// A byte that has followed a context.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    link: u32,
    pub(super) weight: u16,
    pub(super) byte: u8,
}

#[derive(Clone, Copy)]
pub(super) struct Context {
    pub(super) suffix: u32,
    /// How many entries it has.
    pub(super) count: u16,
    /// The sum of their weights.
    pub(super) total: u16,
    /// A lone entry. With more, its link is where their list starts.
    pub(super) only: Entry,
}

// Where the memory runs out is part of the format.
const _: () = assert!(size_of::<Entry>() == 8 && size_of::<Context>() == 16);

impl Context {
    /// Whether it has met every byte, so that nothing escapes from it.
    #[inline]
    pub(super) fn knows_all(&self) -> bool {
        self.count == 256
    }
}

#[derive(Clone, Default)]
pub(super) struct Tree {
    contexts: Vec<Context>,
    /// Lists of entries, each with room for a power of two.
    lists: Vec<Entry>,
    /// For each such size, an outgrown list whose first link leads to the next, or 0.
    spare: [u32; 9],
    text: Vec<u8>,
    /// The most contexts, entries in lists and bytes of text that the memory holds.
    limits: [usize; 3],
    /// The most of each that one byte can add.
    steps: [usize; 3],
}

impl Tree {
    /// Empties the tree, and shares out its memory.
    pub(super) fn restart(&mut self, memory_bytes: usize, order: u8) {
        let part = memory_bytes / 32;
        self.limits = [18 * part / size_of::<Context>(), 11 * part / size_of::<Entry>(), 2 * part];
        self.steps = [order.into(), 256 * usize::from(order), 1];
        self.clear();
    }

    /// Makes room for all that a block can add. Pages that the tree never fills are not touched.
    pub(super) fn reserve(&mut self, block_bytes: usize) -> Result<(), Error> {
        let ([contexts, entries, text_bytes], order) = (self.limits, self.steps[0]);
        let total_bytes = (self.text.len() + block_bytes).next_power_of_two();
        let most = total_bytes.saturating_mul(order);
        reserve(&mut self.contexts, most.saturating_add(1).min(contexts))?;
        // A list and those that it has outgrown take less than four times its entries.
        reserve(&mut self.lists, most.saturating_mul(4).saturating_add(256).min(entries))?;
        reserve(&mut self.text, total_bytes.min(text_bytes))
    }

    /// Whether one more byte might not fit.
    #[inline(always)]
    pub(super) fn is_full(&self) -> bool {
        let lengths = [self.contexts.len(), self.lists.len(), self.text.len()];
        (0..3).any(|part| lengths[part] + self.steps[part] > self.limits[part])
    }

    #[cold]
    pub(super) fn clear(&mut self) {
        self.text.clear();
        self.spare = [0; 9];
        self.lists.clear();
        self.lists.extend((0..=255).map(|byte| Entry { link: UNSEEN, weight: 1, byte }));
        self.contexts.clear();
        self.contexts.push(Context {
            suffix: ROOT,
            count: 256,
            total: 256,
            only: Entry::default(),
        });
    }

    #[inline]
    pub(super) fn context(&self, id: u32) -> &Context {
        &self.contexts[id as usize]
    }

    #[inline]
    pub(super) fn entries<'a>(&'a self, context: &'a Context) -> &'a [Entry] {
        match context.count {
            1 => slice::from_ref(&context.only),
            count => &self.lists[context.only.link as usize..][..count.into()],
        }
    }

    /// Sends for the context that `entry` leads to, or for the text that it will be built from.
    #[inline(always)]
    pub(super) fn prefetch_next(&self, entry: &Entry) {
        prefetch(&self.contexts, (entry.link as usize).min(self.contexts.len() - 1));
        prefetch(&self.text, entry.link.saturating_sub(IN_TEXT) as usize);
    }

    /// Sends for a context's list. A lone entry has none, and to fetch another does no harm.
    #[inline(always)]
    pub(super) fn prefetch_list(&self, context: &Context) {
        let start = if context.count == 1 { 0 } else { context.only.link as usize };
        prefetch(&self.lists, start);
    }

    /// The entries of a context, and their total.
    #[inline]
    fn entries_mut(&mut self, id: u32) -> (&mut [Entry], &mut u16) {
        let context = &mut self.contexts[id as usize];
        let entries = match context.count {
            1 => slice::from_mut(&mut context.only),
            count => &mut self.lists[context.only.link as usize..][..count.into()],
        };
        (entries, &mut context.total)
    }

    /// Where `byte` is among the entries of a context that has it.
    #[inline]
    pub(super) fn position(&self, id: u32, byte: u8) -> usize {
        let mut entries = self.entries(self.context(id)).iter();
        entries.position(|entry| entry.byte == byte).expect("a suffix knows all its context does")
    }

    #[inline]
    pub(super) fn push_text(&mut self, byte: u8) {
        self.text.push(byte);
    }

    /// Adds to an entry's weight, and returns where it then is.
    #[inline(always)]
    pub(super) fn reward(&mut self, id: u32, mut index: usize, gain: u16) -> usize {
        let (entries, total) = self.entries_mut(id);
        entries[index].weight += gain;
        *total += gain;
        if entries[index].weight > MAX_WEIGHT || *total > MAX_TOTAL {
            *total = halve(entries);
        }
        if index > 0 && entries[index].weight > entries[index - 1].weight {
            entries.swap(index, index - 1);
            index -= 1;
        }
        index
    }

    /// Gives a context an entry for the byte about to be pushed.
    #[inline]
    pub(super) fn add(&mut self, id: u32, byte: u8, weight: u16) {
        let mut context = *self.context(id);
        let count = usize::from(context.count);
        if count.is_power_of_two() {
            let (old, new) = (context.only.link as usize, self.take_list(count * 2));
            if count == 1 {
                context.total = (context.total * KEPT_SIXTEENTHS).div_ceil(16).min(MAX_KEPT_WEIGHT);
                self.lists[new] = Entry { weight: context.total, ..context.only };
            } else {
                self.lists.copy_within(old..old + count, new);
                self.lists[old].link =
                    core::mem::replace(&mut self.spare[count.ilog2() as usize], old as u32);
            }
            context.only.link = new as u32;
        }
        let link = IN_TEXT | (self.text.len() + 1) as u32;
        self.lists[context.only.link as usize + count] = Entry { link, weight, byte };
        context.count += 1;
        context.total += weight;
        self.contexts[id as usize] = context;
    }

    fn take_list(&mut self, size: usize) -> usize {
        let spare = &mut self.spare[size.ilog2() as usize];
        let start = *spare as usize;
        if start != 0 {
            *spare = self.lists[start].link;
            return start;
        }
        self.lists.resize(self.lists.len() + size, Entry::default());
        self.lists.len() - size
    }

    /// The context after entry `index` of context `id`, or `None` after a byte never seen before.
    /// It is a byte longer, unless this one `is_longest`.
    #[inline(always)]
    pub(super) fn follow(&mut self, id: u32, index: usize, is_longest: bool) -> Option<u32> {
        let entry = self.entries(self.context(id))[index];
        if entry.link < IN_TEXT {
            return Some(entry.link);
        }
        let link = match entry.link {
            UNSEEN => IN_TEXT | self.text.len() as u32,
            _ => self.build(id, entry, is_longest),
        };
        self.entries_mut(id).0[index].link = link;
        (link < IN_TEXT).then_some(link)
    }

    /// Builds the context that `entry` of `id` leads to, and any of its suffixes that are missing.
    fn build(&mut self, mut id: u32, entry: Entry, is_longest: bool) -> u32 {
        // Missing suffixes all point to the same text. They are numbered longest first, so each
        // link can be set on the way down.
        let first = self.contexts.len() as u32;
        let mut end = first + u32::from(!is_longest);
        let mut base = ROOT;
        while id != ROOT {
            id = self.context(id).suffix;
            let index = self.position(id, entry.byte);
            let link = &mut self.entries_mut(id).0[index].link;
            if *link < IN_TEXT {
                base = *link;
                break;
            }
            *link = end;
            end += 1;
        }
        if end == first {
            return base;
        }

        let byte = self.text[(entry.link - IN_TEXT) as usize];
        let parent = self.context(base);
        let known = u32::from(self.entries(parent)[self.position(base, byte)].weight);
        let weight = if parent.count == 1 {
            parent.total
        } else {
            let rivals = u32::from(parent.total + 2 * GAIN) - known;
            (BUILT_WEIGHT + (ODDS_WEIGHT * known / rivals).min(MAX_ODDS_WEIGHT)) as u16
        };
        let only = Entry { link: entry.link + 1, weight, byte };
        self.contexts.extend((first + 1..=end).map(|next| Context {
            suffix: if next == end { base } else { next },
            count: 1,
            total: weight,
            only,
        }));
        first
    }
}

/// Halves every weight, so that old evidence fades, and returns the new total.
#[cold]
fn halve(entries: &mut [Entry]) -> u16 {
    entries.iter_mut().for_each(|entry| entry.weight = entry.weight.div_ceil(2));
    entries.iter().map(|entry| entry.weight).sum()
}
