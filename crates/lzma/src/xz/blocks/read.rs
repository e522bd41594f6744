//! Finds blocks by their headers, and decodes them apart from their stream.

use crate::decode::{Progress, Source};
use crate::xz::header::{BlockHeader, STREAM_END_BYTES, parse_stream_header};
use crate::xz::{Check, MAGIC, index::Record, read_block::BlockReader};
use alloc::vec::Vec;
use bitio::{Error, Input, memory, varint};

/// Where a block is, and what its header claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub(in crate::xz) start: u64,
    pub(in crate::xz) packed_bytes: u64,
    pub(in crate::xz) check: Check,
    raw_bytes: u64,
}

impl Place {
    /// The offset of its header in the file.
    pub fn start(&self) -> u64 {
        self.start
    }

    /// Its size in the file, from its header to its check.
    pub fn packed_bytes(&self) -> u64 {
        self.packed_bytes
    }

    /// The size of its data. Unpacking holds all of it, so leave a large block to the decoder.
    pub fn raw_bytes(&self) -> u64 {
        self.raw_bytes
    }
}

/// Finds a file's blocks in order, without decoding them. It gives up at a header that lacks a size,
/// and at anything amiss, which the decoder will then report.
#[derive(Clone, Debug, Default)]
pub struct Finder {
    offset: u64,
    /// `None` between streams.
    check: Option<Check>,
    /// What the stream's index will hold.
    blocks: u64,
    record_bytes: u64,
    has_stopped: bool,
}

impl Finder {
    /// A finder at the start of a file.
    pub fn new() -> Self {
        Self::default()
    }

    /// The first offset in the file that it has yet to look at, or `None` if it has given up.
    pub fn next_offset(&self) -> Option<u64> {
        (!self.has_stopped).then_some(self.offset)
    }

    /// The next block, if its header lies within `bytes`, which are the file from `offset` on.
    pub fn find(&mut self, bytes: &[u8], offset: u64) -> Option<Place> {
        loop {
            let skipped = usize::try_from(self.next_offset()?.checked_sub(offset)?).ok()?;
            let rest = bytes.get(skipped..)?;
            let passed_bytes = match (self.check, *rest.first()?) {
                (None, 0) => 4,
                (None, _) => {
                    let header = *rest.first_chunk()?;
                    self.check = parse_stream_header(header).ok();
                    self.has_stopped = self.check.is_none() || !header.starts_with(&MAGIC);
                    STREAM_END_BYTES as u64
                }
                (Some(_), 0) => {
                    let listed = 1 + varint::size_bytes(self.blocks) as u64 + self.record_bytes;
                    *self = Self { offset: self.offset, ..Self::default() };
                    listed.next_multiple_of(4) + 4 + STREAM_END_BYTES as u64
                }
                (Some(check), first) => {
                    let place = self.pass_block(rest.get(..BlockHeader::size_bytes(first))?, check);
                    self.has_stopped = place.is_none();
                    return place;
                }
            };
            self.offset = self.offset.saturating_add(passed_bytes);
        }
    }

    fn pass_block(&mut self, header: &[u8], check: Check) -> Option<Place> {
        let BlockHeader { packed_bytes, raw_bytes, .. } = BlockHeader::parse(header).ok()?;
        let (unpadded_bytes, raw_bytes) =
            (packed_bytes? + (header.len() + check.bytes()) as u64, raw_bytes?);
        let place = Place {
            start: self.offset,
            packed_bytes: unpadded_bytes.next_multiple_of(4),
            check,
            raw_bytes,
        };
        self.offset = self.offset.checked_add(place.packed_bytes)?;
        self.blocks += 1;
        self.record_bytes +=
            (varint::size_bytes(unpadded_bytes) + varint::size_bytes(raw_bytes)) as u64;
        Some(place)
    }
}

/// A block that has been decoded, and has passed its check.
#[derive(Clone)]
pub struct Block {
    pub(in crate::xz) place: Place,
    pub(in crate::xz) record: Record,
    raw: Vec<u8>,
}

impl Block {
    /// Its data.
    pub fn raw(&self) -> &[u8] {
        &self.raw
    }
}

/// Decodes one block at a time. Keep it for the next, to keep its dictionary.
#[derive(Clone)]
pub struct Unpacker(BlockReader);

impl Unpacker {
    /// An unpacker with a decoder's default memory limit.
    pub fn new() -> Self {
        Self(BlockReader::new())
    }

    /// As [`Decoder::with_max_memory_bytes`](crate::xz::Decoder::with_max_memory_bytes). The block's
    /// data is held to the same limit.
    #[must_use]
    pub fn with_max_memory_bytes(mut self, max_memory_bytes: usize) -> Self {
        self.0.window().max_memory_bytes = max_memory_bytes;
        self
    }

    /// Decodes the block at `place`, with which `packed` starts.
    ///
    /// # Errors
    /// If it is cut, corrupt or over the limit. The decoder will meet the first two again, and say
    /// where they are.
    pub fn unpack(&mut self, place: Place, packed: &[u8]) -> Result<Block, Error> {
        memory::check("the block", place.raw_bytes, self.0.window().max_memory_bytes as u64)?;
        let (mut input, mut raw) = (Input::new(packed), Vec::new());
        let mismatch = || Error::corrupt("the block's size is not the one in its header");
        self.0.start(place.check);
        loop {
            self.0.window().forget_piece();
            let progress = self.0.advance(&mut input)?;
            memory::extend_within(&mut raw, self.0.piece(), place.raw_bytes as usize)?;
            match progress {
                _ if raw.len() as u64 > place.raw_bytes => return Err(mismatch()),
                Progress::Going => {}
                Progress::Starved => self.0.end_of_input()?,
                Progress::Ended if input.position() as u64 != place.packed_bytes => {
                    return Err(mismatch());
                }
                Progress::Ended => return Ok(Block { place, record: self.0.record(), raw }),
            }
        }
    }
}

bitio::impl_default!(Unpacker);
