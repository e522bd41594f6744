//! Finds the sequences of a block.
//!
//! | Levels | Parser | Finder |
//! | --- | --- | --- |
//! | up to 2 | [`fast`] | one table of [`slots`] |
//! | 3 and 4 | [`double`] | two, for long and short keys |
//! | 5 to 12 | [`lazy`] | [`rows`] of slots |
//! | 13 to 22 | [`optimal`] | a binary tree |
//!
//! With `long`, [`long`] goes first, and the level's parser fills the gaps that it leaves.

pub(crate) mod attached;
mod dense;
mod double;
mod fast;
mod lazy;
mod long;
mod optimal;
mod prices;
mod rows;
mod slots;

use crate::bits::chunk;
use crate::encode::levels::{Plan, Strategy};
use crate::kernel::{Kernel, Portable, VECTOR_BYTES};
use attached::Attached;
use bitio::{Error, cpu::cold_path};
use long::Long;
use optimal::Optimal;
use rows::Rows;
use slots::Slots;

/// The shortest match that any parser but the optimal one takes.
const MIN_BYTES: usize = 4;

/// How many matches the choice between two parsers is made on.
const SAMPLE: usize = 32;
/// How many matches a parser that skips finds before the choice is made again.
const QUOTA: usize = 4 * SAMPLE;
/// The mean length from which it is the faster. Tuned as the levels are.
const LONG_MATCH_BYTES: u32 = 16;
/// Tables up to this size stay in the first-level cache.
const MAX_NEAR_HASH_BITS: u32 = 13;

/// A sequence: as found, its literal length, match length and offset.
pub(crate) type Slot = [u32; 3];

/// What a parser sees. Positions index `bytes`, and stay under 2^31.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    /// The frame so far, or at least its window, up to the end of what is to be parsed.
    pub bytes: &'a [u8],
    pub window_bytes: usize,
    /// What comes before `bytes`, while it is in reach.
    pub dictionary: Option<Attached<'a>>,
}

/// The sequences of a block so far.
pub(crate) struct Found<'a> {
    pub slots: &'a mut [Slot],
    pub count: usize,
    /// Where the last match ended.
    pub anchor: usize,
    /// The latest offsets, as far as the parser keeps track. They may be 0 or out of reach.
    pub repeats: [u32; 3],
}

impl Found<'_> {
    #[inline(always)]
    fn push(&mut self, start: usize, end: usize, offset: usize) {
        self.slots[self.count] =
            [(start - self.anchor) as u32, (end - start) as u32, offset as u32];
        (self.count, self.anchor) = (self.count + 1, end);
    }

    /// Lends `work` a copy that can live in registers, and two repeat offsets that are in reach of
    /// every position after the first.
    #[inline(always)]
    fn with_repeats<T>(
        &mut self,
        text: Text,
        work: impl FnOnce(&mut Found, &mut [usize; 2]) -> T,
    ) -> T {
        let mut repeats = [0, 1].map(|index| match self.repeats[index] as usize {
            offset if (1..=text.reach(self.anchor)).contains(&offset) => offset,
            _ => 1,
        });
        let mut copy = Found { slots: &mut *self.slots, ..*self };
        let result = work(&mut copy, &mut repeats);
        (self.count, self.anchor) = (copy.count, copy.anchor);
        self.repeats = [repeats[0] as u32, repeats[1] as u32, 0];
        result
    }

    /// Whether the latest [`SAMPLE`] matches are too long for [`dense`] to be the faster parser.
    #[inline(always)]
    fn has_long_matches(&self) -> bool {
        let lengths = self.slots[self.count - SAMPLE..self.count].iter().map(|slot| slot[1]);
        lengths.sum::<u32>() > LONG_MATCH_BYTES * SAMPLE as u32
    }
}

