//! Reads a block from the leaves up, merging two sides' bytes at each fork.

use super::kernel::{Bitmap, Kernel, Portable, Zeros};
use super::shape::{Node, Shape};
use crate::Error;
use crate::lengths::{BLOCK_BYTES, decode_block};
use alloc::vec::Vec;
use bitio::{block, memory};

#[derive(Clone, Debug, Default)]
pub(super) struct Blocks {
    /// Room for one block.
    scratch: Vec<u8>,
}

impl block::Decode for Blocks {
    fn max_block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error> {
        decode_block(packed, raw, |code, rest, raw| {
            let shape = &Shape::of(code);
            let scratch = memory::scratch(&mut self.scratch, raw.len())?;
            bitio::dispatch! {
                Avx512(kernel) => Walk { kernel, shape, rest }.block(raw, scratch),
                _ => Walk { kernel: Portable, shape, rest }.block(raw, scratch),
            }
        })
    }
}

struct Walk<'a, K> {
    kernel: K,
    shape: &'a Shape,
    /// What is not yet read.
    rest: &'a [u8],
}

impl<'a, K: Kernel> Walk<'a, K> {
    fn block(mut self, raw: &mut [u8], scratch: &mut [u8]) -> Result<(), Error> {
        let payload_bytes = self.rest.len();
        let result = match self.read(0, raw, scratch) {
            Ok(()) if !self.rest.is_empty() => Err(Error::corrupt("bytes follow the last node")),
            result => result,
        };
        result.map_err(|error| error.at((payload_bytes - self.rest.len()) as u64))
    }

    /// Fills `bytes` with those that pass through `node`. `spare` is at least as long. The zero
    /// side decodes into `spare` with the roles swapped, so no depth needs more room.
    fn read(&mut self, node: usize, bytes: &mut [u8], spare: &mut [u8]) -> Result<(), Error> {
        match self.shape.nodes[node] {
            _ if bytes.is_empty() => {}
            Node::Group { index_bits } => {
                let bits = bytes.len() * usize::from(index_bits);
                let fields = self.take(bits)?;
                self.kernel.unpack(fields, index_bits, self.shape.values(node), bytes);
                check_padding(fields, bits)?;
            }
            Node::Fork { zero } => {
                let (zero, one) = (usize::from(zero), usize::from(zero) + 1);
                let bitmap = Bitmap::count(self.kernel, self.take(bytes.len())?);
                check_padding(bitmap.bytes(), bytes.len())?;
                let zeros = bytes.len() - bitmap.ones();
                let zero_side = if self.shape.is_leaf(zero) {
                    self.read(one, &mut bytes[zeros..], spare)?;
                    Zeros::Leaf(self.shape.values(zero)[0])
                } else {
                    self.read(zero, &mut spare[..zeros], bytes)?;
                    self.read(one, &mut bytes[zeros..], &mut spare[zeros..])?;
                    Zeros::Bytes(spare)
                };
                self.kernel.merge(bitmap, zero_side, bytes);
            }
        }
        Ok(())
    }

    /// The next node's bytes.
    fn take(&mut self, bits: usize) -> Result<&'a [u8], Error> {
        (self.rest.split_off(..bits.div_ceil(8)))
            .ok_or_else(|| Error::corrupt("a node runs past the end of its block"))
    }
}

/// With zeros after its `bits`, a bitmap has no more ones than items. This is best asked after a
/// pass over the node, which brings its last byte into the cache.
fn check_padding(node: &[u8], bits: usize) -> Result<(), Error> {
    match node.last() {
        Some(last) if last >> ((bits - 1) % 8) > 1 => {
            Err(Error::corrupt("a node's padding is not zero"))
        }
        _ => Ok(()),
    }
}
