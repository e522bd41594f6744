//! The peers of the `lzw` crate.

pub(super) mod libtiff;

use super::{Kind, Peer};
use crate::Pass;
use anyhow::{Result, bail};
use weezl::{BitOrder, BufferResult, LzwStatus, decode::Decoder, encode::Encoder};

pub(super) const PEERS: &[Peer] = &[
    Peer {
        name: "weezl-gif",
        rivals: &["lzw", "lzw-gif"],
        encoder: || Ok(encoding(Encoder::new(BitOrder::Lsb, 8))),
        decoder: || Ok(decoding(Decoder::new(BitOrder::Lsb, 8))),
        kind: Kind::Rust,
    },
    Peer {
        name: "weezl-tiff",
        rivals: &["lzw-tiff", "lzw-pdf"],
        encoder: || Ok(encoding(Encoder::with_tiff_size_switch(BitOrder::Msb, 8))),
        decoder: || Ok(decoding(Decoder::with_tiff_size_switch(BitOrder::Msb, 8))),
        kind: Kind::Rust,
    },
    Peer {
        name: "libtiff-lzw",
        rivals: &["lzw-tiff", "lzw-pdf"],
        encoder: || libtiff::LZW.encoder(),
        decoder: || libtiff::LZW.decoder(),
        kind: Kind::C,
    },
];

fn encoding(mut encoder: Encoder) -> Pass {
    Box::new(move |raw, packed| {
        encoder.reset();
        encoder.finish();
        to_the_end(raw, packed, |input, output| encoder.encode_bytes(input, output))
    })
}

fn decoding(mut decoder: Decoder) -> Pass {
    Box::new(move |packed, raw| {
        decoder.reset();
        to_the_end(packed, raw, |input, output| decoder.decode_bytes(input, output))
    })
}

fn to_the_end(
    input: &[u8],
    output: &mut [u8],
    mut step: impl FnMut(&[u8], &mut [u8]) -> BufferResult,
) -> Result<usize> {
    let (mut read, mut written) = (0, 0);
    loop {
        let result = step(&input[read..], &mut output[written..]);
        (read, written) = (read + result.consumed_in, written + result.consumed_out);
        match result.status? {
            LzwStatus::Ok => {}
            LzwStatus::NoProgress if written < output.len() => bail!("weezl made no progress"),
            LzwStatus::Done | LzwStatus::NoProgress => return Ok(written),
        }
    }
}