impl Text<'_> {
    /// The largest offset at `position`.
    #[inline(always)]
    fn reach(&self, position: usize) -> usize {
        match self.dictionary {
            Some(dictionary) => position + dictionary.bytes.len(),
            None => position.min(self.window_bytes),
        }
    }

    /// The length of the match at `position` with an `offset` that is in reach. One in the
    /// dictionary stops at its end.
    #[inline(always)]
    fn length(&self, kernel: impl Kernel, position: usize, offset: usize) -> usize {
        let (bytes, source) = self.source(position, offset);
        common_prefix(kernel, bytes, source, self.bytes, position)
    }

    /// The slice that holds the byte `offset` before `position`, and its place there.
    #[inline(always)]
    fn source(&self, position: usize, offset: usize) -> (&[u8], usize) {
        let source = position.wrapping_sub(offset);
        match self.dictionary {
            Some(Attached { bytes, .. }) => core::hint::select_unpredictable(
                offset > position,
                (bytes, source.wrapping_add(bytes.len())),
                (self.bytes, source),
            ),
            None => (self.bytes, source),
        }
    }

    /// Where the match at `position` starts, if it is taken back as far as `anchor` allows.
    #[inline(always)]
    fn extend_back(&self, position: usize, offset: usize, anchor: usize) -> usize {
        let (bytes, source) = self.source(position, offset);
        // Nearly always one word settles it, with no branch on how far.
        if let Some(a) = word(bytes, source.wrapping_sub(8))
            && let Some(b) = word(self.bytes, position.wrapping_sub(8))
            && a != b
        {
            return (position - (a ^ b).leading_zeros() as usize / 8).max(anchor);
        }
        cold_path();
        let pairs = bytes[..source].iter().rev().zip(self.bytes[anchor..position].iter().rev());
        position - pairs.take_while(|(a, b)| a == b).count()
    }
}

#[inline(always)]
fn word(bytes: &[u8], position: usize) -> Option<u64> {
    chunk(bytes, position).map(|word| u64::from_le_bytes(*word))
}

/// Whether the four bytes at `position` are the low ones of `word`.
#[inline(always)]
fn starts_with(bytes: &[u8], position: usize, word: u64) -> bool {
    chunk(bytes, position).is_some_and(|quad| u32::from_le_bytes(*quad) == word as u32)
}

/// How many bytes `a[from_a..]` and `b[from_b..]` share. A start outside its slice shares none.
#[inline(always)]
fn common_prefix(kernel: impl Kernel, a: &[u8], from_a: usize, b: &[u8], from_b: usize) -> usize {
    let mut length = 0;
    if let Some(first_a) = chunk(a, from_a)
        && let Some(first_b) = chunk(b, from_b)
    {
        length = kernel.common_prefix(first_a, first_b);
        if length < VECTOR_BYTES {
            return length;
        }
        while let Some(a) = chunk(a, from_a + length)
            && let Some(b) = chunk(b, from_b + length)
        {
            let count = kernel.common_prefix(a, b);
            length += count;
            if count < VECTOR_BYTES {
                return length;
            }
        }
    }
    cold_path();
    let a = a.get(from_a.wrapping_add(length)..).unwrap_or_default();
    length + bitio::lz::common_prefix(a, &b[from_b + length..])
}

/// The finders of every strategy. Only those in use hold memory.
#[derive(Clone, Default)]
pub(crate) struct Parser {
    main: Slots,
    short: Slots,
    rows: Rows,
    optimal: Optimal,
    long: Long,
    /// Whether [`dense`] has handed over.
    is_skipping: bool,
}

impl Parser {
    pub(crate) fn start(&mut self, plan: &Plan) -> Result<(), Error> {
        self.is_skipping = false;
        if plan.is_long {
            self.long.start(plan.window_bytes)?;
        }
        match plan.strategy {
            Strategy::Fast { .. } => self.main.start(plan.hash_bits, plan.key_bytes),
            Strategy::Double => {
                self.main.start(plan.hash_bits, double::LONG_KEY_BYTES)?;
                self.short.start(
                    plan.hash_bits - u32::from(plan.hash_bits > MAX_NEAR_HASH_BITS),
                    plan.key_bytes,
                )
            }
            Strategy::Lazy { lines, .. } => self.rows.start(plan.hash_bits, lines, plan.key_bytes),
            Strategy::Optimal { depth, nice_bytes, care } => {
                self.optimal.start(plan, depth, nice_bytes, care)
            }
        }
    }

    /// Takes `history` as the start of the text, to be matched but not parsed.
    pub(crate) fn prime(&mut self, plan: &Plan, history: &[u8]) {
        if plan.is_long {
            self.long.next(history, &mut 0, history.len(), &(0..=0));
        }
        match plan.strategy {
            Strategy::Fast { .. } => self.main.fill(history),
            Strategy::Double => {
                [&mut self.main, &mut self.short].into_iter().for_each(|table| table.fill(history))
            }
            Strategy::Lazy { lines, .. } => {
                self.rows.view(lines).insert_until(history, history.len())
            }
            // The tree catches up at its first search.
            Strategy::Optimal { .. } => {}
        }
    }

