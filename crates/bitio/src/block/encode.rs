//! Cuts input into blocks, and frames each one packed or stored.

use super::{Encode, header::Header};
use crate::{Backlog, Coder, Error, Input, Output, Status, Then, memory};
use alloc::vec::Vec;

/// A block codec's encoder as a [`Coder`]. It has a flush, which ends the current block.
///
/// It copies nothing when a whole block is in the input and the output has room for it.
#[derive(Clone, Debug, Default)]
pub struct Encoder<E> {
    codec: E,
    /// The start of a block that came in pieces.
    staged: Vec<u8>,
    backlog: Backlog,
}

impl<E: Encode> Encoder<E> {
    /// Wraps `codec`, which must be new or reset.
    pub fn new(codec: E) -> Self {
        Self { codec, staged: Vec::new(), backlog: Backlog::new() }
    }

    /// Frames the next block or the end. Returns `None` if the input runs out first.
    fn write_block(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Option<()>, Error> {
        let block_bytes = self.codec.block_bytes().max(1);
        let mut raw = input.take(block_bytes - self.staged.len());
        let complete = self.staged.len() + raw.len() == block_bytes || then != Then::More;
        if !complete || !self.staged.is_empty() {
            memory::extend_within(&mut self.staged, raw, block_bytes)?;
            raw = &self.staged;
        }
        if complete && !raw.is_empty() {
            put_block(&mut self.codec, raw, output, &mut self.backlog)?;
            self.staged.clear();
        } else if then == Then::Finish {
            let size = Header::End.write(self.backlog.room(1));
            self.backlog.advance(size);
            self.backlog.end(Ok(()));
        } else {
            return Ok(None);
        }
        Ok(Some(()))
    }
}

impl<E: Encode> Coder for Encoder<E> {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        loop {
            if let Some(result) = self.backlog.deliver(output) {
                return result;
            }
            match self.write_block(input, output, then) {
                Ok(Some(())) => {}
                Ok(None) => return Ok(Status::NeedInput),
                Err(error) => self.backlog.end(Err(error)),
            }
        }
    }

    fn reset(&mut self) {
        self.codec.reset();
        self.staged.clear();
        self.backlog.clear();
    }

    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        // A packed block is shorter than its raw bytes, but has a longer header than a stored one.
        let block_bytes = (self.codec.block_bytes() as u64).min(input_bytes).max(1);
        let overhead_bytes = Header::packed_size_bytes(block_bytes as usize) as u64 - 1;
        let blocks = input_bytes.div_ceil(block_bytes);
        input_bytes.checked_add(blocks.checked_mul(overhead_bytes)?)?.checked_add(1)
    }
}

fn put_block(
    codec: &mut impl Encode,
    raw: &[u8],
    output: &mut Output<'_>,
    backlog: &mut Backlog,
) -> Result<(), Error> {
    let frame_bytes =
        Header::packed_size_bytes(raw.len()) + codec.room_bytes(raw.len()).max(raw.len());
    if output.room_bytes() >= frame_bytes {
        let size = frame(codec, raw, output.room())?;
        output.advance(size);
    } else {
        let size = frame(codec, raw, backlog.try_room(frame_bytes)?)?;
        backlog.advance(size);
    }
    Ok(())
}

/// Writes one block with its header at the start of `room`, and returns its size.
fn frame(codec: &mut impl Encode, raw: &[u8], room: &mut [u8]) -> Result<usize, Error> {
    let raw_bytes = raw.len();
    let body = &mut room[Header::packed_size_bytes(raw_bytes)..][..codec.room_bytes(raw_bytes)];
    Ok(match codec.try_encode(raw, body)? {
        Some(packed_bytes) if packed_bytes < raw_bytes => {
            Header::Packed { raw_bytes, packed_bytes }.write(room) + packed_bytes
        }
        _ => {
            codec.reset();
            let start = Header::Stored { raw_bytes }.write(room);
            room[start..][..raw_bytes].copy_from_slice(raw);
            start + raw_bytes
        }
    })
}
