//! A short cut to the reduced text of bytes: looks each LMS substring up, and sorts only the
//! distinct ones.
//!
//! Real text has few distinct substrings, so this reads it in order and works in the cache, where
//! `reduce` visits all of it at random. It gives up once the substrings are too many or collide too
//! often. Both bounds keep its time linear.

use super::{lms, reduce::Reduced};
use bitio::cpu::prefetch;
use core::{cmp::Ordering, ops::Range};

/// A slot is 0 if free. Otherwise its low bits are one more than an entry's index, and the rest
/// come from that entry's hash.
const INDEX_MASK: u32 = (1 << 21) - 1;
/// 128 KiB, which stays in a second-level cache.
const FIRST_SLOTS: usize = 1 << 15;
/// How many bytes of comparisons may fail, for each byte of the text. Any constant keeps the time
/// linear.
const PATIENCE: usize = 16;
const KEY_BYTES: usize = 8;
/// How many look-ups overlap their cache misses.
const BATCH: usize = 128;
const _: () = assert!(BATCH <= 1 << u8::BITS);

/// A distinct substring: the halves of its key, its start and its size.
type Entry = [u32; 4];

/// Writes the reduced text at the end of `order`, as `reduce` does, unless it gives up.
pub(super) fn reduce(text: &[u8], order: &mut [u32]) -> Option<Reduced> {
    let mut free = order.len();
    lms::for_each(text, |start| {
        free -= 1;
        order[free] = start as u32;
    });
    let (room, reduced) = order.split_at_mut(free);
    let mut lexicon = Lexicon::new(text, room);

    // Each LMS position becomes the index of its substring, and then the name.
    let last = reduced.len().checked_sub(1)?;
    for from in (0..last).step_by(BATCH) {
        lexicon.index_batch(&mut reduced[from..=last.min(from + BATCH)])?;
    }
    reduced[last] = lexicon.push(&Substring::new(text, reduced[last] as usize..text.len(), 0))?;
    let names = lexicon.into_names();
    reduced.iter_mut().for_each(|index| *index = names[*index as usize]);
    Some(Reduced { length: reduced.len(), names: names.len() })
}

/// The bytes from one LMS position to the next, both included, or from the last to the end.
#[derive(Clone, Copy, Default)]
struct Substring {
    /// Its first bytes, padded so that keys sort as substrings do.
    key: u64,
    hash: u64,
    start: u32,
    size: u32,
}

impl Substring {
    #[inline(always)]
    fn new(text: &[u8], place: Range<usize>, padding: u8) -> Self {
        Self::short(text, place, padding).hashed_whole(text)
    }

    /// With a hash that is right only if the key holds all of it.
    #[inline(always)]
    fn short(text: &[u8], place: Range<usize>, padding: u8) -> Self {
        let first = text[place.start..].first_chunk().copied().unwrap_or_else(|| {
            core::array::from_fn(|index| text.get(place.start + index).copied().unwrap_or(0))
        });
        let unused = u64::MAX >> 8 >> (8 * (place.len().min(KEY_BYTES) - 1));
        let key = u64::from_be_bytes(first) & !unused | u64::from_be_bytes([padding; _]) & unused;
        Self { key, hash: mix(key), start: place.start as u32, size: place.len() as u32 }
    }

    #[inline(always)]
    fn hashed_whole(mut self, text: &[u8]) -> Self {
        if self.size as usize > KEY_BYTES {
            let words = text[self.start as usize..][..self.size as usize].as_rchunks().1.iter();
            let start = self.hash ^ u64::from(self.size);
            self.hash = words.fold(start, |hash, &word| mix(hash ^ u64::from_le_bytes(word)));
        }
        self
    }

    fn entry(&self) -> Entry {
        [(self.key >> 32) as u32, self.key as u32, self.start, self.size]
    }

    fn tag(&self) -> u32 {
        self.hash as u32 & !INDEX_MASK
    }
}

