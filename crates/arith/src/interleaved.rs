//! Four range coders side by side, for the block codecs.
//!
//! One coder spends its time waiting for its own multiplications and divisions; four keep the CPU
//! busy. Each has a 48-bit range and moves on by whole bytes with no branch, after two symbols.
//!
//! A block holds the sizes of the first three streams as varints, and then the four streams.

use crate::range::{Span, add_one, load, tail};
use alloc::vec::Vec;
use bitio::{Error, memory, varint};

pub(crate) const CODERS: usize = 4;
/// Bits of a 64-bit word above the range. The encoder keeps its last two bytes there, so that a
/// carry seldom has to reach into memory.
const HEADROOM_BITS: u32 = 16;
const HEADROOM_BYTES: usize = HEADROOM_BITS as usize / 8;
const FULL_RANGE: u64 = u64::MAX >> HEADROOM_BITS;

/// The finest total that a stream takes, and the largest block whose positions fit a decoder's.
pub(crate) const MAX_TOTAL_BITS: u32 = 15;
pub(crate) const MAX_BLOCK_BYTES: usize = u32::MAX as usize / 8;

/// The whole bytes, in bits, by which a range can grow back. It is then at least 2^40, which
/// leaves 10 bits after two symbols of up to 15.
#[inline(always)]
fn spent_bits(range: u64) -> u32 {
    ((range | 1).leading_zeros() - HEADROOM_BITS) & !7
}

/// Where the coders write until their sizes are known.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scratch {
    bytes: Vec<u8>,
    stream_bytes: usize,
}

impl Scratch {
    /// Encoders that shift at most `shifts` times each, and the bytes to pass to their shifts.
    #[inline(always)]
    pub(crate) fn start(
        &mut self,
        shifts: usize,
    ) -> Result<([StreamEncoder; CODERS], &mut [u8]), Error> {
        // A shift moves on 4 bytes at most, and the last store is of 8.
        self.stream_bytes = 4 * shifts + 8;
        let bytes = memory::scratch(&mut self.bytes, CODERS * self.stream_bytes)?;
        let coder = |coder| StreamEncoder {
            low: 0,
            range: FULL_RANGE,
            position: coder * self.stream_bytes,
        };
        Ok((core::array::from_fn(coder), bytes))
    }

    /// Ends the streams and gathers them in `packed`. Returns their size, if they fit.
    pub(crate) fn finish(
        &mut self,
        coders: [StreamEncoder; CODERS],
        packed: &mut [u8],
    ) -> Option<usize> {
        let ends = coders.map(|coder| coder.finish(&mut self.bytes));
        let streams: [_; CODERS] = core::array::from_fn(|coder| {
            &self.bytes[coder * self.stream_bytes + HEADROOM_BYTES..ends[coder]]
        });
        let mut size = 0;
        for stream in &streams[..CODERS - 1] {
            let length = stream.len() as u64;
            size += varint::write(length, packed.get_mut(size..size + varint::size_bytes(length))?);
        }
        for stream in streams {
            packed.get_mut(size..size + stream.len())?.copy_from_slice(stream);
            size += stream.len();
        }
        Some(size)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct StreamEncoder {
    /// The eight bytes of the stream from `position` on.
    low: u64,
    range: u64,
    position: usize,
}

impl StreamEncoder {
    /// Narrows to `span` of `0..2^bits`. Shift after two of these at most.
    #[inline(always)]
    pub(crate) fn narrow(&mut self, span: Span, bits: u32, scratch: &mut [u8]) {
        let step = self.range >> bits;
        self.raise(step * u64::from(span.start), scratch);
        self.range = step * u64::from(span.size);
    }

    #[inline(always)]
    pub(crate) fn shift(&mut self, scratch: &mut [u8]) {
        scratch[self.position..self.position + 8].copy_from_slice(&self.low.to_be_bytes());
        let bits = spent_bits(self.range);
        self.low <<= bits;
        self.range <<= bits;
        self.position += bits as usize / 8;
    }

    #[inline(always)]
    fn raise(&mut self, amount: u64, scratch: &mut [u8]) {
        let wrapped;
        (self.low, wrapped) = self.low.overflowing_add(amount);
        if wrapped {
            add_one(&mut scratch[..self.position]);
        }
    }

    /// Ends as [`crate::range::Encoder`] does, and returns the position past the last byte.
    fn finish(mut self, scratch: &mut [u8]) -> usize {
        let (tail_bytes, unit) = tail(self.range << HEADROOM_BITS);
        self.raise((unit >> HEADROOM_BITS) - 1, scratch);
        self.shift(scratch);
        self.position + HEADROOM_BYTES + tail_bytes
    }
}

/// Its numbers are the encoder's times 2^16, so that they fill their words.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StreamDecoder {
    /// The eight bytes before `position`, less the interval's low end. Anything in a damaged block.
    code: u64,
    range: u64,
    position: u32,
}

const WINDOW_BYTES: usize = 8;

fn window(packed: &[u8], start: usize) -> u64 {
    u64::from_be_bytes(load(packed, start))
}

#[cold]
#[inline(never)]
fn last_word(packed: &[u8], start: usize) -> u32 {
    u32::from_be_bytes(load(packed, start))
}

impl StreamDecoder {
    /// Never zero, since no span is empty.
    #[inline(always)]
    fn step(&self, bits: u32) -> u64 {
        self.range >> bits & u64::MAX << HEADROOM_BITS
    }

