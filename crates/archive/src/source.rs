//! One `Read + Seek`, shared by many streams and threads.

use crate::Error;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// The most that is read ahead for one stream.
const BUFFER_BYTES: u64 = 128 << 10;

/// Decoded bytes.
pub(crate) type Raw<'a> = Box<dyn Read + 'a>;
/// A decoder's input.
pub(crate) type Packed<'a> = Box<dyn BufRead + 'a>;

pub(crate) trait Source {
    fn size_bytes(&self) -> u64;

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize>;
}

impl dyn Source + '_ {
    /// The bytes of `range`. It is an error if the source ends before they do.
    pub(crate) fn section(&self, range: Range<u64>) -> Section<'_> {
        Section { source: self, range }
    }

    pub(crate) fn buffered(&self, range: Range<u64>) -> BufReader<Section<'_>> {
        buffered(range.end.saturating_sub(range.start), self.section(range))
    }

    /// Up to `max_bytes` from `offset`: fewer only at the end of the source.
    pub(crate) fn peek(&self, offset: u64, max_bytes: usize) -> io::Result<Vec<u8>> {
        let bytes = self.size_bytes().saturating_sub(offset).min(max_bytes as u64);
        let mut buffer = bitio::memory::zeroed(bytes as usize)?;
        self.section(offset..offset + bytes).read_exact(&mut buffer)?;
        Ok(buffer)
    }
}

/// `stream`, with a buffer that is no larger than its `size_bytes` call for.
pub(crate) fn buffered<R: Read>(size_bytes: u64, stream: R) -> BufReader<R> {
    BufReader::with_capacity(size_bytes.clamp(1, BUFFER_BYTES) as usize, stream)
}

pub(crate) struct Shared<R> {
    /// The reader, and its position if that is known, which saves a seek.
    inner: Mutex<(R, Option<u64>)>,
    size_bytes: u64,
}

impl<R: Seek> Shared<R> {
    pub(crate) fn new(mut reader: R) -> io::Result<Self> {
        let size_bytes = reader.seek(SeekFrom::End(0))?;
        Ok(Self { inner: Mutex::new((reader, None)), size_bytes })
    }

    pub(crate) fn into_inner(self) -> R {
        self.inner.into_inner().unwrap_or_else(PoisonError::into_inner).0
    }
}

impl<R: Read + Seek> Source for Shared<R> {
    fn size_bytes(&self) -> u64 {
        self.size_bytes
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        if offset >= self.size_bytes {
            return Ok(0);
        }
        let (reader, position) = &mut *self.inner.lock().unwrap_or_else(PoisonError::into_inner);
        if position.take() != Some(offset) {
            reader.seek(SeekFrom::Start(offset))?;
        }
        reader.read(buffer).inspect(|&count| *position = Some(offset + count as u64))
    }
}

pub(crate) struct Section<'a> {
    source: &'a dyn Source,
    range: Range<u64>,
}

impl Read for Section<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let buffer = clip(buffer, self.range.end.saturating_sub(self.range.start));
        while !buffer.is_empty() {
            match self.source.read_at(self.range.start, buffer) {
                Ok(0) => return Err(Error::truncated("the archive is cut short").into()),
                Ok(count) => {
                    self.range.start += count as u64;
                    return Ok(count);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(0)
    }
}

/// At most `max_bytes` of `buffer`.
pub(crate) fn clip(buffer: &mut [u8], max_bytes: u64) -> &mut [u8] {
    let bytes = max_bytes.min(buffer.len() as u64) as usize;
    &mut buffer[..bytes]
}

/// The next byte of a stream that must have one.
#[inline]
pub(crate) fn next_byte(stream: &mut impl BufRead) -> io::Result<u8> {
    let byte = stream.fill_buf()?.first().copied();
    let byte = byte.ok_or_else(|| Error::truncated("the packed data ends too soon"))?;
    stream.consume(1);
    Ok(byte)
}

/// The next `N` bytes of a stream that must have them.
pub(crate) fn next_array<const N: usize>(stream: &mut impl BufRead) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    for byte in &mut bytes {
        *byte = next_byte(stream)?;
    }
    Ok(bytes)
}
