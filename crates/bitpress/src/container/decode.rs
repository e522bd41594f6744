//! Reading a container.

use super::chunk::Progress;
use super::scan::{Coding, Found, Scanner};
use super::{Options, Summary, layout::Chunk};
use crate::auto::{Expander, Unpacked, Unpacker};
use crate::catalog::{BoxCoder, Spec};
use crate::parallel::pipeline::{self, Threads};
use crate::parallel::{buffer::Buffer, made};
use bitio::{Error, ErrorKind, memory};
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
    let (mut scanner, mut expander) = (Scanner::new(source), Expander::default());
    let mut next = scanner.next()?;
    // Under a memory limit, a chunk that needs more than those before it may leave room for fewer
    // threads. They all end, and free what they hold, before it is read.
    while let Some(first) = &next {
        let (shared_bytes, own_bytes) = first.check_memory(options)?;
        let threads = Threads::within(options, shared_bytes, own_bytes).expect("one fits");
        let fits = |found: &Found| {
            let (shared_bytes, needed_bytes) = found.memory_bytes();
            threads.fit(options, shared_bytes, needed_bytes.max(own_bytes))
        };
        let read = |job: &mut Job| {
            if next.is_none() {
                next = scanner.next()?;
            }
            job.found = next.take_if(|found| fits(found));
            let Some(found) = &job.found else { return Ok(false) };
            options.check_limit(scanner.summary.raw_bytes)?;
            scanner.body(found, &mut job.body).map(|()| true)
        };
        let code = |decoder: &mut Decoder, job: &mut Job| Ok(decoder.unpack(job, options)?);
        let write = |job: &mut Job| sink.write_all(job.finish(&mut expander)?);
        pipeline::run(threads, Decoder::default(), read, code, write)?;
    }
    Ok(scanner.into_summary())
}

/// Reads all of `source` and checks its stored bytes, but runs no codec.
pub fn inspect(source: impl Read) -> io::Result<Summary> {
    let (mut scanner, mut body) = (Scanner::new(source), Buffer::default());
    while let Some(found) = scanner.next()? {
        scanner.body(&found, &mut body)?;
        checked_body(&found.chunk, &body).map_err(|error| found.place.name(error))?;
    }
    Ok(scanner.into_summary())
}

impl Found {
    /// The most that decoding it takes: once, and on each thread.
    fn memory_bytes(&self) -> (u64, u64) {
        const BUFFERS_BYTES: u64 = 256 << 10;
        let Chunk { raw_bytes, body_bytes, .. } = self.chunk;
        let (shared_bytes, own_bytes) = match &self.coding {
            Coding::Named(_) if self.chunk.is_stored() => (0, body_bytes as u64),
            Coding::Named(spec) => {
                (0, (raw_bytes + body_bytes) as u64 + spec.memory_bytes(raw_bytes))
            }
            Coding::Auto(header, record) => {
                (Expander::memory_bytes(*header, record), Unpacker::memory_bytes(record))
            }
        };
        (shared_bytes, own_bytes + BUFFERS_BYTES)
    }

    pub(super) fn check_memory(&self, options: &Options) -> Result<(u64, u64), Error> {
        let (shared_bytes, own_bytes) = self.memory_bytes();
        let fits = memory::check("it", shared_bytes + own_bytes, options.max_memory_bytes());
        fits.map(|()| (shared_bytes, own_bytes)).map_err(|error| self.place.name(error))
    }
}

#[derive(Default)]
pub(super) struct Job {
    pub(super) found: Option<Found>,
    pub(super) body: Buffer,
    raw: Buffer,
    pub(super) unpacked: Unpacked,
}

impl Job {
    /// The chunk's content. Chunks must come in order.
    pub(super) fn finish(&mut self, expander: &mut Expander) -> Result<&[u8], Error> {
        let Found { coding, chunk, place } = self.found.as_ref().expect("a job has a chunk");
        let body = self.body.first(chunk.body_bytes);
        match coding {
            Coding::Named(_) if chunk.is_stored() => Ok(body),
            Coding::Named(_) => Ok(self.raw.first(chunk.raw_bytes)),
            Coding::Auto(header, record) => {
                if record.offset == 0 {
                    expander.start(*header);
                }
                expander.expand(record, body, &mut self.unpacked).map_err(|error| place.name(error))
            }
        }
    }
}

/// A thread's decoder, kept for as long as the codec stays the same.
#[derive(Default)]
pub(super) struct Decoder {
    named: Option<(Arc<Spec>, BoxCoder)>,
    auto: Unpacker,
}

impl Decoder {
    pub(super) fn unpack(&mut self, job: &mut Job, options: &Options) -> Result<(), Error> {
        let Found { coding, chunk, place } = job.found.as_ref().expect("a job has a chunk");
        let mut progress = Progress::new(options, chunk.body_bytes);
        let result = match coding {
            Coding::Named(spec) => {
                (self.auto, job.unpacked) = Default::default();
                let limit_bytes = options.max_memory_bytes();
                self.unpack_named(spec, limit_bytes, chunk, &job.body, &mut job.raw, &mut progress)
            }
            Coding::Auto(header, record) => {
                (self.named, job.raw) = Default::default();
                let body = job.body.first(chunk.body_bytes);
                self.auto.unpack(*header, record, body, &mut job.unpacked, |coder, body, room| {
                    progress.code(coder, body, room)
                })
            }
        };
        // A limit that is not the caller's is the file's own.
        result.map_err(|error| {
            match error.needed_memory_bytes() {
            Some(bytes) if bytes <= options.max_memory_bytes() => place.name(Error::corrupt(format!(
                "its stream asks for {bytes} bytes of memory, which is more than its header allows"
            ))),
            _ => place.name(error),
        }
        })
    }

    fn unpack_named(
        &mut self,
        spec: &Arc<Spec>,
        max_memory_bytes: u64,
        chunk: &Chunk,
        body: &Buffer,
        raw: &mut Buffer,
        progress: &mut Progress<'_>,
    ) -> Result<(), Error> {
        let body = checked_body(chunk, body)?;
        let mut raw_crc = chunk.body_crc;
        if !chunk.is_stored() {
            self.named.take_if(|(known, _)| known != spec);
            let (_, decoder) = made(&mut self.named, || {
                let limited = Spec::clone(spec).with_max_memory_bytes(max_memory_bytes);
                Ok((Arc::clone(spec), limited.decoder()?))
            })?;
            let raw = raw.room(chunk.raw_bytes)?;
            if progress.code(decoder, body, raw)? != Some(chunk.raw_bytes) {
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
