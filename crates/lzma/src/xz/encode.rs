//! Writes a .xz stream.

use super::header::{BlockHeader, MAX_NUMBER_BYTES, STREAM_END_BYTES, stream_header};
use super::{Options, index::Index, write_block::BlockWriter};
use crate::decode::Progress;
use crate::encode::{Pump, Sink, append};
use crate::lzma2;
use alloc::vec::Vec;
use bitio::{Error, Input, Then};

bitio::wrap_coder! {
    /// Writes one .xz stream.
    ///
    /// A flush ends an LZMA2 chunk. With a branch filter or a block size it ends the block, and so
    /// empties the dictionary.
    #[derive(Clone)]
    pub struct Encoder(Pump<Stream>);
}

impl Encoder {
    /// An encoder with these options.
    ///
    /// # Errors
    /// `BadOption`, if the window is out of range, `lc + lp` is over 4, there are more than three
    /// filters, or the block size is 0.
    pub fn new(options: Options) -> Result<Self, Error> {
        let (block, index) = (BlockWriter::new(&options)?, Index::default());
        Ok(Self(Pump::new(Stream { block, index, place: Place::Header })))
    }
}

bitio::impl_default!(Encoder(Options));

#[derive(Clone)]
struct Stream {
    block: BlockWriter,
    index: Index,
    place: Place,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Header,
    BetweenBlocks,
    Block,
}

impl Sink for Stream {
    fn advance(
        &mut self,
        input: &mut Input<'_>,
        then: Then,
        out: &mut Vec<u8>,
    ) -> Result<Progress, Error> {
        match self.place {
            Place::Header => {
                append(out, &stream_header(self.block.check))?;
                self.place = Place::BetweenBlocks;
            }
            Place::BetweenBlocks if !input.is_empty() => {
                self.block.reset();
                self.place = Place::Block;
            }
            Place::BetweenBlocks if then != Then::Finish => return Ok(Progress::Starved),
            Place::BetweenBlocks => {
                self.index.write(self.block.check, out)?;
                return Ok(Progress::Ended);
            }
            Place::Block => match self.block.advance(input, then, out)? {
                Progress::Ended => {
                    self.index.add(self.block.record())?;
                    self.place = Place::BetweenBlocks;
                }
                progress => return Ok(progress),
            },
        }
        Ok(Progress::Going)
    }

    fn holds_output(&self) -> bool {
        self.place == Place::Block && self.block.block_bytes.is_some()
    }

    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        let blocks = input_bytes.div_ceil(self.block.block_bytes.unwrap_or(u64::MAX));
        // Each has a header, a last chunk and the end, padding, a check, and a record in the index.
        let block = BlockHeader::MAX_WRITTEN_BYTES
            + 4
            + 3
            + self.block.check.bytes()
            + 2 * MAX_NUMBER_BYTES;
        let stream = 2 * STREAM_END_BYTES + 1 + MAX_NUMBER_BYTES + 3 + 4;
        let frames = blocks.checked_mul(block as u64)?.checked_add(stream as u64)?;
        lzma2::max_packed_bytes(input_bytes)?.checked_add(frames)
    }

    fn reset(&mut self) {
        self.index.clear();
        self.place = Place::Header;
    }
}
