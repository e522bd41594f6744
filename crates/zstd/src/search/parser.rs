//! Holds the finders, and runs the parser that a plan asks for.

use super::long::Long;
use super::optimal::{self, Optimal};
use super::rows::Rows;
use super::slots::Slots;
use super::{Found, SAMPLE, Text, dense, double, fast, lazy, records};
use crate::encode::levels::{Plan, Strategy};
use crate::kernel::{Kernel, Portable};
use bitio::Error;

/// How many matches a parser that skips finds before the choice is made again.
const QUOTA: usize = 4 * SAMPLE;
/// Tables up to this size stay in the first-level cache.
const MAX_NEAR_HASH_BITS: u32 = 13;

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
            (Strategy::Double, Some(dictionary)) => match plan.hash_bits {
                ..=MAX_NEAR_HASH_BITS => run!(records::parse, text, dictionary, short, None),
                _ => run!(records::parse, text, dictionary, short, Some(main)),
            },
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
