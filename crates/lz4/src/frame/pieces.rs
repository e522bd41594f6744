//! One frame, written in pieces that threads can encode at the same time.
//!
//! Cut the data at every [`Options::piece_bytes`]. Any [`Encoder`] turns any piece into a block. One
//! [`Framer`] then sees the pieces in order, and gives what goes before and after their blocks. With
//! independent blocks, the frame is the one that [`lz4::Encoder`](crate::Encoder) writes.
//!
//! ```
//! use lz4::{BlockSize, Linking, Options, pieces};
//!
//! let raw = b"to be or not to be, ".repeat(9000);
//! let options = Options::default().with_block_size(BlockSize::Kib64).with_linking(Linking::Linked);
//! let (mut framer, mut frame) = (pieces::Framer::new(&options), Vec::new());
//! for start in (0..raw.len()).step_by(options.piece_bytes()) {
//!     let end = raw.len().min(start + options.piece_bytes());
//!     // On any thread:
//!     let (history, mut block) = (start.min(options.history_bytes()), Vec::new());
//!     pieces::Encoder::new(options.clone()).encode(&raw[start - history..end], history, &mut block)?;
//!     // In order:
//!     frame.extend(framer.before(&raw[start..end])?);
//!     frame.extend(block);
//! }
//! frame.extend(framer.finish()?);
//! assert_eq!(lz4::decompress(&frame)?, raw);
//! # Ok::<(), lz4::Error>(())
//! ```

use super::header::MAX_DESCRIPTOR_BYTES;
use super::{Header, Linking, Options, STORED_BIT, WORD_BYTES, xxhash};
use crate::encode::{Extent, Parser};
use crate::sequence::{WINDOW_BYTES, max_packed_bytes};
use alloc::{format, vec::Vec};
use bitio::{Error, Output, memory};
use core::{fmt, hash::Hasher};
use twox_hash::XxHash32;

/// Turns pieces into blocks, in any order.
#[derive(Clone)]
pub struct Encoder {
    pub(super) header: Header,
    pub(super) parser: Parser,
}

impl Encoder {
    /// An encoder with these options.
    pub fn new(Options { block, header }: Options) -> Self {
        Self { header, parser: Parser::new(block) }
    }

    /// Appends the block of the piece `bytes[history_bytes..]` to `packed`. Before the piece is the
    /// data before it: none for the first, and [`Options::history_bytes`] for any other.
    ///
    /// # Errors
    /// `BadOption`, if the piece is too long or the history is not that. `Limit`, if there is no memory.
    pub fn encode(
        &mut self,
        bytes: &[u8],
        history_bytes: usize,
        packed: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let is_linked = self.header.linking == Linking::Linked;
        let raw_bytes = bytes.len().checked_sub(history_bytes);
        let Some(raw_bytes) = raw_bytes.filter(|&size| size <= self.header.block_size.bytes())
        else {
            return Err(Error::bad_option("a piece must fit in a block"));
        };
        if history_bytes != 0 && !(is_linked && history_bytes == WINDOW_BYTES) {
            return Err(Error::bad_option(format!(
                "a piece cannot have {history_bytes} bytes of history"
            )));
        }
        self.parser.start(Extent::Bytes(bytes.len()))?;
        self.parser.prime(&bytes[..history_bytes]);
        let start = packed.len();
        memory::resize(packed, start + Self::room_bytes(raw_bytes), 0)?;
        let size = self.write(bytes, history_bytes, &mut packed[start..]);
        packed.truncate(start + size);
        Ok(())
    }

    /// The room that [`write`](Self::write) needs.
    pub(super) fn room_bytes(raw_bytes: usize) -> usize {
        max_packed_bytes(raw_bytes as u64) as usize + 2 * WORD_BYTES
    }