    /// Says that the text has lost its first `bytes`.
    pub(crate) fn slide(&mut self, plan: &Plan, bytes: usize) {
        if plan.is_long {
            self.long.slide(bytes);
        }
        match plan.strategy {
            Strategy::Fast { .. } => self.main.slide(bytes),
            Strategy::Double => {
                [&mut self.main, &mut self.short].into_iter().for_each(|table| table.slide(bytes))
            }
            Strategy::Lazy { .. } => self.rows.slide(bytes),
            Strategy::Optimal { .. } => self.optimal.slide(bytes),
        }
    }

    /// Finds the sequences from `found.anchor` to the end of `text`.
    pub(crate) fn parse(
        &mut self,
        plan: &Plan,
        text: Text,
        found: &mut Found,
    ) -> Result<(), Error> {
        if plan.is_long {
            // What the tree can reach, it finds better.
            let is_optimal = matches!(plan.strategy, Strategy::Optimal { .. });
            let offsets = if is_optimal { plan.reach_bytes } else { 1 }..=plan.window_bytes;
            let mut position = found.anchor;
            while let Some((range, offset)) =
                self.long.next(text.bytes, &mut position, found.anchor, &offsets)
            {
                self.parse_near(plan, Text { bytes: &text.bytes[..range.start], ..text }, found)?;
                let has_literals = range.start > found.anchor;
                crate::encode::symbols::offset_value(
                    offset as u32,
                    has_literals,
                    &mut found.repeats,
                );
                found.push(range.start, range.end, offset);
            }
        }
        self.parse_near(plan, text, found)
    }

    fn parse_near(&mut self, plan: &Plan, text: Text, found: &mut Found) -> Result<(), Error> {
        // Each parser is compiled apart for text with no dictionary, which then costs it nothing.
        macro_rules! run {
            ($parse:expr, $text:expr, $($argument:expr),+) => {
                bitio::dispatch!(
                    |kernel| kernel.apart(#[inline(always)] || $parse(kernel, $text, found, $($argument),+)),
                    else Portable
                )
            };
        }
        let Self { main, short, rows, optimal, is_skipping, .. } = self;
        match (plan.strategy, text.dictionary) {
            (Strategy::Fast { step: 1 }, _) => loop {
                let has_stopped = match is_skipping {
                    true => run!(fast::parse, Text { dictionary: None, ..text }, main, 2, QUOTA),
                    false => run!(dense::parse, Text { dictionary: None, ..text }, [main], None),
                };
                if !has_stopped {
                    break;
                }
                *is_skipping = !*is_skipping || found.has_long_matches();
            },
            (Strategy::Fast { step }, _) => {
                _ = run!(fast::parse, Text { dictionary: None, ..text }, main, step, usize::MAX)
            }
            (Strategy::Double, None) => loop {
                let has_stopped = match (*is_skipping, plan.hash_bits) {
                    (true, _) => {
                        run!(double::parse, Text { dictionary: None, ..text }, main, short, QUOTA)
                    }
                    (false, ..=MAX_NEAR_HASH_BITS) => {
                        run!(dense::parse, Text { dictionary: None, ..text }, [short], Some(main))
                    }
                    (false, _) => {
                        run!(dense::parse, Text { dictionary: None, ..text }, [short, main], None)
                    }
                };
                if !has_stopped {
                    break;
                }
                *is_skipping = !*is_skipping || found.has_long_matches();
            },
            (Strategy::Double, Some(_)) => _ = run!(dense::parse, text, [short], Some(main)),
            (Strategy::Lazy { lines: 1, depth, patience }, None) => {
                run!(lazy::parse, Text { dictionary: None, ..text }, rows.view(1), depth, patience);
            }
            (Strategy::Lazy { lines, depth, patience }, _) => {
                run!(lazy::parse, text, rows.view(lines), depth, patience);
            }
            (Strategy::Optimal { .. }, _) => return run!(optimal::parse, text, optimal),
        }
        Ok(())
    }
}
