//! Reads one block of the default format.

use super::scalar::Scalar;
use super::{Layout, MAX_STREAMS};
use crate::Error;
use crate::lengths::{BLOCK_BYTES, decode_block};
use alloc::vec::Vec;
use bitio::{BitReader, Msb, block, memory};
use core::fmt;

/// A block's words, then any bytes. Sixteen can be read at any 16-bit offset with no check.
pub(super) type Padded = [u8; BLOCK_BYTES + 16];

/// Where each stream's words start, in bits, and then where the last one's bytes end.
pub(super) type Bounds = [usize; MAX_STREAMS + 1];

/// Unpacks what [`BlockEncoder`](crate::BlockEncoder) packed.
#[derive(Clone, Default)]
pub struct BlockDecoder {
    /// A [`Padded`], once there has been a block.
    words: Vec<u8>,
    scalar: Option<Scalar>,
}

impl BlockDecoder {
    /// A decoder. It holds nothing from block to block but its allocations.
    pub fn new() -> Self {
        Self::default()
    }
}

impl fmt::Debug for BlockDecoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BlockDecoder").finish_non_exhaustive()
    }
}

impl block::Decode for BlockDecoder {
    fn max_block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error> {
        decode_block(packed, raw, |code, payload, raw| {
            let layout = Layout::of(raw.len());
            let (bounds, words) = read_sizes(layout, payload)?;
            // The copy also brings the words into the cache faster than the streams would.
            let padded = memory::scratch(&mut self.words, size_of::<Padded>())?;
            padded[..words.len()].copy_from_slice(words);
            let words = &padded.as_chunks().0[0];
            // A damaged block is left to the scalar decoder, so that its error is the same everywhere.
            if bitio::dispatch! {
                Avx512(cpu) => layout.streams == MAX_STREAMS
                    && super::simd::read_all(cpu, code, layout.stream_bytes, &bounds, words, payload, raw),
                _ => false,
            } {
                return Ok(());
            }
            let result =
                self.scalar.get_or_insert_default().read(code, layout, &bounds, words, raw);
            result.map_err(|error| error.within(layout.sizes_bytes() as u64))
        })
    }
}

/// The streams' bounds, and the words that follow their sizes.
fn read_sizes(layout: Layout, payload: &[u8]) -> Result<(Bounds, &[u8]), Error> {
    let (sizes, words) = (payload.split_at_checked(layout.sizes_bytes()))
        .ok_or_else(|| Error::corrupt("the block ends inside its stream sizes"))?;
    if words.len() > BLOCK_BYTES {
        return Err(Error::corrupt("a packed block holds at most 64 KiB"));
    }
    let (mut sizes, mut bounds) = (BitReader::new(sizes, Msb), [0; _]);
    for stream in 1..layout.streams {
        sizes.refill();
        bounds[stream] = bounds[stream - 1] + sizes.take(layout.field_bits) as usize;
    }
    bounds[layout.streams] = words.len() * 8;
    if bounds[layout.streams - 1] >= bounds[layout.streams] {
        return Err(Error::corrupt("a stream starts past the end of its block"));
    }
    Ok((bounds, words))
}
