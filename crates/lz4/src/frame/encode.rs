//! Cuts the input into blocks, and writes them as a frame.

use super::{Header, Linking, Options, STORED_BIT, WORD_BYTES, xxhash};
use crate::encode::{Extent, Parser, write};
use crate::sequence::{WINDOW_BYTES, max_packed_bytes};
use alloc::{format, vec::Vec};
use bitio::{Backlog, Coder, Error, Input, Output, Status, Then, memory};
use core::{fmt, hash::Hasher};
use twox_hash::XxHash32;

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
    blocks: Blocks,
    /// Earlier blocks, if they are linked, and from `start` the one that is being gathered.
    gathered: Vec<u8>,
    start: usize,
}

/// Writes whole blocks, and what comes before the first and after the last.
#[derive(Clone)]
struct Blocks {
    header: Header,
    parser: Parser,
    has_begun: bool,
    content: XxHash32,
    content_bytes: u64,
    backlog: Backlog,
}

impl Encoder {
    /// An encoder with these options.
    ///
    /// # Errors
    /// None of today's options can be wrong.
    pub fn new(Options { block, header }: Options) -> Result<Self, Error> {
        let blocks = Blocks {
            header,
            parser: Parser::new(block),
            has_begun: false,
            content: XxHash32::with_seed(0),
            content_bytes: 0,
            backlog: Backlog::new(),
        };
        Ok(Self { blocks, gathered: Vec::new(), start: 0 })
    }

    /// Writes at most one block, or the frame's end. Returns whether it did.
    fn advance(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<bool, Error> {
        let Header { block_size, linking, .. } = self.blocks.header;
        let mut bytes = input.take(block_size.bytes() - (self.gathered.len() - self.start));
        let raw_bytes = self.gathered.len() - self.start + bytes.len();
        let is_full = raw_bytes == block_size.bytes();
        let is_due = is_full || then != Then::More;
        // Only a short block is known to be the last, however the input is split.
        let is_last = !is_full && then == Then::Finish;
        let is_needed_later = !is_due || (linking == Linking::Linked && !is_last);
        if is_needed_later || !self.gathered.is_empty() {
            let max_bytes = block_size.bytes() + 2 * WINDOW_BYTES;
            memory::extend_within(&mut self.gathered, bytes, max_bytes)?;
            bytes = &self.gathered;
        }
        if !is_due || (raw_bytes == 0 && !is_last) {
            return Ok(false);
        }
        self.blocks.write_block(bytes, self.start, is_last, output)?;
        if is_last {
            self.blocks.write_end(output)?;
        } else if linking == Linking::Linked {
            let stale_bytes = (self.gathered.len() / WINDOW_BYTES).saturating_sub(1) * WINDOW_BYTES;
            self.gathered.drain(..stale_bytes);
            self.blocks.parser.slide(stale_bytes);
            self.start = self.gathered.len();
        } else {
            self.gathered.clear();
        }
        Ok(true)
    }
}

impl Blocks {
    /// Writes `bytes[start..]`, unless it is empty.
    fn write_block(
        &mut self,
        bytes: &[u8],
        start: usize,
        is_last: bool,
        output: &mut Output<'_>,
    ) -> Result<(), Error> {
        let (raw, header) = (&bytes[start..], self.header);
        self.count(raw.len(), is_last)?;
        if header.linking == Linking::Independent || (is_last && !self.has_begun) {
            self.parser.start(Extent::Bytes(raw.len()))?;
        } else if !self.has_begun {
            self.parser.start(Extent::Unknown)?;
        }
        if !core::mem::replace(&mut self.has_begun, true) {
            let known_bytes = header.content_bytes.or(is_last.then_some(raw.len() as u64));
            let block_size = header.block_size.shrunk_to(known_bytes.unwrap_or(u64::MAX));
            let header = Header { block_size, ..header };
            write(&mut self.backlog, output, header.packed_bytes(), |room| header.write(room))?;
        }
        if raw.is_empty() {
            return Ok(());
        } else if header.checksums.of_content() {
            self.content.write(raw);
        }
        let room_bytes = max_packed_bytes(raw.len() as u64) as usize + 2 * WORD_BYTES;
        write(&mut self.backlog, output, room_bytes, |room| {
            let (size, body) = room.split_at_mut(WORD_BYTES);
            let (mut body_bytes, mut stored) = (self.parser.encode(bytes, start, body), 0);
            if body_bytes >= raw.len() {
                (body_bytes, stored) = (raw.len(), STORED_BIT);
                body[..body_bytes].copy_from_slice(raw);
            }
            size.copy_from_slice(&(body_bytes as u32 | stored).to_le_bytes());
            if header.checksums.of_blocks() {
                let checksum = xxhash(&body[..body_bytes]).to_le_bytes();
                body_bytes += Output::new(&mut body[body_bytes..]).put(&checksum);
            }
            WORD_BYTES + body_bytes
        })
    }

    /// Holds the input to the size that the header declares.
    fn count(&mut self, raw_bytes: usize, is_last: bool) -> Result<(), Error> {
        self.content_bytes += raw_bytes as u64;
        match self.header.content_bytes {
            Some(size) if self.content_bytes > size || (is_last && self.content_bytes < size) => {
                let reason = format!("the input does not have the {size} bytes that were declared");
                Err(Error::unencodable(reason).at(size.min(self.content_bytes)))
            }
            _ => Ok(()),
        }
    }

    fn write_end(&mut self, output: &mut Output<'_>) -> Result<(), Error> {
        let end = (u64::from(self.content.finish_32()) << 32).to_le_bytes();
        let end = &end[..words_bytes(self.header.checksums.of_content())];
        write(&mut self.backlog, output, end.len(), |room| Output::new(room).put(end))?;
        self.backlog.end(Ok(()));
        Ok(())
    }
}

/// The bytes of a size or an end mark, and of the checksum that may go with it.
fn words_bytes(has_checksum: bool) -> usize {
    WORD_BYTES * (1 + usize::from(has_checksum))
}

impl Coder for Encoder {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        loop {
            if let Some(result) = self.blocks.backlog.deliver(output) {
                return result;
            }
            match self.advance(input, output, then) {
                Ok(true) => {}
                Ok(false) => return Ok(Status::NeedInput),
                Err(error) => self.blocks.backlog.end(Err(error)),
            }
        }
    }

    fn reset(&mut self) {
        let blocks = &mut self.blocks;
        (blocks.has_begun, blocks.content_bytes, self.start) = (false, 0, 0);
        blocks.content = XxHash32::with_seed(0);
        blocks.backlog.clear();
        self.gathered.clear();
    }

    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        let header = &self.blocks.header;
        let blocks = input_bytes.div_ceil(header.block_size.bytes() as u64);
        let ends_bytes = header.packed_bytes() + words_bytes(header.checksums.of_content());
        let framing_bytes = blocks * words_bytes(header.checksums.of_blocks()) as u64;
        input_bytes.checked_add(framing_bytes + ends_bytes as u64)
    }
}

bitio::impl_default!(Encoder(Options));

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Blocks { header, parser, .. } = &self.blocks;
        let level = parser.options().level;
        f.debug_struct("Encoder").field("level", &level).field("header", header).finish()
    }
}
