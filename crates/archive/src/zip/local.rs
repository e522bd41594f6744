//! From a local header to an entry's decoded bytes.

use super::LOCAL;
use crate::source::{Raw, Source, next_array};
use crate::{Entry, Error, Method, checked::Checked, fields::Fields, method::Setup, unsupported};
use std::io::{self, Read};
use std::ops::Range;

const HEADER_BYTES: usize = 30;

/// Where an entry lies.
pub(crate) struct Block {
    /// From its local header to the next one, or to the directory.
    pub(super) room: Range<u64>,
    pub(super) packed_bytes: u64,
    pub(super) flags: u16,
    /// The central header's name, if the entry's is not those very bytes.
    pub(super) raw_name: Option<Box<[u8]>>,
}

impl Block {
    pub(crate) fn decode<'a>(
        &self,
        source: &'a dyn Source,
        entry: &Entry,
        max_memory_bytes: u64,
    ) -> io::Result<Checked<Raw<'a>>> {
        if entry.is_encrypted {
            return Err(unsupported("it is encrypted").into());
        }
        let mut stream = source.buffered(self.room.clone());
        self.pass_header(&mut stream, self.raw_name.as_deref().unwrap_or(entry.name.as_bytes()))?;
        let mut packed = stream.take(self.packed_bytes);

        // Some writers name a method for an empty file, and write no stream.
        let method = if self.packed_bytes == 0 { Method::Store } else { entry.method };
        let mut properties = [self.flags as u8, 0, 0, 0, 0];
        if method == Method::Lzma {
            let [_major, _minor, 5, 0] = next_array(&mut packed)? else {
                return Err(Error::corrupt("its LZMA properties are not five bytes").into());
            };
            properties = next_array(&mut packed)?;
        }
        let setup = Setup { properties: &properties, raw_bytes: entry.raw_bytes, max_memory_bytes };
        Ok(Checked::new(method.decode(Box::new(packed), setup)?, entry.raw_bytes, None))
    }

    fn pass_header(&self, stream: &mut impl Read, name: &[u8]) -> io::Result<()> {
        let fits = |header_bytes: usize| {
            let end = self
                .room
                .start
                .saturating_add(header_bytes as u64)
                .saturating_add(self.packed_bytes);
            let overlap = || Error::corrupt("it overlaps another entry, or the central directory");
            (end <= self.room.end).then_some(()).ok_or_else(overlap)
        };
        fits(HEADER_BYTES)?;
        let mut header = [0; HEADER_BYTES];
        stream.read_exact(&mut header)?;
        if !header.starts_with(&LOCAL) {
            return Err(Error::corrupt("its local header is missing").at(self.room.start).into());
        }
        let mut lengths = Fields(&header[26..]);
        let (name_bytes, extra_bytes) = (usize::from(lengths.u16()?), usize::from(lengths.u16()?));
        fits(HEADER_BYTES + name_bytes + extra_bytes)?;
        let mut rest = vec![0; name_bytes + extra_bytes];
        stream.read_exact(&mut rest)?;

        // Some writers turn backslashes round in one of the two names only.
        let turned = |&byte: &u8| if byte == b'\\' { b'/' } else { byte };
        if !rest[..name_bytes].iter().map(turned).eq(name.iter().map(turned)) {
            return Err(Error::corrupt("its local header has another name")
                .at(self.room.start)
                .into());
        }
        Ok(())
    }
}
