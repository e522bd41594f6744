//! The encoder: parses input into a batch of codes of one width, then packs the batch.

use super::dialect::MAX_WIDTH;
use super::when_full::RatioMonitor;
use super::{Dialect, Dictionary, Match, Order, WhenFull};
use alloc::vec::Vec;
use bitio::{
    Backlog, BitOrder, BitWriter, Carry, Coder, Error, Input, Lsb, Msb, Output, Status, Then,
};

/// Input is coded this much at a time, which bounds the backlog.
const PIECE_BYTES: usize = 32 << 10;
/// Enough to spread the cost of a batch thinly, in 2 KiB of stack.
const BATCH_CODES: usize = 1024;
/// A full table is judged this many times for each table's worth of codes. The Calgary corpus is
/// within 0.3% from 4 to 32, but on logs and JSON fewer than 16 notice a change too late.
const STRETCHES_PER_TABLE: usize = 16;

#[derive(Clone, Debug)]
pub(crate) struct Encoder {
    dialect: Dialect,
    when_full: WhenFull,
    header: Vec<u8>,
    dictionary: Dictionary,
    backlog: Backlog,
    stream: Option<Stream>,
}

/// The state of a stream that has begun.
#[derive(Clone, Debug, Default)]
struct Stream {
    /// The longest match of the input not yet coded. `None` before the first byte.
    string: Option<Match>,
    /// The entry that the next code opens. It stops at the capacity.
    next: usize,
    /// The entries to size the dictionary for.
    expected_entries: usize,
    /// On a full table, the codes until it is judged again.
    stretch_codes: usize,
    monitor: RatioMonitor,
    /// Codes since the last clear, for the padding. Each width before the last has whole groups.
    group_codes: usize,
    carry: Carry,
    read_bytes: u64,
}

impl Encoder {
    pub(crate) fn new(dialect: Dialect, when_full: WhenFull, header: &[u8]) -> Self {
        Self {
            dialect,
            when_full,
            header: header.into(),
            dictionary: Dictionary::default(),
            backlog: Backlog::new(),
            stream: None,
        }
    }

    /// Writes the opening. `total_bytes`, if known, lets a small input skip most of the set-up.
    fn begin(&mut self, total_bytes: Option<usize>) -> Result<Stream, Error> {
        let expected_entries =
            total_bytes.map_or(usize::MAX, |bytes| bytes / 2).min(self.dialect.capacity());
        let mut stream =
            Stream { next: self.dialect.first_entry(), expected_entries, ..Stream::default() };
        self.backlog.push(&self.header);
        if self.dialect.opens_with_clear {
            self.clear(&mut stream)?;
        } else {
            self.dictionary.clear(expected_entries)?;
        }
        Ok(stream)
    }

    fn encode(&mut self, stream: &mut Stream, piece: &[u8]) -> Result<(), Error> {
        let literals = self.dialect.literals();
        let fits =
            literals > 255 || usize::from(piece.iter().fold(0, |all, byte| all | byte)) < literals;
        let good_bytes = if fits {
            piece.len()
        } else {
            piece.iter().take_while(|&&byte| usize::from(byte) < literals).count()
        };
        let mut rest = &piece[..good_bytes];
        let mut codes = [0; BATCH_CODES];
        while let [first, after @ ..] = rest {
            match stream.string {
                Some(string) => rest = &rest[self.batch(stream, string, rest, &mut codes)?..],
                None => (stream.string, rest) = (Some(Match::literal(*first)), after),
            }
        }
        stream.read_bytes += good_bytes as u64;
        piece
            .get(good_bytes)
            .map_or(Ok(()), |&byte| Err(self.dialect.too_large(byte).at(stream.read_bytes)))
    }

    /// An early change would call for a thirteenth bit on the last entries, so they go unused.
    fn full_at(&self) -> usize {
        self.dialect.capacity() - 2 * usize::from(self.dialect.early_change)
    }

    /// Codes `raw` until the width or the table's fate may change. Returns the bytes read.
    fn batch(
        &mut self,
        stream: &mut Stream,
        string: Match,
        raw: &[u8],
        codes: &mut [u16; BATCH_CODES],
    ) -> Result<usize, Error> {
        let full_at = self.full_at();
        let width = self.dialect.width(stream.next);
        let growing = stream.next < full_at;
        let parsed = if growing {
            let count = self.dialect.widens_at(width).unwrap_or(full_at) - stream.next;
            let first = stream.next;
            parse(
                &mut self.dictionary,
                string,
                raw,
                &mut codes[..count.min(BATCH_CODES)],
                |index| Some((first + index) as u16),
            )
        } else {
            parse(
                &mut self.dictionary,
                string,
                raw,
                &mut codes[..stream.stretch_codes.min(BATCH_CODES)],
                |_| None,
            )
        };
        self.dictionary.check()?;
        self.write(stream, &codes[..parsed.codes], width)?;
        stream.string = Some(parsed.string);
        stream.monitor.record(parsed.raw_bytes, parsed.codes * width as usize);
        if growing {
            stream.next += parsed.codes;
        } else {
            stream.stretch_codes -= parsed.codes;
        }

        if stream.next == full_at && stream.stretch_codes == 0 {
            let keep = match self.when_full {
                WhenFull::Reset => false,
                WhenFull::Freeze => true,
                WhenFull::Adaptive => growing || stream.monitor.table_pays(),
            };
            if keep {
                stream.stretch_codes = self.dialect.capacity().div_ceil(STRETCHES_PER_TABLE);
                stream.monitor.start_stretch();
            } else {
                self.clear(stream)?;
            }
        }
        Ok(parsed.raw_bytes)
    }

