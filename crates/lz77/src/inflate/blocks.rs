//! The careful decoder: it can stop and resume at any bit, and it finds every fault.

use super::code::{Code, Codes, FIXED_CODES};
use super::history::Past;
use super::lengths::Lengths;
use crate::symbols::{DYNAMIC, Dialect, END_OF_BLOCK, FIXED, MAX_CODE_BITS, STORED, Span};
use bitio::{BitRead, BitReader, Carry, Input, Lsb, Output};

pub(crate) type Bits<'a> = BitReader<'a, Lsb>;

pub(crate) const CUT_BLOCKS: &str = "the input ends before the last block does";
pub(super) const RESERVED_TYPE: Stop = Stop::Corrupt("a block has the reserved type 3");
pub(super) const BAD_STORED_SIZE: Stop =
    Stop::Corrupt("a stored block's size does not match its check");
pub(super) const RESERVED_LENGTH: Stop = Stop::Corrupt("a block uses a reserved length");
pub(super) const BEFORE_START: Stop = Stop::Corrupt("a match starts before the start of the data");
pub(super) const RESERVED_DISTANCE: Stop =
    Stop::Corrupt("a block uses a distance that is reserved, or beyond the window");

/// A fast loop is given no more than this at a time, so that a count of bits fits in 32.
const MAX_FAST_BYTES: usize = 1 << 28;

/// What comes next.
#[derive(Clone, Copy)]
enum State {
    BlockStart,
    StoredSize,
    Stored { left_bytes: usize },
    Counts,
    Precode,
    Lengths,
    Symbol,
    Literal(u8),
    Distance { length: usize },
    Match { length: usize, distance: usize },
    End,
}

/// Why decoding cannot go on.
#[derive(Clone, Copy)]
pub(crate) enum Stop {
    /// The next field is not whole, and none of it has been consumed.
    Starved,
    Full,
    End,
    Corrupt(&'static str),
}

/// The block that tokens are being read from.
#[derive(Clone, Copy)]
pub(crate) struct Block<'a> {
    pub codes: &'a Codes,
    pub is_fixed: bool,
    pub dialect: Dialect,
    pub past: Past<'a>,
}

/// Where a fast loop is, on both sides.
pub(crate) struct Cursor<'a> {
    pub packed: &'a [u8],
    pub read_bits: usize,
    pub raw: &'a mut [u8],
    pub position: usize,
}

/// A quicker way through a block's tokens. A program that never names one has none of its code.
pub(crate) trait FastLoop {
    /// Says that a block with other codes has started.
    fn forget_codes(&mut self);

    /// Decodes whole tokens, as far as is easy. Says whether it has read the end of the block.
    fn run(&mut self, block: &Block<'_>, cursor: &mut Cursor<'_>) -> bool;
}

/// Decodes a sequence of Deflate blocks.
#[derive(Clone)]
pub(crate) struct Blocks {
    pub dialect: Dialect,
    state: State,
    is_last: bool,
    is_fixed: bool,
    carry: Carry,
    lengths: Lengths,
    /// Those of the last dynamic block.
    codes: Codes,
}

/// The two sides of a step. `bits` reads the rest of `input`.
struct Sides<'a, 'i> {
    input: &'a mut Input<'i>,
    bits: Bits<'i>,
    past: Past<'a>,
    raw: &'a mut [u8],
    position: usize,
}

impl Blocks {
    pub(crate) const fn new(dialect: Dialect, carry: Carry) -> Self {
        Self {
            dialect,
            state: State::BlockStart,
            is_last: false,
            is_fixed: false,
            carry,
            lengths: Lengths::EMPTY,
            codes: Codes { litlen: Code::EMPTY, distances: Code::EMPTY },
        }
    }

    /// Starts a stream, whose first bits are `carry`.
    pub(crate) fn start(&mut self, carry: Carry) {
        (self.state, self.carry) = (State::BlockStart, carry);
    }

    /// How many bytes that have been taken from the input are not wholly used.
    pub(crate) fn carried_bytes(&self) -> u64 {
        self.carry.bits().div_ceil(8).into()
    }

