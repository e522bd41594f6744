//! Codes one frame in pieces, so that several threads can share the work.
//!
//! Each piece is primed with the input before it and becomes blocks that rely on nothing else, so
//! pieces can be coded in any order. A [`Framing`] then puts the header and trailer round them.
//!
//! ```
//! use zstd::{Options, pieces};
//!
//! let raw = b"to be or not to be, ".repeat(1000);
//! let options = Options::default();
//! let mut encoder = pieces::Encoder::new(options.clone())?;
//! let mut framing = pieces::Framing::new(&options)?;
//!
//! let mut packed = framing.header();
//! encoder.encode_first(&raw[..9000], &mut packed)?;
//! encoder.encode_later(&raw[8000..], 1000, &mut packed)?;
//! framing.update(&raw);
//! packed.extend(framing.trailer()?);
//! assert_eq!(zstd::decompress(&packed)?, raw);
//! # Ok::<(), zstd::Error>(())
//! ```

use crate::codes::FIRST_REPEATS;
use crate::encode::block::{Blocks, MARGIN_BYTES, Place};
use crate::encode::levels::Plan;
use crate::frame::{BlockHeader, BlockKind, Header};
use crate::{Dictionary, Options};
use alloc::vec::Vec;
use bitio::{Error, memory};
use core::{fmt, hash::Hasher};
use twox_hash::XxHash64;

/// The most that a piece and its history may hold: positions stay under 2^31.
const MAX_BYTES: usize = (1 << 31) - 1;

/// Codes pieces. Each thread has its own.
#[derive(Clone)]
pub struct Encoder {
    options: Options,
    plan: Plan,
    blocks: Blocks,
}

impl Encoder {
    /// An encoder for the pieces of a frame with these options.
    ///
    /// # Errors
    /// `BadOption`, if the window is out of range.
    pub fn new(options: Options) -> Result<Self, Error> {
        options.validate()?;
        let plan = Plan::new(&options, options.content_bytes);
        Ok(Self { options, plan, blocks: Blocks::default() })
    }

    /// A size of piece that loses little: four windows, from 1 to 256 MiB.
    pub fn piece_bytes(&self) -> usize {
        4 * self.plan.window_bytes.clamp(1 << 18, 1 << 26)
    }

    /// How much history repays the time that it takes to index. More than a window is no use.
    pub fn history_bytes(&self) -> usize {
        self.plan.history_bytes()
    }

    /// Appends the blocks of the frame's first piece to `packed`. Only it uses the dictionary.
    ///
    /// # Errors
    /// `Limit`, if there is no memory, or the piece has 2 GiB.
    pub fn encode_first(&mut self, raw: &[u8], packed: &mut Vec<u8>) -> Result<(), Error> {
        let dictionary = self.options.dictionary.clone();
        let repeats = dictionary.as_ref().and_then(Dictionary::repeats).unwrap_or(FIRST_REPEATS);
        self.encode(raw, 0, repeats, dictionary.as_ref(), packed)
    }

    /// Appends the blocks of any other piece. `raw` is `history_bytes` of the input just before the
    /// piece, and then the piece.
    ///
    /// # Errors
    /// `Limit`, if there is no memory, or `raw` has 2 GiB; `BadOption`, if it is shorter than its
    /// history.
    pub fn encode_later(
        &mut self,
        raw: &[u8],
        history_bytes: usize,
        packed: &mut Vec<u8>,
    ) -> Result<(), Error> {
        if history_bytes > raw.len() {
            return Err(Error::bad_option("a piece's history is longer than the bytes given"));
        }
        let unused_bytes = history_bytes.saturating_sub(self.plan.window_bytes);
        self.encode(&raw[unused_bytes..], history_bytes - unused_bytes, [0; 3], None, packed)
    }

    fn encode(
        &mut self,
        raw: &[u8],
        history_bytes: usize,
        repeats: [u32; 3],
        dictionary: Option<&Dictionary>,
        packed: &mut Vec<u8>,
    ) -> Result<(), Error> {
        if raw.len() > MAX_BYTES {
            return Err(Error::limit("a piece and its history must be under 2 GiB"));
        }
        self.blocks.start(self.plan, repeats)?;
        self.blocks.parser.prime(&self.plan, &raw[..history_bytes]);
        for start in (history_bytes..raw.len()).step_by(self.plan.block_bytes()) {
            let (end, filled) = (raw.len().min(start + self.plan.block_bytes()), packed.len());
            memory::resize(packed, filled + end - start + MARGIN_BYTES, 0)?;
            let size = self.blocks.encode(
                &raw[..end],
                start,
                dictionary,
                Place::Inner,
                &mut packed[filled..],
            );
            packed.truncate(filled + size.as_ref().unwrap_or(&0));
            size?;
        }
        Ok(())
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("options", &self.options).finish_non_exhaustive()
    }
}

/// Writes what comes before and after the pieces.
#[derive(Clone, Debug)]
pub struct Framing {
    header: Header,
    hasher: XxHash64,
    raw_bytes: u64,
}

impl Framing {
    /// The framing of pieces coded with the same `options`.
    ///
    /// # Errors
    /// `BadOption`, if the window is out of range.
    pub fn new(options: &Options) -> Result<Self, Error> {
        options.validate()?;
        let header =
            options.header(&Plan::new(options, options.content_bytes), options.content_bytes);
        Ok(Self { header, hasher: XxHash64::with_seed(0), raw_bytes: 0 })
    }

    /// The bytes before the first piece.
    pub fn header(&self) -> Vec<u8> {
        let (bytes, size) = self.header.to_bytes();
        bytes[..size].to_vec()
    }

    /// Takes note of the input, which must be given whole and in order.
    pub fn update(&mut self, raw: &[u8]) {
        self.raw_bytes += raw.len() as u64;
        if self.header.has_checksum {
            self.hasher.write(raw);
        }
    }

    /// The bytes after the last piece: an empty last block, and any checksum.
    ///
    /// # Errors
    /// `BadOption`, if the input was not of the size promised.
    pub fn trailer(&self) -> Result<Vec<u8>, Error> {
        if let Some(size) = self.header.content_bytes.filter(|&size| size != self.raw_bytes) {
            return Err(crate::encode::broken_promise(size, self.raw_bytes));
        }
        let mut bytes =
            BlockHeader { is_last: true, kind: BlockKind::Raw, size_bytes: 0 }.to_bytes().to_vec();
        if self.header.has_checksum {
            bytes.extend((self.hasher.finish() as u32).to_le_bytes());
        }
        Ok(bytes)
    }
}
