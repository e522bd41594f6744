//! Reads LZMA2's chunks.

use super::{END, Reset, STORED, STORED_FIRST};
use crate::Properties;
use crate::decode::{
    End, Engine, Field, Progress, Pump, Source, Supply, Window, with_max_memory_bytes,
};
use alloc::format;
use bitio::{Error, Input};

bitio::wrap_coder! {
    /// Reads one bare LZMA2 stream, and stops just past it.
    #[derive(Clone)]
    pub struct Decoder(Pump<Chunks>);
}

impl Decoder {
    /// A decoder of a stream whose matches reach at most `dictionary_bytes` back. See
    /// [`dictionary_bytes`](super::dictionary_bytes) for the byte that containers record.
    pub fn new(dictionary_bytes: u32) -> Self {
        Self(Pump::new(Chunks::new(dictionary_bytes)))
    }
}

with_max_memory_bytes!();

#[derive(Clone)]
pub(crate) struct Chunks {
    engine: Engine,
    pub dictionary_bytes: u32,
    properties: Properties,
    /// The least that the next LZMA chunk must reset.
    due: Reset,
    header: Field<6>,
    place: Place,
}

/// A chunk's place holds how much of its input is left.
#[derive(Clone, Copy)]
enum Place {
    Header,
    Stored(usize),
    Packed(usize),
}

impl Chunks {
    pub(crate) fn new(dictionary_bytes: u32) -> Self {
        Self {
            engine: Engine::new(),
            dictionary_bytes,
            properties: Properties::DEFAULT,
            due: Reset::Dictionary,
            header: Field::new(),
            place: Place::Header,
        }
    }

    fn read_header(&mut self, input: &mut Input<'_>) -> Result<Progress, Error> {
        if !self.header.fill(input, 1) {
            return Ok(Progress::Starved);
        }
        let control = self.header.bytes()[0];
        let header_bytes = match control {
            END => return Ok(Progress::Ended),
            STORED_FIRST | STORED => 3,
            0x80..0xc0 => 5,
            0xc0.. => 6,
            _ => return Err(Error::corrupt(format!("no LZMA2 chunk starts with {control:#04x}"))),
        };
        let Some(header) = self.header.take_slice(input, header_bytes) else {
            return Ok(Progress::Starved);
        };
        let size_at = |at: usize| usize::from(u16::from_be_bytes([header[at], header[at + 1]])) + 1;
        if control == STORED_FIRST || control >= Reset::Dictionary as u8 {
            self.engine.window.start(self.dictionary_bytes);
            self.due = Reset::Properties;
        } else if self.due == Reset::Dictionary {
            return Err(Error::corrupt("the first LZMA2 chunk does not empty the dictionary"));
        }
        if control <= STORED {
            self.place = Place::Stored(size_at(1));
            return Ok(Progress::Going);
        }
        if let Some(&byte) = header.get(5) {
            self.properties = Properties::from_byte(byte)?;
            if !self.properties.fit_lzma2() {
                return Err(Error::corrupt("lc and lp add up to more than LZMA2's 4"));
            }
        } else if self.due == Reset::Properties {
            return Err(Error::corrupt("an LZMA2 chunk lacks the properties that it needs"));
        }
        if control >= Reset::Model as u8 {
            self.engine.reset_model(self.properties)?;
        }
        self.engine.start(End::Size((u64::from(control & 0x1f) << 16) + size_at(1) as u64));
        (self.place, self.due) = (Place::Packed(size_at(3)), Reset::Nothing);
        Ok(Progress::Going)
    }
}

impl Source for Chunks {
    const HAS_CHECKSUM: bool = false;

    fn advance(&mut self, input: &mut Input<'_>) -> Result<Progress, Error> {
        match self.place {
            Place::Header | Place::Stored(0) => {
                self.place = Place::Header;
                return self.read_header(input);
            }
            Place::Stored(_) if input.is_empty() => return Ok(Progress::Starved),
            Place::Stored(left_bytes) => {
                let count = self.engine.window.store(input.clone().take(left_bytes))?;
                input.advance(count);
                self.place = Place::Stored(left_bytes - count);
            }
            Place::Packed(left_bytes) => {
                let mut part = Input::new(input.clone().take(left_bytes));
                let is_whole = part.rest().len() == left_bytes;
                let progress = self
                    .engine
                    .decode(&mut part, if is_whole { Supply::Whole } else { Supply::Unknown });
                input.advance(part.position());
                self.place = match (progress?, left_bytes - part.position()) {
                    (Progress::Ended, 0) => Place::Header,
                    (Progress::Ended, _) | (Progress::Starved, 0) => {
                        return Err(Error::corrupt("an LZMA2 chunk's two sizes disagree"));
                    }
                    (progress, left_bytes) => {
                        self.place = Place::Packed(left_bytes);
                        return Ok(progress);
                    }
                };
            }
        }
        Ok(Progress::Going)
    }

    fn piece(&self) -> &[u8] {
        self.engine.window.piece()
    }

    fn window(&mut self) -> &mut Window {
        &mut self.engine.window
    }

    fn end_of_input(&self) -> Result<(), Error> {
        Err(Error::truncated("the input ends inside the LZMA2 data"))
    }

    fn reset(&mut self) {
        (self.due, self.header, self.place) = (Reset::Dictionary, Field::new(), Place::Header);
    }
}
