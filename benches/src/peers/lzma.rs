//! The peers of the `lzma` crate. All write .xz, so all pay for a CRC-64.
#![allow(unsafe_code)]

use super::{Kind, Peer};
use anyhow::{Result, ensure};
use liblzma_sys as c;
use lzma_rust2::{XzOptions, XzReader, XzWriter};
use std::io::{Cursor, Read, Write};

const RIVALS: &[&str] = &["xz", "lzma", "lzip"];

pub(super) const PEERS: &[Peer] = &[
    liblzma::<1>("liblzma-1"),
    liblzma::<6>("liblzma-6"),
    lzma_rust2::<1>("lzma-rust2-1"),
    lzma_rust2::<6>("lzma-rust2-6"),
];

/// liblzma keeps its tables when a stream is set up again, which only its C interface can do.
struct Stream(Box<c::lzma_stream>);

// SAFETY: a stream owns all that it points to between calls, and is tied to no thread.
unsafe impl Send for Stream {}

impl Stream {
    fn new() -> Self {
        // SAFETY: all zeros is how the library defines a new stream.
        Self(Box::new(unsafe { std::mem::zeroed() }))
    }

    /// Encodes at `level`, or with none decodes.
    fn code(&mut self, level: Option<u32>, input: &[u8], output: &mut [u8]) -> Result<usize> {
        let stream = &mut *self.0;
        // SAFETY: the stream is new or was set up by the library, and stays in its box.
        let status = unsafe {
            match level {
                Some(level) => c::lzma_easy_encoder(stream, level, c::LZMA_CHECK_CRC64),
                None => c::lzma_stream_decoder(stream, u64::MAX, 0),
            }
        };
        ensure!(status == c::LZMA_OK, "liblzma did not start: status {status}");
        (stream.next_in, stream.avail_in) = (input.as_ptr(), input.len());
        (stream.next_out, stream.avail_out) = (output.as_mut_ptr(), output.len());
        // SAFETY: the library keeps within both buffers, which outlive the call.
        let status = unsafe { c::lzma_code(stream, c::LZMA_FINISH) };
        ensure!(status == c::LZMA_STREAM_END, "liblzma gave status {status}");
        Ok(output.len() - stream.avail_out)
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        // SAFETY: the stream is new or was set up by the library.
        unsafe { c::lzma_end(&raw mut *self.0) }
    }
}

const fn liblzma<const LEVEL: u32>(name: &'static str) -> Peer {
    Peer {
        name,
        rivals: RIVALS,
        encoder: || {
            let mut stream = Stream::new();
            Ok(Box::new(move |raw, packed| stream.code(Some(LEVEL), raw, packed)))
        },
        decoder: || {
            let mut stream = Stream::new();
            Ok(Box::new(move |packed, raw| stream.code(None, packed, raw)))
        },
        kind: Kind::C,
    }
}

/// It has no way to use a coder twice.
const fn lzma_rust2<const LEVEL: u32>(name: &'static str) -> Peer {
    Peer {
        name,
        rivals: RIVALS,
        encoder: || {
            Ok(Box::new(|raw, packed| {
                let mut writer = XzWriter::new(Cursor::new(packed), XzOptions::with_preset(LEVEL))?;
                writer.write_all(raw)?;
                Ok(writer.finish()?.position() as usize)
            }))
        },
        decoder: || {
            Ok(Box::new(|packed, raw| {
                let (mut reader, mut filled) = (XzReader::new(packed, false), 0);
                while filled < raw.len()
                    && let count @ 1.. = reader.read(&mut raw[filled..])?
                {
                    filled += count;
                }
                // It takes an empty buffer for the end of a block, so the check is read with this one.
                ensure!(reader.read(&mut [0])? == 0, "lzma-rust2 has more output");
                Ok(filled)
            }))
        },
        kind: Kind::Rust,
    }
}
