//! Walking the members and chunks of a container, without decoding them.

use super::Summary;
use super::layout::{CHECK_BYTES, Chain, Chunk, MAGIC, RECORD_BYTES, Record, VERSION};
use crate::auto::layout as auto;
use crate::parallel::buffer::{Buffer, fill};
use crate::parallel::lookahead::Lookahead;
use crate::{catalog::Spec, printable};
use bitio::{Error, ErrorKind};
use std::io::{self, Read};
use std::sync::Arc;

/// Where a chunk is, for errors.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    /// Counted from 1, through all members.
    number: u64,
    /// Of its record.
    pub(super) offset: u64,
}

impl Place {
    pub(super) fn name(self, error: Error) -> Error {
        error.in_part(format_args!("chunk {}", self.number)).at(self.offset)
    }
}

/// A chunk whose record is sound.
#[derive(Debug)]
pub(super) struct Found {
    pub(super) coding: Coding,
    pub(super) chunk: Chunk,
    pub(super) place: Place,
}

#[derive(Debug)]
pub(super) enum Coding {
    /// Version 1.
    Named(Arc<Spec>),
    /// Version 2.
    Auto(auto::Header, auto::Record),
}

#[derive(Clone)]
pub(super) enum Member {
    /// Its size so far is `None` once records have been lost.
    Named {
        spec: Arc<Spec>,
        chain: Chain,
        raw_bytes: Option<u64>,
    },
    Auto(auto::Chain),
}

/// An error leaves it at the start of the header or record that is at fault.
pub(super) struct Scanner<R> {
    pub(super) source: Lookahead<R>,
    /// `None` before the first member and between members.
    pub(super) member: Option<Member>,
    pub(super) summary: Summary,
}

impl<R: Read> Scanner<R> {
    pub(super) fn new(source: R) -> Self {
        Self { source: Lookahead::new(source), member: None, summary: Summary::default() }
    }

    pub(super) fn into_summary(self) -> Summary {
        Summary { packed_bytes: self.source.offset(), ..self.summary }
    }

    /// The next chunk, whose [`body`](Self::body) comes next, or `None` at a proper end.
    pub(super) fn next(&mut self) -> io::Result<Option<Found>> {
        loop {
            let place = Place { number: self.summary.chunks + 1, offset: self.source.offset() };
            let found = match self.member.clone() {
                None if self.source.peek(1)?.is_empty() && place.offset > 0 => return Ok(None),
                None => {
                    self.member = Some(self.header()?);
                    None
                }
                Some(Member::Named { spec, chain, raw_bytes }) => {
                    self.named_record(spec, chain, raw_bytes, place)?
                }
                Some(Member::Auto(chain)) => Some(self.auto_record(chain, place)?),
            };
            if found.is_some() {
                return Ok(found);
            }
        }
    }

    pub(super) fn body(&mut self, found: &Found, body: &mut Buffer) -> io::Result<()> {
        let room = body.room(found.chunk.body_bytes).map_err(|error| found.place.name(error))?;
        if fill(&mut self.source, room)? < room.len() {
            return Err(found.place.name(Error::truncated("the file ends inside it")).into());
        }
        Ok(())
    }

    /// `None` for the end record.
    fn named_record(
        &mut self,
        spec: Arc<Spec>,
        mut chain: Chain,
        raw_bytes: Option<u64>,
        place: Place,
    ) -> io::Result<Option<Found>> {
        let fail = |error: Error| Err(error.at(place.offset).into());
        let Some(bytes) = self.source.peek(RECORD_BYTES)?.first_chunk() else {
            let reason =
                format!("the file ends where chunk {} or the end record should be", place.number);
            return fail(Error::truncated(reason));
        };
        let found = match Record::parse(bytes, &mut chain) {
            Ok(Record::Chunk(chunk)) => {
                self.summary.count(&chunk);
                let raw_bytes = raw_bytes.map(|bytes| bytes + chunk.raw_bytes as u64);
                self.member = Some(Member::Named { spec: Arc::clone(&spec), chain, raw_bytes });
                Some(Found { coding: Coding::Named(spec), chunk, place })
            }
            Ok(Record::End { total_bytes }) if raw_bytes.is_none_or(|it| it == total_bytes) => {
                self.member = None;
                None
            }
            Ok(Record::End { total_bytes }) => {
                return fail(Error::corrupt(format!(
                    "the end record counts {total_bytes} bytes, and the chunks hold {}",
                    raw_bytes.unwrap_or_default()
                )));
            }
            Err(_) if bytes[..8] == [0; 8] => {
                let reason =
                    format!("the end record is damaged, or chunk {} is missing", place.number);
                return fail(Error::corrupt(reason));
            }
            Err(error) => return fail(place.name(error)),
        };
        self.source.advance(RECORD_BYTES);
        Ok(found)
    }

