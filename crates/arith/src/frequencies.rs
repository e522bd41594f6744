//! A block's byte frequencies, scaled to a power of two, and their form in the stream.
//!
//! In bits, lowest first, padded to a byte: the table's precision `p` in 4 bits, then for each
//! byte value that occurs, in order, until the frequencies sum to `2^p`:
//!
//! | Field | Form |
//! | --- | --- |
//! | values skipped before this one | exp-Golomb |
//! | the frequency's `ilog2`, less the one before | zigzag, then exp-Golomb |
//! | the frequency below its top bit | `ilog2` bits |

use bitio::{BitRead, BitReader, BitWriter, Error, Histogram, Lsb};

const PRECISION_FIELD_BITS: u32 = 4;
/// No field's exp-Golomb prefix is longer: the largest value is 255.
const MAX_PREFIX_BITS: u32 = 8;

/// One byte value's share of the total.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub(crate) byte: u8,
    pub(crate) start: u16,
    /// At least 1.
    pub(crate) size: u16,
}

/// Frequencies that sum to `2^BITS`.
#[derive(Clone, Debug)]
pub(crate) struct Frequencies<const BITS: u32> {
    entries: [Entry; 256],
    count: usize,
    /// Sizes are multiples of `2^(BITS - precision)`, which keeps a short block's table short.
    precision: u32,
}

impl<const BITS: u32> Frequencies<BITS> {
    pub(crate) const EMPTY: Self = {
        // The precision fits its field, and so a size of the whole total fits an entry.
        assert!(BITS < 1 << PRECISION_FIELD_BITS);
        Self { entries: [Entry { byte: 0, start: 0, size: 0 }; 256], count: 0, precision: 0 }
    };

    /// Adds the byte that owns `start..end` of `0..2^precision`.
    fn push(&mut self, byte: u8, start: u32, end: u32) {
        let scale = |value: u32| (value << (BITS - self.precision)) as u16;
        self.entries[self.count] = Entry { byte, start: scale(start), size: scale(end - start) };
        self.count += 1;
    }

    /// The table of a block, which holds from 1 to 2^24 bytes.
    pub(crate) fn of(raw: &[u8]) -> Self {
        let precision = raw.len().next_power_of_two().ilog2().min(BITS);
        Self::scaled(Histogram::of(raw).counts(), raw.len() as u64, precision)
    }

    /// The finest table for a histogram, in which every byte value has a share.
    pub(crate) fn of_all(histogram: &Histogram) -> Self {
        // Scaled to 16 bits, up or down, so that a count of 1 is less than a share.
        let spare_bits =
            histogram.counts().iter().fold(1, |all, count| all | count).leading_zeros();
        let counts = histogram.counts().map(|count| (count << spare_bits >> 48).max(1));
        Self::scaled(&counts, counts.iter().sum(), BITS)
    }

    /// The table of `counts`, whose `total` is from 1 to 2^24.
    #[inline(always)]
    fn scaled(counts: &[u64; 256], total: u64, precision: u32) -> Self {
        let mut table = Self { precision, ..Self::EMPTY };

        // Bytes too rare for a slot get one anyway. That leaves less for the others, and so may
        // make more of them too rare.
        let (mut rare_count, mut slots, mut weight) = (0, 1 << precision, total);
        while slots > 0 && (weight - 1) / slots > rare_count {
            rare_count = (weight - 1) / slots;
            let rare = counts.iter().filter(|&&count| (1..=rare_count).contains(&count));
            let (bytes, sum) = rare.fold((0, 0), |(bytes, sum), count| (bytes + 1, sum + count));
            (slots, weight) = ((1 << precision) - bytes, total - sum);
        }

        // Rounding the running sum, rather than each share, hits the total exactly.
        let slots_per_count = (slots << 32).div_ceil(weight);
        let (mut sum, mut start) = (1 << 31, 0);
        for (byte, &count) in (0..=u8::MAX).zip(counts).filter(|&(_, &count)| count > 0) {
            sum += if count <= rare_count { 1 << 32 } else { count * slots_per_count };
            table.push(byte, start, (sum >> 32) as u32);
            start = (sum >> 32) as u32;
        }
        table
    }

    /// The bytes that occur, in order.
    pub(crate) fn entries(&self) -> &[Entry] {
        &self.entries[..self.count]
    }

    /// The byte that a block holds, if it holds no other. The table is then the whole block.
    pub(crate) fn lone_byte(&self) -> Option<u8> {
        (self.count == 1).then_some(self.entries[0].byte)
    }

    /// Writes the table at the start of `packed`, and returns its size if it fitted.
    pub(crate) fn write(&self, packed: &mut [u8]) -> Option<usize> {
        let mut bits = BitWriter::new(packed, Lsb);
        bits.put(self.precision.into(), PRECISION_FIELD_BITS);
        let (mut next_byte, mut last_log) = (0, 0);
        for entry in self.entries() {
            let size = u32::from(entry.size) >> (BITS - self.precision);
            let change = size.ilog2() as i32 - last_log;
            for value in [u32::from(entry.byte) - next_byte, (change << 1 ^ change >> 31) as u32] {
                let log = (value + 1).ilog2();
                bits.put(1 << log, log + 1);
                bits.put((value + 1 - (1 << log)).into(), log);
            }
            bits.put((size - (1 << size.ilog2())).into(), size.ilog2());
            bits.spill();
            (next_byte, last_log) = (u32::from(entry.byte) + 1, size.ilog2() as i32);
        }
        bits.finish()
    }

    /// Becomes the table that `packed` starts with, and returns its size.
    pub(crate) fn read(&mut self, packed: &[u8]) -> Result<usize, Error> {
        let bad = |reason| Err(Error::corrupt(reason).at(0));
        let mut bits = BitReader::new(packed, Lsb);
        bits.refill();
        (self.count, self.precision) = (0, bits.take(PRECISION_FIELD_BITS) as u32);
        if self.precision > BITS {
            return bad("the frequency table is finer than this format allows");
        }
        let (mut next_byte, mut log, mut start) = (0, 0, 0);
        while start < 1 << self.precision {
            bits.refill();
            let byte = u8::try_from(next_byte + exp_golomb(&mut bits));
            let zigzag = exp_golomb(&mut bits) as i32;
            log += zigzag >> 1 ^ -(zigzag & 1);
            if bits.overran() {
                break;
            }
            let Ok(byte) = byte else {
                return bad("the table's frequencies fall short of its total");
            };
            if !(0..=self.precision as i32).contains(&log) {
                return bad("a frequency in the table is out of range");
            }
            let end = start + (1 << log) + bits.take(log as u32) as u32;
            if end > 1 << self.precision {
                return bad("the table's frequencies pass its total");
            }
            self.push(byte, start, end);
            (next_byte, start) = (u32::from(byte) + 1, end);
        }
        if bits.overran() {
            return bad("the block ends inside its frequency table");
        }
        let table_bytes = bits.position_bits().div_ceil(8) as usize;
        if self.lone_byte().is_some() && table_bytes < packed.len() {
            return bad("data follows a frequency table of one byte value");
        }
        Ok(table_bytes)
    }
}

/// A prefix that is too long gives a value too large for any field.
#[inline]
fn exp_golomb(bits: &mut BitReader<'_, Lsb>) -> u32 {
    let log = (bits.peek(MAX_PREFIX_BITS + 1) | 2 << MAX_PREFIX_BITS).trailing_zeros();
    bits.consume(log + 1);
    (1 << log) + bits.take(log) as u32 - 1
}
