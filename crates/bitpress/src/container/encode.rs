//! Writing a container.

use super::chunk::Progress;
use super::layout::{self, Chain, Chunk, MAX_CHUNK_BYTES, RECORD_BYTES, Record};
use super::{Options, Summary};
use crate::auto::{self, Packed, Packer, Plan, Planner, levels::Level};
use crate::catalog::{BoxCoder, Spec};
use crate::parallel::cut::{Cuts, Cutter, Piece};
use crate::parallel::{buffer::Buffer, made, pipeline};
use bitio::{Error, ErrorKind};
use std::io::{self, Read, Write};

/// Compresses all of `source` to `sink` as one `.bp` file. Any bytes will do: a chunk that the
/// codec cannot take or cannot shrink is stored.
pub fn compress(
    spec: &Spec,
    source: impl Read + Send,
    mut sink: impl Write + Send,
    options: &Options,
) -> io::Result<Summary> {
    if spec.dictionary().is_some() {
        return Err(Error::bad_option("a .bp file cannot record a dictionary").into());
    }
    if let Some(level) = spec.auto_level() {
        return compress_auto(level, source, sink, options);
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

    let mut cutter = Cutter::new(source, options.cuts, 0);
    let read = |job: &mut Job| {
        Ok(cutter.next(&mut job.piece, chunk_bytes)? && !job.piece.raw().is_empty())
    };
    let code = |encoder: &mut Option<BoxCoder>, job: &mut Job| {
        Ok(job.pack(made(encoder, || spec.encoder())?, options)?)
    };
    let write = |job: &mut Job| {
        sink.write_all(&Record::Chunk(job.chunk).to_bytes(&mut chain))?;
        sink.write_all(job.body())?;
        if let (None, Some(error)) = (&summary.refusal, &job.refusal) {
            summary.refusal = Some(error.clone().within(summary.raw_bytes));
        }
        summary.count(&job.chunk);
        summary.packed_bytes += (RECORD_BYTES + job.chunk.body_bytes) as u64;
        Ok(())
    };
    pipeline::run(options.threads().into(), Some(encoder), read, code, write)?;

    sink.write_all(&Record::End { total_bytes: summary.raw_bytes }.to_bytes(&mut chain))?;
    Ok(summary)
}

fn compress_auto(
    level: Level,
    source: impl Read + Send,
    mut sink: impl Write + Send,
    options: &Options,
) -> io::Result<Summary> {
    let level = if options.cuts == Cuts::Content { level.self_contained() } else { level };
    let given_bytes =
        options.chunk_bytes.map(|bytes| bytes.get().min(auto::layout::MAX_CHUNK_BYTES));
    let (mut cutter, mut planner) = (Cutter::new(source, options.cuts, 0), Planner::new(level));
    let (mut chain, mut record) = (auto::layout::Chain::new(level.header()), Vec::new());
    let mut summary = Summary { codecs: [level.header().to_string()].into(), ..Summary::default() };

    let read = |(piece, plan, _): &mut (Piece, Plan, Packed)| {
        let resize = |look: &[u8]| given_bytes.unwrap_or_else(|| planner.chunk_bytes(look));
        let is_there =
            cutter.next_sized(piece, given_bytes.unwrap_or(level.look_bytes()), resize)?;
        if is_there {
            planner.plan(piece.raw(), piece.offset, piece.is_last, plan)?;
        }
        Ok(is_there)
    };
    let code = |packer: &mut Packer, (piece, plan, packed): &mut (Piece, Plan, Packed)| {
        let mut progress = Progress::new(options, piece.raw().len());
        Ok(packer.pack(level, piece.raw(), plan, packed, |coder, raw, room| {
            progress.code(coder, raw, room)
        })?)
    };
    let write = |(piece, _, packed): &mut (Piece, Plan, Packed)| {
        chain.write(&packed.record, &mut record);
        for part in [&record, packed.body(piece.raw())] {
            sink.write_all(part)?;
            summary.packed_bytes += part.len() as u64;
        }
        summary.count_auto(&packed.record);
        Ok(())
    };
    pipeline::run(options.threads().into(), Packer::default(), read, code, write)?;
    Ok(summary)
}

#[derive(Default)]
struct Job {
    chunk: Chunk,
    piece: Piece,
    packed: Buffer,
    refusal: Option<Error>,
}

impl Job {
    fn pack(&mut self, encoder: &mut BoxCoder, options: &Options) -> Result<(), Error> {
        let raw = self.piece.raw();
        self.chunk.raw_bytes = raw.len();
        // The margin lets a block codec work in place rather than through a copy.
        let room = self.packed.room(raw.len() + raw.len() / 8 + 4096)?;
        let result = Progress::new(options, raw.len()).code(encoder, raw, room);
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
        if self.chunk.is_stored() {
            self.piece.raw()
        } else {
            self.packed.first(self.chunk.body_bytes)
        }
    }
}
