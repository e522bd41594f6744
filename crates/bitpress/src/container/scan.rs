//! Walking the members and chunks of a container, without decoding them.

use super::Summary;
use super::buffer::{Buffer, fill};
use super::layout::{CHECK_BYTES, Chain, Chunk, MAGIC, RECORD_BYTES, Record, VERSION};
use crate::{catalog::Spec, printable};
use bitio::{Error, ErrorKind};
use std::io::{self, BufReader, Read};
use std::sync::Arc;

/// Where a chunk is, for errors.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    /// Counted from 1, through all members.
    number: u64,
    /// Of its record.
    offset: u64,
}

impl Place {
    pub(super) fn name(self, error: Error) -> Error {
        error.in_part(format_args!("chunk {}", self.number)).at(self.offset)
    }
}

/// A chunk whose record is sound and whose body has been read.
#[derive(Debug)]
pub(super) struct Found {
    pub(super) spec: Arc<Spec>,
    pub(super) chunk: Chunk,
    pub(super) place: Place,
}

struct Member {
    spec: Arc<Spec>,
    chain: Chain,
    raw_bytes: u64,
}

pub(super) struct Scanner<R> {
    source: BufReader<R>,
    /// `None` before the first member and between members.
    member: Option<Member>,
    /// Its `packed_bytes` is the position in the source.
    pub(super) summary: Summary,
}

impl<R: Read> Scanner<R> {
    pub(super) fn new(source: R) -> Self {
        Self { source: BufReader::new(source), member: None, summary: Summary::default() }
    }

    /// The next chunk, with its body put in `body`, or `None` at a proper end of the source.
    pub(super) fn next(&mut self, body: &mut Buffer) -> io::Result<Option<Found>> {
        loop {
            let mut member = match self.member.take() {
                Some(member) => member,
                None => match self.header()? {
                    Some(member) => member,
                    None => return Ok(None),
                },
            };
            let place =
                Place { number: self.summary.chunks + 1, offset: self.summary.packed_bytes };
            match self.record(&mut member.chain, place)? {
                Record::End { total_bytes } if total_bytes == member.raw_bytes => {}
                Record::End { total_bytes } => {
                    let reason = format!(
                        "the end record counts {total_bytes} bytes, and the chunks hold {}",
                        member.raw_bytes
                    );
                    return Err(Error::corrupt(reason).at(place.offset).into());
                }
                Record::Chunk(chunk) => {
                    let room = body.room(chunk.body_bytes).map_err(|error| place.name(error))?;
                    if self.fill(room)? < chunk.body_bytes {
                        return Err(place.name(Error::truncated("the file ends inside it")).into());
                    }
                    self.summary.count(&chunk);
                    member.raw_bytes += chunk.raw_bytes as u64;
                    let spec = Arc::clone(&self.member.insert(member).spec);
                    return Ok(Some(Found { spec, chunk, place }));
                }
            }
        }
    }

    fn fill(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let count = fill(&mut self.source, room)?;
        self.summary.packed_bytes += count as u64;
        Ok(count)
    }

    fn record(&mut self, chain: &mut Chain, place: Place) -> io::Result<Record> {
        let mut bytes = [0; RECORD_BYTES];
        if self.fill(&mut bytes)? < RECORD_BYTES {
            let reason =
                format!("the file ends where chunk {} or the end record should be", place.number);
            return Err(Error::truncated(reason).at(place.offset).into());
        }
        Record::parse(&bytes, chain).map_err(|error| {
            let looks_like_end = bytes[..8] == [0; 8];
            if !looks_like_end {
                return place.name(error).into();
            }
            let reason = format!("the end record is damaged, or chunk {} is missing", place.number);
            Error::corrupt(reason).at(place.offset).into()
        })
    }

    /// Starts the next member, if the source has not ended after an earlier one.
    fn header(&mut self) -> io::Result<Option<Member>> {
        const START_BYTES: usize = MAGIC.len() + 2;
        let offset = self.summary.packed_bytes;
        let fail = |kind, reason: &str| Err(Error::new(kind, reason.to_owned()).at(offset).into());
        let mut bytes = [0; START_BYTES + u8::MAX as usize + CHECK_BYTES];

        let count = self.fill(&mut bytes[..START_BYTES])?;
        if count == 0 && offset > 0 {
            return Ok(None);
        }
        if !MAGIC.starts_with(&bytes[..count.min(MAGIC.len())]) {
            return match offset {
                0 => fail(ErrorKind::Corrupt, "this is not a .bp file"),
                _ => fail(ErrorKind::Corrupt, "what follows the end record is not a .bp file"),
            };
        }
        let (version, text_bytes) = (bytes[MAGIC.len()], usize::from(bytes[MAGIC.len() + 1]));
        if version > VERSION {
            let reason = format!(
                "this file is of format version {version}, which is newer than this bitpress \
                 reads (version {VERSION}); upgrade bitpress"
            );
            return fail(ErrorKind::Unsupported, &reason);
        }
        let rest = &mut bytes[START_BYTES..][..text_bytes + CHECK_BYTES];
        if count < START_BYTES || self.fill(rest)? < rest.len() {
            return fail(ErrorKind::Truncated, "the file ends inside its header");
        }
        let (fields, check) = bytes.split_at(START_BYTES + text_bytes);
        let mut chain = Chain::default();
        if version != VERSION || chain.check(fields) != check[..CHECK_BYTES] {
            return fail(ErrorKind::Corrupt, "the header is damaged");
        }
        let text = printable(&fields[START_BYTES..]);
        let Ok(spec) = text.parse::<Spec>() else {
            let reason = format!("this bitpress has no codec \"{text}\"; a newer one may");
            return fail(ErrorKind::Unsupported, &reason);
        };
        self.summary.codecs.insert(spec.to_string());
        Ok(Some(Member { spec: Arc::new(spec), chain, raw_bytes: 0 }))
    }
}
