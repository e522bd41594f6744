//! Writes a block from the root down, splitting its bytes at each fork.

use super::kernel::{Kernel, Portable};
use super::shape::{Node, Shape};
use crate::lengths::{BLOCK_BYTES, encode_block};
use alloc::vec::Vec;
use bitio::{Error, block, memory};

#[derive(Clone, Debug, Default)]
pub(super) struct Blocks {
    /// Room for two blocks.
    scratch: Vec<u8>,
}

impl block::Encode for Blocks {
    fn block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        memory::or_panic(self.try_encode(raw, packed))
    }

    fn try_encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Result<Option<usize>, Error> {
        let scratch = memory::scratch(&mut self.scratch, 2 * raw.len())?;
        Ok(encode_block(raw, packed, |code, room| {
            let shape = &Shape::of(code);
            bitio::dispatch! {
                Avx512(kernel) => Walk { kernel, shape, room }.block(raw, scratch),
                _ => Walk { kernel: Portable, shape, room }.block(raw, scratch),
            }
        }))
    }
}

struct Walk<'a, K> {
    kernel: K,
    shape: &'a Shape,
    /// What is not yet written.
    room: &'a mut [u8],
}

impl<K: Kernel> Walk<'_, K> {
    /// Returns the packed size, or `None` if it does not fit.
    fn block(mut self, raw: &[u8], scratch: &mut [u8]) -> Option<usize> {
        let room_bytes = self.room.len();
        let (ranks, spare) = scratch[..2 * raw.len()].split_at_mut(raw.len());
        self.kernel.map(raw, &self.shape.ranks(), ranks);
        self.write(0, ranks, spare)?;
        Some(room_bytes - self.room.len())
    }

    /// Writes `node` and all under it, for the `ranks` that pass through it. `spare` is as long.
    /// Each side of a fork takes its share of both, so no depth needs more room.
    fn write(&mut self, node: usize, ranks: &mut [u8], spare: &mut [u8]) -> Option<()> {
        if ranks.is_empty() || self.shape.is_leaf(node) {
            return Some(());
        }
        match self.shape.nodes[node] {
            Node::Group { index_bits } => {
                let size_bytes = (ranks.len() * usize::from(index_bits)).div_ceil(8);
                let fields = self.room.split_off_mut(..size_bytes)?;
                self.kernel.pack(ranks, self.shape.first_ranks[node], index_bits, fields);
                Some(())
            }
            Node::Fork { zero } => {
                let (zero, one) = (usize::from(zero), usize::from(zero) + 1);
                let bitmap = self.room.split_off_mut(..ranks.len().div_ceil(8))?;
                let zeros = (!self.shape.is_leaf(zero)).then_some(&mut *spare);
                let ones = self.kernel.split(ranks, self.shape.first_ranks[one], zeros, bitmap);
                let (ones, zeros_spare) = ranks.split_at_mut(ones);
                let (zeros, ones_spare) = spare.split_at_mut(zeros_spare.len());
                self.write(zero, zeros, zeros_spare)?;
                self.write(one, ones, ones_spare)
            }
        }
    }
}
