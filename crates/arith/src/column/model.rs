//! The decisions that code a symbol, and the contexts of each.

use super::lanes::{Lanes, Vector};
use super::mixer::{Averages, Cell, Evidence, FRESH_AVERAGES};
use super::side::Side;
use super::tree::{Branch, LEAF, Tree};
use crate::{Error, context_model::refill};
use alloc::vec::Vec;

// These constants are part of the format. They were tuned on the Calgary corpus.
/// After this many repeats, the rest of a run is coded as a number.
pub(super) const LONG_RUN: u8 = 32;
/// How many symbols back the model counts how often each occurred.
const WINDOW: usize = 16;
const RUN_CLASSES: usize = 8;
/// The class of each number of repeats.
const RUN_CLASS: [u8; LONG_RUN as usize] = *b"\0\x01\x02\x03\x04\x04\x05\x05\x05\x06\x06\x06\x06\x06\x06\x06\x07\x07\x07\x07\x07\x07\x07\x07\x07\x07\x07\x07\x07\x07\x07\x07";

const REPEAT_RATES: Lanes = [0, 16384, 4096, 1024, 8192, 2048, 4096, 512];
const REPEAT_WEIGHTS: Lanes = [0, 512, 512, 1024, 1024, 1536, 1024, 1536];
const FORK_RATES: Lanes = [0, 24576, 8192, 2048, 24576, 4096, 2048, 2048];
const FORK_WEIGHTS: Lanes = [0, 1280, 1792, 1536, 1280, 1280, 256, 1024];

/// The part of a model that is kept between blocks, to save allocating it.
#[derive(Clone, Default)]
pub(super) struct Memory(Vec<Cell>);

impl Memory {
    /// A blank cell for each pair of `tree`'s symbols.
    pub(super) fn cleared(&mut self, tree: &Tree) -> Result<&mut [Cell], Error> {
        refill(&mut self.0, tree.symbols().pow(2), Cell::default())?;
        Ok(&mut self.0)
    }
}

/// What [`Model::code`] coded.
pub(super) struct Coded {
    pub(super) symbol: u8,
    /// How many times in a row it has now been repeated.
    pub(super) run: u8,
}

pub(super) struct Model<'a> {
    /// The symbol of this run, and that of the run before.
    recent: [u8; 2],
    run: u8,
    window: [u8; WINDOW],
    oldest: usize,
    /// How often each symbol is in the window.
    counts: [u8; 256],
    repeats: Repeats,
    forks: Forks<'a>,
    /// For each width of a long run, the chance that it is wider still.
    wider: [u16; 24],
}

/// What predicts whether a symbol repeats.
struct Repeats {
    averages: Averages,
    by_symbol: [[Cell; 2]; 256],
    by_count: [[Cell; RUN_CLASSES]; WINDOW],
    weights_by_run: [Lanes; RUN_CLASSES],
    weights_by_symbol: [Lanes; 256],
}

/// What predicts the way through the tree.
struct Forks<'a> {
    tree: Tree,
    forks: [Fork; 256],
    /// For each symbol, a cell for each fork: where the runs after that symbol's went.
    followers: &'a mut [Cell],
    /// By which of the recent symbols are under the fork, and on which side.
    weights_by_recent: [Lanes; 16],
}

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Fork {
    weights: Lanes,
    averages: Averages,
}

impl<'a> Model<'a> {
    /// A model that knows nothing, for a tree of at least two symbols.
    pub(super) fn new(tree: &Tree, followers: &'a mut [Cell]) -> Self {
        Self {
            recent: [0, 1],
            run: 0,
            window: [0; _],
            oldest: 0,
            counts: core::array::from_fn(|symbol| if symbol == 0 { WINDOW as u8 } else { 0 }),
            repeats: Repeats {
                averages: FRESH_AVERAGES,
                by_symbol: [[Cell::default(); _]; _],
                by_count: [[Cell::default(); _]; _],
                weights_by_run: [REPEAT_WEIGHTS; _],
                weights_by_symbol: [[0; 8]; _],
            },
            forks: Forks {
                tree: tree.clone(),
                forks: [Fork { weights: FORK_WEIGHTS, averages: FRESH_AVERAGES }; _],
                followers,
                weights_by_recent: [[0; 8]; _],
            },
            wider: [1 << 15; _],
        }
    }

