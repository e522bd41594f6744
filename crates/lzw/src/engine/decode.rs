//! The decoder: reads the header, then codes, and acts on those that are not strings.

use super::{Dialect, Order};
use super::{chains::Chains, table::Table, window::Window};
use crate::FAST_MEMORY_BYTES;
use alloc::format;
use bitio::{
    BitOrder, BitRead, BitReader, Carry, Coder, Error, Input, Latch, Lsb, Msb, Output, Status, Then,
};

const MAX_OPENING_BYTES: usize = 3;

/// How a decoder learns its stream's dialect.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Opening {
    Known(Dialect),
    /// From a header: the function is given each longer prefix until it has enough.
    Header(fn(&[u8]) -> Result<Option<Dialect>, Error>),
    /// From the first two bytes of the codes themselves.
    Sniffed(fn([u8; 2]) -> Dialect),
}

#[derive(Clone, Debug)]
pub(crate) struct Decoder {
    opening: Opening,
    pub(crate) is_lenient: bool,
    table: AnyTable,
    stream: Stream,
}

#[derive(Clone, Debug)]
enum AnyTable {
    Fast(Window),
    Small(Chains),
}

#[derive(Clone, Debug, Default)]
struct Stream {
    first_bytes: [u8; MAX_OPENING_BYTES],
    dialect: Option<Dialect>,
    carry: Carry,
    read_bytes: u64,
    /// Codes since the width began, modulo eight.
    group_codes: usize,
    /// Padding still to pass over.
    padding_bits: u32,
    /// A clear waits for the output before it to be delivered, and so does the ending.
    clear_is_due: bool,
    ending: Latch,
    forgiven: Option<Error>,
}

enum Pause {
    ToDeliver,
    ForInput,
}

impl Decoder {
    pub(crate) fn new(opening: Opening) -> Self {
        let table = AnyTable::Fast(Window::default());
        Self { opening, is_lenient: false, table, stream: Stream::default() }
    }

    pub(crate) fn with_max_memory_bytes(self, max_bytes: usize) -> Self {
        let table = match max_bytes {
            FAST_MEMORY_BYTES.. => AnyTable::Fast(Window::default()),
            _ => AnyTable::Small(Chains::new(max_bytes)),
        };
        Self { table, stream: Stream::default(), ..self }
    }
}

impl Coder for Decoder {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        let Self { opening, is_lenient, ref mut stream, .. } = *self;
        match &mut self.table {
            AnyTable::Fast(table) => {
                Decoding { opening, is_lenient, table, stream }.step(input, output, then)
            }
            AnyTable::Small(table) => {
                Decoding { opening, is_lenient, table, stream }.step(input, output, then)
            }
        }
    }

    fn forgiven(&self) -> Option<&Error> {
        self.stream.forgiven.as_ref()
    }

    fn reset(&mut self) {
        match &mut self.table {
            AnyTable::Fast(table) => table.clear(),
            AnyTable::Small(table) => table.clear(),
        }
        self.stream = Stream::default();
    }
}

/// A decoder with its kind of table known.
struct Decoding<'a, T> {
    opening: Opening,
    is_lenient: bool,
    table: &'a mut T,
    stream: &'a mut Stream,
}

