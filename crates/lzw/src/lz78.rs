//! LZ78: each phrase is an earlier phrase and one more byte.
//!
//! The stream is [`bitio::block`]s of up to 1 MiB, each with a dictionary of its own. Phrase 0 is
//! empty. With `n` phrases known, the next is an index in the fewest bits that hold `n - 1`, and
//! then a byte, high bit first. The last phrase has no byte if the block ends without one. After
//! phrase 65,535 the dictionary starts again.
//!
//! ```
//! use lzw::{Coder, lz78};
//! let packed = lz78::Encoder::new().code_to_vec(&[b'a'; 55])?;
//! assert_eq!(packed.len(), 17);
//! assert_eq!(lz78::Decoder::new().code_to_vec(&packed)?, [b'a'; 55]);
//! # Ok::<(), lzw::Error>(())
//! ```

use crate::engine::{Dictionary, Match};
use crate::phrases::{check_end, copy, fault};
use alloc::vec::Vec;
use bitio::{BitReader, BitWriter, Error, Msb, block, memory};

const BLOCK_BYTES: usize = 1 << 20;
const MAX_PHRASES: usize = 1 << 16;
const _: () = assert!(MAX_PHRASES - 1 <= u16::MAX as usize && BLOCK_BYTES <= u32::MAX as usize);

bitio::wrap_coder! {
    /// Writes LZ78. It has a flush.
    #[derive(Clone)]
    pub struct Encoder(block::Encoder<BlockEncoder>);
    /// Reads LZ78.
    #[derive(Clone)]
    pub struct Decoder(block::Decoder<BlockDecoder>);
}

impl Encoder {
    /// An encoder.
    pub fn new() -> Self {
        Self(block::Encoder::default())
    }
}

impl Decoder {
    /// A decoder.
    pub fn new() -> Self {
        Self(block::Decoder::default())
    }
}

bitio::impl_default!(Encoder, Decoder);

fn index_bits(phrases: usize) -> u32 {
    usize::BITS - (phrases - 1).leading_zeros()
}

#[derive(Clone, Default)]
struct BlockEncoder(Dictionary);

impl block::Encode for BlockEncoder {
    fn block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        memory::or_panic(self.try_encode(raw, packed))
    }

    fn try_encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Result<Option<usize>, Error> {
        let mut bits = BitWriter::new(packed, Msb);
        let mut bytes = raw.iter();
        while bytes.len() > 0 {
            self.0.clear((bytes.len() / 2).min(MAX_PHRASES))?;
            let mut lookup = self.0.open();
            let (mut phrase, mut phrases) = (Match::EMPTY, 1);
            while phrases < MAX_PHRASES
                && let Some(&byte) = bytes.next()
            {
                phrase = lookup.extend(phrase, byte, Some(phrases as u16)).unwrap_or_else(|| {
                    bits.put(
                        u64::from(phrase.code()) << 8 | u64::from(byte),
                        index_bits(phrases) + 8,
                    );
                    bits.spill();
                    phrases += 1;
                    Match::EMPTY
                });
            }
            self.0.check()?;
            if phrase.code() != 0 {
                bits.put(phrase.code().into(), index_bits(phrases));
            }
        }
        Ok(bits.finish())
    }
}

#[derive(Clone, Default)]
struct BlockDecoder {
    /// Phrases lie end to end in the output: phrase `n` is `bounds[n]..bounds[n + 1]`.
    bounds: Vec<u32>,
}

impl block::Decode for BlockDecoder {
    fn max_block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error> {
        let mut bits = BitReader::new(packed, Msb);
        let mut end = 0;
        self.bounds.clear();
        memory::reserve_exact(&mut self.bounds, (raw.len() + 2).min(MAX_PHRASES + 1))?;
        while end < raw.len() && !bits.overran() {
            if self.bounds.len().is_multiple_of(MAX_PHRASES + 1) {
                self.bounds.clear();
                self.bounds.extend([end as u32; 2]);
            }
            bits.refill();
            let index = bits.take(index_bits(self.bounds.len() - 1)) as usize;
            let Some(&[from, to]) = self.bounds.get(index..index + 2) else {
                return Err(fault(bits, index, "is not in the dictionary"));
            };
            let Some(copied) = copy(raw, [from, to], end) else {
                return Err(fault(bits, index, "runs past the end of its block"));
            };
            end = copied;
            if let Some(byte) = raw.get_mut(end) {
                *byte = bits.take(8) as u8;
                end += 1;
            }
            self.bounds.push(end as u32);
        }
        check_end(bits)
    }
}
