//! Numbers in Exp-Golomb codes whose order follows the sizes seen so far.

use bitio::{BitRead, BitReader, BitWriter, Error, Msb, SliceSink};

pub(super) type Reader<'a> = BitReader<'a, Msb>;
pub(super) type Writer<'a> = BitWriter<SliceSink<'a>, Msb>;

/// No number in a block is near this wide.
const MAX_BITS: u32 = 24;
const _: () = assert!(super::BLOCK_BYTES < 1 << (MAX_BITS - 1));
// The longest code, and the three bits of a kind before it, go between two spills.
const _: () = assert!(2 * MAX_BITS + 1 + 3 <= Writer::SPILL_BITS);
/// The mean is kept in sixteenths of a bit.
const FRACTION_BITS: u32 = 4;

/// One series of numbers. With `order` the mean of their widths, rounded down, a number is written
/// as itself plus `2^order`, after a zero for each bit by which that sum is wider than `order + 1`.
#[derive(Clone, Copy, Default)]
pub(super) struct Series {
    mean_width: u32,
    /// How many numbers the mean stands for, up to its memory of eight.
    weight: u32,
}

impl Series {
    #[inline]
    pub(super) fn put(&mut self, writer: &mut Writer<'_>, number: usize) {
        let order = self.mean_width >> FRACTION_BITS;
        let sum = number as u64 + (1 << order);
        writer.put(sum, 2 * sum.ilog2() + 1 - order);
        writer.spill();
        self.learn(number);
    }

    #[inline]
    pub(super) fn take(&mut self, reader: &mut Reader<'_>) -> Result<usize, Error> {
        let order = self.mean_width >> FRACTION_BITS;
        reader.refill();
        let zeros = (reader.peek(32) as u32).leading_zeros();
        if zeros + order > MAX_BITS {
            return Err(bad_fields());
        }
        let number = (take_bits(reader, 2 * zeros + 1 + order)? - (1 << order)) as usize;
        self.learn(number);
        Ok(number)
    }

    #[inline]
    fn learn(&mut self, number: usize) {
        let width = (usize::BITS - number.leading_zeros()) << FRACTION_BITS;
        self.mean_width = match self.weight {
            7 => (self.mean_width * 7 + width + 4) / 8,
            weight => (self.mean_width * weight + width) / (weight + 1),
        };
        self.weight = (self.weight + 1).min(7);
    }
}

#[inline]
pub(super) fn take_bits(reader: &mut Reader<'_>, bits: u32) -> Result<u64, Error> {
    reader.read_bits(bits).map_err(|_| bad_fields())
}

pub(super) fn bad_fields() -> Error {
    Error::corrupt("a block's lines and segments do not add up")
}