    fn clear(&mut self, stream: &mut Stream) -> Result<(), Error> {
        let width = self.dialect.width(stream.next);
        self.write(stream, self.dialect.clear_code().map(|code| code as u16).as_slice(), width)?;
        let padding_codes = self.dialect.padding_bits(stream.group_codes, width) / width;
        self.write(stream, &[0; 8][..padding_codes as usize], width)?;
        (stream.next, stream.monitor) = (self.dialect.first_entry(), RatioMonitor::default());
        self.dictionary.clear(stream.expected_entries)
    }

    fn finish(&mut self, stream: &mut Stream) -> Result<(), Error> {
        if let Some(string) = stream.string {
            self.write(stream, &[string.code()], self.dialect.width(stream.next))?;
            stream.next += 1;
        }
        let end_code = self.dialect.end_code().map(|code| code as u16);
        self.write(stream, end_code.as_slice(), self.dialect.width(stream.next))?;
        self.write(stream, &[0], stream.carry.bits().wrapping_neg() % 8)?;
        self.backlog.end(Ok(()));
        Ok(())
    }

    /// Codes a piece of `input`, or the end if there is none.
    fn advance(&mut self, input: &mut Input<'_>, then: Then) -> Result<(), Error> {
        let mut stream = match self.stream.take() {
            Some(stream) => stream,
            None => self.begin((then == Then::Finish).then_some(input.rest().len()))?,
        };
        match input.take(PIECE_BYTES) {
            [] => self.finish(&mut stream)?,
            piece => self.encode(&mut stream, piece)?,
        }
        self.stream = Some(stream);
        Ok(())
    }

    fn write(&mut self, stream: &mut Stream, codes: &[u16], width: u32) -> Result<(), Error> {
        let room = self.backlog.try_room(2 * codes.len() + 16)?;
        let packed = match self.dialect.order {
            Order::Lsb => pack(BitWriter::resume(stream.carry, room, Lsb), codes, width),
            Order::Msb => pack(BitWriter::resume(stream.carry, room, Msb), codes, width),
        };
        let (packed_bytes, carry) = packed.expect("the room holds 16 bits for each code");
        self.backlog.advance(packed_bytes);
        stream.carry = carry;
        stream.group_codes = (stream.group_codes + codes.len()) % 8;
        Ok(())
    }
}

struct Parsed {
    raw_bytes: usize,
    codes: usize,
    string: Match,
}

/// Extends `string` through `raw` until `codes` is full. `entry` numbers the entry that each opens.
#[inline(never)]
fn parse(
    dictionary: &mut Dictionary,
    mut string: Match,
    raw: &[u8],
    codes: &mut [u16],
    entry: impl Fn(usize) -> Option<u16>,
) -> Parsed {
    let mut lookup = dictionary.open();
    let mut bytes = raw.iter();
    let mut count = 0;
    'codes: for code in codes {
        loop {
            let Some(&byte) = bytes.next() else { break 'codes };
            match lookup.extend(string, byte, entry(count)) {
                Some(longer) => string = longer,
                None => {
                    (*code, string) = (string.code(), Match::literal(byte));
                    break;
                }
            }
        }
        count += 1;
    }
    Parsed { raw_bytes: raw.len() - bytes.len(), codes: count, string }
}

fn pack<O: BitOrder>(
    mut bits: BitWriter<bitio::SliceSink<'_>, O>,
    codes: &[u16],
    width: u32,
) -> Option<(usize, Carry)> {
    const _: () = assert!(3 * MAX_WIDTH <= BitWriter::<Vec<u8>, Lsb>::SPILL_BITS);
    let (triples, rest) = codes.as_chunks::<3>();
    for triple in triples {
        triple.iter().for_each(|&code| bits.put(code.into(), width));
        bits.spill();
    }
    rest.iter().for_each(|&code| bits.put(code.into(), width));
    bits.suspend()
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
            if input.is_empty() && then != Then::Finish {
                return Ok(Status::NeedInput);
            }
            if let Err(error) = self.advance(input, then) {
                self.backlog.end(Err(error));
            }
        }
    }

    fn reset(&mut self) {
        self.backlog.clear();
        self.stream = None;
    }

    /// At worst each byte is a code of the greatest width, and each full table is cleared.
    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        let table_codes = (self.full_at() - self.dialect.first_entry()) as u64;
        let clears = match self.when_full {
            WhenFull::Freeze => 1,
            WhenFull::Reset | WhenFull::Adaptive => 1 + input_bytes / table_codes,
        };
        let clear_codes = clears * if self.dialect.pads_groups { 8 } else { 1 };
        let codes = input_bytes.checked_add(clear_codes)?.checked_add(1)?;
        let bits = codes.checked_mul(self.dialect.max_width.into())?;
        Some(self.header.len() as u64 + bits.div_ceil(8))
    }
}
