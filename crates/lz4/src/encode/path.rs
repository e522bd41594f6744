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
use core::hint::select_unpredictable;

/// The token and the distance.
const MATCH_COST: usize = 3;
/// The longest match that has no extension byte.
const SHORT_MATCH_BYTES: usize = MIN_MATCH_BYTES + FULL_NIBBLE - 1;
const MAX_EXTENSION_BYTES: usize = 8;
/// A longer match is taken at once.
const MAX_WEIGHED_BYTES: usize = SHORT_MATCH_BYTES + MAX_EXTENSION_BYTES * FULL_BYTE;
/// A path is written when it costs this much, which loses at most two bytes.
const MAX_COST: usize = 4096;
const MAX_STEP_COST: usize = MATCH_COST + MAX_EXTENSION_BYTES;
/// The search may pass over one node that a literal's extension byte left empty.
const NODES: usize = MAX_COST + 2 * MAX_STEP_COST;
const _: () = assert!(NODES + FULL_NIBBLE + FULL_BYTE <= u16::MAX as usize);

/// The best parse at one cost, packed so that the better of two is the greater: its position, then
/// the distance of the match that it ends in and the node before that, or else 0 and how many literals
/// it ends in. A node that nothing has reached is 0.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Node(u64);

impl Node {
    #[inline(always)]
    fn after_match(position: usize, distance: usize, origin: usize) -> Self {
        Self((position as u64) << 32 | (distance << 16 | origin) as u64)
    }

    #[inline(always)]
    fn after_literals(position: usize, literals: usize) -> Self {
        Self::after_match(position, 0, literals)
    }

    #[inline(always)]
    fn position(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline(always)]
    fn distance(self) -> usize {
        usize::from((self.0 >> 16) as u16)
    }

    #[inline(always)]
    fn origin(self) -> usize {
        usize::from(self.0 as u16)
    }

    #[inline(always)]
    fn literals(self) -> usize {
        select_unpredictable(self.distance() == 0, self.origin(), 0)
    }

    #[inline(always)]
    fn offer(&mut self, other: Self) {
        self.0 = self.0.max(other.0);
    }

    /// What it costs to write the rest of the block as literals.
    fn ending_cost(self, block_end: usize) -> usize {
        let (paid, rest) = (self.literals(), block_end - self.position());
        rest + extension_bytes(paid + rest) - extension_bytes(paid)
    }
}

#[derive(Clone)]
pub(super) struct Path {
    pub finder: Finder,
    /// All 0 between blocks.
    nodes: Vec<Node>,
    /// The ends of the path's matches, last first.
    trail: Vec<Node>,
}

impl Path {
    pub(super) fn new() -> Result<Self, Error> {
        let (nodes, trail) =
            (memory::filled(Node(0), NODES)?, memory::filled(Node(0), NODES / MATCH_COST)?);
        Ok(Self { finder: Finder::new()?, nodes, trail })
    }

    /// Writes `bytes[start..]` to `room`, and returns the size.
    pub(super) fn encode(
        &mut self,
        depth: u32,
        dictionary: Option<&Index>,
        bytes: &[u8],
        start: usize,
        room: &mut [u8],
    ) -> usize {
        let Self { finder, nodes, trail } = self;
        let nodes = nodes.first_chunk_mut().expect("there are that many");
        let (mut writer, mut position) = (Writer::new(bytes, start, room), start);
        let mut search = Search::new(finder, depth, dictionary, bytes);
        while position + MATCH_START_MARGIN_BYTES <= bytes.len() {
            let (distance, end) = search.longest(position);
            let (length, next_change) = (end.saturating_sub(position), search.next_change());
            if length < MIN_MATCH_BYTES {
                position = next_change.min(bytes.len());
                continue;
            }
            // With nothing better within two literals, or at a cut, there is no choice to make.
            let last_choice = if length <= SHORT_MATCH_BYTES { position + 2 } else { end - 1 };
            if next_change > last_choice || length > MAX_WEIGHED_BYTES {
                writer.push(position, distance, length);
                position = end;
                continue;
            }
            // Only where the next extension byte falls matters of the literals so far.
            let literals = position - writer.anchor();
            let periods = literals.saturating_sub(FULL_NIBBLE) / FULL_BYTE;
            nodes[0] = Node::after_literals(position, literals - periods * FULL_BYTE);
            let last = explore(nodes, &mut search, bytes.len());
            let used = &mut nodes[..last + MAX_STEP_COST];
            let end = cheapest_end(used, last, bytes.len());
            position = used[end].position();
            write_path(used, end, trail, &mut writer);
            used.fill(Node(0));
        }
        writer.finish()
    }
}

/// Steps from each node in turn, and returns the one to stop at: where no match reaches further, so
/// that all paths have met, or where a match is too long to weigh.
#[inline(always)]
fn explore(nodes: &mut [Node; NODES], search: &mut Search<'_>, block_end: usize) -> usize {
    let (mut unsearched, mut furthest) = (nodes[0].position(), nodes[0].position() + 1);
    for cost in 0..NODES - MAX_STEP_COST {
        let (node, position) = (nodes[cost], nodes[cost].position());
        if position < unsearched {
            continue;
        } else if position >= furthest
            || position + MATCH_START_MARGIN_BYTES > block_end
            || cost >= MAX_COST
        {
            return cost;
        }
        unsearched = position + 1;
        let (distance, end) = search.longest(position);
        let cut_at = |cut: usize| Node::after_match(end.min(position + cut), distance, cost);
        if end > position + SHORT_MATCH_BYTES {
            if end > position + MAX_WEIGHED_BYTES {
                return cost;
            }
            for extra in 1..=extension_bytes(end - position - MIN_MATCH_BYTES) {
                nodes[cost + MATCH_COST + extra]
                    .offer(cut_at(SHORT_MATCH_BYTES + extra * FULL_BYTE));
            }
        }
        furthest = end;
        let is_usable = end >= position + MIN_MATCH_BYTES;
        nodes[cost + MATCH_COST].offer(select_unpredictable(
            is_usable,
            cut_at(SHORT_MATCH_BYTES),
            Node(0),
        ));
        let literals = node.literals() + 1;
        let next = Node::after_literals(unsearched, literals);
        if literals >= FULL_NIBBLE && literals % FULL_BYTE == FULL_NIBBLE {
            nodes[cost + 2].offer(next);
        } else {
            nodes[cost + 1].offer(next);
        }
    }
    unreachable!("a literal always reaches one of the next two nodes")
}

/// Of `last` and the nodes after it, the one to end a path at.
fn cheapest_end(nodes: &[Node], last: usize, block_end: usize) -> usize {
    if nodes[last].position() + MATCH_START_MARGIN_BYTES <= block_end {
        return last;
    }
    let ends = (last..nodes.len()).filter(|&end| nodes[end].position() >= nodes[last].position());
    ends.min_by_key(|&end| end + nodes[end].ending_cost(block_end)).unwrap_or(last)
}

/// Writes the matches on the way to `nodes[cost]`.
fn write_path(nodes: &[Node], mut cost: usize, trail: &mut [Node], writer: &mut Writer<'_>) {
    let mut matches = 0;
    loop {
        // The literals may have begun before node 0.
        let literals = nodes[cost].literals();
        cost = cost.saturating_sub(literals + extension_bytes(literals));
        if cost == 0 {
            break;
        }
        trail[matches] = nodes[cost];
        (cost, matches) = (nodes[cost].origin(), matches + 1);
    }
    for node in trail[..matches].iter().rev() {
        let start = nodes[node.origin()].position();
        writer.push(start, node.distance(), node.position() - start);
    }
}
