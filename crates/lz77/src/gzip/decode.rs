//! Reads the members of a gzip file, and what lies between them.

use super::parse::HeaderReader;
use super::{Header, MAGIC};
use crate::inflate::Member;
use crate::symbols::Dialect;
use bitio::{Coder, Error, Input, Output, Status, Then};
use core::fmt;

/// Reads a gzip file: every member, each checked against its CRC-32 and size.
///
/// Zeros after a member are skipped. The stream ends with the input, or at other bytes that do not
/// start a member. Those are left unread, except for a first `1f`, since it takes the next byte to
/// tell that from a member. They may be a member with a damaged start, so either ask for
/// [`trailing_offset`](Self::trailing_offset) at the end, or make the decoder
/// [`strict`](Self::strict).
///
/// ```
/// use lz77::{Coder, gzip};
/// let member = gzip::compress(b"data");
/// let file = [&member[..], b"and more"].concat();
/// let mut reader = gzip::Decoder::new().reader(&file[..]);
/// assert_eq!(std::io::read_to_string(&mut reader)?, "data");
/// assert_eq!(reader.coder().trailing_offset(), Some(member.len() as u64));
/// assert!(gzip::Decoder::new().strict().code_to_vec(&file).is_err());
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone)]
pub struct Decoder {
    member: Member<HeaderReader>,
    extent: Extent,
    place: Place,
    /// Where in the input the current member starts, plus the zeros skipped after it.
    start: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Extent {
    AllMembers,
    /// All members, and nothing but zeros may follow them.
    AllInput,
    OneMember,
}

#[derive(Clone, Copy)]
enum Place {
    InMember,
    AfterMember,
    InMagic,
    End,
    /// At bytes that start no member.
    Trailing,
}

impl Decoder {
    /// A decoder of all members, as `gzip -d` is.
    pub fn new() -> Self {
        let member = Member::new(HeaderReader::default(), Dialect::DEFLATE);
        Self { member, extent: Extent::AllMembers, place: Place::InMember, start: 0 }
    }

    /// A decoder that stops just past the first member: to see each member's header, or to read
    /// one from a connection that stays open.
    pub fn single_member() -> Self {
        Self { extent: Extent::OneMember, ..Self::new() }
    }

    /// Makes bytes after a member that are neither zeros nor another member a `Corrupt` error,
    /// which comes after the data before them. It does not change a
    /// [`single_member`](Self::single_member) decoder, which never looks at them.
    #[must_use]
    pub fn strict(mut self) -> Self {
        if self.extent == Extent::AllMembers {
            self.extent = Extent::AllInput;
        }
        self
    }

    /// Passes over each member's CRC-32 and size unchecked, which saves computing them.
    #[must_use]
    pub fn without_checksum(mut self) -> Self {
        self.member.rules.skips_checksum = true;
        self
    }

    /// Where in the input the bytes start that are no member, if the stream has ended at some.
    pub fn trailing_offset(&self) -> Option<u64> {
        matches!(self.place, Place::Trailing).then(|| self.start + self.member.read_bytes())
    }

    /// The header of the latest member, once all of that header has been read. A step with no
    /// room for output reads the header of the first member that holds data.
    pub fn header(&self) -> Option<&Header> {
        let reader = &self.member.header;
        reader.is_whole.then_some(&reader.header)
    }

    /// Starts the next member, whose first byte has been read.
    fn start_member(&mut self) -> Result<Status, Error> {
        self.start += self.member.read_bytes();
        self.place = Place::InMember;
        self.member.reset();
        self.member.step(&mut Input::new(&MAGIC[..1]), &mut Output::new(&mut []), Then::More)
    }
}

bitio::impl_default!(Decoder);

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("header", &self.header()).finish_non_exhaustive()
    }
}

impl Coder for Decoder {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        loop {
            match (self.place, input.rest().first()) {
                (Place::Trailing, _) if self.extent == Extent::AllInput => {
                    let reason = "the bytes after a gzip member do not start another";
                    return Err(Error::corrupt(reason).at(self.start + self.member.read_bytes()));
                }
                (Place::End | Place::Trailing, _) => return Ok(Status::Done),
                (Place::InMember, _) => {
                    let result = self.member.step(input, output, then);
                    match result.map_err(|error| error.within(self.start))? {
                        Status::Done if self.extent != Extent::OneMember => {
                            self.place = Place::AfterMember;
                        }
                        status => return Ok(status),
                    }
                }
                (_, None) if then != Then::Finish => return Ok(Status::NeedInput),
                (Place::AfterMember, Some(0)) => {
                    let zeros = input.rest().iter().take_while(|&&byte| byte == 0).count();
                    input.advance(zeros);
                    self.start += zeros as u64;
                }
                (Place::AfterMember, Some(&byte)) if byte == MAGIC[0] => {
                    input.advance(1);
                    self.place = Place::InMagic;
                }
                (Place::InMagic, next) if next.is_none_or(|&byte| byte == MAGIC[1]) => {
                    self.start_member()?;
                }
                (_, None) => self.place = Place::End,
                (_, Some(_)) => self.place = Place::Trailing,
            }
        }
    }

    fn reset(&mut self) {
        self.member.reset();
        (self.place, self.start) = (Place::InMember, 0);
    }

    fn has_checksum(&self) -> bool {
        self.member.has_checksum()
    }
}
