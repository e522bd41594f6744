//! BCJ2: x86 code, with the targets of its calls and jumps moved to streams of their own.
//!
//! The main stream is the code less those targets. After each byte that could open a call or a
//! jump, one bit from a range coder (LZMA's) says whether a target was taken out. If so it is next
//! in the stream of calls or of jumps: absolute, and high byte first.

use crate::source::{Packed, Raw, next_array, next_byte};
use std::io::{self, Read};

const CALL: u8 = 0xe8;
const JUMP: u8 = 0xe9;
const PROBABILITY_BITS: u32 = 11;
const ADAPT_SHIFT: u32 = 5;
const MIN_RANGE: u32 = 1 << 24;

struct Decoder<'a> {
    main: Packed<'a>,
    calls: Packed<'a>,
    jumps: Packed<'a>,
    choices: Packed<'a>,
    range: u32,
    code: u32,
    /// Of a 0 bit: for a call after each byte, then for a jump, then for a conditional jump.
    probabilities: [u32; 258],
    previous: u8,
    /// Bytes decoded, those in `target` included.
    position: u64,
    raw_bytes: u64,
    /// A target, of which the first `given_bytes` have been read.
    target: [u8; 4],
    given_bytes: usize,
}

pub(super) fn decode<'a>(
    [main, calls, jumps, mut choices]: [Packed<'a>; 4],
    raw_bytes: u64,
) -> io::Result<Raw<'a>> {
    let [_, code @ ..] = next_array::<5>(&mut choices)?;
    Ok(Box::new(Decoder {
        main,
        calls,
        jumps,
        choices,
        range: u32::MAX,
        code: u32::from_be_bytes(code),
        probabilities: [1 << (PROBABILITY_BITS - 1); 258],
        previous: 0,
        position: 0,
        raw_bytes,
        target: [0; 4],
        given_bytes: 4,
    }))
}

/// The context of the bit that follows `byte`, if one does.
fn context(previous: u8, byte: u8) -> Option<usize> {
    match (previous, byte) {
        (_, CALL) => Some(previous.into()),
        (_, JUMP) => Some(256),
        (0x0f, 0x80..=0x8f) => Some(257),
        _ => None,
    }
}

impl Decoder<'_> {
    fn is_taken_out(&mut self, context: usize) -> io::Result<bool> {
        if self.range < MIN_RANGE {
            self.range <<= 8;
            self.code = self.code << 8 | u32::from(next_byte(&mut self.choices)?);
        }
        let probability = &mut self.probabilities[context];
        let bound = (self.range >> PROBABILITY_BITS) * *probability;
        let is_one = self.code >= bound;
        if is_one {
            (self.range, self.code) = (self.range - bound, self.code - bound);
            *probability -= *probability >> ADAPT_SHIFT;
        } else {
            self.range = bound;
            *probability += ((1 << PROBABILITY_BITS) - *probability) >> ADAPT_SHIFT;
        }
        Ok(is_one)
    }

    /// Copies code up to the next byte that may have a target, and fetches that target.
    fn copy_run(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let (mut count, mut found) = (0, None);
        for (slot, &byte) in room.iter_mut().zip(self.main.fill_buf()?) {
            found = context(self.previous, byte);
            (*slot, self.previous, count) = (byte, byte, count + 1);
            if found.is_some() {
                break;
            }
        }
        self.main.consume(count);
        self.position += count as u64;
        if let Some(context) = found.filter(|_| self.position < self.raw_bytes)
            && self.is_taken_out(context)?
        {
            let targets = if self.previous == CALL { &mut self.calls } else { &mut self.jumps };
            let absolute = u32::from_be_bytes(next_array(targets)?);
            self.position += 4;
            self.target = absolute.wrapping_sub(self.position as u32).to_le_bytes();
            (self.previous, self.given_bytes) = (self.target[3], 0);
        }
        Ok(count)
    }
}

impl Read for Decoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        loop {
            let room = &mut buffer[filled..];
            let count = match &self.target[self.given_bytes..] {
                [] => self.copy_run(room)?,
                mut rest => rest.read(room).inspect(|count| self.given_bytes += count)?,
            };
            if count == 0 {
                return Ok(filled);
            }
            filled += count;
        }
    }
}
