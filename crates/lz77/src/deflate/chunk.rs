//! Turns the window's pending bytes into blocks.

use super::codes::Codes;
use super::histogram::Histogram;
use super::levels::Strategy;
use super::optimal::Optimal;
use super::split::Splitter;
use super::write::{Position, Writer, stored_bytes};
use crate::search::{Index, Matcher, Tokens, Window};
use alloc::boxed::Box;
use bitio::Error;

/// The tables of every strategy. Each is empty until it is used.
#[derive(Clone, Default)]
pub(super) struct Packer {
    matcher: Matcher,
    optimal: Option<Box<Optimal>>,
    tokens: Tokens,
    splitter: Splitter,
}

impl Packer {
    /// Says that the window has changed other than by being parsed with the last strategy.
    pub(super) fn restart(&mut self) {
        self.matcher.restart();
        self.optimal.iter_mut().for_each(|optimal| optimal.restart());
    }

    /// Frees what grows with the size of a chunk.
    pub(super) fn trim(&mut self) {
        (self.tokens, self.splitter) = Default::default();
        self.matcher.trim();
    }

    /// Writes blocks, the last of which has `position`. They never take more than stored ones
    /// would, and `writer` must have room for those and its carried bits.
    pub(super) fn pack(
        &mut self,
        window: &Window,
        strategy: Strategy,
        dictionary: Option<&Index>,
        position: Position,
        writer: &mut Writer<'_>,
    ) -> Result<(), Error> {
        let (raw, start, carry) = (window.pending(), writer.written_bytes, writer.carry);
        self.tokens.clear();
        let written = match strategy {
            Strategy::Store => None,
            Strategy::Chains { effort, piece_tokens } => {
                self.matcher.parse(window, effort, dictionary, &mut self.tokens)?;
                self.splitter.split(self.tokens.as_slice(), piece_tokens)?;
                self.write(raw, Codes::of, position, writer)
            }
            Strategy::Optimal(effort) => {
                let optimal = self.optimal.get_or_insert_default();
                optimal.parse(window, effort, &mut self.tokens, &mut self.splitter)?;
                self.write(raw, Codes::polished, position, writer)
            }
        };
        if written.is_none() || writer.written_bytes - start >= stored_bytes(raw.len()) {
            (writer.written_bytes, writer.carry) = (start, carry);
            writer.stored(raw, position).expect("there is room for stored blocks");
        }
        Ok(())
    }

    fn write(
        &self,
        mut raw: &[u8],
        choose_codes: fn(&Histogram) -> Codes,
        position: Position,
        writer: &mut Writer<'_>,
    ) -> Option<()> {
        for (tokens, counts) in self.splitter.blocks(self.tokens.as_slice()) {
            let (block, rest) = raw.split_at(counts.raw_bytes());
            let position = if rest.is_empty() { position } else { Position::Inner };
            writer.block(block, tokens, counts, &choose_codes(counts), position)?;
            raw = rest;
        }
        Some(())
    }
}
