//! Where the suffixes that start with each symbol lie in the array.

use super::Symbol;
use bitio::cpu::prefetch;

/// A `u32` kept as bytes, so that the buckets can borrow the memory of the last column.
pub(super) type Word = [u8; 4];

/// One cursor for each symbol, into that symbol's bucket.
pub(super) struct Buckets<'a, S> {
    text: &'a [S],
    cursors: &'a mut [Word],
    /// Each bucket's start, and then the end. Empty if there is no room: the text is then counted
    /// each time that the cursors are set.
    bounds: &'a [Word],
}

/// How large a store to give [`Buckets::new`]: with the bounds, if they fit in `spare_bytes`.
pub(super) fn store_words(symbols: usize, spare_bytes: usize) -> usize {
    if 2 * symbols < spare_bytes / 4 { 2 * symbols + 1 } else { symbols }
}

impl<'a, S: Symbol> Buckets<'a, S> {
    /// Buckets for `text`, whose symbols are below `symbols`.
    pub(super) fn new(text: &'a [S], symbols: usize, store: &'a mut [Word]) -> Self {
        if let [first, ends @ ..] = &mut store[symbols..] {
            *first = [0; 4];
            count(text, ends, |_, end| end);
        }
        Self::counted(text, symbols, store)
    }

    /// Takes up a store that [`new`](Self::new) filled.
    pub(super) fn counted(text: &'a [S], symbols: usize, store: &'a mut [Word]) -> Self {
        let (cursors, bounds) = store.split_at_mut(symbols);
        Self { text, cursors, bounds }
    }

    /// Cursors that fill each bucket from its start.
    pub(super) fn starts(&mut self) -> Cursors<'_> {
        match self.bounds {
            [] => count(self.text, self.cursors, |start, _| start),
            [starts @ .., _] => self.cursors.copy_from_slice(starts),
        }
        Cursors(self.cursors)
    }

    /// Cursors that fill each bucket from its end.
    pub(super) fn ends(&mut self) -> Cursors<'_> {
        match self.bounds {
            [] => count(self.text, self.cursors, |_, end| end),
            [_, ends @ ..] => self.cursors.copy_from_slice(ends),
        }
        Cursors(self.cursors)
    }
}

/// Sets each symbol's word to what `pick` makes of its bucket's start and end.
fn count<S: Symbol>(text: &[S], words: &mut [Word], pick: impl Fn(u32, u32) -> u32) {
    words.fill([0; 4]);
    let mut counts = Cursors(words);
    for &symbol in text {
        counts.take_first(symbol);
    }
    let mut start = 0;
    for word in words {
        let end = start + u32::from_ne_bytes(*word);
        *word = pick(start, end).to_ne_bytes();
        start = end;
    }
}

/// The free part of each bucket, from one side.
pub(super) struct Cursors<'a>(&'a mut [Word]);

impl Cursors<'_> {
    #[inline]
    pub(super) fn prefetch(&self, symbol: impl Symbol) {
        prefetch(self.0, symbol.index());
    }

    #[inline]
    pub(super) fn take_first(&mut self, symbol: impl Symbol) -> usize {
        let cursor = &mut self.0[symbol.index()];
        let row = u32::from_ne_bytes(*cursor);
        *cursor = (row + 1).to_ne_bytes();
        row as usize
    }

    #[inline]
    pub(super) fn take_last(&mut self, symbol: impl Symbol) -> usize {
        self.take_last_rows(symbol, 1)
    }

    /// Takes `count` rows, and returns the first.
    #[inline]
    pub(super) fn take_last_rows(&mut self, symbol: impl Symbol, count: usize) -> usize {
        let cursor = &mut self.0[symbol.index()];
        let row = u32::from_ne_bytes(*cursor) - count as u32;
        *cursor = row.to_ne_bytes();
        row as usize
    }
}