#[inline(always)]
fn mix(word: u64) -> u64 {
    (word ^ word >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// A hash table of substrings, in the part of the array that the reduced text leaves free.
struct Lexicon<'a> {
    text: &'a [u8],
    /// Only `..slot_count` are in use, so that a small table stays in the cache.
    slots: &'a mut [u32],
    slot_count: usize,
    /// Fewer than the slots, so a search always ends.
    entries: &'a mut [Entry],
    entry_count: usize,
    patience: usize,
}

impl<'a> Lexicon<'a> {
    fn new(text: &'a [u8], room: &'a mut [u32]) -> Self {
        let quarters = (room.len() / 16).min(INDEX_MASK as usize / 3);
        let (slots, rest) = room.split_at_mut(4 * quarters);
        let slot_count = slots.len().min(FIRST_SLOTS);
        slots[..slot_count].fill(0);
        let entries = &mut rest.as_chunks_mut().0[..3 * quarters];
        // A free slot is taken to name the first entry, so that must match nothing until it is
        // made.
        entries.iter_mut().take(1).for_each(|entry| *entry = [0; 4]);
        let patience = text.len().saturating_mul(PATIENCE);
        Self { text, slots, slot_count, entries, entry_count: 0, patience }
    }

    #[inline]
    fn home(&self, substring: &Substring) -> usize {
        (((substring.hash >> 32) * self.slot_count as u64) >> 32) as usize
    }

    #[inline]
    fn bytes(&self, start: u32, size: u32) -> &'a [u8] {
        &self.text[start as usize..][..size as usize]
    }

    /// Replaces each of `starts` but the last by its substring's index.
    ///
    /// Most substrings are short, known, and in their first slot. Those are settled with no branch,
    /// so that their cache misses overlap, and only the others are searched for.
    #[inline]
    fn index_batch(&mut self, starts: &mut [u32]) -> Option<()> {
        let mut batch = [(Substring::default(), 0); BATCH];
        let batch = &mut batch[..starts.len() - 1];
        for ((substring, home), ends) in batch.iter_mut().zip(starts.windows(2)) {
            *substring =
                Substring::short(self.text, ends[0] as usize..ends[1] as usize + 1, u8::MAX);
            *home = self.home(substring);
            prefetch(self.slots, *home);
        }
        for ((_, home), index) in batch.iter().zip(&mut *starts) {
            *index = (self.slots.get(*home)? & INDEX_MASK).saturating_sub(1);
            prefetch(self.entries, *index as usize);
        }
        let (mut unsettled, mut count) = ([0; BATCH], 0);
        for (place, ((substring, _), &index)) in batch.iter().zip(&*starts).enumerate() {
            let [high, low, _, size] = *self.entries.get(index as usize)?;
            let is_same = (u64::from(high) << 32 | u64::from(low) == substring.key)
                & (size == substring.size);
            unsettled[count % BATCH] = place as u8;
            count += usize::from(!(is_same & (size as usize <= KEY_BYTES)));
        }
        for place in unsettled[..count].iter().map(|&place| usize::from(place)) {
            starts[place] = self.index(&batch[place].0.hashed_whole(self.text))?;
        }
        Some(())
    }

    /// The index of `substring`, which is added if it is new.
    #[inline]
    fn index(&mut self, substring: &Substring) -> Option<u32> {
        let mut place = self.home(substring);
        while let slot @ 1.. = *self.slots.get(place)? {
            let index = (slot & INDEX_MASK) - 1;
            if slot & !INDEX_MASK == substring.tag() && self.holds(index, substring) {
                return Some(index);
            }
            self.patience = self.patience.checked_sub(substring.size as usize)?;
            place = if place + 1 == self.slot_count { 0 } else { place + 1 };
        }
        let index = self.push(substring)?;
        self.slots[place] = substring.tag() | (index + 1);
        if 3 * self.entry_count > self.slot_count && self.slot_count < self.slots.len() {
            self.grow()?;
        }
        Some(index)
    }

    #[inline]
    fn holds(&self, index: u32, substring: &Substring) -> bool {
        let [high, low, start, size] = self.entries[index as usize];
        [high, low, substring.start, size] == substring.entry()
            && (size as usize <= KEY_BYTES
                || self.bytes(start, size) == self.bytes(substring.start, size))
    }

    #[inline]
    fn push(&mut self, substring: &Substring) -> Option<u32> {
        *self.entries.get_mut(self.entry_count)? = substring.entry();
        self.entry_count += 1;
        Some(self.entry_count as u32 - 1)
    }

    #[cold]
    fn grow(&mut self) -> Option<()> {
        self.slot_count = self.slots.len().min(4 * self.slot_count);
        self.slots[..self.slot_count].fill(0);
        for (number, &[_, _, start, size]) in (1..).zip(&self.entries[..self.entry_count]) {
            let substring =
                Substring::new(self.text, start as usize..(start + size) as usize, u8::MAX);
            let mut place = self.home(&substring);
            while self.slots[place] != 0 {
                self.patience = self.patience.checked_sub(1)?;
                place = if place + 1 == self.slot_count { 0 } else { place + 1 };
            }
            self.slots[place] = substring.tag() | number;
        }
        Some(())
    }

    /// The name of each index. The last entry must be the substring that runs off the text.
    fn into_names(self) -> &'a [u32] {
        let Self { text, slots, entries, entry_count, .. } = self;
        let (entries, by_index) = (&mut entries[..entry_count], &mut slots[..entry_count]);
        for ((index, entry), size) in (0..).zip(&mut *entries).zip(&mut *by_index) {
            *size = core::mem::replace(&mut entry[3], index);
        }
        let key = |&[high, low, ..]: &Entry| u64::from(high) << 32 | u64::from(low);
        entries.sort_unstable_by_key(key);
        let place = |&[_, _, start, index]: &Entry| {
            (&text[start as usize..][..by_index[index as usize] as usize], index as usize)
        };
        for ties in entries.chunk_by_mut(|a, b| key(a) == key(b)) {
            ties.sort_unstable_by(|a, b| compare(place(a), place(b), entry_count - 1));
        }
        for (name, &[.., index]) in (0..).zip(&*entries) {
            by_index[index as usize] = name;
        }
        by_index
    }
}

/// Orders two substrings, each with its index. Where one ends at an LMS position, a longer
/// one with the same bytes has an L-type suffix, which sorts first. So does the `last`, wherever it
/// ends.
fn compare((a, a_index): (&[u8], usize), (b, b_index): (&[u8], usize), last: usize) -> Ordering {
    let common = a.len().min(b.len());
    let by_bytes = a[..common].cmp(&b[..common]);
    by_bytes.then((a_index != last).cmp(&(b_index != last))).then(b.len().cmp(&a.len()))
}
