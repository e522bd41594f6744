//! Writing ZIP, to a stream that need not seek.

mod compression;
#[cfg(feature = "fs")]
mod ordered;
#[cfg(feature = "fs")]
mod pieces;
mod records;
#[cfg(feature = "fs")]
mod tree;

pub use compression::Compression;
pub use records::Header;
#[cfg(feature = "fs")]
pub use tree::Tree;

use crate::{Error, Kind, Method};
use compression::{Packer, Piece};
use records::{Record, Sums};
use std::fmt;
use std::io::{self, BufReader, BufWriter, Read, Write};

const BUFFER_BYTES: usize = 128 << 10;

/// Counts the bytes that pass, and takes the CRC of those that are read.
struct Tally<T> {
    inner: T,
    bytes: u64,
    crc: crc32fast::Hasher,
}

impl<T> Tally<T> {
    fn new(inner: T) -> Self {
        Self { inner, bytes: 0, crc: crc32fast::Hasher::new() }
    }
}

impl<R: Read> Read for Tally<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.crc.update(&buffer[..count]);
        self.bytes += count as u64;
        Ok(count)
    }
}

impl<W: Write> Write for Tally<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.inner.write(bytes).inspect(|&count| self.bytes += count as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

/// Writes a ZIP archive. The same calls always give the same bytes.
///
/// The archive is whole only after [`finish`](Self::finish). If an entry fails part way, every
/// later call fails too.
pub struct Writer<W: Write> {
    sink: Tally<BufWriter<W>>,
    packer: Packer,
    /// The central headers so far.
    directory: Vec<u8>,
    entries: u64,
    is_inside_entry: bool,
}

impl<W: Write> Writer<W> {
    /// `sink` needs no buffer.
    pub fn new(sink: W, compression: Compression) -> Self {
        let sink = Tally::new(BufWriter::with_capacity(BUFFER_BYTES, sink));
        let packer = Packer::new(compression);
        Self { sink, packer, directory: Vec::new(), entries: 0, is_inside_entry: false }
    }

    /// Sets the compression of the entries that follow.
    pub fn set_compression(&mut self, compression: Compression) {
        self.packer = Packer::new(compression);
    }

    /// Adds an entry on this thread. The content of a link is its target, and a folder has none.
    ///
    /// Content of up to 512 KiB (16 MiB, if the method is not Deflate) is stored if it does not
    /// shrink. More is compressed as it is read,
    /// with its sizes after it.
    pub fn add(&mut self, header: &Header, mut content: impl Read) -> io::Result<()> {
        let (mut start, max_bytes) = (Vec::new(), self.packer.compression.piece_bytes());
        content.by_ref().take(max_bytes + 1).read_to_end(&mut start)?;
        if header.kind == Kind::Folder && !start.is_empty() {
            return Err(Error::bad_option("a folder cannot have content").into());
        }
        if start.len() as u64 > max_bytes {
            return self.add_stream(header, &mut start.chain(content), None);
        }
        let piece = self.packer.pack_whole(&start, header.kind)?;
        self.add_whole(header, piece)
    }

    fn add_whole(&mut self, header: &Header, piece: Piece) -> io::Result<()> {
        let packed_bytes = piece.packed.len() as u64;
        let sums = Sums { crc: piece.crc.finalize(), raw_bytes: piece.raw_bytes, packed_bytes };
        let record = self.begin(Record::sized(header, piece.method, sums))?;
        self.sink.write_all(&piece.packed)?;
        self.end(record, sums.crc, sums.raw_bytes)
    }

    fn add_stream(
        &mut self,
        header: &Header,
        content: &mut dyn Read,
        size_bytes: Option<u64>,
    ) -> io::Result<()> {
        let record =
            self.begin(Record::streamed(header, self.packer.compression.method(), size_bytes))?;
        let mut content = BufReader::with_capacity(BUFFER_BYTES, Tally::new(content));
        self.packer.pack_stream(&mut content, &mut self.sink)?;
        let Tally { bytes, crc, .. } = content.into_inner();
        self.end(record, crc.finalize(), bytes)
    }

    fn check_whole(&self) -> Result<(), Error> {
        match self.is_inside_entry {
            true => Err(Error::unencodable("an earlier entry failed part way")),
            false => Ok(()),
        }
    }

    fn begin<'a>(&mut self, mut record: Record<'a>) -> io::Result<Record<'a>> {
        self.check_whole()?;
        if self.entries == crate::MAX_ENTRIES as u64 {
            return Err(crate::limits::too_many_entries().into());
        }
        let local = record.local(self.sink.bytes)?;
        self.is_inside_entry = true;
        self.sink.write_all(&local)?;
        Ok(record)
    }

    fn end(&mut self, mut record: Record<'_>, crc: u32, raw_bytes: u64) -> io::Result<()> {
        let descriptor = record.close(self.sink.bytes, crc, raw_bytes)?;
        self.sink.write_all(&descriptor)?;
        let central = record.central();
        bitio::memory::reserve(&mut self.directory, central.len())?;
        self.directory.extend(central);
        (self.entries, self.is_inside_entry) = (self.entries + 1, false);
        Ok(())
    }

    /// Writes the central directory, flushes, and gives the sink back.
    pub fn finish(mut self) -> io::Result<W> {
        self.check_whole()?;
        let start = self.sink.bytes;
        self.sink.write_all(&self.directory)?;
        self.sink.write_all(&records::end(self.entries, start..self.sink.bytes))?;
        self.sink.flush()?;
        self.sink.inner.into_inner().map_err(io::IntoInnerError::into_error)
    }
}

impl<W: Write> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let method: Method = self.packer.compression.method();
        f.debug_struct("Writer")
            .field("method", &method)
            .field("entries", &self.entries)
            .finish_non_exhaustive()
    }
}
