//! A header, Deflate blocks and a trailer: the framing that bare Deflate, zlib and gzip share.

use super::blocks::{Blocks, CUT_BLOCKS, Stop};
use super::history::History;
use super::tables::{TABLE_SLOTS, Tables};
use crate::Dictionary;
use crate::checksum::{Checksum, Trailer};
use crate::symbols::Dialect;
use alloc::{boxed::Box, format};
use bitio::{Carry, Coder, Error, ErrorKind, Input, Latch, Output, Status, Then, memory};

pub(crate) const CUT_HEADER: &str = "the input ends inside the header";

/// What a header says of the rest.
pub(crate) struct Start {
    pub checksum: Checksum,
    pub follows_dictionary: bool,
    /// Bits that were read for a header, and turned out to be the first of the blocks.
    pub carry: Carry,
}

impl Start {
    pub(crate) fn new(checksum: Checksum) -> Self {
        Self { checksum, follows_dictionary: false, carry: Carry::default() }
    }
}

/// A format's header.
pub(crate) trait ReadHeader {
    const HAS_CHECKSUM: bool = true;

    /// Reads on. Until the header is whole, it takes all input and gives `None`. An error's offset
    /// counts from the header's start.
    fn read(&mut self, input: &mut Input<'_>, dictionary_id: u32) -> Result<Option<Start>, Error>;

    fn forgiven(&self) -> Option<&Error> {
        None
    }

    fn reset(&mut self) {}
}

#[derive(Clone)]
pub(crate) struct NoHeader;

impl ReadHeader for NoHeader {
    const HAS_CHECKSUM: bool = false;

    fn read(&mut self, _: &mut Input<'_>, _: u32) -> Result<Option<Start>, Error> {
        Ok(Some(Start { follows_dictionary: true, ..Start::new(Checksum::None) }))
    }
}

/// A decoder's options.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rules {
    pub skips_checksum: bool,
    /// Whether a cut stream and a bad trailer end well.
    pub is_lenient: bool,
    /// Whether the last step's output goes into the history too, for a stream that may follow.
    pub keeps_last_output: bool,
}

#[derive(Clone)]
pub(crate) struct Member<H> {
    pub header: H,
    pub dictionary: Dictionary,
    pub rules: Rules,
    blocks: Box<Blocks>,
    /// Allocated at first use.
    tables: Option<Tables<Box<[u32; TABLE_SLOTS]>>>,
    history: History,
    checksum: Checksum,
    part: Part,
    read_bytes: u64,
    ending: Latch,
    forgiven: Option<Error>,
}

#[derive(Clone, Copy)]
enum Part {
    Header,
    Blocks,
    Trailer(Trailer),
}

impl<H: ReadHeader> Member<H> {
    pub(crate) fn new(header: H, dialect: Dialect) -> Self {
        Self {
            header,
            dictionary: Dictionary::default(),
            rules: Rules::default(),
            blocks: Box::new(Blocks::new(dialect, Carry::default())),
            tables: None,
            history: History::default(),
            checksum: Checksum::None,
            part: Part::Header,
            read_bytes: 0,
            ending: Latch::new(),
            forgiven: None,
        }
    }

    pub(crate) fn set_window_bytes(&mut self, window_bytes: usize) {
        self.blocks.dialect.window_bytes = window_bytes;
        self.reset();
    }

    pub(crate) fn read_bytes(&self) -> u64 {
        self.read_bytes
    }

    fn start(&mut self, start: Start) {
        self.blocks.start(start.carry);
        self.history.start(start.follows_dictionary);
        (self.checksum, self.part) = (start.checksum, Part::Blocks);
    }