impl<T: Table> Decoding<'_, T> {
    /// The dialect, or `None` if the input runs out before it is known.
    fn open(&mut self, input: &mut Input<'_>) -> Result<Option<Dialect>, Error> {
        let stream = &mut *self.stream;
        while stream.dialect.is_none() {
            let seen = &stream.first_bytes[..stream.read_bytes as usize];
            stream.dialect = match (self.opening, seen) {
                (Opening::Known(dialect), _) => Some(dialect),
                (Opening::Header(parse), _) => parse(seen)?,
                (Opening::Sniffed(sniff), &[first, second]) => {
                    let dialect = sniff([first, second]);
                    stream.carry = match dialect.order {
                        Order::Lsb => BitReader::new(seen, Lsb).starve(&mut Input::new(seen)),
                        Order::Msb => BitReader::new(seen, Msb).starve(&mut Input::new(seen)),
                    };
                    Some(dialect)
                }
                (Opening::Sniffed(_), _) => None,
            };
            if let Some(dialect) = &stream.dialect {
                self.table.begin(dialect)?;
            } else {
                let Some(byte) = input.take_byte() else { break };
                stream.first_bytes[stream.read_bytes as usize] = byte;
                stream.read_bytes += 1;
            }
        }
        Ok(stream.dialect)
    }

    fn decode(&mut self, input: &mut Input<'_>) -> Result<Pause, Error> {
        match self.open(input)? {
            None => Ok(Pause::ForInput),
            Some(dialect) if dialect.order == Order::Lsb => self.round(&dialect, input, Lsb),
            Some(dialect) => self.round(&dialect, input, Msb),
        }
    }

    fn round<O: BitOrder>(
        &mut self,
        dialect: &Dialect,
        input: &mut Input<'_>,
        order: O,
    ) -> Result<Pause, Error> {
        let start = input.position();
        let start_bits = self.stream.read_bytes * 8 - u64::from(self.stream.carry.bits());
        let mut bits = BitReader::resume(self.stream.carry, input.rest(), order);
        let result = self
            .read_codes(dialect, &mut bits)
            .map_err(|error| error.at((start_bits + bits.position_bits()) / 8));
        self.stream.carry = match result {
            Ok(Pause::ForInput) => bits.starve(input),
            _ => bits.suspend(input),
        };
        self.stream.read_bytes += (input.position() - start) as u64;
        result
    }

    /// On an error, `bits` is at the start of the bad code.
    fn read_codes<O: BitOrder>(
        &mut self,
        dialect: &Dialect,
        bits: &mut BitReader<'_, O>,
    ) -> Result<Pause, Error> {
        let (stream, table) = (&mut *self.stream, &mut *self.table);
        while !table.is_round_over() {
            if stream.padding_bits > 0 {
                let at_hand = bits.remaining_bits().min(stream.padding_bits.into());
                bits.skip(at_hand)?;
                stream.padding_bits -= at_hand as u32;
            }
            let width = dialect.width(table.next());
            // The last code of each width is left for below, where a change of width is noticed.
            let easy_codes =
                table.expand_many(bits, width, dialect.widens_at(width).map(|next| next - 1));
            stream.group_codes = (stream.group_codes + easy_codes) % 8;

            bits.refill();
            if bits.buffered_bits() < width {
                return Ok(Pause::ForInput);
            }
            let code = bits.peek(width) as usize;
            if Some(code) == dialect.clear_code() {
                stream.clear_is_due = true;
            } else if Some(code) == dialect.end_code() {
                stream.ending.end(Ok(()));
            } else if !table.expand(code)? {
                return Err(Error::corrupt(match code < dialect.literals() {
                    true => format!("the literal {code} does not fit in a byte"),
                    false => format!("code {code} is not in the table"),
                }));
            }
            bits.consume(width);
            stream.group_codes += 1;
            if stream.clear_is_due || dialect.width(table.next()) != width {
                (stream.padding_bits, stream.group_codes) =
                    (dialect.padding_bits(stream.group_codes, width), 0);
            }
            if stream.clear_is_due || stream.ending.has_ended() {
                break;
            }
        }
        Ok(Pause::ToDeliver)
    }

    /// What it means that the input ends here.
    fn input_ended(&mut self) -> Result<(), Error> {
        let reason = match (self.stream.dialect, self.opening) {
            (Some(dialect), _) if dialect.end_code().is_none() => return Ok(()),
            (None, Opening::Header(_)) => "the stream ends inside its header",
            _ => "the stream has no end code",
        };
        let error = Error::truncated(reason).at(self.stream.read_bytes);
        if !self.is_lenient {
            return Err(error);
        }
        self.stream.forgiven = Some(error);
        Ok(())
    }

    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        let mut needs_input = false;
        while self.table.deliver(output) {
            if let Some(ending) = self.stream.ending.get() {
                return ending;
            }
            if needs_input {
                return Ok(Status::NeedInput);
            }
            if core::mem::take(&mut self.stream.clear_is_due) {
                self.table.clear();
            }
            match self.decode(input) {
                Ok(Pause::ToDeliver) => {}
                Ok(Pause::ForInput) if then == Then::Finish => {
                    let ending = self.input_ended();
                    self.stream.ending.end(ending);
                }
                Ok(Pause::ForInput) => needs_input = true,
                Err(error) => self.stream.ending.end(Err(error)),
            }
        }
        Ok(Status::NeedOutput)
    }
}
