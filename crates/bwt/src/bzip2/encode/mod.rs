//! Writes a stream: its header, a block whenever one is full, and its end.

mod block;
mod frame;
mod lengths;
mod runs;
mod symbols;
mod tables;

use super::Options;
use bitio::{Backlog, Coder, Error, Input, Output, Status, Then};
pub use block::{Packed, Packer};
use core::fmt;
pub use frame::Framer;
pub use runs::Text;

/// Writes one bzip2 stream. It has a flush, which ends the current block.
///
/// It takes linear time on any input.
#[derive(Clone)]
pub struct Encoder {
    text: Text,
    packer: Packer,
    framer: Framer,
    has_header: bool,
    backlog: Backlog,
}

impl Encoder {
    /// An encoder. It takes its memory as input arrives.
    ///
    /// # Errors
    /// None with the options that there are so far.
    pub fn new(options: Options) -> Result<Self, Error> {
        let Options { level } = options;
        Ok(Self {
            text: Text::new(level),
            packer: Packer::new(),
            framer: Framer::new(level),
            has_header: false,
            backlog: Backlog::new(),
        })
    }

    /// Queues the next part of the stream. Returns `None` if the input runs out first.
    fn write_part(&mut self, input: &mut Input<'_>, then: Then) -> Result<Option<()>, Error> {
        if !core::mem::replace(&mut self.has_header, true) {
            self.backlog.try_push(&self.framer.header())?;
            return Ok(Some(()));
        }
        self.text.fill(input)?;
        if !input.is_empty() || then != Then::More && !self.text.is_empty() {
            self.framer.add_crc(self.text.crc);
            let size_bytes =
                self.packer.pack_into(&mut self.text, |size| self.backlog.try_room(size))?;
            self.backlog.advance(size_bytes);
        } else if then == Then::Finish {
            self.backlog.try_push(&self.framer.end())?;
            self.backlog.end(Ok(()));
        } else {
            return Ok(None);
        }
        Ok(Some(()))
    }
}

bitio::impl_default!(Encoder(Options));

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("level", &self.framer.level).finish_non_exhaustive()
    }
}

impl Coder for Encoder {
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
            match self.write_part(input, then) {
                Ok(Some(())) => {}
                Ok(None) => return Ok(Status::NeedInput),
                Err(error) => self.backlog.end(Err(error)),
            }
        }
    }

    fn reset(&mut self) {
        self.text.clear();
        (self.framer, self.has_header) = (Framer::new(self.framer.level), false);
        self.backlog.clear();
    }

    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        // Four bytes may become five, and a block may stop one byte short of its size.
        let text_bytes = input_bytes.checked_add(input_bytes / 4)?;
        let block_bytes = self.framer.level.block_bytes() as u64;
        let blocks = text_bytes.div_ceil(block_bytes - 1);
        let blocks_bytes =
            blocks.checked_mul(block::max_overhead_bytes(text_bytes.min(block_bytes)))?;
        let symbols_bytes = text_bytes.checked_add(text_bytes / 7)?;
        symbols_bytes
            .checked_add(blocks_bytes)?
            .checked_add((self.framer.header().len() + self.framer.end().len()) as u64)
    }
}