    fn auto_record(&mut self, mut chain: auto::Chain, place: Place) -> io::Result<Found> {
        // No more is asked for than the record has, since a pipe may be waiting for our output.
        let mut wanted_bytes = 1;
        let parsed = loop {
            let bytes = self.source.peek(wanted_bytes)?;
            match chain.parse(bytes).map_err(|error| place.name(error))? {
                Some(parsed) => break parsed,
                None if bytes.len() >= wanted_bytes => wanted_bytes = bytes.len() + 1,
                None => return Err(place.name(Error::truncated("the file ends before it")).into()),
            }
        };
        chain.follow(&parsed).map_err(|error| place.name(error))?;
        self.source.advance(parsed.size_bytes);
        let record = parsed.record;
        self.member = (!record.is_last).then_some(Member::Auto(chain));
        self.summary.count_auto(&record);
        Ok(Found { coding: Coding::Auto(chain.header, record), chunk: Chunk::from(&record), place })
    }

    fn header(&mut self) -> io::Result<Member> {
        const START_BYTES: usize = MAGIC.len() + 2;
        let offset = self.source.offset();
        let fail = |kind, reason: &str| Err(Error::new(kind, reason.to_owned()).at(offset).into());
        let cut = || fail(ErrorKind::Truncated, "the file ends inside its header");

        let start = self.source.peek(START_BYTES)?;
        if !MAGIC.starts_with(&start[..start.len().min(MAGIC.len())]) {
            return match offset {
                0 => fail(ErrorKind::Corrupt, "this is not a .bp file"),
                _ => fail(ErrorKind::Corrupt, "what follows the last chunk is not a .bp file"),
            };
        }
        let (version, text_bytes) = match start.get(MAGIC.len()..) {
            Some(&[version, ..]) if version > auto::VERSION => {
                let reason = format!(
                    "this file is of format version {version}, which is newer than this bitpress \
                     reads (version {}); upgrade bitpress",
                    auto::VERSION
                );
                return fail(ErrorKind::Unsupported, &reason);
            }
            Some(&[version, text_bytes, ..]) => (version, usize::from(text_bytes)),
            _ => return cut(),
        };
        if version == auto::VERSION {
            let Some(bytes) = self.source.peek(auto::HEADER_BYTES)?.first_chunk() else {
                return cut();
            };
            let header = auto::Header::parse(bytes).map_err(|error| error.at(offset))?;
            self.source.advance(auto::HEADER_BYTES);
            self.summary.codecs.insert(header.to_string());
            return Ok(Member::Auto(auto::Chain::new(header)));
        }

        let size_bytes = START_BYTES + text_bytes + CHECK_BYTES;
        let Some(bytes) = self.source.peek(size_bytes)?.get(..size_bytes) else { return cut() };
        let (fields, check) = bytes.split_at(START_BYTES + text_bytes);
        let mut chain = Chain::default();
        if version != VERSION || chain.check(fields) != check {
            return fail(ErrorKind::Corrupt, "the header is damaged");
        }
        let text = printable(&fields[START_BYTES..]);
        let Ok(spec) = text.parse::<Spec>() else {
            let reason = format!("this bitpress has no codec \"{text}\"; a newer one may");
            return fail(ErrorKind::Unsupported, &reason);
        };
        self.source.advance(size_bytes);
        self.summary.codecs.insert(spec.to_string());
        Ok(Member::Named { spec: Arc::new(spec), chain, raw_bytes: Some(0) })
    }
}
