//! Reading a container.

use super::buffer::Buffer;
use super::layout::Chunk;
use super::scan::{Found, Scanner};
use super::{Options, Summary, chunk, pipeline};
use crate::catalog::{BoxCoder, Spec};
use bitio::{Error, ErrorKind};
use std::io::{self, Read, Write};
use std::sync::Arc;

/// Decompresses all of `source`, which is one `.bp` file or several joined, to `sink`.
///
/// Only verified chunks are written. After an error, `sink` has every chunk before the bad one.
pub fn decompress(
    source: impl Read + Send,
    mut sink: impl Write + Send,
    options: &Options,
) -> io::Result<Summary> {
    let limit_bytes = options.limit_bytes.unwrap_or(u64::MAX);
    let mut scanner = Scanner::new(source);
    let read = |job: &mut Job| {
        job.found = scanner.next(&mut job.body)?;
        if scanner.summary.raw_bytes > limit_bytes {
            let reason = format!("the output is larger than {limit_bytes} bytes");
            return Err(Error::limit(reason).into());
        }
        Ok(job.found.is_some())
    };
    let code = |decoder: &mut Decoder, Job { found, body, raw }: &mut Job| match found {
        Some(found) => {
            Ok(decoder.unpack(found, body, raw, options).map_err(|e| found.place.name(e))?)
        }
        None => Ok(()),
    };
    let write = |job: &Job| {
        let Some(Found { chunk, .. }) = &job.found else { return Ok(()) };
        let buffer = if chunk.is_stored() { &job.body } else { &job.raw };
        sink.write_all(buffer.first(chunk.raw_bytes))
    };
    pipeline::run(options.threads(), Decoder::default(), read, code, write)?;
    Ok(scanner.summary)
}

/// Reads all of `source` and checks its stored bytes, but runs no codec.
pub fn inspect(source: impl Read) -> io::Result<Summary> {
    let (mut scanner, mut body) = (Scanner::new(source), Buffer::default());
    while let Some(Found { chunk, place, .. }) = scanner.next(&mut body)? {
        checked_body(&chunk, &body).map_err(|error| place.name(error))?;
    }
    Ok(scanner.summary)
}

#[derive(Default)]
struct Job {
    found: Option<Found>,
    body: Buffer,
    raw: Buffer,
}

/// A thread's decoder, kept for as long as the codec stays the same.
#[derive(Default)]
struct Decoder(Option<(Arc<Spec>, BoxCoder)>);

impl Decoder {
    fn unpack(
        &mut self,
        found: &Found,
        body: &Buffer,
        raw: &mut Buffer,
        options: &Options,
    ) -> Result<(), Error> {
        let Found { spec, chunk, .. } = found;
        let body = checked_body(chunk, body)?;
        let mut raw_crc = chunk.body_crc;
        if chunk.is_stored() {
            options.advance(body.len());
        } else {
            let max_memory_bytes = options.max_memory_bytes.unwrap_or(u64::MAX);
            let build = || Spec::clone(spec).with_max_memory_bytes(max_memory_bytes).decoder();
            self.0.take_if(|(known, _)| known != spec);
            let (_, decoder) = match &mut self.0 {
                Some(kept) => kept,
                none => none.insert((Arc::clone(spec), build()?)),
            };
            let raw = raw.room(chunk.raw_bytes)?;
            let size = chunk::code(decoder, body, raw, options).map_err(|error| {
                // A limit that is not the caller's is the header's.
                match error.needed_memory_bytes().filter(|&bytes| bytes <= max_memory_bytes) {
                    Some(bytes) => Error::corrupt(format!(
                        "its stream asks for {bytes} bytes of memory, and the header says {}",
                        spec.to_explicit_string()
                    )),
                    None => error,
                }
            })?;
            if size != Some(chunk.raw_bytes) {
                return Err(Error::corrupt("its stream and its record disagree on the size"));
            }
            raw_crc = crc32fast::hash(raw);
        }
        match raw_crc == chunk.raw_crc {
            true => Ok(()),
            false => Err(Error::new(ErrorKind::BadChecksum, "it decodes to the wrong bytes")),
        }
    }
}

fn checked_body<'a>(chunk: &Chunk, body: &'a Buffer) -> Result<&'a [u8], Error> {
    let body = body.first(chunk.body_bytes);
    match crc32fast::hash(body) == chunk.body_crc {
        true => Ok(body),
        false => Err(Error::corrupt("its data is damaged")),
    }
}
