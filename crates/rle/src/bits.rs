//! Alternating runs of bits, as in Sedgewick and Wayne's *Algorithms*, section 5.5.
//!
//! The stream is counts of a fixed width, high bit first, with zeros to fill the last byte. The
//! first count is of zeros, the next of ones, and so on. A run too long for a count is broken by a
//! count of 0. With the default of 8 bits this is the textbook's `RunLength`, byte for byte.
//!
//! There is no end marker: a cut is noticed only if it leaves part of a count or of a byte.
//!
//! ```
//! use rle::Coder;
//! use rle::bits::{Decoder, Encoder, Options};
//!
//! let raw = [0x00, 0x01, 0xfc, 0x07, 0xff]; // 15 zeros, 7 ones, 7 zeros, 11 ones
//! let options = Options::default().with_count_bits(4);
//! let packed = Encoder::new(options.clone())?.code_to_vec(&raw)?;
//! assert_eq!(packed, [0b1111_0111, 0b0111_1011]);
//! assert_eq!(Decoder::new(options)?.code_to_vec(&packed)?, raw);
//! # Ok::<(), rle::Error>(())
//! ```

use crate::pieces::{Cut, Pieces, Transform};
use crate::runs::word_of;
use alloc::format;
use bitio::{BitReader, BitWriter, Carry, Error, Input, Msb};

/// About the most output that one piece of input gives.
const PIECE_OUTPUT_BYTES: usize = 64 << 10;
/// Room for carried bits, the last count and the writer's whole-word stores.
const SPARE_BYTES: usize = 16;
const FITS: &str = "the room is for the worst case";

/// The width of the counts. Both sides must agree on it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    count_bits: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self { count_bits: 8 }
    }
}

impl Options {
    /// Sets the width of a count, from 2 to 16 bits. The default is 8.
    #[must_use]
    pub fn with_count_bits(self, count_bits: u32) -> Self {
        Self { count_bits }
    }
}

/// The largest count of `count_bits`, if that width is allowed.
pub(crate) fn max_count(count_bits: u32) -> Result<u16, Error> {
    match count_bits {
        2..=16 => Ok(u16::MAX >> (16 - count_bits)),
        _ => Err(Error::bad_option(format!("a count takes 2 to 16 bits, not {count_bits}"))),
    }
}

bitio::wrap_coder! {
    /// Writes bit runs. Input with short runs grows, at worst by a count for every bit.
    #[derive(Clone)]
    pub struct Encoder(Pieces<Counting>);

    /// Reads bit runs.
    #[derive(Clone)]
    pub struct Decoder(Pieces<Expanding>);
}

impl Encoder {
    /// An encoder at the start of a stream.
    ///
    /// # Errors
    /// `BadOption`, unless counts have 2 to 16 bits.
    pub fn new(options: Options) -> Result<Self, Error> {
        max_count(options.count_bits)?;
        Ok(Self(Pieces::new(Counting::new(options.count_bits))))
    }
}

impl Decoder {
    /// A decoder at the start of a stream.
    ///
    /// # Errors
    /// `BadOption`, unless counts have 2 to 16 bits.
    pub fn new(options: Options) -> Result<Self, Error> {
        max_count(options.count_bits)?;
        Ok(Self(Pieces::new(Expanding::new(options.count_bits))))
    }
}

bitio::impl_default!(Encoder(Options), Decoder(Options));

#[derive(Clone, Default)]
struct Counting {
    count_bits: u32,
    /// The last bit read, as 0 or 1.
    bit: u64,
    /// How much of its run is not yet written: at most the largest count.
    length: u64,
    written: Carry,
}

impl Counting {
    fn new(count_bits: u32) -> Self {
        Self { count_bits, ..Self::default() }
    }

