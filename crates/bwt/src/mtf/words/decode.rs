//! Unpacks a block of words and separators.

use super::{
    BLOCK_BYTES, Kind, MAX_TOKEN_BYTES, max_spelled_bytes, max_tokens, recency::Recency, unclassify,
};
use crate::back_end::Unpacker;
use alloc::vec::Vec;
use bitio::{BitRead, BitReader, Error, Input, Msb, Output, block, memory, varint};

bitio::wrap_coder! {
    /// Reads what an [`Encoder`](super::Encoder) wrote, with `B` the decoder of its back end.
    ///
    /// The format has no checksum, so damage may come out as wrong bytes.
    #[derive(Clone)]
    pub struct Decoder<B: block::Decode>(block::Decoder<Blocks<B>>);
}

impl<B: block::Decode> Decoder<B> {
    /// A decoder over `back_end`.
    pub fn new(back_end: B) -> Self {
        let back_end = Unpacker::new(back_end, max_spelled_bytes(BLOCK_BYTES));
        Self(block::Decoder::new(Blocks { lists: Default::default(), back_end }))
    }
}

impl<B: block::Decode + Default> Default for Decoder<B> {
    fn default() -> Self {
        Self::new(B::default())
    }
}

#[derive(Clone)]
struct Blocks<B> {
    lists: [List; 2],
    back_end: Unpacker<B>,
}

impl<B: block::Decode> block::Decode for Blocks<B> {
    fn max_block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error> {
        let mut input = Input::new(packed);
        for list in &mut self.lists {
            read_part(&mut self.back_end, &mut input, &mut list.classes, max_tokens(raw.len()))?;
            read_part(
                &mut self.back_end,
                &mut input,
                &mut list.spelled,
                max_spelled_bytes(raw.len()),
            )?;
            list.restart()?;
        }
        let (mut low_bits, mut output) = (BitReader::new(input.rest(), Msb), Output::new(raw));
        for kind in Kind::IN_TURN.into_iter().cycle() {
            if output.is_full() {
                break;
            }
            let token = self.lists[kind as usize].next(kind, &mut low_bits)?;
            if output.put(token) < token.len() {
                return Err(Error::corrupt("a token runs past the end of its block"));
            }
        }
        let is_used_up = |list: &List| {
            (list.tokens.len(), list.spelled_read) == (list.classes.len(), list.spelled.len())
        };
        if !self.lists.iter().all(is_used_up)
            || low_bits.position_bits().div_ceil(8) != input.rest().len() as u64
        {
            return Err(Error::corrupt("a block holds more than its text needs"));
        }
        Ok(())
    }
}

fn read_part<B: block::Decode>(
    back_end: &mut Unpacker<B>,
    input: &mut Input<'_>,
    part: &mut Vec<u8>,
    max_bytes: usize,
) -> Result<(), Error> {
    let start = input.position() as u64;
    let wrong_size = || Error::corrupt("a part of a block has the wrong size").at(start);
    let size =
        varint::read(input.rest()).ok().flatten().filter(|&(size, _)| size <= max_bytes as u64);
    let (size, size_bytes) = size.ok_or_else(wrong_size)?;
    input.advance(size_bytes);
    memory::reserve_exact(part, (size as usize).saturating_sub(part.len()))?;
    part.resize(size as usize, 0);
    back_end.unpack(input, part)?.ok_or_else(wrong_size)
}

/// The tokens of one kind.
#[derive(Clone, Default)]
struct List {
    recency: Recency,
    /// The token of each time: where it is spelled, above its size.
    tokens: Vec<u32>,
    classes: Vec<u8>,
    spelled: Vec<u8>,
    spelled_read: usize,
}

const _: () = assert!(max_spelled_bytes(BLOCK_BYTES) < 1 << 24 && MAX_TOKEN_BYTES < 1 << 8);

impl List {
    fn restart(&mut self) -> Result<(), Error> {
        self.spelled_read = 0;
        self.tokens.clear();
        memory::reserve_exact(&mut self.tokens, self.classes.len())?;
        self.recency.restart(self.classes.len())
    }

    #[inline]
    fn next(&mut self, kind: Kind, low_bits: &mut BitReader<'_, Msb>) -> Result<&[u8], Error> {
        let token = match self.classes.get(self.tokens.len()) {
            None => return Err(Error::corrupt("a block's tokens end before its text")),
            Some(0) => {
                let start = self.spelled_read;
                let mut bytes = self.spelled[start..].iter().take(MAX_TOKEN_BYTES + 1);
                let size = bytes.position(|&byte| byte == kind.terminator());
                let size = size.ok_or_else(|| Error::corrupt("a new token has no end"))?;
                self.spelled_read += size + 1;
                (start << 8 | size) as u32
            }
            Some(&class) => {
                let (high, bits) = unclassify(class);
                let low = if bits < u32::BITS { low_bits.read_bits(bits).ok() } else { None };
                let time = low.and_then(|low| self.recency.time((high << bits | low) - 1));
                let time = time.ok_or_else(|| {
                    Error::corrupt("a rank is cut, or is past the end of its list")
                })?;
                self.recency.remove(time);
                self.tokens[time as usize]
            }
        };
        self.recency.push();
        self.tokens.push(token);
        Ok(&self.spelled[token as usize >> 8..][..usize::from(token as u8)])
    }
}
