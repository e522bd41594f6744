//! The coders behind each method. A method's stream is part of the format, and never changes.

use super::layout::Method;
use super::levels::Choice;
use crate::catalog::BoxCoder;
use arith::{cm, column};
use bitio::Error;

const CM_MEMORY_BYTES: usize = 256 << 20;

/// A coder, kept for as long as what it was made for stays the same.
#[derive(Debug, Default)]
pub(super) struct Kept(Option<((Method, usize), BoxCoder)>);

impl Kept {
    /// The coder that `make` gives for `method`, with `bytes` rounded up to a power of two.
    pub(super) fn get(
        &mut self,
        method: Method,
        bytes: usize,
        make: impl FnOnce(usize) -> Result<BoxCoder, Error>,
    ) -> Result<&mut BoxCoder, Error> {
        let key = (method, span_bytes(bytes));
        self.0.take_if(|(known, _)| *known != key);
        Ok(&mut crate::parallel::made(&mut self.0, || Ok((key, make(key.1)?)))?.1)
    }
}

/// The largest block or window of a stream of `bytes`.
fn span_bytes(bytes: usize) -> usize {
    bytes.next_power_of_two().max(64 << 10)
}

pub(super) fn encoder(
    method: Method,
    choice: Choice,
    span_bytes: usize,
) -> Result<BoxCoder, Error> {
    Ok(match (method, choice) {
        (Method::Stored, _) => unreachable!("stored bytes need no coder"),
        (Method::Zstd, _) => {
            let level = zstd::Level::new(if let Choice::Zstd(level) = choice { level } else { 1 })?;
            Box::new(zstd::Encoder::new(
                zstd::Options::default().with_level(level).with_checksum(false),
            )?)
        }
        (Method::Lzma2, _) => {
            let level =
                lzma::Level::new(if let Choice::BwtOrLzma(level) = choice { level } else { 6 })?;
            let options = lzma::Options::default().with_level(level);
            Box::new(lzma::lzma2::Encoder::new(options.with_window_bits(span_bytes.ilog2()))?)
        }
        (Method::Bwt, _) => {
            Box::new(bwt::Encoder::new(block(span_bytes), column::BlockEncoder::new())?)
        }
        (Method::Cm, _) => {
            Box::new(cm::Encoder::new(cm::Options::default().with_memory_bytes(CM_MEMORY_BYTES))?)
        }
    })
}

pub(super) fn decoder(method: Method, span_bytes: usize) -> Result<BoxCoder, Error> {
    Ok(match method {
        Method::Stored => unreachable!("stored bytes need no coder"),
        Method::Zstd => Box::new(zstd::Decoder::new().single_frame()),
        Method::Lzma2 => Box::new(lzma::lzma2::Decoder::new(span_bytes as u32)),
        Method::Bwt => Box::new(bwt::Decoder::new(block(span_bytes), column::BlockDecoder::new())?),
        Method::Cm => Box::new(cm::Decoder::with_max_memory_bytes(CM_MEMORY_BYTES)),
    })
}

fn block(span_bytes: usize) -> bwt::Options {
    bwt::Options::default().with_block_bytes(span_bytes)
}

/// The most that a decoder holds for a stream of `bytes`.
pub(crate) fn decoder_memory_bytes(method: Method, bytes: usize) -> u64 {
    const TABLES_BYTES: usize = 1 << 20;
    (match method {
        Method::Stored => 0,
        Method::Zstd | Method::Lzma2 => span_bytes(bytes) + TABLES_BYTES,
        Method::Bwt => 8 * span_bytes(bytes) + TABLES_BYTES,
        Method::Cm => CM_MEMORY_BYTES,
    }) as u64
}