    /// Decodes until a side blocks or the last block ends.
    pub(crate) fn decode(
        &mut self,
        mut fast: Option<&mut (dyn FastLoop + '_)>,
        past: Past<'_>,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
    ) -> Stop {
        let bits = Bits::resume(self.carry, input.rest(), Lsb);
        let mut sides = Sides { input, bits, past, raw: output.room(), position: 0 };
        let stop = loop {
            match self.advance(fast.as_deref_mut(), &mut sides) {
                Ok(state) => self.state = state,
                Err(stop) => break stop,
            }
        };
        let Sides { bits, position, .. } = sides;
        output.advance(position);
        self.carry = match stop {
            Stop::Starved => bits.starve(input),
            _ => bits.suspend(input),
        };
        stop
    }

    /// Does what the state calls for, and gives the next.
    #[inline(always)]
    fn advance(
        &mut self,
        fast: Option<&mut (dyn FastLoop + '_)>,
        Sides { input, bits, past, raw, position }: &mut Sides<'_, '_>,
    ) -> Result<State, Stop> {
        let after_block = if self.is_last { State::End } else { State::BlockStart };
        let (is_fixed, dialect) = (self.is_fixed, self.dialect);
        let codes = if is_fixed { &FIXED_CODES } else { &self.codes };
        Ok(match self.state {
            State::BlockStart => {
                let header = take(bits, 3)? as u64;
                (self.is_last, self.is_fixed) = (header & 1 == 1, header >> 1 == FIXED);
                if let Some(fast) = fast {
                    fast.forget_codes();
                }
                match header >> 1 {
                    STORED => State::StoredSize,
                    FIXED => State::Symbol,
                    DYNAMIC => State::Counts,
                    _ => return Err(RESERVED_TYPE),
                }
            }
            State::StoredSize => {
                bits.align();
                let sizes = take(bits, 32)?;
                if sizes as u16 != !(sizes >> 16) as u16 {
                    return Err(BAD_STORED_SIZE);
                }
                State::Stored { left_bytes: sizes & 0xffff }
            }
            State::Stored { left_bytes: 0 } => after_block,
            State::Stored { left_bytes } => {
                bits.suspend(input);
                let piece = input.take(left_bytes.min(raw.len() - *position));
                raw[*position..][..piece.len()].copy_from_slice(piece);
                *position += piece.len();
                *bits = Bits::new(input.rest(), Lsb);
                if piece.is_empty() {
                    return Err(if input.is_empty() { Stop::Starved } else { Stop::Full });
                }
                State::Stored { left_bytes: left_bytes - piece.len() }
            }
            State::Counts => self.lengths.read_counts(bits).map(|()| State::Precode)?,
            State::Precode => self.lengths.read_precode(bits).map(|()| State::Lengths)?,
            State::Lengths => self.lengths.read(bits, &mut self.codes).map(|()| State::Symbol)?,
            State::Symbol => {
                // A fast loop reads the input itself, so no carried bits may be left.
                if let Some(fast) = fast
                    && let Some(start_bits) =
                        (input.rest().len() as u64 * 8).checked_sub(bits.remaining_bits())
                {
                    let packed = &input.rest()[(start_bits / 8) as usize..];
                    let packed = &packed[..packed.len().min(MAX_FAST_BYTES)];
                    let first_bit = start_bits as usize % 8;
                    let mut cursor =
                        Cursor { packed, read_bits: first_bit, raw, position: *position };
                    let block = Block { codes, is_fixed, dialect, past: *past };
                    let has_ended = fast.run(&block, &mut cursor);
                    *position = cursor.position;
                    let is_there = bits.skip((cursor.read_bits - first_bit) as u64).is_ok();
                    assert!(is_there, "a fast loop reads only what is there");
                    if has_ended {
                        return Ok(after_block);
                    }
                }
                match peek_symbol(&codes.litlen, bits)? {
                    (END_OF_BLOCK, word_bits) => take(bits, word_bits).map(|_| after_block)?,
                    (byte @ ..END_OF_BLOCK, word_bits) => {
                        take(bits, word_bits).map(|_| State::Literal(byte as u8))?
                    }
                    (symbol, word_bits) => {
                        let span = dialect.lengths(symbol);
                        let span = span.ok_or(RESERVED_LENGTH)?;
                        State::Distance { length: take_value(bits, word_bits, span)? }
                    }
                }
            }
            State::Literal(byte) => {
                *raw.get_mut(*position).ok_or(Stop::Full)? = byte;
                *position += 1;
                State::Symbol
            }
            State::Distance { length } => {
                let (symbol, word_bits) = peek_symbol(&codes.distances, bits)?;
                let span = dialect.distances(symbol).ok_or(RESERVED_DISTANCE)?;
                let distance = take_value(bits, word_bits, span)?;
                if distance > past.bytes.len() + *position {
                    return Err(BEFORE_START);
                }
                State::Match { length, distance }
            }
            State::Match { length: 0, .. } => State::Symbol,
            State::Match { .. } if *position == raw.len() => return Err(Stop::Full),
            State::Match { length, distance } => {
                let mut count = length.min(raw.len() - *position);
                if distance > *position {
                    let source = past.stretch(distance - *position).expect("it was in reach");
                    count = count.min(source.len());
                    raw[*position..][..count].copy_from_slice(&source[..count]);
                } else {
                    bitio::lz::copy_match(raw, *position, distance, count);
                }
                *position += count;
                State::Match { length: length - count, distance }
            }
            State::End => return Err(Stop::End),
        })
    }
}

/// The next `count` bits, up to 32, if they are all there.
#[inline]
pub(super) fn take(bits: &mut Bits<'_>, count: u32) -> Result<usize, Stop> {
    if bits.buffered_bits() < count {
        bits.refill();
        if bits.buffered_bits() < count {
            return Err(Stop::Starved);
        }
    }
    Ok(bits.take(count) as usize)
}

/// The next symbol and the length of its word, if that is all there. The zeros that stand in for
/// missing bits give the lowest word that could follow, so "no word" never depends on them.
#[inline]
pub(super) fn peek_symbol<const N: usize>(
    code: &Code<N>,
    bits: &mut Bits<'_>,
) -> Result<(usize, u32), Stop> {
    bits.refill();
    match code.decode(bits.peek(MAX_CODE_BITS as u32)) {
        Some(key) if key.length() as u32 > bits.buffered_bits() => Err(Stop::Starved),
        Some(key) => Ok((key.symbol(), key.length() as u32)),
        None => Err(Stop::Corrupt("a block uses a code word that it does not define")),
    }
}

/// Consumes a length's or a distance's word and extra bits, and gives the value.
#[inline]
fn take_value(bits: &mut Bits<'_>, word_bits: u32, span: Span) -> Result<usize, Stop> {
    let extra = take(bits, word_bits + u32::from(span.extra_bits))? >> word_bits;
    Ok(usize::from(span.base) + extra)
}
