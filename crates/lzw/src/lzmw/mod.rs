//! LZMW, Miller and Wegman's variant: each entry is one phrase and all of the next.
//!
//! LZW's entries grow by a byte, so it takes a hundred uses to learn a string of a hundred bytes.
//! These can double in length at each use, and are mostly made of whole words.
//!
//! The stream is [`bitio::block`]s of up to 1 MiB, each with a dictionary of its own. Codes below
//! 256 are bytes, and code `256 + n` is phrases `n` and `n + 1` together, counted from 0. It is
//! known once both are. With `count` codes known, a code is written high bit first in truncated
//! binary: where `2^k <= count < 2^(k + 1)` and `short = 2^(k + 1) - count`, a code below `short`
//! takes `k` bits, and any other is `code + short` in `k + 1`. After 262,144 phrases the dictionary
//! starts again.
//!
//! ```
//! use lzw::{Coder, lzmw};
//! // The phrases are 1, 1, 2, 3, 5, 8, 13 and 21 bytes long.
//! let packed = lzmw::Encoder::new().code_to_vec(&[b'a'; 54])?;
//! assert_eq!(packed.len(), 12);
//! assert_eq!(lzmw::Decoder::new().code_to_vec(&packed)?, [b'a'; 54]);
//! # Ok::<(), lzw::Error>(())
//! ```

mod trie;

use crate::phrases::{check_end, copy, fault};
use alloc::vec::Vec;
use bitio::{BitReader, BitWriter, Error, Msb, block, memory};
use trie::Trie;

/// The most input that one dictionary sees.
pub const BLOCK_BYTES: usize = 1 << 20;
/// It bounds the encoder's memory. A block of English text has about two thirds as many.
const MAX_PHRASES: usize = 1 << 18;
const LITERALS: usize = 256;

bitio::wrap_coder! {
    /// Writes LZMW. It has a flush.
    #[derive(Clone)]
    pub struct Encoder(block::Encoder<BlockEncoder>);
    /// Reads LZMW.
    #[derive(Clone)]
    pub struct Decoder(block::Decoder<BlockDecoder>);
}

impl Encoder {
    /// An encoder at the start of a stream.
    pub fn new() -> Self {
        Self(block::Encoder::default())
    }
}

impl Decoder {
    /// A decoder at the start of a stream.
    pub fn new() -> Self {
        Self(block::Decoder::default())
    }
}

bitio::impl_default!(Encoder, Decoder);

/// After `phrases`: the width of the short codes, and how many there are.
#[inline(always)]
fn short_codes(phrases: usize) -> (u32, usize) {
    let count = LITERALS + phrases.saturating_sub(1);
    (count.ilog2(), (2 << count.ilog2()) - count)
}

#[derive(Clone, Default)]
struct BlockEncoder(Trie);

impl block::Encode for BlockEncoder {
    fn block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        memory::or_panic(self.try_encode(raw, packed))
    }

    fn try_encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Result<Option<usize>, Error> {
        let (trie, mut bits, mut start) = (&mut self.0, BitWriter::new(packed, Msb), 0);
        while start < raw.len() {
            trie.clear((raw.len() - start).min(MAX_PHRASES))?;
            let (mut phrases, mut before) = (0, None);
            while phrases < MAX_PHRASES && start < raw.len() {
                let phrase = trie.longest_match(raw, start);
                let (width, short) = short_codes(phrases);
                let is_long = phrase.code >= short;
                let word = phrase.code + if is_long { short } else { 0 };
                bits.put(word as u64, width + u32::from(is_long));
                bits.spill();
                start += phrase.length;
                if let Some(before) = before.replace(phrase) {
                    trie.add(raw, before, start, LITERALS + phrases - 1);
                }
                phrases += 1;
            }
        }
        Ok(bits.finish())
    }
}

#[derive(Clone, Default)]
struct BlockDecoder {
    /// Phrase `n` is `bounds[n]..bounds[n + 1]` of the output, so an entry needs no table.
    bounds: Vec<u32>,
}

impl block::Decode for BlockDecoder {
    fn max_block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error> {
        let bounds = memory::scratch(&mut self.bounds, raw.len().min(MAX_PHRASES) + 1)?;
        let (mut bits, mut end, mut phrases) = (BitReader::new(packed, Msb), 0, 0);
        while end < raw.len() && !bits.overran() {
            phrases %= MAX_PHRASES;
            bounds[phrases] = end as u32;
            bits.refill();
            // Any bits are a known code.
            let (width, short) = short_codes(phrases);
            let word = bits.peek(width + 1) as usize;
            let is_long = word / 2 >= short;
            let code =
                core::hint::select_unpredictable(is_long, word.wrapping_sub(short), word / 2);
            bits.consume(width + u32::from(is_long));
            if let Some(first) = code.checked_sub(LITERALS) {
                let Some(copied) = copy(raw, [bounds[first], bounds[first + 2]], end) else {
                    return Err(fault(bits, phrases, "runs past the end of its block"));
                };
                end = copied;
            } else {
                (raw[end], end) = (code as u8, end + 1);
            }
            phrases += 1;
        }
        check_end(bits)
    }
}
