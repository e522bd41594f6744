//! Move-to-front: each byte becomes its place in a list of all bytes, most recently seen first.
//!
//! The list starts as 0 to 255 in order. Where a few bytes are common for a while, as in a last
//! column, the ranks are mostly small and an order-0 coder packs them well.
//!
//! ```
//! let mut bytes = *b"aaabba";
//! bwt::mtf::List::new().rank(&mut bytes);
//! assert_eq!(bytes, [97, 0, 0, 98, 0, 1]);
//! bwt::mtf::List::new().unrank(&mut bytes);
//! assert_eq!(&bytes, b"aaabba");
//! ```
//!
//! [`Encoder`] ranks each block with a new list, and hands the ranks to a back end.
//! [`BlockEncoder`] is the same as a block coder, so it can be the back end of
//! [`bwt::Encoder`](crate::Encoder): over a Huffman coder, that is the 1994 paper's pipeline.
//! [`words`] ranks words in place of bytes.

pub mod words;

use crate::kernel::{Bytes, Kernel, Portable};
use alloc::vec::Vec;
use bitio::{Error, block, memory};
use core::fmt;

/// All 256 bytes, most recently seen first. It lasts between calls, so data may come in pieces.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct List(Bytes);

impl Default for List {
    fn default() -> Self {
        Self(Bytes(core::array::from_fn(|byte| byte as u8)))
    }
}

impl List {
    /// The bytes in order, from 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces each byte by its rank.
    pub fn rank(&mut self, bytes: &mut [u8]) {
        // Each byte's rank is kept, rather than the list: the update is then the same few vector
        // operations whatever the rank, with nothing to search for.
        let mut ranks = [0u8; 256];
        for (rank, &byte) in (0..=u8::MAX).zip(&self.0.0) {
            ranks[usize::from(byte)] = rank;
        }
        for byte in bytes {
            let rank = ranks[usize::from(*byte)];
            if rank > 0 {
                ranks.iter_mut().for_each(|other| *other += u8::from(*other < rank));
                ranks[usize::from(*byte)] = 0;
            }
            *byte = rank;
        }
        for (byte, rank) in (0..=u8::MAX).zip(ranks) {
            self.0.0[usize::from(rank)] = byte;
        }
    }

    /// Replaces each rank by its byte.
    pub fn unrank(&mut self, ranks: &mut [u8]) {
        bitio::dispatch!(|kernel| unrank(kernel, &mut self.0, ranks), else Portable);
    }
}

#[inline(always)]
fn unrank<K: Kernel>(kernel: K, list: &mut Bytes, ranks: &mut [u8]) {
    let mut front = kernel.load_front(list);
    for slot in ranks {
        *slot = match usize::from(*slot) {
            rank if rank < K::NEAR => kernel.promote_near(&mut front, rank),
            _ => kernel.promote_far(&mut front, list, *slot),
        };
    }
    kernel.store_front(front, list);
}

/// Move-to-front and then `B`, as a block coder.
#[derive(Clone, Default)]
pub struct BlockEncoder<B> {
    back_end: B,
    ranks: Vec<u8>,
}

impl<B: block::Encode> BlockEncoder<B> {
    /// Ranks blocks of the size that `back_end` asks for.
    pub fn new(back_end: B) -> Self {
        Self { back_end, ranks: Vec::new() }
    }
}

impl<B> fmt::Debug for BlockEncoder<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BlockEncoder").finish_non_exhaustive()
    }
}

impl<B: block::Encode> block::Encode for BlockEncoder<B> {
    fn block_bytes(&self) -> usize {
        self.back_end.block_bytes()
    }

    fn room_bytes(&self, raw_bytes: usize) -> usize {
        self.back_end.room_bytes(raw_bytes)
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        memory::or_panic(self.try_encode(raw, packed))
    }

    fn try_encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Result<Option<usize>, Error> {
        let ranks = memory::scratch(&mut self.ranks, raw.len())?;
        ranks.copy_from_slice(raw);
        List::new().rank(ranks);
        self.back_end.try_encode(ranks, packed)
    }

    fn reset(&mut self) {
        self.back_end.reset();
    }
}

/// Reads what a [`BlockEncoder`] wrote.
#[derive(Clone, Debug, Default)]
pub struct BlockDecoder<B>(B);

impl<B: block::Decode> BlockDecoder<B> {
    /// Takes the ranks from `back_end`.
    pub fn new(back_end: B) -> Self {
        Self(back_end)
    }
}

impl<B: block::Decode> block::Decode for BlockDecoder<B> {
    fn max_block_bytes(&self) -> usize {
        self.0.max_block_bytes()
    }

    fn admit(&self, raw_bytes: usize) -> Result<(), Error> {
        self.0.admit(raw_bytes)
    }

    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error> {
        self.0.decode(packed, raw)?;
        List::new().unrank(raw);
        Ok(())
    }

    fn reset(&mut self) {
        self.0.reset();
    }
}

bitio::wrap_coder! {
    /// Move-to-front and then `B`, as a stream.
    #[derive(Clone)]
    pub struct Encoder<B: block::Encode>(block::Encoder<BlockEncoder<B>>);
    /// Reads what an [`Encoder`] wrote.
    #[derive(Clone)]
    pub struct Decoder<B: block::Decode>(block::Decoder<BlockDecoder<B>>);
}

impl<B: block::Encode> Encoder<B> {
    /// Hands the ranks to `back_end`, which must be new or reset.
    pub fn new(back_end: B) -> Self {
        Self(block::Encoder::new(BlockEncoder::new(back_end)))
    }
}

impl<B: block::Decode> Decoder<B> {
    /// Takes the ranks from `back_end`, which must be new or reset.
    pub fn new(back_end: B) -> Self {
        Self(block::Decoder::new(BlockDecoder::new(back_end)))
    }
}

impl<B: block::Encode + Default> Default for Encoder<B> {
    fn default() -> Self {
        Self::new(B::default())
    }
}

impl<B: block::Decode + Default> Default for Decoder<B> {
    fn default() -> Self {
        Self::new(B::default())
    }
}