    /// Where the next symbol lies: below `2^bits`, unless the block is damaged.
    #[inline(always)]
    pub(crate) fn point(&self, bits: u32) -> u32 {
        // The lowest bit cannot change the quotient. LLVM takes an XOR for a sign of a large
        // dividend, and then leaves out its branch to a 32-bit division.
        ((self.code ^ 1) / self.step(bits)) as u32
    }

    #[inline(always)]
    pub(crate) fn narrow(&mut self, span: Span, bits: u32) {
        let step = self.step(bits);
        self.code = self.code.wrapping_sub(step * u64::from(span.start));
        self.range = step * u64::from(span.size);
    }

    #[inline(always)]
    pub(crate) fn shift(&mut self, packed: &[u8]) {
        let (bits, position) = (self.range.leading_zeros() & 56, self.position as usize);
        let word = match packed.get(position..position + 4) {
            Some(&[a, b, c, d]) => u32::from_be_bytes([a, b, c, d]),
            _ => last_word(packed, position),
        };
        self.code = self.code << bits | u64::from(word) << bits >> 32;
        self.range <<= bits;
        self.position += bits / 8;
    }
}

/// Where each stream of a block starts, and where the last one ends.
#[derive(Debug)]
pub(crate) struct Bounds([usize; CODERS + 1]);

impl Bounds {
    pub(crate) fn read(packed: &[u8]) -> Result<Self, Error> {
        let bad = || Error::corrupt("the sizes of a block's streams do not fit in it");
        let (mut bounds, mut header_bytes) = ([0; CODERS + 1], 0);
        for coder in 1..CODERS {
            let (size, field_bytes) = varint::read(&packed[header_bytes..])?.ok_or_else(bad)?;
            bounds[coder] = bounds[coder - 1] + size.min(packed.len() as u64) as usize;
            header_bytes += field_bytes;
        }
        bounds = bounds.map(|bound| bound + header_bytes);
        bounds[CODERS] = packed.len();
        if bounds[CODERS - 1] >= packed.len() { Err(bad()) } else { Ok(Self(bounds)) }
    }

    /// A coder reads ahead into the next one's bytes, which cannot change what it decodes.
    #[inline(always)]
    pub(crate) fn decoders(&self, packed: &[u8]) -> [StreamDecoder; CODERS] {
        core::array::from_fn(|coder| StreamDecoder {
            code: window(packed, self.0[coder]),
            range: FULL_RANGE << HEADROOM_BITS,
            position: (self.0[coder] + WINDOW_BYTES) as u32,
        })
    }

    /// Checks that each stream ends where it should, with the bytes that an encoder ends on.
    pub(crate) fn finish(
        &self,
        coders: [StreamDecoder; CODERS],
        packed: &[u8],
    ) -> Result<(), Error> {
        for (coder, bounds) in coders.iter().zip(self.0.windows(2)) {
            let (tail_bytes, unit) = tail(coder.range);
            let start = coder.position as usize - WINDOW_BYTES;
            let offset = coder.code.wrapping_sub(window(packed, start) & (unit - 1));
            if start + tail_bytes != bounds[1] || offset >= unit {
                return Err(Error::corrupt("a range-coded stream is damaged").at(bounds[0] as u64));
            }
        }
        Ok(())
    }
}
