//! Decoding a chunk's literals, and putting them in their places.

use super::copies::{self, Unpacked, literal_runs};
use super::layout::{Header, Method, Record};
use super::method::{self, Kept};
use super::pack::filter_run;
use bitio::filter::Filter;
use bitio::{Coder, Error, memory};

/// A thread's decoder.
#[derive(Debug, Default)]
pub(crate) struct Unpacker(Kept);

impl Unpacker {
    /// The most that it and its buffers hold for `record`'s chunk.
    pub(crate) fn memory_bytes(record: &Record) -> u64 {
        let Record { recipe, raw_bytes, body_bytes, .. } = *record;
        let buffers = u64::from(!recipe.is_plain()) + 2 * u64::from(recipe.has_copies);
        body_bytes as u64
            + buffers * raw_bytes as u64
            + method::decoder_memory_bytes(recipe.method, raw_bytes)
    }

    /// Checks and decodes `body`. A chunk that has no copies is then whole, and checked too.
    pub(crate) fn unpack(
        &mut self,
        header: Header,
        record: &Record,
        mut body: &[u8],
        unpacked: &mut Unpacked,
        code: impl FnOnce(&mut dyn Coder, &[u8], &mut [u8]) -> Result<Option<usize>, Error>,
    ) -> Result<(), Error> {
        let (recipe, Unpacked { copies, raw }) = (record.recipe, unpacked);
        copies.clear();
        if crc32fast::hash(body) != record.body_crc {
            return Err(Error::corrupt("its data is damaged"));
        }
        if recipe.is_plain() {
            return Ok(());
        }
        if recipe.has_copies {
            copies::read(header, record, &mut body, copies)?;
        }

        // The literals go at the end, so that moving each run to its place overwrites none to come.
        let raw = memory::scratch(raw, record.raw_bytes)?;
        let mut next: usize = copies.iter().map(|copy| copy.length).sum();
        let literals = &mut raw[next..];
        let size = match recipe.method {
            Method::Stored => (body.len() == literals.len()).then(|| {
                literals.copy_from_slice(body);
                body.len()
            }),
            method => {
                let make = |span_bytes| method::decoder(method, span_bytes);
                code(self.0.get(method, record.raw_bytes, make)?, body, literals)?
            }
        };
        if size != Some(literals.len()) {
            return Err(Error::corrupt("its stream and its record disagree on the size"));
        }
        for run in literal_runs(copies, raw.len()) {
            if next != run.start {
                raw.copy_within(next..next + run.len(), run.start);
            }
            next += run.len();
            filter_run(recipe.filter, run.start, &mut raw[run], Filter::decode);
        }
        if recipe.has_copies { Ok(()) } else { copies::check(record, raw) }
    }
}
