//! Bits that have been taken from the input and not yet used. They last from step to step.

use bitio::Input;

/// A field is read whole or not at all, so a reader can stop before any field and go on later.
#[derive(Clone, Copy, Default)]
pub(super) struct Bits {
    /// The next bit is the highest. Below the `count` real ones are zeros, or what will follow.
    buffer: u64,
    /// At most 63.
    count: u32,
}

impl Bits {
    /// What a refill leaves at least, unless the input runs out.
    pub(super) const REFILL_BITS: u32 = 56;

    #[inline(always)]
    pub(super) fn count(self) -> u32 {
        self.count
    }

    /// The next `bits`, from 1 to 64, whether or not they are all real.
    #[inline(always)]
    pub(super) fn peek(self, bits: u32) -> u64 {
        self.buffer >> (64 - bits)
    }

    #[inline(always)]
    pub(super) fn consume(&mut self, bits: u32) {
        self.buffer <<= bits;
        self.count -= bits;
    }

    /// Reads a field of up to 56 bits, and takes no byte that it does not need.
    #[inline]
    pub(super) fn read(&mut self, input: &mut Input<'_>, bits: u32) -> Option<u64> {
        while self.count < bits {
            self.buffer |= u64::from(input.take_byte()?) << (56 - self.count);
            self.count += 8;
        }
        let field = self.peek(bits);
        self.consume(bits);
        Some(field)
    }

    /// Takes as many bytes as fit. Only for the inside of a block: a stream's end is longer than
    /// the buffer, so nothing after that is ever taken.
    #[inline(always)]
    pub(super) fn refill(&mut self, input: &mut Input<'_>) {
        if let Some(word) = input.rest().first_chunk() {
            self.buffer |= u64::from_be_bytes(*word) >> self.count;
            input.advance((!self.count as usize >> 3) & 7);
            self.count |= Self::REFILL_BITS;
            return;
        }
        bitio::cpu::cold_path();
        while self.count < Self::REFILL_BITS
            && let Some(byte) = input.take_byte()
        {
            self.buffer |= u64::from(byte) << (56 - self.count);
            self.count += 8;
        }
    }

    /// Passes over `left_bits`, and counts them down. Returns `None` if the input runs out first.
    pub(super) fn skip(&mut self, input: &mut Input<'_>, left_bits: &mut u64) -> Option<()> {
        let buffered_bits = u64::from(self.count).min(*left_bits);
        self.consume(buffered_bits as u32);
        self.trim();
        *left_bits -= buffered_bits;
        *left_bits -=
            8 * input.take(usize::try_from(*left_bits / 8).unwrap_or(usize::MAX)).len() as u64;
        match *left_bits {
            0 => Some(()),
            1..8 => self.read(input, *left_bits as u32).map(drop),
            _ => None,
        }
    }

    /// Forgets what a refill saw but did not take, which the next step's input need not repeat.
    pub(super) fn trim(&mut self) {
        self.buffer &= !(u64::MAX >> self.count);
    }
}
