//! The tree that a block's code lengths stand for.
//!
//! The values of each length are cut into groups whose sizes are powers of two. A group of `2^n`
//! hangs `n` levels above its leaves and takes one pass rather than `n`.

use crate::lengths::{Code, MAX_BITS};

/// A group's values fit in one vector.
pub(super) const MAX_INDEX_BITS: usize = 6;
pub(super) const MAX_GROUP: usize = 1 << MAX_INDEX_BITS;
/// Eleven counts that sum to 256 make fewer than 64 groups.
const MAX_NODES: usize = 128;
const _: () = assert!(MAX_NODES <= 1 << u8::BITS && MAX_BITS == 11);

/// A value's rank is its place among the leaves, from left to right.
#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    /// Its children are the nodes `zero` and `zero + 1`. Only the first can be a lone leaf.
    Fork { zero: u8 },
    /// `2^index_bits` values in the order of their ranks.
    Group { index_bits: u8 },
}

impl Node {
    /// What it holds for each byte that passes through it.
    pub(super) fn field_bits(self) -> usize {
        match self {
            Self::Fork { .. } => 1,
            Self::Group { index_bits } => usize::from(index_bits),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Shape {
    /// Level by level, from the root at 0.
    pub(super) nodes: [Node; MAX_NODES],
    /// The lowest rank under each node.
    pub(super) first_ranks: [u8; MAX_NODES],
    /// By rank, with a margin so that each group starts a whole vector.
    values: [u8; 256 + MAX_GROUP],
    ranks: usize,
}

impl Shape {
    /// On each level the groups come first, smallest first, and forks take the places left.
    pub(crate) fn of(code: &Code) -> Self {
        let nodes = [Node::Group { index_bits: 0 }; _];
        let mut shape = Self { nodes, first_ranks: [0; _], values: [0; _], ranks: 0 };
        let (mut node, mut placed) = (0, 1);
        for depth in 0..=MAX_BITS {
            let level_end = placed;
            for index_bits in 0..=MAX_INDEX_BITS.min(MAX_BITS - depth) {
                for group in groups(code.with_length(depth + index_bits), 1 << index_bits) {
                    shape.nodes[node] = Node::Group { index_bits: index_bits as u8 };
                    shape.first_ranks[node] = shape.ranks as u8;
                    shape.values[shape.ranks..][..group.len()].copy_from_slice(group);
                    (node, shape.ranks) = (node + 1, shape.ranks + group.len());
                }
            }
            while node < level_end {
                shape.nodes[node] = Node::Fork { zero: placed as u8 };
                (node, placed) = (node + 1, placed + 2);
            }
        }
        for node in (0..placed).rev() {
            if let Node::Fork { zero } = shape.nodes[node] {
                shape.first_ranks[node] = shape.first_ranks[usize::from(zero)];
            }
        }
        shape
    }

    /// The values of the group at `node`, and then others.
    pub(super) fn values(&self, node: usize) -> &[u8; MAX_GROUP] {
        &self.values[usize::from(self.first_ranks[node])..].as_chunks().0[0]
    }

    pub(super) fn is_leaf(&self, node: usize) -> bool {
        matches!(self.nodes[node], Node::Group { index_bits: 0 })
    }

    /// The rank of each byte value.
    pub(super) fn ranks(&self) -> [u8; 256] {
        let mut ranks = [0; 256];
        for (rank, &value) in self.values[..self.ranks].iter().enumerate() {
            ranks[usize::from(value)] = rank as u8;
        }
        ranks
    }
}

/// The groups of `size` among the values of one length, which are cut largest group first.
fn groups(values: &[u8], size: usize) -> impl Iterator<Item = &[u8]> {
    let start = if size == MAX_GROUP { 0 } else { values.len() & !(2 * size - 1) };
    values[start..values.len() & !(size - 1)].chunks(size)
}
