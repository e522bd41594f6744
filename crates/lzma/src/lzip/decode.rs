//! Reads the members of a .lz file.

use super::{HEADER_BYTES, MAGIC, TRAILER_BYTES, dictionary_bytes};
use crate::bare::{Shape, Stream};
use crate::decode::{Field, Progress, Source, Window, decoder};
use alloc::format;
use bitio::{Error, ErrorKind, Input};

decoder! {
    /// Reads a .lz file: every member, each checked against its CRC-32 and sizes.
    ///
    /// The file ends with the input, or at other bytes that do not start a member. Those are left
    /// unread, except for as many as agree with the start of `LZIP`.
    File
}

impl Decoder {
    /// Makes this decoder stop just past the first member.
    #[must_use]
    pub fn single_member(mut self) -> Self {
        self.0.source.max_members = 1;
        self
    }
}

#[derive(Clone)]
struct File {
    body: Stream,
    field: Field<TRAILER_BYTES>,
    place: Place,
    max_members: u64,
    whole_members: u64,
    member: Member,
}

#[derive(Clone, Copy)]
enum Place {
    Header,
    Body,
    Trailer,
}

/// What the trailer will be checked against.
#[derive(Clone, Default)]
struct Member {
    crc: crc32fast::Hasher,
    raw_bytes: u64,
    packed_bytes: u64,
    trailer_bytes: usize,
}

impl File {
    fn new() -> Self {
        Self {
            body: Stream::new(),
            field: Field::new(),
            place: Place::Header,
            max_members: u64::MAX,
            whole_members: 0,
            member: Member::default(),
        }
    }

    fn name_member(&self, error: Error) -> Error {
        error.in_part(format_args!("member {}", self.whole_members + 1))
    }

    fn read_header(&mut self, input: &mut Input<'_>) -> Result<Progress, Error> {
        match self.field.expect(input, &MAGIC) {
            Some(false) if self.whole_members > 0 => return Ok(Progress::Ended),
            Some(false) => return Err(Error::corrupt("this is not a .lz file")),
            _ => {}
        }
        let Some([.., version, dictionary]) = self.field.take::<HEADER_BYTES>(input) else {
            return Ok(Progress::Starved);
        };
        let trailer_bytes = match version {
            0 => TRAILER_BYTES - 8,
            1 => TRAILER_BYTES,
            _ => return Err(Error::new(ErrorKind::Unsupported, format!("lzip version {version}"))),
        };
        let dictionary_bytes = dictionary_bytes(dictionary)
            .ok_or_else(|| Error::corrupt("the dictionary is not from 4 KiB to 512 MiB"))?;
        self.body.expect(Shape { dictionary_bytes, ..Shape::default() });
        (self.member, self.place) = (Member { trailer_bytes, ..Member::default() }, Place::Body);
        Ok(Progress::Going)
    }

    fn read_body(&mut self, input: &mut Input<'_>) -> Result<Progress, Error> {
        let start = input.position();
        let progress = self.body.advance(input)?;
        self.member.crc.update(self.body.piece());
        self.member.raw_bytes += self.body.piece().len() as u64;
        self.member.packed_bytes += (input.position() - start) as u64;
        if progress != Progress::Ended {
            return Ok(progress);
        }
        self.place = Place::Trailer;
        Ok(Progress::Going)
    }

    fn read_trailer(&mut self, input: &mut Input<'_>) -> Result<Progress, Error> {
        let Member { ref crc, raw_bytes, packed_bytes, trailer_bytes } = self.member;
        let Some(trailer) = self.field.take_slice(input, trailer_bytes) else {
            return Ok(Progress::Starved);
        };
        let member_bytes = packed_bytes + (HEADER_BYTES + TRAILER_BYTES) as u64;
        let wrong = if trailer[..4] != crc.clone().finalize().to_le_bytes() {
            "the CRC-32"
        } else if trailer[4..12] != raw_bytes.to_le_bytes() {
            "the size of the data"
        } else if !member_bytes.to_le_bytes().starts_with(&trailer[12..]) {
            "the size of the member"
        } else {
            (self.place, self.whole_members) = (Place::Header, self.whole_members + 1);
            let is_last = self.whole_members == self.max_members;
            return Ok(if is_last { Progress::Ended } else { Progress::Going });
        };
        Err(Error::new(ErrorKind::BadChecksum, format!("{wrong} does not match")))
    }
}

impl Source for File {
    const HAS_CHECKSUM: bool = true;

    fn advance(&mut self, input: &mut Input<'_>) -> Result<Progress, Error> {
        match self.place {
            Place::Header => self.read_header(input),
            Place::Body => self.read_body(input),
            Place::Trailer => self.read_trailer(input),
        }
        .map_err(|error| self.name_member(error))
    }

    fn piece(&self) -> &[u8] {
        self.body.piece()
    }

    fn window(&mut self) -> &mut Window {
        self.body.window()
    }

    fn end_of_input(&self) -> Result<(), Error> {
        match self.place {
            Place::Header if self.whole_members > 0 && self.field.bytes().is_empty() => Ok(()),
            Place::Header => Err(Error::truncated("the input ends inside the header")),
            Place::Body => self.body.end_of_input(),
            Place::Trailer => {
                Err(Error::new(ErrorKind::ShortChecksum, "the input ends inside the trailer"))
            }
        }
        .map_err(|error| self.name_member(error))
    }

    fn reset(&mut self) {
        (self.field, self.place, self.whole_members) = (Field::new(), Place::Header, 0);
    }
}
