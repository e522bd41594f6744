//! `auto` as a pair of [`Coder`]s, on one thread. The bytes are those of the container.

use super::copies::{Expander, Unpacked};
use super::layout::{Chain, HEADER_BYTES, Header, MAX_RECORD_BYTES, Record};
use super::levels::Level;
use super::{Packed, Packer, Plan, Planner, Unpacker};
use crate::container::code_whole;
use bitio::{Backlog, Coder, Error, Input, Output, Status, Then, memory};

#[derive(Debug)]
pub(crate) struct Encoder {
    level: Level,
    planner: Planner,
    packer: Packer,
    chain: Chain,
    /// The chunk so far, and its full size once that has been chosen.
    raw: Vec<u8>,
    chunk_bytes: Option<usize>,
    plan: Plan,
    packed: Packed,
    record: Vec<u8>,
    backlog: Backlog,
}

impl Encoder {
    pub(crate) fn new(level: Level) -> Self {
        Self {
            level,
            planner: Planner::new(level),
            packer: Packer::default(),
            chain: Chain::new(level.header()),
            raw: Vec::new(),
            chunk_bytes: None,
            plan: Plan::default(),
            packed: Packed::default(),
            record: Vec::new(),
            backlog: Backlog::new(),
        }
    }

    /// Takes input, and queues a chunk if that completes one. Returns whether to go on.
    fn advance(&mut self, input: &mut Input<'_>, then: Then) -> Result<bool, Error> {
        let max_bytes = self.chunk_bytes.unwrap_or(self.level.look_bytes());
        let piece = input.take(max_bytes - self.raw.len());
        memory::extend_within(&mut self.raw, piece, max_bytes)?;
        let is_last = input.is_empty();
        if is_last && then != Then::Finish {
            return Ok(false);
        }
        if !is_last && self.chunk_bytes.is_none() {
            self.chunk_bytes = Some(self.planner.chunk_bytes(&self.raw));
            return Ok(true);
        }
        self.planner.plan(&self.raw, self.chain.offset, is_last, &mut self.plan)?;
        self.packer.pack(self.level, &self.raw, &mut self.plan, &mut self.packed, code_whole)?;
        self.chain.write(&self.packed.record, &mut self.record);
        self.backlog.try_push(&self.record)?;
        self.backlog.try_push(self.packed.body(&self.raw))?;
        self.raw.clear();
        self.chunk_bytes = None;
        if is_last {
            self.backlog.end(Ok(()));
        }
        Ok(true)
    }
}

impl Coder for Encoder {
    fn step(
        &mut self,
        input: &mut Input,
        output: &mut Output,
        then: Then,
    ) -> Result<Status, Error> {
        loop {
            if let Some(result) = self.backlog.deliver(output) {
                return result;
            }
            match self.advance(input, then) {
                Ok(true) => {}
                Ok(false) => return Ok(Status::NeedInput),
                Err(error) => self.backlog.end(Err(error)),
            }
        }
    }

    fn reset(&mut self) {
        (self.chain, self.chunk_bytes) = (Chain::new(self.level.header()), None);
        self.raw.clear();
        self.backlog.clear();
    }

    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        let chunks = input_bytes / self.level.look_bytes() as u64 + 1;
        input_bytes.checked_add(HEADER_BYTES as u64 + chunks * MAX_RECORD_BYTES as u64)
    }
}

/// Reads one member.
#[derive(Debug, Default)]
pub(crate) struct Decoder {
    max_memory_bytes: u64,
    /// `None` until the header has been read, and likewise the chunk's record.
    chain: Option<Chain>,
    record: Option<Record>,
    /// The part that is being read, and where it starts.
    part: Vec<u8>,
    offset: u64,
    unpacker: Unpacker,
    unpacked: Unpacked,
    expander: Expander,
    backlog: Backlog,
}

impl Decoder {
    pub(crate) fn new(max_memory_bytes: u64) -> Self {
        Self { max_memory_bytes, ..Self::default() }
    }

    /// Reads the header, a record or a body. Returns whether it was all there.
    fn read_part(&mut self, input: &mut Input<'_>) -> Result<bool, Error> {
        let mut gather = |part: &mut Vec<u8>, bytes: usize| {
            memory::extend_within(part, input.take(bytes - part.len()), bytes)
                .map(|()| part.len() == bytes)
        };
        match (&mut self.chain, self.record) {
            (None, _) => {
                gather(&mut self.part, HEADER_BYTES)?;
                let Some(bytes) = self.part.first_chunk() else { return Ok(false) };
                let header = Header::parse(bytes)?;
                self.expander.start(header);
                self.chain = Some(Chain::new(header));
            }
            (Some(chain), None) => loop {
                if let Some(parsed) = chain.parse(&self.part)? {
                    chain.follow(&parsed)?;
                    let record = self.record.insert(parsed.record);
                    let needed_bytes = Unpacker::memory_bytes(record)
                        + Expander::memory_bytes(chain.header, record)
                        + record.raw_bytes as u64;
                    break memory::check("the chunk", needed_bytes, self.max_memory_bytes)?;
                }
                let one_more = self.part.len() + 1;
                if !gather(&mut self.part, one_more)? {
                    return Ok(false);
                }
            },
            (Some(chain), Some(record)) => {
                if !gather(&mut self.part, record.body_bytes)? {
                    return Ok(false);
                }
                self.unpacker.unpack(
                    chain.header,
                    &record,
                    &self.part,
                    &mut self.unpacked,
                    code_whole,
                )?;
                self.backlog.try_push(self.expander.expand(
                    &record,
                    &self.part,
                    &mut self.unpacked,
                )?)?;
                self.record = None;
                if record.is_last {
                    self.backlog.end(Ok(()));
                }
            }
        }
        self.offset += self.part.len() as u64;
        self.part.clear();
        Ok(true)
    }
}

impl Coder for Decoder {
    fn step(
        &mut self,
        input: &mut Input,
        output: &mut Output,
        then: Then,
    ) -> Result<Status, Error> {
        loop {
            if let Some(result) = self.backlog.deliver(output) {
                return result;
            }
            let error = match self.read_part(input) {
                Ok(true) => continue,
                Ok(false) if then != Then::Finish => return Ok(Status::NeedInput),
                Ok(false) => Error::truncated("the file ends before its last chunk does"),
                Err(error) => error,
            };
            self.backlog.end(Err(error.at(self.offset)));
        }
    }

    fn reset(&mut self) {
        (self.chain, self.record, self.offset) = (None, None, 0);
        self.part.clear();
        self.backlog.clear();
    }

    fn has_checksum(&self) -> bool {
        true
    }
}