    /// Codes one symbol. If its run reaches [`LONG_RUN`], [`Self::code_long_run`] must follow.
    #[inline(always)]
    pub(super) fn code<V: Vector>(&mut self, coder: &mut impl Side, symbol: u8) -> Coded {
        let last = self.recent[0];
        let count = self.counts[usize::from(last)];
        // A long run was coded to its end, so no repeat can follow it.
        if self.run < LONG_RUN
            && self.repeats.code::<V>(coder, symbol == last, last, self.run, count)
        {
            self.run += 1;
        } else {
            let symbol = self.forks.code::<V>(coder, symbol, self.recent);
            self.recent = [symbol, last];
            self.run = 0;
        }
        let symbol = self.recent[0];
        let dropped = core::mem::replace(&mut self.window[self.oldest % WINDOW], symbol);
        self.oldest += 1;
        self.counts[usize::from(dropped)] -= 1;
        self.counts[usize::from(symbol)] += 1;
        Coded { symbol, run: self.run }
    }

    /// Codes how many `more` repeats a long run has: the width of the total, then its other bits.
    #[inline(always)]
    pub(super) fn code_long_run(&mut self, coder: &mut impl Side, more: usize) -> usize {
        let total = more as u32 + u32::from(LONG_RUN);
        let mut least = u32::from(LONG_RUN);
        for chance in &mut self.wider {
            if !coder.learned_bit(total >= 2 * least, chance) {
                break;
            }
            least *= 2;
        }
        (least + coder.one_of(total.wrapping_sub(least), least) - u32::from(LONG_RUN)) as usize
    }
}

impl Repeats {
    #[inline(always)]
    fn code<V: Vector>(
        &mut self,
        coder: &mut impl Side,
        repeats: bool,
        last: u8,
        run: u8,
        count: u8,
    ) -> bool {
        let (last, class) =
            (usize::from(last), usize::from(RUN_CLASS[usize::from(run)]) % RUN_CLASSES);
        let evidence = Evidence {
            averages: &mut self.averages,
            near: &mut self.by_symbol[last][usize::from(run > 0)],
            far: &mut self.by_count[usize::from(count) % WINDOW][class],
            rates: REPEAT_RATES,
            weights: [&mut self.weights_by_run[class], &mut self.weights_by_symbol[last]],
        };
        evidence.code::<V>(coder, repeats)
    }
}

impl Forks<'_> {
    /// Codes a symbol that is not `recent[0]`.
    #[inline(always)]
    fn code<V: Vector>(&mut self, coder: &mut impl Side, symbol: u8, recent: [u8; 2]) -> u8 {
        let symbols = self.tree.symbols();
        let rows = recent.map(usize::from).map(|row| row * symbols..(row + 1) * symbols);
        let [near, far] = self.followers.get_disjoint_mut(rows).expect("neighbouring runs differ");
        let excluded = LEAF + Branch::from(recent[0]);
        // A bit for each recent symbol that is under the fork.
        let mut under = 0b11;
        let mut branch = self.tree.root;
        while branch < LEAF {
            let split = branch as u8;
            let sides = &self.tree.forks[usize::from(split)];
            let [a, b] = recent.map(|symbol| usize::from(symbol >= split));
            let high_side = (a | b << 1) & under;
            let high = if sides[a] == excluded {
                a == 0
            } else {
                let fork = &mut self.forks[usize::from(split)];
                let evidence = Evidence {
                    averages: &mut fork.averages,
                    near: &mut near[usize::from(split)],
                    far: &mut far[usize::from(split)],
                    rates: FORK_RATES,
                    weights: [
                        &mut fork.weights,
                        &mut self.weights_by_recent[under << 2 | high_side],
                    ],
                };
                evidence.code::<V>(coder, symbol >= split)
            };
            under = core::hint::select_unpredictable(high, high_side, under ^ high_side);
            branch = core::hint::select_unpredictable(high, sides[1], sides[0]);
        }
        branch as u8
    }
}