    #[inline(always)]
    fn count(&mut self, piece: &[u8], room: &mut [u8]) -> usize {
        let Self { count_bits, mut bit, mut length, .. } = *self;
        let max_count = (1 << count_bits) - 1;
        let mut writer = BitWriter::resume(self.written, room, Msb);
        for bytes in piece.chunks(8) {
            let (word, word_bits) = (word_of(bytes), bytes.len() as u32 * 8);
            // Reversed, because clearing the lowest set bit is the quick way to walk a mask.
            let mut changes = (word ^ (word >> 1 | bit << 63)).reverse_bits();
            let mut start = 0;
            loop {
                let end = changes.trailing_zeros().min(word_bits);
                length += u64::from(end - start);
                while length > max_count {
                    writer.put(max_count << count_bits, 2 * count_bits);
                    writer.spill();
                    length -= max_count;
                }
                if end == word_bits {
                    break;
                }
                writer.put(length, count_bits);
                writer.spill();
                (length, start, changes) = (0, end, changes & (changes - 1));
            }
            bit = word >> (64 - word_bits) & 1;
        }
        let (size, written) = writer.suspend().expect(FITS);
        *self = Self { count_bits, bit, length, written };
        size
    }
}

impl Transform for Counting {
    fn cut(&self) -> Cut {
        Cut::AtMost(PIECE_OUTPUT_BYTES / 16)
    }

    fn room_bytes(&self, piece_bytes: usize) -> usize {
        piece_bytes * self.count_bits as usize + SPARE_BYTES
    }

    /// A count for each bit, after an empty run of zeros.
    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        let count_bits = u64::from(self.count_bits);
        input_bytes.checked_mul(count_bits)?.checked_add(count_bits.div_ceil(8))
    }

    fn piece(&mut self, piece: &[u8], room: &mut [u8]) -> Result<usize, Error> {
        Ok(bitio::cpu::with_best_instructions(
            #[inline(always)]
            || self.count(piece, room),
        ))
    }

    fn finish(&mut self, room: &mut [u8]) -> Result<usize, Error> {
        let mut writer = BitWriter::resume(self.written, room, Msb);
        writer.put(self.length, self.count_bits);
        Ok(writer.finish().expect(FITS))
    }

    fn reset(&mut self) {
        *self = Self::new(self.count_bits);
    }
}

#[derive(Clone, Default)]
struct Expanding {
    count_bits: u32,
    /// The bit of the next run, in every place.
    fill: u64,
    unread: Carry,
    written: Carry,
    offset: u64,
}

impl Expanding {
    fn new(count_bits: u32) -> Self {
        Self { count_bits, ..Self::default() }
    }

    #[inline(always)]
    fn expand(&mut self, piece: &[u8], room: &mut [u8]) -> usize {
        const PUT_BITS: u32 = 56;
        let Self { count_bits, mut fill, .. } = *self;
        let mut reader = BitReader::resume(self.unread, piece, Msb);
        let mut writer = BitWriter::resume(self.written, room, Msb);
        for _ in 0..reader.remaining_bits() / u64::from(count_bits) {
            reader.refill();
            let mut length = reader.take(count_bits) as u32;
            while length > PUT_BITS {
                writer.put(fill >> (64 - PUT_BITS), PUT_BITS);
                writer.spill();
                length -= PUT_BITS;
            }
            writer.put(fill & ((1 << length) - 1), length);
            writer.spill();
            fill = !fill;
        }
        let size;
        (size, self.written) = writer.suspend().expect(FITS);
        (self.fill, self.unread) = (fill, reader.starve(&mut Input::new(piece)));
        size
    }
}

impl Transform for Expanding {
    fn cut(&self) -> Cut {
        Cut::AtMost((PIECE_OUTPUT_BYTES >> self.count_bits) * self.count_bits as usize)
    }

    fn room_bytes(&self, piece_bytes: usize) -> usize {
        let counts = (piece_bytes * 8).div_ceil(self.count_bits as usize);
        (counts << self.count_bits) / 8 + SPARE_BYTES
    }

    fn piece(&mut self, piece: &[u8], room: &mut [u8]) -> Result<usize, Error> {
        self.offset += piece.len() as u64;
        Ok(bitio::cpu::with_best_instructions(
            #[inline(always)]
            || self.expand(piece, room),
        ))
    }

    fn finish(&mut self, _room: &mut [u8]) -> Result<usize, Error> {
        let padding = BitReader::resume(self.unread, &[], Msb).peek(self.count_bits);
        let reason = if self.offset == 0 || self.unread.bits() >= 8 || padding != 0 {
            "the stream ends inside a count"
        } else if self.written.bits() > 0 {
            "the runs do not add up to whole bytes"
        } else {
            return Ok(0);
        };
        Err(Error::truncated(reason).at(self.offset))
    }

    fn reset(&mut self) {
        *self = Self::new(self.count_bits);
    }
}
