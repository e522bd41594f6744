//! The zlib header, written and read.

use crate::checksum::Checksum;
use crate::field::Field;
use crate::inflate::{ReadHeader, Start};
use crate::{Options, gzip};
use alloc::{boxed::Box, format, vec::Vec};
use bitio::{BitReader, Error, Input, Lsb};

const DEFLATE_METHOD: u8 = 8;
/// The window is 256 bytes, doubled as many times as the header says: at most this.
const MAX_WINDOW_CODE: u8 = 7;
pub(crate) const HAS_DICTIONARY: u8 = 0x20;
/// The first two bytes, high byte first, are a multiple of this.
const HEADER_DIVISOR: u16 = 31;

pub(super) fn to_bytes(options: &Options) -> Vec<u8> {
    let hint = match options.level.get() {
        0..=1 => 0,
        2..=5 => 1,
        6 => 2,
        _ => 3,
    };
    let has_dictionary = !options.dictionary.tail().is_empty();
    let flags = hint << 6 | if has_dictionary { HAS_DICTIONARY } else { 0 };
    let start = u16::from_be_bytes([(options.window_bits - 8) << 4 | DEFLATE_METHOD, flags]);
    let mut header = start.next_multiple_of(HEADER_DIVISOR).to_be_bytes().to_vec();
    if has_dictionary {
        header.extend(options.dictionary.id().to_be_bytes());
    }
    header
}

pub(crate) fn is_header(start @ [method, _]: [u8; 2]) -> bool {
    u16::from_be_bytes(start).is_multiple_of(HEADER_DIVISOR)
        && method & 15 == DEFLATE_METHOD
        && method >> 4 <= MAX_WINDOW_CODE
}

#[derive(Clone, Default)]
pub(super) struct HeaderReader {
    start: Field<2>,
    pub dictionary_id: Field<4>,
    pub is_lenient: bool,
    /// What is wrong with `start`, if that has been let pass.
    forgiven: Option<Error>,
    gzip: Option<Box<gzip::parse::HeaderReader>>,
}

impl HeaderReader {
    /// Reads on after a `start` that is not zlib's. The three are never confused: `1f` would start
    /// a block of the reserved type, and a zlib header a stored one with ones in its padding.
    fn read_other(&mut self, start: [u8; 2], input: &mut Input) -> Result<Option<Start>, Error> {
        if start != gzip::MAGIC {
            let carry = BitReader::new(&start, Lsb).starve(&mut Input::new(&start));
            return Ok(Some(Start { carry, ..Start::new(Checksum::None) }));
        }
        let gzip = self.gzip.get_or_insert_default();
        if self.forgiven.is_none() {
            gzip.reset();
            gzip.read(&mut Input::new(&start), 0)?;
        }
        gzip.read(input, 0)
    }
}

impl ReadHeader for HeaderReader {
    fn read(&mut self, input: &mut Input<'_>, given_id: u32) -> Result<Option<Start>, Error> {
        let Some(start @ [method, flags]) = self.start.fill(input) else { return Ok(None) };
        if !is_header(start) {
            let other = if start == gzip::MAGIC { "gzip" } else { "bare Deflate, perhaps" };
            let reason = format!("{method:02x} {flags:02x} is not a zlib header: this is {other}");
            if !self.is_lenient {
                return Err(Error::corrupt(reason));
            }
            let result = self.read_other(start, input);
            self.forgiven.get_or_insert_with(|| Error::corrupt(reason).at(0));
            return result;
        }
        let follows_dictionary = flags & HAS_DICTIONARY != 0;
        if follows_dictionary {
            let Some(id) = self.dictionary_id.fill(input) else { return Ok(None) };
            let id = u32::from_be_bytes(id);
            if id != given_id {
                let reason = format!("the stream needs the dictionary whose Adler-32 is {id:08x}");
                return Err(Error::bad_option(reason).at(start.len() as u64));
            }
        }
        Ok(Some(Start { follows_dictionary, ..Start::new(Checksum::adler()) }))
    }

    fn forgiven(&self) -> Option<&Error> {
        self.forgiven.as_ref()
    }

    fn reset(&mut self) {
        (self.start, self.dictionary_id, self.forgiven) = Default::default();
    }
}
