//! Prediction by partial matching: the codec `ppm`.
//!
//! It counts the bytes that have followed each context, a string of the latest few bytes. A byte
//! is coded in the longest context that has met it, after an *escape* from each longer one. It is
//! far faster than [`cm`](crate::cm), and its output is larger.
//!
//! When its memory is full the model forgets all contexts and starts again, at the same byte on
//! both sides. Either coder holds at most that memory, and 4 MiB for blocks.
//!
//! ```
//! use arith::{Coder, ppm};
//!
//! let raw = b"to be or not to be, ".repeat(50);
//! let options = ppm::Options::default().with_order(4).with_memory_bytes(8 << 20);
//! let packed = ppm::Encoder::new(options)?.code_to_vec(&raw)?;
//! assert!(packed.len() < 50);
//! assert_eq!(ppm::Decoder::new().code_to_vec(&packed)?, raw);
//! # Ok::<(), arith::Error>(())
//! ```

// Every constant of the model is part of the format. They were tuned on the Calgary corpus.
// `model` codes a byte, asking `escape` about the `features` of each context that it tries. The
// `tree` of contexts lives in an `arena`, and a `kernel` searches each one's `list`.
mod arena;
mod escape;
mod features;
mod kernel;
mod list;
mod model;
mod simd;
mod tree;

use crate::Error;
use crate::context_model::{self, BlockDecoder, BlockEncoder};
use alloc::format;
use bitio::block;
use model::Model;

/// The longest context that [`Options::with_order`] takes.
pub const MAX_ORDER: u32 = 32;
/// The least memory that [`Options::with_memory_bytes`] takes: 1 MiB.
pub const MIN_MEMORY_BYTES: usize = 1 << 20;
/// The most, and so the most that a stream can make a decoder's model allocate: 1 GiB.
pub const MAX_MEMORY_BYTES: usize = context_model::MAX_MEMORY_BYTES;

/// Options for [`Encoder`]. The stream records them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    order: u32,
    memory_bytes: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { order: 8, memory_bytes: 256 << 20 }
    }
}

impl Options {
    /// Sets the length of the longest context, from 1 to [`MAX_ORDER`]; 8 by default. A lower
    /// order is faster, and fills the memory later.
    #[must_use]
    pub fn with_order(self, order: u32) -> Self {
        Self { order, ..self }
    }

    /// Sets the most memory that the model may hold, on either side; 256 MiB by default. It is
    /// rounded down to whole MiB. Small input takes less.
    #[must_use]
    pub fn with_memory_bytes(self, memory_bytes: usize) -> Self {
        Self { memory_bytes, ..self }
    }
}

bitio::wrap_coder! {
    /// Encodes `ppm`. A flush ends a block, and keeps the model unless that block did not shrink.
    #[derive(Clone)]
    pub struct Encoder(block::Encoder<BlockEncoder<Model>>);
    /// Decodes `ppm`, of any order.
    #[derive(Clone, Default)]
    pub struct Decoder(block::Decoder<BlockDecoder<Model>>);
}

impl Encoder {
    /// An encoder at the start of a stream.
    ///
    /// # Errors
    /// If the order or the memory is out of range.
    pub fn new(options: Options) -> Result<Self, Error> {
        let Options { order, memory_bytes } = options;
        if !(1..=MAX_ORDER).contains(&order) {
            let reason = format!("order must be from 1 to {MAX_ORDER}, not {order}");
            return Err(Error::bad_option(reason));
        }
        Ok(Self(block::Encoder::new(BlockEncoder::new(memory_bytes, order as u8)?)))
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
