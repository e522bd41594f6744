//! Writing files from disk on many threads.
//!
//! Threads read and pack pieces, and the caller's thread writes them in order. The cuts depend on
//! the sizes of the files alone, so the bytes do not depend on the number of threads.
//!
//! A file of many pieces has to name its method before its data, on a stream that cannot go back.
//! So nothing is written until a piece has shrunk. The pieces before that one are then read again,
//! as Deflate's stored blocks. If none shrinks, the whole file is read again and stored. Memory
//! stays flat either way.

use super::compression::{Packer, Piece};
use super::records::{Record, Sums, changed};
use super::tree::{Item, Tree, about};
use super::{BUFFER_BYTES, Tally, Writer, ordered};
use crate::{Kind, Method, Work};
use bitio::Then;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};

/// Deflate's window.
const HISTORY_BYTES: u64 = 32 << 10;
/// Each thread may run this far ahead of the writer, and at least one piece.
const LEAD_BYTES: u64 = 16 << 20;

/// A file of many pieces, of which some have been taken.
#[derive(Default)]
struct Open<'a> {
    /// `None` until a piece has shrunk.
    record: Option<Record<'a>>,
    raw_bytes: u64,
    crc: crc32fast::Hasher,
}

impl Item {
    /// The piece at `offset`, read through `buffer`.
    fn pack(&self, offset: u64, packer: &mut Packer, buffer: &mut Vec<u8>) -> io::Result<Piece> {
        let (kind, piece_bytes) = (self.header.kind, packer.compression.piece_bytes());
        if kind != Kind::File {
            let target = (kind == Kind::Link)
                .then(|| self.path.read_link())
                .transpose()?
                .unwrap_or_default();
            return Ok(packer.pack_whole(target.as_os_str().as_encoded_bytes(), kind)?);
        }
        let mut file = File::open(&self.path)?;
        let history_bytes = offset.min(HISTORY_BYTES);
        if offset > 0 {
            file.seek(SeekFrom::Start(offset - history_bytes))?;
        }
        // One byte more shows whether the file ends here.
        let left_bytes = self.size_bytes - offset;
        buffer.clear();
        bitio::memory::reserve(buffer, (history_bytes + left_bytes.min(piece_bytes) + 1) as usize)?;
        file.take(history_bytes + piece_bytes + 1).read_to_end(buffer)?;
        if self.size_bytes <= piece_bytes && buffer.len() as u64 <= piece_bytes {
            return Ok(packer.pack_whole(buffer, kind)?);
        }
        if buffer.len() as u64 != history_bytes + left_bytes.min(piece_bytes + 1) {
            return Err(changed().into());
        }
        let (history, raw) = buffer.split_at(history_bytes as usize);
        let raw = &raw[..left_bytes.min(piece_bytes) as usize];
        let then = if left_bytes > piece_bytes { Then::Flush } else { Then::Finish };
        Ok(match packer.compression.is_cut() {
            true => packer.pack_piece(history, raw, then)?,
            false => packer.pack_whole(raw, kind)?,
        })
    }
}

/// Counts what is read as progress.
struct Watched<'a>(File, &'a Work);

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.advance(count as u64).map(|()| count)
    }
}

impl<W: Write> Writer<W> {
    /// Adds all of `tree`, storing each file that does not shrink.
    ///
    /// # Errors
    /// If a file cannot be read, or a large one changes size meanwhile. The error names it.
    pub fn add_tree(&mut self, tree: &Tree, work: &Work) -> io::Result<()> {
        let compression = self.packer.compression;
        let piece_bytes = compression.piece_bytes();
        let jobs = tree.items.iter().flat_map(|item| {
            let end = if compression.is_cut() { item.size_bytes.max(1) } else { 1 };
            (0..end).step_by(piece_bytes as usize).map(move |offset| (item, offset))
        });
        let threads = jobs.clone().take(work.threads()).count().max(1);
        let new_worker = || {
            let (mut packer, mut buffer) = (Packer::new(compression), Vec::new());
            move |(item, offset)| (item, Item::pack(item, offset, &mut packer, &mut buffer))
        };
        let mut open = Open::default();
        ordered::for_each(
            jobs,
            (threads, threads * (LEAD_BYTES / piece_bytes) as usize),
            new_worker,
            |(item, piece)| {
                let piece = piece.map_err(|error| about(&item.path, error))?;
                if item.size_bytes <= piece_bytes {
                    work.advance(piece.raw_bytes)?;
                    return self.add_whole(&item.header, piece);
                }
                let added = match compression.is_cut() {
                    true => work
                        .advance(piece.raw_bytes)
                        .and_then(|()| self.add_piece(item, piece, &mut open)),
                    false => self.add_uncut(item, &piece, work),
                };
                added.map_err(|error| about(&item.path, error))
            },
        )
    }

