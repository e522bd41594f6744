//! Huffman coding laid out for vector instructions: a bitmap for each node of the tree.
//!
//! The code lengths, and so nearly the size, are those of the default format. But where that keeps
//! each byte's bits together, this keeps together the bits that one node of the tree decides, so
//! that AVX-512 (Ice Lake, Zen 4 and later) handles 64 bytes in a step. Other CPUs read and write
//! the same streams, several times slower than the default format.
//!
//! ```
//! use huffman::Coder;
//! use huffman::vector::{Decoder, Encoder};
//! let raw = b"abracadabra".repeat(100);
//! let packed = Encoder::new().code_to_vec(&raw)?;
//! assert!(packed.len() < raw.len() / 3);
//! assert_eq!(Decoder::new().with_limit(1 << 20).code_to_vec(&packed)?, raw);
//! # Ok::<(), huffman::Error>(())
//! ```

// After the code lengths come the tree's nodes in preorder, each with one field, low bit first, for
// each byte that passes through it, and zeros to a whole byte. A fork's field is the side taken,
// and a group's is the index within it. No size is stored: a fork's bitmap gives its children's.

mod decode;
mod encode;
mod kernel;
mod shape;
#[cfg(all(feature = "simd", target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code)]
mod simd;

use bitio::block;

coders! {
    /// Encodes `huffman-vector`, in blocks of 64 KiB. A flush ends the current block.
    pub struct Encoder(block::Encoder<encode::Blocks>);

    /// Decodes `huffman-vector`, a whole block at a time.
    pub struct Decoder(block::Decoder<decode::Blocks>);
}
