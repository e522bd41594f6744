//! Reads a block from the leaves up, merging two sides' bytes at each fork.

use super::kernel::{self, Kernel};
use super::passes::{Marks, STEP_BYTES, Step, padded};
use super::shape::{Node, Shape};
use crate::lengths::{BLOCK_BYTES, decode_block};
use crate::{Error, Table};
use alloc::vec::Vec;
use bitio::block;

/// A block ends in many small nodes. Those in this much share one copy that has slack.
const TAIL_BYTES: usize = 4 * STEP_BYTES;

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

impl block::Decode for Blocks {
    fn max_block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error> {
        let scratch = super::two_buffers(&mut self.scratch, raw.len())?;
        let read = |shape: &Shape, rest: &[u8], raw: &mut [u8]| {
            let (mut tail, last) =
                ([0; TAIL_BYTES + STEP_BYTES], &rest[rest.len().saturating_sub(TAIL_BYTES)..]);
            tail[TAIL_BYTES - last.len()..TAIL_BYTES].copy_from_slice(last);
            kernel::with_best(|kernel| {
                Walk { kernel, shape, rest, tail: &tail }.block(raw, scratch)
            })
        };
        match &self.table {
            Some(Table(table)) => read(&table.shape, packed, raw),
            None => decode_block(packed, raw, |code, rest, raw| read(&Shape::of(code), rest, raw)),
        }
    }
}

struct Walk<'a> {
    kernel: &'a dyn Kernel,
    shape: &'a Shape,
    /// What is not yet read.
    rest: &'a [u8],
    /// The block's last [`TAIL_BYTES`], and a step of slack.
    tail: &'a [u8],
}

impl<'a> Walk<'a> {
    fn block(mut self, raw: &mut [u8], [spare, other]: [&mut [u8]; 2]) -> Result<(), Error> {
        let payload_bytes = self.rest.len();
        let result = match self.read(0, raw.len(), raw, spare, Some(other)) {
            Ok(()) if !self.rest.is_empty() => Err(Error::corrupt("bytes follow the last node")),
            result => result,
        };
        result.map_err(|error| error.at((payload_bytes - self.rest.len()) as u64))
    }

    /// Starts `bytes` with the `count` that pass through `node`. The sides of a fork are decoded
    /// into `spare`, with `bytes` as their own spare, so no depth needs more room. Both have room
    /// for `count` and a step, but for the root's `bytes`, for which `stand_in` does.
    fn read(
        &mut self,
        node: usize,
        count: usize,
        bytes: &mut [u8],
        spare: &mut [u8],
        stand_in: Option<&mut [u8]>,
    ) -> Result<(), Error> {
        if count == 0 {
            return Ok(());
        }
        let (kernel, bits) = (self.kernel, count * self.shape.nodes[node].field_bits());
        let input =
            TAIL_BYTES.checked_sub(self.rest.len()).map_or(self.rest, |start| &self.tail[start..]);
        let fields = self.take(bits)?;
        match self.shape.nodes[node] {
            Node::Group { index_bits } => {
                let (index_bits, values) = (usize::from(index_bits), self.shape.values(node));
                in_steps(input, index_bits, STEP_BYTES, bytes, count, |fields, bytes| {
                    kernel.unpack(fields, index_bits, values, bytes);
                });
                check_padding(fields, bits)
            }
            Node::Fork { zero } => {
                let (zero, one) = (usize::from(zero), usize::from(zero) + 1);
                let one_count = kernel.count_ones(fields);
                check_padding(fields, bits)?;
                let leaf = self.shape.is_leaf(zero).then(|| self.shape.values(zero)[0]);
                let zero_count = if leaf.is_some() { 0 } else { count - one_count };
                let their_spare = stand_in.unwrap_or(bytes);
                self.read(zero, zero_count, spare, their_spare, None)?;
                self.read(one, one_count, &mut spare[zero_count..], their_spare, None)?;
                let (mut zeros, mut ones) = (&spare[..], &spare[zero_count..]);
                in_steps(input, 1, size_of::<Marks>(), bytes, count, |bitmap, bytes| {
                    let taken = match leaf {
                        Some(value) => kernel.merge_leaf(bitmap.as_chunks().0, value, ones, bytes),
                        None => kernel.merge(bitmap.as_chunks().0, zeros, ones, bytes),
                    };
                    (zeros, ones) = (&zeros[size_of_val(bytes) - taken..], &ones[taken..]);
                });
                Ok(())
            }
        }
    }

    /// The next node's bytes.
    fn take(&mut self, bits: usize) -> Result<&'a [u8], Error> {
        (self.rest.split_off(..bits.div_ceil(8)))
            .ok_or_else(|| Error::corrupt("a node runs past the end of its block"))
    }
}

/// Runs `pass` to make `count` of `bytes` from the fields that `input` starts with. It reads
/// `window_bytes` for each step. Where either lacks the slack, its last steps go through a copy.
#[inline(always)]
fn in_steps(
    input: &[u8],
    field_bits: usize,
    window_bytes: usize,
    bytes: &mut [u8],
    count: usize,
    mut pass: impl FnMut(&[u8], &mut [Step]),
) {
    let (steps, step_input_bytes) = (count.div_ceil(STEP_BYTES), field_bits * STEP_BYTES / 8);
    let (whole_steps, rest) = bytes.as_chunks_mut();
    let whole = steps.min(whole_steps.len());
    let direct = match input.len() < whole * step_input_bytes + window_bytes {
        true => whole
            .min((input.len() + step_input_bytes).saturating_sub(window_bytes) / step_input_bytes),
        false => whole,
    };
    pass(input, &mut whole_steps[..direct]);
    if direct < whole {
        // Less than a window is left.
        let copy = [padded(&input[direct * step_input_bytes..]), [0; STEP_BYTES]];
        pass(copy.as_flattened(), &mut whole_steps[direct..whole]);
    }
    if whole < steps {
        let mut made = [[0; STEP_BYTES]];
        pass(&padded(&input[whole * step_input_bytes..]), &mut made);
        rest.copy_from_slice(&made[0][..rest.len()]);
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
