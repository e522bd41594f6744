//! The encoder: matches strings in either mode, and judges which mode to be in.

use super::dictionary::{Dictionary, Word};
use super::{
    ENTER_COMPRESSED, ENTER_TRANSPARENT, ESCAPE_IN_DATA, FIRST_WIDTH, FLUSH, Mode, STEP_UP,
    meets_escape,
};
use bitio::{
    Backlog, BitWrite, BitWriter, Carry, Coder, Error, Input, Lsb, Output, SliceSink, Status, Then,
};

/// Input is coded this much at a time, which bounds the backlog.
const PIECE_BYTES: usize = 4 << 10;
/// The mode changes once the other would have saved this much. Tuned on the Calgary corpus, which
/// is within 0.2% from 32 to 128.
const SWITCH_BITS: i32 = 64;

type Writer<'a> = BitWriter<SliceSink<'a>, Lsb>;

/// The most that `raw_bytes` become. A byte is at most a codeword, or itself and a command. A change
/// of mode takes three bytes, and comes once in four at most, since each has 8 bits to gain or to
/// lose. Then there are seven steps up, a string from before, and a flush.
fn max_packed_bytes(raw_bytes: u64) -> Option<u64> {
    const _: () = assert!(SWITCH_BITS >= 4 * 8);
    raw_bytes.checked_mul(2)?.checked_add(raw_bytes / 4 * 3 + 32)
}

#[derive(Clone)]
pub(super) struct Encoder {
    dictionary: Dictionary,
    mode: Mode,
    link: Link,
    carry: Carry,
    backlog: Backlog,
}

#[derive(Clone, Copy)]
struct Link {
    is_transparent: bool,
    escape: u8,
    width: u32,
    /// The most that the other mode would have saved, had it begun at any string since this did.
    regret_bits: i32,
}

impl Link {
    const NEW: Self = Self { is_transparent: true, escape: 0, width: FIRST_WIDTH, regret_bits: 0 };

    #[inline(always)]
    fn put(&self, bits: &mut Writer<'_>, code: u16) {
        bits.put(code.into(), self.width);
        bits.spill();
    }

    #[inline(always)]
    fn put_word(&mut self, bits: &mut Writer<'_>, word: Word) {
        while u32::from(word.code) >> self.width != 0 {
            self.put(bits, STEP_UP);
            self.width += 1;
        }
        self.put(bits, word.code);
    }

    /// Counts a string that has ended, and says whether the other mode is now the better.
    #[inline(always)]
    fn should_switch(&mut self, word: Word) -> bool {
        let width = self.width.max(u16::BITS - word.code.leading_zeros());
        let saved_bits = 8 * i32::from(word.length) - width as i32;
        let missed_bits = if self.is_transparent { saved_bits } else { -saved_bits };
        self.regret_bits = (self.regret_bits + missed_bits).clamp(0, SWITCH_BITS);
        self.regret_bits == SWITCH_BITS
    }

    /// Changes mode after the last byte, and ends its string there.
    fn switch(&mut self, bits: &mut Writer<'_>, dictionary: &mut Dictionary) {
        if self.is_transparent {
            dictionary.enter_compressed();
            bits.put(u16::from_le_bytes([self.escape, ENTER_COMPRESSED]).into(), 16);
        } else {
            if let Some(word) = dictionary.close() {
                self.put_word(bits, word);
            }
            dictionary.enter_transparent();
            self.put(bits, ENTER_TRANSPARENT);
        }
        bits.pad();
        (self.is_transparent, self.regret_bits) = (!self.is_transparent, 0);
    }
}

impl Encoder {
    pub(super) fn new(dictionary: Dictionary, mode: Mode) -> Self {
        Self { dictionary, mode, link: Link::NEW, carry: Carry::default(), backlog: Backlog::new() }
    }

    /// Codes `piece`, or flushes if it is empty.
    fn encode(&mut self, piece: &[u8]) {
        let Self { ref mut dictionary, mode, mut link, .. } = *self;
        let room_bytes = max_packed_bytes(piece.len() as u64).expect("a piece is small");
        let mut bits = BitWriter::resume(self.carry, self.backlog.room(room_bytes as usize), Lsb);
        if mode == Mode::Compressed && link.is_transparent && !piece.is_empty() {
            link.switch(&mut bits, dictionary);
        }
        for &byte in piece {
            let is_escape = meets_escape(&mut link.escape, byte);
            if link.is_transparent {
                let escaped = u16::from_le_bytes([byte, ESCAPE_IN_DATA]);
                let (value, width) = if is_escape { (escaped, 16) } else { (byte.into(), 8) };
                bits.put(value.into(), width);
                bits.spill();
            }
            if let Some(word) = dictionary.push(byte) {
                if !link.is_transparent {
                    link.put_word(&mut bits, word);
                }
                if link.should_switch(word) && mode == Mode::Dynamic {
                    link.switch(&mut bits, dictionary);
                }
            }
        }
        // Transparent bytes have gone already, and their string goes on across a flush.
        if piece.is_empty() && !link.is_transparent {
            if let Some(word) = dictionary.close() {
                link.put_word(&mut bits, word);
            }
            if !bits.position_bits().is_multiple_of(8) {
                link.put(&mut bits, FLUSH);
                bits.pad();
            }
        }
        let size;
        (size, self.carry) = bits.suspend().expect("the room is for the worst case");
        self.backlog.advance(size);
        self.link = link;
    }
}

impl Coder for Encoder {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        loop {
            if let Some(result) = self.backlog.deliver(output) {
                return result;
            }
            match (input.take(PIECE_BYTES), then) {
                ([], Then::More) => return Ok(Status::NeedInput),
                ([], Then::Flush) => {
                    self.encode(&[]);
                    return self.backlog.deliver(output).unwrap_or(Ok(Status::NeedInput));
                }
                ([], Then::Finish) => {
                    self.encode(&[]);
                    self.backlog.end(Ok(()));
                }
                (piece, _) => self.encode(piece),
            }
        }
    }

    fn reset(&mut self) {
        self.dictionary.clear();
        self.backlog.clear();
        (self.link, self.carry) = (Link::NEW, Carry::default());
    }

    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        max_packed_bytes(input_bytes)
    }
}
