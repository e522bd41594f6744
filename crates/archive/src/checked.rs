//! Holding a stream to its stated size and CRC.

use crate::{Error, ErrorKind, source::clip};
use std::io::{self, Read};

/// A size and a CRC that are still to be met.
pub(crate) struct Check {
    size_bytes: u64,
    read_bytes: u64,
    crc: Option<(u32, crc32fast::Hasher)>,
}

impl Check {
    pub(crate) fn new(size_bytes: u64, crc: Option<u32>) -> Self {
        Self { size_bytes, read_bytes: 0, crc: crc.map(|crc| (crc, crc32fast::Hasher::new())) }
    }

    pub(crate) fn left_bytes(&self) -> u64 {
        self.size_bytes - self.read_bytes
    }

    /// Reads no further than the size. The read that reaches it fails if the CRC is wrong, so a
    /// caller who never asks for more still hears of that.
    pub(crate) fn read(&mut self, stream: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
        let buffer = clip(buffer, self.left_bytes());
        let count = stream.read(buffer)?;
        if count == 0 && !buffer.is_empty() {
            let Self { read_bytes, size_bytes, .. } = self;
            let reason = format!("it holds {read_bytes} bytes, and its header says {size_bytes}");
            return Err(Error::truncated(reason).into());
        }
        self.read_bytes += count as u64;
        let is_whole = self.left_bytes() == 0;
        if let Some((stated, hasher)) = &mut self.crc {
            hasher.update(&buffer[..count]);
            if let Some(found) = is_whole.then(|| hasher.clone().finalize())
                && found != *stated
            {
                let reason = format!("its CRC is {found:08x}, and its header says {stated:08x}");
                return Err(Error::new(ErrorKind::BadChecksum, reason).into());
            }
        }
        Ok(count)
    }
}

/// A stream that must end exactly at its size. After an error it gives the same error again.
pub(crate) struct Checked<R> {
    stream: R,
    check: Check,
    ending: Option<io::Result<()>>,
}

impl<R: Read> Checked<R> {
    pub(crate) fn new(stream: R, size_bytes: u64, crc: Option<u32>) -> Self {
        Self { stream, check: Check::new(size_bytes, crc), ending: None }
    }

    pub(crate) fn position(&self) -> u64 {
        self.check.read_bytes
    }

    fn read_on(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let result = self.check.read(&mut self.stream, buffer);
        if self.check.left_bytes() == 0 {
            // A wrong size explains a wrong CRC, so it is reported first.
            if self.stream.read(&mut [0])? != 0 {
                let size_bytes = self.check.size_bytes;
                let reason =
                    format!("it holds more than the {size_bytes} bytes that its header says");
                return Err(Error::corrupt(reason).into());
            }
            self.ending = Some(Ok(()));
        }
        result
    }
}

impl<R: Read> Read for Checked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &self.ending {
            Some(ending) => ending.as_ref().map(|()| 0).map_err(copy),
            None => self.read_on(buffer).inspect_err(|error| self.ending = Some(Err(copy(error)))),
        }
    }
}

fn copy(error: &io::Error) -> io::Error {
    match crate::fault(error) {
        Some(fault) => fault.clone().into(),
        None => io::Error::new(error.kind(), error.to_string()),
    }
}
