//! Huffman coding laid out for vector instructions: a bitmap for each node of the tree.
//!
//! The code lengths, and so nearly the size, are those of the default format. But where that keeps
//! each byte's bits together, this keeps together the bits that one node of the tree decides, so
//! that a shuffle moves 64 bytes with AVX-512, and 16 or 32 with NEON or AVX2. Other CPUs, and
//! builds without `simd`, read and write the same streams several times slower than the default
//! format.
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
mod passes;
mod shape;
#[cfg(all(
    feature = "simd",
    any(
        all(target_arch = "x86_64", target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
    )
))]
#[allow(unsafe_code)]
mod simd;

use crate::Table;
use alloc::vec::Vec;
use bitio::{Error, block, memory};
use passes::STEP_BYTES;
pub(crate) use shape::Shape;

coders! {
    /// Encodes `huffman-vector`, in blocks of 64 KiB. A flush ends the current block.
    pub struct Encoder(block::Encoder<encode::Blocks>);

    /// Decodes `huffman-vector`, a whole block at a time.
    pub struct Decoder(block::Decoder<decode::Blocks>);
}

impl Encoder {
    /// An encoder at the start of a stream, whose blocks all use `table` and state no code.
    #[must_use]
    pub fn with_table(self, table: &Table) -> Self {
        Self(block::Encoder::new(encode::Blocks::with_table(table)))
    }
}

impl Decoder {
    /// A decoder at the start of a stream that was encoded with `table`.
    #[must_use]
    pub fn with_table(self, table: &Table) -> Self {
        Self(block::Decoder::new(decode::Blocks::with_table(table)))
    }
}

/// Two buffers for `raw_bytes` and a step of slack. Each starts a cache line.
fn two_buffers(scratch: &mut Vec<u8>, raw_bytes: usize) -> Result<[&mut [u8]; 2], Error> {
    let buffer_bytes = raw_bytes.next_multiple_of(STEP_BYTES) + STEP_BYTES;
    let scratch = memory::scratch(scratch, 2 * buffer_bytes + STEP_BYTES)?;
    let start = scratch.as_ptr().addr().wrapping_neg() % STEP_BYTES;
    Ok(scratch[start..].split_at_mut(buffer_bytes).into())
}
