//! The decoder: reads bytes and commands, or codewords, a round of output at a time.

use super::dictionary::Dictionary;
use super::{
    ENTER_COMPRESSED, ENTER_TRANSPARENT, ESCAPE_IN_DATA, FIRST_WIDTH, FLUSH, MAX_STRING_BYTES,
    RESET, STEP_UP, meets_escape,
};
use alloc::format;
use bitio::{Backlog, BitRead, BitReader, Carry, Coder, Error, Input, Lsb, Output, Status, Then};

/// Output is made about this much at a time, which bounds the backlog.
const ROUND_BYTES: usize = 4 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    Byte,
    Command,
    Codeword,
}

#[derive(Clone)]
pub(super) struct Decoder {
    link: Link,
    carry: Carry,
    /// Bits used before the current reader's first.
    offset_bits: u64,
    backlog: Backlog,
}

#[derive(Clone)]
struct Link {
    dictionary: Dictionary,
    next: Next,
    escape: u8,
    width: u32,
}

impl Link {
    fn reset(&mut self) {
        self.dictionary.clear();
        (self.next, self.escape, self.width) = (Next::Byte, 0, FIRST_WIDTH);
    }

    /// Fills `room` until it may not hold a string. Says whether the input ran out first. On an
    /// error, `bits` is at the start of the fault.
    fn read(
        &mut self,
        bits: &mut BitReader<'_, Lsb>,
        room: &mut Output<'_>,
    ) -> Result<bool, Error> {
        while room.room_bytes() >= MAX_STRING_BYTES as usize {
            let width = if self.next == Next::Codeword { self.width } else { 8 };
            bits.refill();
            if bits.buffered_bits() < width {
                return Ok(true);
            }
            let code = bits.peek(width) as u16;
            match self.next {
                Next::Byte if code == self.escape.into() => self.next = Next::Command,
                Next::Byte => self.take_byte(code as u8, room),
                Next::Command => self.obey(code as u8, room)?,
                Next::Codeword if matches!(code, ENTER_TRANSPARENT | FLUSH) => {
                    let padded_bits = width + (bits.buffered_bits() - width) % 8;
                    if bits.peek(padded_bits) != code.into() {
                        return Err(Error::corrupt("the padding after a control is not zeros"));
                    }
                    bits.consume(padded_bits - width);
                    if code == ENTER_TRANSPARENT {
                        self.dictionary.enter_transparent();
                        self.next = Next::Byte;
                    }
                }
                Next::Codeword => self.take_codeword(code, room)?,
            }
            bits.consume(width);
        }
        Ok(false)
    }

    #[inline(always)]
    fn take_byte(&mut self, byte: u8, room: &mut Output<'_>) {
        meets_escape(&mut self.escape, byte);
        self.dictionary.push(byte);
        room.put(&[byte]);
    }

    fn obey(&mut self, command: u8, room: &mut Output<'_>) -> Result<(), Error> {
        self.next = Next::Byte;
        match command {
            ENTER_COMPRESSED => {
                self.dictionary.enter_compressed();
                self.next = Next::Codeword;
            }
            ESCAPE_IN_DATA => self.take_byte(self.escape, room),
            RESET => self.reset(),
            _ => return Err(Error::corrupt(format!("command {command} is reserved"))),
        }
        Ok(())
    }

    #[inline(always)]
    fn take_codeword(&mut self, code: u16, room: &mut Output<'_>) -> Result<(), Error> {
        match code {
            STEP_UP if self.width < self.dictionary.max_width() => self.width += 1,
            STEP_UP => {
                let reason =
                    format!("a step up passes {} bits, which hold every codeword", self.width);
                return Err(Error::corrupt(reason));
            }
            _ => {
                let unknown =
                    || Error::corrupt(format!("codeword {code} is not in the dictionary"));
                let length = self.dictionary.expand(code, room.room()).ok_or_else(unknown)?;
                for &byte in &room.room()[..length] {
                    meets_escape(&mut self.escape, byte);
                }
                room.advance(length);
            }
        }
        Ok(())
    }
}

impl Decoder {
    pub(super) fn new(dictionary: Dictionary) -> Self {
        let link = Link { dictionary, next: Next::Byte, escape: 0, width: FIRST_WIDTH };
        Self { link, carry: Carry::default(), offset_bits: 0, backlog: Backlog::new() }
    }

    /// Queues a round of output, or the ending. Says whether the input ran out.
    fn round(&mut self, input: &mut Input<'_>, then: Then) -> bool {
        let mut bits = BitReader::resume(self.carry, input.rest(), Lsb);
        let mut room = Output::new(self.backlog.room(ROUND_BYTES));
        let result = self.link.read(&mut bits, &mut room);
        let size = room.position();
        self.backlog.advance(size);
        self.offset_bits += bits.position_bits();
        let needs_input = result == Ok(true);
        self.carry = if needs_input { bits.starve(input) } else { bits.suspend(input) };
        if let Err(error) = result {
            self.backlog.end(Err(error.at(self.offset_bits / 8)));
        } else if needs_input && then == Then::Finish {
            self.backlog.end(self.input_ended());
        }
        needs_input
    }

    fn input_ended(&self) -> Result<(), Error> {
        let reason = match (self.link.next, self.carry.bits()) {
            (Next::Command, _) => "the stream ends after an escape",
            (_, 1..) => "the stream ends inside a codeword",
            _ => return Ok(()),
        };
        Err(Error::truncated(reason).at(self.offset_bits / 8))
    }
}

impl Coder for Decoder {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        let mut needs_input = false;
        loop {
            match self.backlog.deliver(output) {
                Some(result) => return result,
                None if needs_input => return Ok(Status::NeedInput),
                None => needs_input = self.round(input, then),
            }
        }
    }

    fn reset(&mut self) {
        self.link.reset();
        self.backlog.clear();
        (self.carry, self.offset_bits) = (Carry::default(), 0);
    }
}
