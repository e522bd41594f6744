//! Context mixing: the codec `cm`, the strongest here and the slowest.
//!
//! A byte is spelled as answers to yes-or-no questions. Many contexts each predict the next
//! answer, and a small network learns how far to trust them. Nothing is known beforehand: there
//! is no dictionary, and every weight is learned from the stream itself, in integers.
//!
//! The model's tables grow with the input, up to the memory option. Once they are full, contexts
//! that were seldom seen make way. Either coder holds at most that memory, blocks included.
//!
//! ```
//! use arith::{Coder, cm};
//!
//! let raw: String = (100..400).map(|number| format!("line {number}\n")).collect();
//! let packed = cm::Encoder::default().code_to_vec(raw.as_bytes())?;
//! assert!(packed.len() < raw.len() / 10);
//! assert_eq!(cm::Decoder::new().code_to_vec(&packed)?, raw.as_bytes());
//! # Ok::<(), arith::Error>(())
//! ```

// A reader's way in: `model` cuts a block into segments, and codes each one's `layout` and
// `binarization`. `predictor` answers each question: `contexts` find their bit `history` in the
// `table`, the `context_map` turns those into predictions by a `counter` each, a `matcher` adds its
// own, the `mixer` weighs them all, and an `apm` has the last word.
//
// Every constant of the model is part of the format. They were tuned on the Calgary corpus.
mod apm;
mod binarization;
mod context_map;
mod contexts;
mod counter;
mod e8e9;
mod history;
mod layout;
mod matcher;
mod mixer;
mod model;
mod predictor;
mod simd;
mod table;
mod window;

use crate::Error;
use crate::context_model::{self, BlockDecoder, BlockEncoder};
use bitio::block;
use model::Model;

/// The least memory that [`Options::with_memory_bytes`] takes: 8 MiB.
pub const MIN_MEMORY_BYTES: usize = 8 << 20;
/// The most, and so the most that a stream can make a decoder allocate: 1 GiB.
pub const MAX_MEMORY_BYTES: usize = context_model::MAX_MEMORY_BYTES;

/// Options for [`Encoder`]. The stream records them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    memory_bytes: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { memory_bytes: 256 << 20 }
    }
}

impl Options {
    /// Sets the most memory that a coder may hold, on either side; 256 MiB by default. It is
    /// rounded down to whole MiB. Small input takes less.
    #[must_use]
    pub fn with_memory_bytes(self, memory_bytes: usize) -> Self {
        Self { memory_bytes }
    }
}

bitio::wrap_coder! {
    /// Encodes `cm`. A flush ends a block, and keeps the model unless that block did not shrink.
    #[derive(Clone)]
    pub struct Encoder(block::Encoder<BlockEncoder<Model>>);
    /// Decodes `cm`.
    #[derive(Clone, Default)]
    pub struct Decoder(block::Decoder<BlockDecoder<Model>>);
}

impl Encoder {
    /// An encoder at the start of a stream.
    ///
    /// # Errors
    /// If the memory is out of range.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self(block::Encoder::new(BlockEncoder::new(options.memory_bytes, ())?)))
    }
}

bitio::impl_default!(Encoder(Options));

impl Decoder {
    /// A decoder of any stream.
    pub fn new() -> Self {
        Self::default()
    }

    /// A decoder that refuses, with a `Limit` error, a stream written with more memory than this.
    pub fn with_max_memory_bytes(max_memory_bytes: usize) -> Self {
        Self(block::Decoder::new(BlockDecoder::new(max_memory_bytes)))
    }
}
