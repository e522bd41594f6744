//! The top levels. The best tokens depend on the codes, and the best codes and blocks on the
//! tokens, so each is chosen in turn for the others.

use super::codes::Lengths;
use super::histogram::Histogram;
use super::path::{Path, Prices};
use super::refine;
use super::split::Splitter;
use crate::search::{Matches, Tokens, Tree, Window};
use alloc::vec::Vec;
use core::ops::Range;

/// The tokens in each piece that the splitter starts from.
const PIECE_TOKENS: usize = 128;

/// Where the prices for one parse of a block come from.
#[derive(Clone, Copy)]
pub(super) enum Pass {
    /// The last parse's counts. Fractions of a bit let the parse drift towards a better one.
    Ideal,
    /// The code that the last parse would get, which is what is paid in the end.
    Real,
}

/// For each time that a chunk is split into blocks, the passes over each block that follow.
pub(super) type Plan = &'static [&'static [Pass]];

pub(super) struct Optimal {
    plan: Plan,
    tree: Tree,
    matches: Matches,
    path: Path,
    blocks: Vec<Histogram>,
    trial: Tokens,
    best: Tokens,
}

impl Optimal {
    pub(super) fn new(depth: u16, plan: Plan) -> Self {
        let (matches, path, blocks, trial, best) = Default::default();
        Self { plan, tree: Tree::new(depth), matches, path, blocks, trial, best }
    }

    pub(super) fn reset(&mut self, dictionary_bytes: usize) {
        self.tree.reset(dictionary_bytes);
    }

    pub(super) fn parse(&mut self, window: &Window, tokens: &mut Tokens, splitter: &mut Splitter) {
        let raw = window.pending();
        self.tree.find(window, &mut self.matches);
        self.path.find(raw, &self.matches, 0..raw.len(), &Prices::guess(raw), tokens);
        for (round, passes) in self.plan.iter().enumerate() {
            splitter.split(tokens.as_slice(), PIECE_TOKENS);
            self.blocks.clear();
            self.blocks
                .extend(splitter.blocks(tokens.as_slice()).map(|(_, counts)| counts.clone()));
            if round + 1 == self.plan.len() {
                refine::shift(&mut self.blocks, tokens.as_slice());
            }
            tokens.clear();
            let mut start = 0;
            for index in 0..self.blocks.len() {
                let range = start..start + self.blocks[index].raw_bytes();
                start = range.end;
                self.blocks[index] = self.improve(raw, range, self.blocks[index].clone(), passes);
                tokens.append(&self.best);
            }
        }
        splitter.set(&self.blocks);
    }

    /// Parses one block again and again, each time at the prices that the last parse suggests.
    /// Leaves the smallest parse in `best`, and gives its counts.
    fn improve(
        &mut self,
        raw: &[u8],
        range: Range<usize>,
        mut counts: Histogram,
        passes: &[Pass],
    ) -> Histogram {
        let mut best = (u32::MAX, counts.clone());
        for pass in passes {
            let prices = match pass {
                Pass::Ideal => Prices::ideal(&counts),
                Pass::Real => Prices::real(&Lengths::polished(&counts)),
            };
            self.trial.clear();
            self.path.find(raw, &self.matches, range.clone(), &prices, &mut self.trial);
            counts = Histogram::of(self.trial.as_slice());
            let bits = Lengths::polished(&counts).block_bits(&counts);
            if bits < best.0 {
                best = (bits, counts.clone());
                core::mem::swap(&mut self.trial, &mut self.best);
            }
        }
        best.1
    }
}
