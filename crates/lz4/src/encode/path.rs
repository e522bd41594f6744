//! The smallest parse, found by asking how far each count of output bytes can get.
//!
//! A literal costs a byte. A match costs three, whatever its distance, and one more for each
//! extension byte. So of two parses that cost the same, the one that has got further is no worse:
//! any match that the other could take next, it can take the rest of, or if three bytes or fewer
//! are left, write those as literals. Hence there is one node for each *cost*, not for each
//! position, and it holds the furthest position known at that cost. From node `c`:
//!
//! | Step | Reaches | At node |
//! | --- | --- | --- |
//! | a literal | 1 further | `c + 1` |
//! | the longest match, cut to 18 | up to 18 further | `c + 3` |
//! | the same, cut to 18 + 255 k | that much further | `c + 3 + k` |
//!
//! That is one search for each byte written, where a shortest path over positions makes one for
//! each byte read. It is exact but for the extension bytes of literals, which it pays and does not
//! foresee.

use super::Index;
use super::search::{Finder, Search};
use crate::sequence::{FULL_BYTE, FULL_NIBBLE, MATCH_START_MARGIN_BYTES, MIN_MATCH_BYTES};
use crate::sequence::{Writer, extension_bytes};
use alloc::vec::Vec;
use bitio::{Error, memory};

/// The token and the distance.
const MATCH_COST: usize = 3;
/// The longest match that has no extension byte.
const SHORT_MATCH_BYTES: usize = MIN_MATCH_BYTES + FULL_NIBBLE - 1;
/// A match that needs more extension bytes is taken at once.
const MAX_EXTENSION_BYTES: usize = 8;
/// The path is written when it costs this much, which loses at most two bytes.
const MAX_COST: usize = 4096;
const NODES: usize = MAX_COST + MATCH_COST + MAX_EXTENSION_BYTES;
const _: () = assert!(NODES <= u16::MAX as usize && crate::block::MAX_RAW_BYTES < 1 << 31);

/// The best parse at one cost. A node that nothing has reached is all zeros.
#[derive(Clone, Copy, Default)]
struct Node {
    position: u32,
    /// How many literals it ends in.
    literals: u32,
    /// If that is none, the distance of the match that it ends in, and the node before that.
    distance: u16,
    origin: u16,
}

#[derive(Clone, Default)]
pub(super) struct Nodes {
    /// All zeros between blocks.
    nodes: Vec<Node>,
    /// The ends of the path's matches, last first.
    trail: Vec<u16>,
}

impl Nodes {
    pub(super) fn start(&mut self) -> Result<(), Error> {
        memory::resize(&mut self.nodes, NODES, Node::default())?;
        memory::reserve_exact(&mut self.trail, NODES / MATCH_COST)
    }

    pub(super) fn encode(
        &mut self,
        finder: &mut Finder,
        dictionary: Option<&Index>,
        bytes: &[u8],
        start: usize,
        room: &mut [u8],
    ) -> usize {
        bitio::cpu::with_best_instructions(
            #[inline(always)]
            || {
                let mut search = Search::new(finder, dictionary, bytes);
                let (mut writer, mut position) = (Writer::new(bytes, start, room), start);
                while position + MATCH_START_MARGIN_BYTES <= bytes.len() {
                    position = self.stretch(&mut search, &mut writer, position, bytes.len());
                }
                writer.finish()
            },
        )
    }

    /// Finds and writes a path from `start`, and returns where it got to.
    #[inline(always)]
    fn stretch(
        &mut self,
        search: &mut Search<'_>,
        writer: &mut Writer<'_>,
        start: usize,
        block_end: usize,
    ) -> usize {
        let nodes = &mut self.nodes[..NODES];
        let literals = (start - writer.anchor()) as u32;
        nodes[0] = Node { position: start as u32, literals, ..Node::default() };
        let (mut cost, mut unsearched, mut long_match) = (0, start, None);
        loop {
            let node = nodes[cost];
            let position = node.position as usize;
            if position >= unsearched {
                if position + MATCH_START_MARGIN_BYTES > block_end || cost >= MAX_COST - 1 {
                    break;
                }
                unsearched = position + 1;
                let (distance, length) = search.longest(position);
                if length > SHORT_MATCH_BYTES + MAX_EXTENSION_BYTES * FULL_BYTE {
                    long_match = Some((distance, length));
                    break;
                }
                let (mut target, mut cut) = (cost + MATCH_COST, SHORT_MATCH_BYTES);
                while length >= MIN_MATCH_BYTES {
                    let position = (position + length.min(cut)) as u32;
                    let (distance, origin) = (distance as u16, cost as u16);
                    nodes[target].offer(Node { position, literals: 0, distance, origin });
                    if length <= cut {
                        break;
                    }
                    (target, cut) = (target + 1, cut + FULL_BYTE);
                }
                let literals = node.literals + 1;
                let is_extended = literals as usize % FULL_BYTE == FULL_NIBBLE;
                let next = Node { position: unsearched as u32, literals, ..node };
                nodes[cost + 1 + usize::from(is_extended)].offer(next);
            }
            cost += 1;
        }
        let reached = NODES.min(cost + MATCH_COST + MAX_EXTENSION_BYTES);
        if unsearched < block_end && nodes[cost].position as usize + MATCH_START_MARGIN_BYTES > block_end {
            let ends = (cost..reached).filter(|&end| nodes[end].position >= nodes[cost].position);
            cost = ends.min_by_key(|&end| end + nodes[end].ending_cost(block_end)).unwrap_or(cost);
        }
        let mut position = nodes[cost].position as usize;
        self.write_path(cost, writer);
        self.nodes[..reached].fill(Node::default());
        if let Some((distance, length)) = long_match {
            writer.push(position, distance, length);
            position += length;
        }
        position
    }

    #[inline(always)]
    fn write_path(&mut self, mut cost: usize, writer: &mut Writer<'_>) {
        while cost > 0 {
            let node = self.nodes[cost];
            cost = match node.literals as usize {
                0 => {
                    self.trail.push(cost as u16);
                    node.origin.into()
                }
                // They may have begun before node 0.
                literals => cost.saturating_sub(literals + extension_bytes(literals)),
            };
        }
        while let Some(end) = self.trail.pop() {
            let node = self.nodes[usize::from(end)];
            let start = self.nodes[usize::from(node.origin)].position;
            writer.push(start as usize, node.distance.into(), (node.position - start) as usize);
        }
    }
}

impl Node {
    #[inline(always)]
    fn offer(&mut self, other: Self) {
        *self = core::hint::select_unpredictable(other.position > self.position, other, *self);
    }

    /// What it costs to write the rest of the block as literals.
    fn ending_cost(self, block_end: usize) -> usize {
        let (paid, rest) = (self.literals as usize, block_end - self.position as usize);
        rest + extension_bytes(paid + rest) - extension_bytes(paid)
    }
}
