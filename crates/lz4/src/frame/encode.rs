//! Cuts a stream into blocks, and writes them as a frame.

use super::pieces::{self, Framer};
use super::{Header, Linking, Options, WORD_BYTES};
use crate::encode::{Extent, write};
use crate::sequence::WINDOW_BYTES;
use alloc::vec::Vec;
use bitio::{Backlog, Coder, Error, Input, Output, Status, Then, memory};
use core::fmt;

/// Writes one frame. A flush ends the block.
///
/// ```
/// use lz4::{BlockSize, Coder, Encoder, Level, Linking, Options};
///
/// let options = Options::default().with_level(Level::BEST);
/// let options = options.with_block_size(BlockSize::Kib64).with_linking(Linking::Linked);
/// let packed = Encoder::new(options)?.code_to_vec(&[7; 100_000])?;
/// assert_eq!(lz4::decompress(&packed)?, [7; 100_000]);
/// # Ok::<(), lz4::Error>(())
/// ```
#[derive(Clone)]
pub struct Encoder {
    blocks: pieces::Encoder,
    framer: Framer,
    /// Earlier blocks, if they are linked, and from `start` the one that is being gathered.
    gathered: Vec<u8>,
    start: usize,
    backlog: Backlog,
}

impl Encoder {
    /// An encoder with these options.
    ///
    /// # Errors
    /// None of today's options can be wrong.
    pub fn new(options: Options) -> Result<Self, Error> {
        let (framer, blocks) = (Framer::new(&options), pieces::Encoder::new(options));
        Ok(Self { blocks, framer, gathered: Vec::new(), start: 0, backlog: Backlog::new() })
    }

    /// Writes at most one block, and perhaps the frame's end. Returns whether it did.
    fn advance(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<bool, Error> {
        let Self { blocks, framer, gathered, start, backlog } = self;
        let Header { block_size, linking, .. } = blocks.header;
        let mut bytes = input.take(block_size.bytes() - (gathered.len() - *start));
        let raw_bytes = gathered.len() - *start + bytes.len();
        let is_full = raw_bytes == block_size.bytes();
        // Only a short block is known to be the last, however the input is split.
        let is_last = !is_full && then == Then::Finish;
        let is_due = is_full || is_last || (then == Then::Flush && raw_bytes > 0);
        let has_sequel = linking == Linking::Linked && !is_last;
        if !is_due || has_sequel || !gathered.is_empty() {
            memory::extend_within(gathered, bytes, block_size.bytes() + 2 * WINDOW_BYTES)?;
            bytes = gathered;
        }
        if !is_due {
            return Ok(false);
        }

        if linking == Linking::Independent || !framer.has_begun() {
            blocks.parser.start(if has_sequel {
                Extent::Unknown
            } else {
                Extent::Bytes(raw_bytes)
            })?;
        }
        put(backlog, output, framer.before_block(&bytes[*start..], is_last)?)?;
        let room_bytes = pieces::Encoder::room_bytes(raw_bytes);
        write(backlog, output, room_bytes, |room| blocks.write(bytes, *start, room))?;
        if is_last {
            put(backlog, output, framer.finish()?)?;
            backlog.end(Ok(()));
        }

        if has_sequel {
            let stale_bytes = (gathered.len() / WINDOW_BYTES).saturating_sub(1) * WINDOW_BYTES;
            gathered.drain(..stale_bytes);
            blocks.parser.slide(stale_bytes);
        } else {
            gathered.clear();
        }
        *start = gathered.len();
        Ok(true)
    }
}

fn put(backlog: &mut Backlog, output: &mut Output<'_>, bytes: &[u8]) -> Result<(), Error> {
    write(backlog, output, bytes.len(), |room| Output::new(room).put(bytes))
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
            match self.advance(input, output, then) {
                Ok(true) => {}
                Ok(false) => return Ok(Status::NeedInput),
                Err(error) => self.backlog.end(Err(error)),
            }
        }
    }

    fn reset(&mut self) {
        (self.framer, self.start) = (Framer::of(self.blocks.header), 0);
        self.backlog.clear();
        self.gathered.clear();
    }

    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        let header = &self.blocks.header;
        let blocks = input_bytes.div_ceil(header.block_size.bytes() as u64);
        let words = blocks * (1 + u64::from(header.checksums.of_blocks()));
        input_bytes.checked_add(
            words * WORD_BYTES as u64 + (header.packed_bytes() + header.end_bytes()) as u64,
        )
    }
}

bitio::impl_default!(Encoder(Options));

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.blocks.fmt(f)
    }
}
