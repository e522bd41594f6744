//! Writing a container.

use super::buffer::Buffer;
use super::layout::{self, Chain, Chunk, MAX_CHUNK_BYTES, RECORD_BYTES, Record};
use super::{Options, Summary, chunk, pipeline};
use crate::catalog::{BoxCoder, Spec};
use bitio::{Error, ErrorKind};
use std::io::{self, Read, Write};

/// Compresses all of `source` to `sink` as one `.bp` file. Any bytes will do: a chunk that the
/// codec cannot take or cannot shrink is stored.
pub fn compress(
    spec: &Spec,
    mut source: impl Read + Send,
    mut sink: impl Write + Send,
    options: &Options,
) -> io::Result<Summary> {
    if spec.dictionary().is_some() {
        return Err(Error::bad_option("a .bp file cannot record a dictionary").into());
    }
    // Built first, so that nothing is written if it refuses its options.
    let encoder = spec.encoder()?;
    let chunk_bytes = options.chunk_bytes.map_or_else(|| spec.chunk_bytes(), usize::from);
    let chunk_bytes = chunk_bytes.clamp(1, MAX_CHUNK_BYTES);

    let mut chain = Chain::default();
    let header = layout::header(spec, &mut chain)?;
    sink.write_all(&header)?;
    let mut summary = Summary {
        packed_bytes: (header.len() + RECORD_BYTES) as u64,
        codecs: [spec.to_string()].into(),
        ..Summary::default()
    };

    let mut source_ended = false;
    let read = |job: &mut Job| {
        if source_ended {
            return Ok(false);
        }
        job.chunk.raw_bytes = job.raw.read(&mut source, chunk_bytes)?;
        source_ended = job.chunk.raw_bytes < chunk_bytes;
        Ok(job.chunk.raw_bytes > 0)
    };
    let code = |encoder: &mut Option<BoxCoder>, job: &mut Job| {
        let encoder = match encoder {
            Some(encoder) => encoder,
            None => encoder.insert(spec.encoder()?),
        };
        Ok(job.pack(encoder, options)?)
    };
    let write = |job: &Job| {
        sink.write_all(&Record::Chunk(job.chunk).to_bytes(&mut chain))?;
        sink.write_all(job.body())?;
        if let (None, Some(error)) = (&summary.refusal, &job.refusal) {
            summary.refusal = Some(error.clone().within(summary.raw_bytes));
        }
        summary.count(&job.chunk);
        summary.packed_bytes += (RECORD_BYTES + job.chunk.body_bytes) as u64;
        Ok(())
    };
    pipeline::run(options.threads(), Some(encoder), read, code, write)?;

    sink.write_all(&Record::End { total_bytes: summary.raw_bytes }.to_bytes(&mut chain))?;
    Ok(summary)
}

#[derive(Default)]
struct Job {
    chunk: Chunk,
    raw: Buffer,
    packed: Buffer,
    refusal: Option<Error>,
}

impl Job {
    fn pack(&mut self, encoder: &mut BoxCoder, options: &Options) -> Result<(), Error> {
        let raw = self.raw.first(self.chunk.raw_bytes);
        // The margin lets a block codec work in place rather than through a copy.
        let room = self.packed.room(raw.len() + raw.len() / 8 + 4096)?;
        let result = chunk::code(encoder, raw, room, options);
        self.refusal = result.as_ref().err().cloned();
        self.chunk.body_bytes = match result {
            Ok(Some(packed_bytes)) => packed_bytes.min(raw.len()),
            Err(error) if error.kind() != ErrorKind::Unencodable => return Err(error),
            Ok(None) | Err(_) => raw.len(),
        };
        self.chunk.raw_crc = crc32fast::hash(raw);
        self.chunk.body_crc = match self.chunk.is_stored() {
            true => self.chunk.raw_crc,
            false => crc32fast::hash(self.body()),
        };
        Ok(())
    }

    fn body(&self) -> &[u8] {
        let buffer = if self.chunk.is_stored() { &self.raw } else { &self.packed };
        buffer.first(self.chunk.body_bytes)
    }
}
