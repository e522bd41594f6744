//! Writes a block from the root down, splitting its bytes at each fork.

use super::kernel::{self, Kernel};
use super::passes::{STEP_BYTES, padded};
use super::shape::{Node, Shape};
use crate::Table;
use crate::lengths::{BLOCK_BYTES, encode_block};
use alloc::vec::Vec;
use bitio::{Error, block, memory};

#[derive(Clone, Debug, Default)]
pub(super) struct Blocks {
    table: Option<Table>,
    /// Room for two blocks, each with its slack.
    scratch: Vec<u8>,
}

impl Blocks {
    pub(super) fn with_table(table: &Table) -> Self {
        Self { table: Some(table.clone()), scratch: Vec::new() }
    }
}

impl block::Encode for Blocks {
    fn block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn room_bytes(&self, raw_bytes: usize) -> usize {
        raw_bytes + STEP_BYTES
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        memory::or_panic(self.try_encode(raw, packed))
    }

    fn try_encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Result<Option<usize>, Error> {
        let scratch = super::two_buffers(&mut self.scratch, raw.len())?;
        let write = |shape: &Shape, room: &mut [u8]| {
            kernel::with_best(|kernel| Walk { kernel, shape, room }.block(raw, scratch))
        };
        Ok(match &self.table {
            Some(Table(table)) => write(&table.shape, packed),
            None => encode_block(raw, packed, |code, room| write(&Shape::of(code), room)),
        })
    }
}

struct Walk<'a> {
    kernel: &'a dyn Kernel,
    shape: &'a Shape,
    /// What is not yet written, and a step of slack.
    room: &'a mut [u8],
}

impl Walk<'_> {
    /// Returns the packed size, or `None` if it does not fit.
    fn block(mut self, raw: &[u8], [ranks, spare]: [&mut [u8]; 2]) -> Option<usize> {
        let (room_bytes, table) = (self.room.len(), self.shape.ranks());
        let ((steps, rest), mapped) = (raw.as_chunks(), ranks.as_chunks_mut().0);
        self.kernel.map(steps, &table, mapped);
        if !rest.is_empty() {
            self.kernel.map(&[padded(rest)], &table, &mut mapped[steps.len()..]);
        }
        self.write(0, raw.len(), ranks, spare)?;
        Some(room_bytes - self.room.len())
    }

    /// Writes `node` and all under it, for the `count` of `ranks` that pass through it. The rest of
    /// `ranks` and all of `spare` are free, and each has room for as many and a step. The sides of
    /// a fork share them, so no depth needs more.
    fn write(
        &mut self,
        node: usize,
        count: usize,
        ranks: &mut [u8],
        spare: &mut [u8],
    ) -> Option<()> {
        if count == 0 || self.shape.is_leaf(node) {
            return Some(());
        }
        // The last step is filled up with the rank whose field is zeros.
        let (first_rank, steps) = (self.shape.first_ranks[node], count.div_ceil(STEP_BYTES));
        ranks[count..count + STEP_BYTES].fill(first_rank);
        let size_bytes = (count * self.shape.nodes[node].field_bits()).div_ceil(8);
        let room = self.room.get_mut(..size_bytes + STEP_BYTES)?;
        match self.shape.nodes[node] {
            Node::Group { index_bits } => {
                self.kernel.pack(
                    &ranks.as_chunks().0[..steps],
                    first_rank,
                    index_bits.into(),
                    room,
                );
                self.room.split_off_mut(..size_bytes).map(drop)
            }
            Node::Fork { zero } => {
                let (zero, one) = (usize::from(zero), usize::from(zero) + 1);
                let (pivot, bitmap) =
                    (self.shape.first_ranks[one], &mut room.as_chunks_mut().0[..steps]);
                let ones = match self.shape.is_leaf(zero) {
                    true => self.kernel.split_leaf(ranks, pivot, spare, bitmap),
                    false => self.kernel.split(ranks, pivot, spare, bitmap),
                };
                self.room.split_off_mut(..size_bytes)?;
                self.write(zero, count - ones, spare, &mut ranks[ones..])?;
                self.write(one, ones, ranks, spare)
            }
        }
    }
}