    /// Works on the current part. Gives `None` on moving to the next.
    fn advance(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Option<Status>, Error> {
        let (offset, first) = (self.read_bytes, input.position());
        let offset_of = |input: &Input<'_>| offset + (input.position() - first) as u64;
        let cut = match &mut self.part {
            Part::Header => {
                match self.header.read(input, self.dictionary.id()).map_err(|e| e.within(0))? {
                    Some(start) => {
                        self.start(start);
                        return Ok(None);
                    }
                    None => CUT_HEADER,
                }
            }
            Part::Blocks => match self.decode(input, output)? {
                Stop::Full => return Ok(Some(Status::NeedOutput)),
                Stop::Corrupt(reason) => {
                    let offset = offset_of(input) - self.blocks.carried_bytes();
                    return Err(Error::corrupt(reason).at(offset));
                }
                Stop::End => {
                    self.part = Part::Trailer(Trailer::EMPTY);
                    return Ok(None);
                }
                Stop::Starved => CUT_BLOCKS,
            },
            Part::Trailer(trailer) => {
                if !trailer.fill_to(self.checksum.trailer_bytes(), input) && then != Then::Finish {
                    return Ok(Some(Status::NeedInput));
                }
                let trailer = *trailer;
                let offset = offset_of(input) - trailer.bytes().len() as u64;
                self.check(trailer.bytes(), offset)?;
                return Ok(Some(Status::Done));
            }
        };
        if then != Then::Finish {
            return Ok(Some(Status::NeedInput));
        }
        self.forgive(Error::truncated(cut).at(offset_of(input)))?;
        Ok(Some(Status::Done))
    }

    fn decode(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> Result<Stop, Error> {
        let tables = match &mut self.tables {
            Some(tables) => tables,
            none => none.insert(Tables::new(memory::zeroed_array()?)),
        };
        let (start, window_bytes) = (output.position(), self.blocks.dialect.window_bytes);
        let past = self.history.past(self.dictionary.tail(), window_bytes)?;
        let stop = self.blocks.decode(Some(tables), past, input, output);
        let raw = &output.written()[start..];
        if !self.rules.skips_checksum {
            self.checksum.update(raw);
        }
        if matches!(stop, Stop::Starved | Stop::Full) || self.rules.keeps_last_output {
            self.history.push(raw, window_bytes)?;
        }
        Ok(stop)
    }

    /// A cut trailer is short only if the bytes that are there are right.
    fn check(&mut self, trailer: &[u8], offset: u64) -> Result<(), Error> {
        if !self.rules.skips_checksum
            && let Err(error) = self.checksum.verify(trailer)
        {
            return self.forgive(error.at(offset));
        }
        let (read_bytes, size_bytes) = (trailer.len(), self.checksum.trailer_bytes());
        if read_bytes == size_bytes {
            return Ok(());
        }
        let reason =
            format!("the input ends after {read_bytes} of the trailer's {size_bytes} bytes");
        self.forgive(Error::new(ErrorKind::ShortChecksum, reason).at(offset))
    }

    fn forgive(&mut self, error: Error) -> Result<(), Error> {
        if !self.rules.is_lenient {
            return Err(error);
        }
        self.forgiven = Some(error);
        Ok(())
    }
}

impl Member<NoHeader> {
    pub(crate) fn reset_keeping_history(&mut self) {
        if !matches!(self.part, Part::Header) {
            self.reset();
            self.blocks.start(Carry::default());
            self.part = Part::Blocks;
        }
    }

    pub(crate) fn add_history(&mut self, raw: &[u8]) -> Result<(), Error> {
        if matches!(self.part, Part::Header) {
            self.advance(&mut Input::new(&[]), &mut Output::new(&mut []), Then::More)?;
        }
        self.history.push(raw, self.blocks.dialect.window_bytes)
    }
}

impl<H: ReadHeader> Coder for Member<H> {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        if let Some(ending) = self.ending.get() {
            return ending;
        }
        loop {
            let start = input.position();
            let result = self.advance(input, output, then);
            self.read_bytes += (input.position() - start) as u64;
            if let Some(result) = result.transpose() {
                return self.ending.pass(result);
            }
        }
    }

    fn reset(&mut self) {
        self.header.reset();
        self.ending.clear();
        (self.part, self.read_bytes, self.forgiven) = (Part::Header, 0, None);
    }

    fn forgiven(&self) -> Option<&Error> {
        self.header.forgiven().or(self.forgiven.as_ref())
    }

    fn has_checksum(&self) -> bool {
        H::HAS_CHECKSUM && !self.rules.skips_checksum
    }
}
