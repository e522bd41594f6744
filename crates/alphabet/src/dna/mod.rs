//! Two bits a base for sequence files as people have them, and lossless on any input.
//!
//! Header lines, wrapping with LF or CRLF, lower-case stretches, runs of N, IUPAC letters and U for
//! T all cost a few bits where they start, and nothing for each base. Nothing is parsed as FASTA,
//! so no file is malformed: what is not bases is kept as text, and a block that does not shrink is
//! stored.
//!
//! ```
//! use alphabet::{Coder, dna};
//!
//! let lines = "GATTACAGATTACAgattacagattacaNNNNNNNNNNNNGATTACAGATTACAGATTAC\n".repeat(100);
//! let file = format!(">chr1 an example\n{lines}");
//! let packed = dna::Encoder::new().code_to_vec(file.as_bytes())?;
//! assert!(packed.len() < file.len() / 3);
//! assert_eq!(dna::Decoder::new().code_to_vec(&packed)?, file.as_bytes());
//! # Ok::<(), alphabet::Error>(())
//! ```
//!
//! A block's line ends are taken out, and the rest, its sequence, is cut into segments: bases of
//! one spelling, a run of one byte, or text. `docs/formats/alphabet.md` gives the layout.

pub(crate) mod bases;
mod decode;
mod encode;
mod lines;
mod numbers;
mod segments;

use bitio::block;

/// Decoders refuse a larger block.
const BLOCK_BYTES: usize = 256 << 10;
/// A block opens with the sizes of its bases and its text, in this many bytes each.
const SIZE_BYTES: usize = 3;
const _: () = assert!(BLOCK_BYTES < 1 << (8 * SIZE_BYTES));

bitio::wrap_coder! {
    /// Writes the format. It takes any bytes, and has a flush.
    #[derive(Clone)]
    pub struct Encoder(block::Encoder<encode::Blocks>);

    /// Reads the format.
    #[derive(Clone)]
    pub struct Decoder(block::Decoder<decode::Blocks>);
}

impl Encoder {
    /// An encoder at the start of a stream.
    pub fn new() -> Self {
        Self(block::Encoder::new(encode::Blocks::default()))
    }
}

impl Decoder {
    /// A decoder at the start of a stream.
    pub fn new() -> Self {
        Self(block::Decoder::new(decode::Blocks::default()))
    }
}

bitio::impl_default!(Encoder, Decoder);
