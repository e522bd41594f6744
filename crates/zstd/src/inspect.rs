//! Takes a frame apart, to show its blocks, literals and sequences.
//!
//! ```
//! let packed = zstd::compress(&b"to be or not, ".repeat(20));
//! let mut blocks = zstd::inspect::Blocks::new(&packed, None)?;
//! let parts = blocks.next().unwrap()?.parts.unwrap();
//! assert_eq!(parts.literals, b"to be or not, ");
//! let first = parts.sequences[0];
//! assert_eq!((first.literal_bytes, first.match_bytes, first.offset), (14, 266, 14));
//! # Ok::<(), zstd::Error>(())
//! ```

pub use crate::codes::{LiteralsMode, TableMode};
pub use crate::decode::sequences::Sequence;
pub use crate::frame::BlockKind;

use crate::frame::{BLOCK_HEADER_BYTES, BlockHeader};
use crate::kernel::Portable;
use crate::{Dictionary, Header, decode};
use alloc::vec::Vec;
use bitio::{Error, lz::SLACK_BYTES, memory};
use core::{fmt, ops::Range};

/// One block of a frame.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// How it is stored.
    pub kind: BlockKind,
    /// Where it lies in the frame, with its header.
    pub packed: Range<usize>,
    /// How many bytes it stands for.
    pub raw_bytes: u64,
    /// What it is made of, if it is compressed.
    pub parts: Option<Parts>,
}

/// The two sections of a compressed block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parts {
    /// How the literals are stored.
    pub literals_mode: LiteralsMode,
    /// The size of their section.
    pub literals_packed_bytes: usize,
    /// All of them. Those that no sequence takes come after the last match.
    pub literals: Vec<u8>,
    /// The tables of literal lengths, offsets and match lengths, if there are sequences.
    pub table_modes: Option<[TableMode; 3]>,
    /// The sequences, with repeat offsets looked up.
    pub sequences: Vec<Sequence>,
}

/// The blocks of one frame. They end with its last, or with an error.
///
/// Matches are read but not followed: only a [`Decoder`](crate::Decoder) says if a frame is sound.
pub struct Blocks<'a> {
    packed: &'a [u8],
    header: Header,
    dictionary: Option<&'a Dictionary>,
    state: decode::block::Blocks,
    /// Where the next block starts, if there is one.
    next: Option<usize>,
}

impl<'a> Blocks<'a> {
    /// The blocks of the frame that `packed` starts with.
    ///
    /// # Errors
    /// If it does not start with a frame's header.
    pub fn new(packed: &'a [u8], dictionary: Option<&'a Dictionary>) -> Result<Self, Error> {
        let (header, mut state) = (Header::parse(packed)?, decode::block::Blocks::default());
        state.start(dictionary.and_then(Dictionary::repeats));
        Ok(Self { packed, header, dictionary, state, next: Some(Header::size_bytes(packed)) })
    }

    /// The frame's header.
    pub fn header(&self) -> &Header {
        &self.header
    }

    fn read(&mut self, start: usize) -> Result<Block, Error> {
        let rest = &self.packed[start..];
        let cut = || Error::truncated("a block is cut").at(rest.len() as u64);
        let (header, rest) = rest.split_at_checked(BLOCK_HEADER_BYTES).ok_or_else(cut)?;
        let header = BlockHeader::parse(header)?;
        let body = rest.get(..header.body_bytes()).ok_or_else(cut)?;
        let parts = (header.kind == BlockKind::Compressed).then(|| self.parts(body)).transpose()?;
        let raw_bytes = parts.as_ref().map_or(header.size_bytes as u64, |parts| {
            let lengths = parts.sequences.iter().map(|sequence| sequence.match_bytes as u64);
            parts.literals.len() as u64 + lengths.sum::<u64>()
        });
        let end = start + BLOCK_HEADER_BYTES + body.len();
        self.next = (!header.is_last).then_some(end);
        Ok(Block { kind: header.kind, packed: start..end, raw_bytes, parts })
    }

    fn parts(&mut self, body: &[u8]) -> Result<Parts, Error> {
        let tables = self.dictionary.and_then(Dictionary::decoding_tables);
        let sections = self.state.read(Portable, body, tables)?;
        let mut parts = Parts {
            literals_mode: sections.literals_mode,
            literals_packed_bytes: sections.literals_end,
            literals: sections.literals[..sections.literals.len() - SLACK_BYTES].to_vec(),
            table_modes: None,
            sequences: Vec::new(),
        };
        if let Some((mut sequences, modes)) = sections.sequences {
            memory::reserve_exact(&mut parts.sequences, sequences.left)?;
            parts.sequences.extend((0..sequences.left).map(|_| sequences.next(Portable)));
            (parts.table_modes, self.state.repeats) = (Some(modes), sequences.repeats);
        }
        Ok(parts)
    }
}

impl Iterator for Blocks<'_> {
    type Item = Result<Block, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let start = self.next.take()?;
        Some(self.read(start).map_err(|error| error.within(start as u64)))
    }
}

impl fmt::Debug for Blocks<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Blocks").field("header", &self.header).finish_non_exhaustive()
    }
}
