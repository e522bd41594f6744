//! The default format: canonical code words in order, with several places to start reading them.
//!
//! After the [code lengths](crate::lengths), high bit first:
//!
//! | Field | Form |
//! | --- | --- |
//! | stream sizes | in bits, of each stream but the last; zeros to a whole byte |
//! | words | of the block's bytes, with no gap between streams; zeros to a whole byte |
//!
//! One stream's next word cannot be found until its last is decoded, so a decoder works on all of
//! them side by side to keep the processor busy.

mod decode;
mod encode;
mod multi;
mod multi_table;
#[cfg(all(
    feature = "simd",
    any(
        all(target_arch = "x86_64", target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
    )
))]
#[allow(unsafe_code)]
mod simd;
mod single;
mod source;
mod words;

use crate::Table;
use crate::lengths::{BLOCK_BYTES, MAX_BITS};
use bitio::block;
pub use decode::BlockDecoder;
pub use encode::BlockEncoder;
pub(crate) use {single::Table as SingleTable, words::Words};

/// The streams of a large block. AVX-512 decodes all of them at once.
const MAX_STREAMS: usize = 30;
/// The streams of a small block, and as many as scalar code can keep in x86-64's registers. In a
/// large block it joins neighbours to get this many.
const SCALAR_STREAMS: usize = 5;
/// Smaller blocks would not repay the sizes of more streams.
const MIN_LARGE_BYTES: usize = 16 << 10;
/// Below this a block has one stream.
const MIN_SMALL_BYTES: usize = 256;
/// The raw size of each stream but the last is a multiple of this.
const STREAM_UNIT_BYTES: usize = 8;
/// The longest words that fit in the 56 bits of one refill or spill.
const ROUND_WORDS: usize = 56 / MAX_BITS;

// The format fixes the numbers above, but for `ROUND_WORDS`. These are what the code needs of them.
const _: () = {
    assert!(MAX_STREAMS.is_multiple_of(SCALAR_STREAMS));
    // Rounding the others up leaves bytes for the last stream.
    assert!(MIN_SMALL_BYTES / SCALAR_STREAMS > SCALAR_STREAMS * STREAM_UNIT_BYTES);
    assert!(MIN_LARGE_BYTES / MAX_STREAMS > MAX_STREAMS * STREAM_UNIT_BYTES);
    // A place in a block's words is a `u16`, in bytes; one in a large block's stream is, in bits.
    assert!(BLOCK_BYTES <= 1 << 16);
    assert!((BLOCK_BYTES / MAX_STREAMS + STREAM_UNIT_BYTES) * MAX_BITS + 7 < 1 << 16);
};

/// Keeps the compiler from mixing one stream's loads and stores with the next one's. It is no
/// instruction, and the processor still overlaps them.
#[inline(always)]
fn in_order() {
    core::sync::atomic::compiler_fence(core::sync::atomic::Ordering::SeqCst);
}

/// How a block of some size is cut into streams. None is empty.
#[derive(Clone, Copy, Debug)]
struct Layout {
    streams: usize,
    /// The raw size of each stream but the last, which has the rest.
    stream_bytes: usize,
    /// The width of a stream size.
    field_bits: u32,
}

impl Layout {
    fn of(raw_bytes: usize) -> Self {
        let streams = match raw_bytes {
            MIN_LARGE_BYTES.. => MAX_STREAMS,
            MIN_SMALL_BYTES.. => SCALAR_STREAMS,
            _ => 1,
        };
        let stream_bytes = raw_bytes.div_ceil(streams).max(1).next_multiple_of(STREAM_UNIT_BYTES);
        Self { streams, stream_bytes, field_bits: (stream_bytes * MAX_BITS).ilog2() + 1 }
    }

    fn sizes_bytes(self) -> usize {
        ((self.streams - 1) * self.field_bits as usize).div_ceil(8)
    }
}

coders! {
    /// Encodes the default format, in blocks of 64 KiB. A flush ends the current block.
    ///
    /// ```
    /// use huffman::{Coder, Decoder, Encoder};
    /// let mut packed = [0; 1000];
    /// let size = Encoder::new().code_to_slice(&b"abaa".repeat(1000), &mut packed)?.written_bytes;
    /// assert!(size < 530);
    /// assert_eq!(Decoder::new().code_to_vec(&packed)?, b"abaa".repeat(1000));
    /// # Ok::<(), huffman::Error>(())
    /// ```
    pub struct Encoder(block::Encoder<BlockEncoder>);

    /// Decodes the default format, a whole block at a time.
    pub struct Decoder(block::Decoder<BlockDecoder>);
}

impl Encoder {
    /// An encoder at the start of a stream, whose blocks all use `table` and state no code.
    #[must_use]
    pub fn with_table(self, table: &Table) -> Self {
        Self(block::Encoder::new(BlockEncoder::new().with_table(table)))
    }
}

impl Decoder {
    /// A decoder at the start of a stream that was encoded with `table`.
    #[must_use]
    pub fn with_table(self, table: &Table) -> Self {
        Self(block::Decoder::new(BlockDecoder::new().with_table(table)))
    }
}
