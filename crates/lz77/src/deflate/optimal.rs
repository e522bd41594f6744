//! The top levels. The best tokens depend on the codes, and the best codes and blocks on the
//! tokens, so each is chosen in turn for the others.

use super::codes::Codes;
use super::histogram::Histogram;
use super::path::{Path, Prices};
use super::refine;
use super::split::Splitter;
use crate::search::{Matches, Tokens, Tree, Window};
use alloc::vec::Vec;
use bitio::{Error, memory};
use core::ops::Range;

/// Where the prices for one parse of a block come from.
#[derive(Clone, Copy)]
pub(super) enum Pass {
    /// The last parse's counts. Fractions of a bit let the parse drift towards a better one.
    Ideal,
    /// The code that the last parse would get, which is what is paid in the end.
    Real,
}

/// How hard to work.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The most nodes of a tree that a search visits.
    pub depth: u16,
    /// For each time that a chunk is split into blocks, the passes over each block that follow.
    pub plan: &'static [&'static [Pass]],
    /// The tokens in each piece that the splitter starts from.
    pub piece_tokens: usize,
}

#[derive(Clone, Default)]
pub(super) struct Optimal {
    tree: Tree,
    matches: Matches,
    path: Path,
    blocks: Vec<Histogram>,
    trial: Tokens,
    best: Tokens,
}

impl Optimal {
    pub(super) fn restart(&mut self) {
        self.tree.restart();
    }

    pub(super) fn parse(
        &mut self,
        window: &Window,
        Effort { depth, plan, piece_tokens }: Effort,
        tokens: &mut Tokens,
        splitter: &mut Splitter,
    ) -> Result<(), Error> {
        let raw = window.pending();
        self.tree.find(window, depth, &mut self.matches)?;
        self.path.find(raw, &self.matches, 0..raw.len(), &Prices::guess(raw), tokens)?;
        for (round, passes) in plan.iter().enumerate() {
            splitter.split(tokens.as_slice(), piece_tokens)?;
            self.blocks.clear();
            memory::reserve(&mut self.blocks, splitter.blocks(tokens.as_slice()).count())?;
            self.blocks
                .extend(splitter.blocks(tokens.as_slice()).map(|(_, counts)| counts.clone()));
            if round + 1 == plan.len() {
                refine::shift(&mut self.blocks, tokens.as_slice());
            }
            tokens.clear();
            let mut start = 0;
            for index in 0..self.blocks.len() {
                let range = start..start + self.blocks[index].raw_bytes();
                start = range.end;
                self.blocks[index] =
                    self.improve(raw, range, self.blocks[index].clone(), passes)?;
                tokens.append(&self.best)?;
            }
        }
        splitter.set(&self.blocks);
        Ok(())
    }

    /// Parses one block again and again, each time at the prices that the last parse suggests.
    /// Leaves the smallest parse in `best`, and gives its counts.
    fn improve(
        &mut self,
        raw: &[u8],
        range: Range<usize>,
        mut counts: Histogram,
        passes: &[Pass],
    ) -> Result<Histogram, Error> {
        let mut best = (u32::MAX, counts.clone());
        for pass in passes {
            let prices = match pass {
                Pass::Ideal => Prices::ideal(&counts),
                Pass::Real => Prices::real(&Codes::polished(&counts)),
            };
            self.trial.clear();
            self.path.find(raw, &self.matches, range.clone(), &prices, &mut self.trial)?;
            counts = Histogram::of(self.trial.as_slice());
            let bits = Codes::polished(&counts).block_bits(&counts);
            if bits < best.0 {
                best = (bits, counts.clone());
                self.best.clear();
                self.best.append(&self.trial)?;
            }
        }
        Ok(best.1)
    }
}