    fn add_piece<'a>(
        &mut self,
        item: &'a Item,
        piece: Piece,
        open: &mut Open<'a>,
    ) -> io::Result<()> {
        // Enough to pay for the block headers of all the rest, or else a clear gain.
        let enough_bytes = (item.size_bytes / 4096).min(piece.raw_bytes / 32).max(64);
        let has_shrunk = piece.packed.len() as u64 + enough_bytes <= piece.raw_bytes;
        if open.record.is_none() && piece.method == Method::Deflate && has_shrunk {
            let record = Record::streamed(&item.header, Method::Deflate, Some(item.size_bytes));
            open.record = Some(self.begin(record)?);
            self.write_stored_blocks(item, open)?;
        }
        if open.record.is_some() {
            self.sink.write_all(&piece.packed)?;
        }
        open.crc.combine(&piece.crc);
        open.raw_bytes += piece.raw_bytes;
        if open.raw_bytes < item.size_bytes {
            return Ok(());
        }
        match std::mem::take(open) {
            Open { record: Some(record), raw_bytes, crc } => {
                self.end(record, crc.finalize(), raw_bytes)
            }
            Open { record: None, raw_bytes, crc } => {
                self.add_stored(item, crc.finalize(), raw_bytes)
            }
        }
    }

    /// Writes the pieces that have been passed over.
    fn write_stored_blocks(&mut self, item: &Item, open: &Open<'_>) -> io::Result<()> {
        let (mut file, mut block) = (Tally::new(File::open(&item.path)?), Vec::new());
        while file.bytes < open.raw_bytes {
            let length = (open.raw_bytes - file.bytes).min(u16::MAX.into()) as u16;
            block.resize(length.into(), 0);
            file.read_exact(&mut block)?;
            self.sink
                .write_all(&[&[0][..], &length.to_le_bytes(), &(!length).to_le_bytes()].concat())?;
            self.sink.write_all(&block)?;
        }
        if file.crc.finalize() == open.crc.clone().finalize() {
            Ok(())
        } else {
            Err(changed().into())
        }
    }

    fn add_stored(&mut self, item: &Item, crc: u32, raw_bytes: u64) -> io::Result<()> {
        let sums = Sums { crc, raw_bytes, packed_bytes: raw_bytes };
        let record = self.begin(Record::sized(&item.header, Method::Store, sums))?;
        let mut file = Tally::new(File::open(&item.path)?.take(raw_bytes + 1));
        io::copy(&mut BufReader::with_capacity(BUFFER_BYTES, &mut file), &mut self.sink)?;
        self.end(record, file.crc.finalize(), file.bytes)
    }

    /// A large file in a method that is not cut. If its `start` has not shrunk, all of it is tried.
    fn add_uncut(&mut self, item: &Item, start: &Piece, work: &Work) -> io::Result<()> {
        if start.method == Method::Store {
            let (mut file, mut trial) =
                (Tally::new(File::open(&item.path)?), Tally::new(io::sink()));
            self.packer
                .pack_stream(&mut BufReader::with_capacity(BUFFER_BYTES, &mut file), &mut trial)?;
            if trial.bytes >= file.bytes {
                work.advance(file.bytes)?;
                return self.add_stored(item, file.crc.finalize(), file.bytes);
            }
        }
        self.add_stream(
            &item.header,
            &mut Watched(File::open(&item.path)?, work),
            Some(item.size_bytes),
        )
    }
}