    /// Writes `bytes[start..]`, unless it is empty, with its size and checksum. Returns the total.
    pub(super) fn write(&mut self, bytes: &[u8], start: usize, room: &mut [u8]) -> usize {
        let (raw, (size, body)) = (&bytes[start..], room.split_at_mut(WORD_BYTES));
        if raw.is_empty() {
            return 0;
        }
        let (mut body_bytes, mut stored) = (self.parser.encode(bytes, start, body), 0);
        if body_bytes >= raw.len() {
            (body_bytes, stored) = (Output::new(body).put(raw), STORED_BIT);
        }
        size.copy_from_slice(&(body_bytes as u32 | stored).to_le_bytes());
        if self.header.checksums.of_blocks() {
            let checksum = xxhash(&body[..body_bytes]).to_le_bytes();
            body_bytes += Output::new(&mut body[body_bytes..]).put(&checksum);
        }
        WORD_BYTES + body_bytes
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = self.parser.options().level;
        f.debug_struct("Encoder").field("level", &level).field("header", &self.header).finish()
    }
}

/// Gives the bytes of a frame that are not its blocks.
#[derive(Clone, Debug)]
pub struct Framer {
    header: Header,
    stage: Stage,
    content: XxHash32,
    content_bytes: u64,
    /// A header, an end mark and a checksum.
    room: [u8; MAX_DESCRIPTOR_BYTES + 3 * WORD_BYTES],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    New,
    Begun,
    AfterLast,
}

impl Framer {
    /// A framer of blocks that are written with these options.
    pub fn new(options: &Options) -> Self {
        Self::of(options.header)
    }

    pub(super) fn of(header: Header) -> Self {
        Self {
            header,
            stage: Stage::New,
            content: XxHash32::with_seed(0),
            content_bytes: 0,
            room: [0; _],
        }
    }

    pub(super) fn has_begun(&self) -> bool {
        self.stage != Stage::New
    }

    /// Takes note of the next piece, and returns what goes before its block.
    ///
    /// # Errors
    /// `BadOption`, if a short piece has come already. `Unencodable`, past a declared size.
    pub fn before(&mut self, piece: &[u8]) -> Result<&[u8], Error> {
        if self.stage == Stage::AfterLast {
            return Err(Error::bad_option("only the last piece of a frame may be short"));
        }
        let size = self.note(piece, piece.len() < self.header.block_size.bytes())?;
        Ok(&self.room[..size])
    }

    /// As [`before`](Self::before), where a flush may have made the piece short.
    pub(super) fn before_block(&mut self, raw: &[u8], is_last: bool) -> Result<&[u8], Error> {
        let size = self.note(raw, is_last)?;
        Ok(&self.room[..size])
    }

    /// Returns the end of the frame, and is then ready for another.
    ///
    /// # Errors
    /// `Unencodable`, if the pieces fall short of a declared size.
    pub fn finish(&mut self) -> Result<&[u8], Error> {
        let start = self.note(&[], true)?;
        let end = (u64::from(self.content.finish_32()) << 32).to_le_bytes();
        let size = Output::new(&mut self.room[start..]).put(&end[..self.header.end_bytes()]);
        *self = Self { room: self.room, ..Self::of(self.header) };
        Ok(&self.room[..start + size])
    }

    /// Counts and hashes `raw`. If it is the first, writes the header to `room`, and returns its size.
    fn note(&mut self, raw: &[u8], is_last: bool) -> Result<usize, Error> {
        let (header, total_bytes) = (self.header, self.content_bytes + raw.len() as u64);
        if let Some(size) = header.content_bytes
            && (total_bytes > size || (is_last && total_bytes < size))
        {
            let reason = format!("the input does not have the {size} bytes that were declared");
            return Err(Error::unencodable(reason).at(size.min(total_bytes)));
        } else if header.checksums.of_content() {
            self.content.write(raw);
        }
        let had_begun = self.has_begun();
        self.content_bytes = total_bytes;
        self.stage = if is_last { Stage::AfterLast } else { Stage::Begun };
        if had_begun {
            return Ok(0);
        }
        let known_bytes = header.content_bytes.or(is_last.then_some(total_bytes));
        let block_size = header.block_size.shrunk_to(known_bytes.unwrap_or(u64::MAX));
        Ok(Header { block_size, ..header }.write(&mut self.room))
    }
}
