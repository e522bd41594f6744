//! The codecs of the `lz77` crate.

use crate::catalog::file::{FileFormat, Joining, Signature};
use crate::catalog::param::Kind;
use crate::catalog::{Codec, Param, Spec};
use bitio::Error;
use lz77::{Level, Options, gzip, lzss, zlib};

const LEVEL: Param = Param::new(
    "level",
    "effort: 0 stores, 1 is fastest, and 10 to 12 are slow and smallest",
    Kind::Number {
        min: Level::STORE.get() as u64,
        max: Level::BEST.get() as u64,
        default: Some(Level::DEFAULT.get() as u64),
    },
);

pub(super) const CODECS: &[Codec] = &[
    Codec::new(
        "deflate",
        "LZ77 and Huffman codes with no header or checksum, as in ZIP",
        |spec| Ok(Box::new(lz77::Encoder::new(Options::default().with_level(level(spec)?))?)),
        |_| Ok(Box::new(lz77::Decoder::new())),
    )
    .with_params(&[LEVEL])
    .with_window_bytes(|_| Some(32 << 10)),
    Codec::new(
        "zlib",
        "Deflate with an Adler-32, as in PNG and PDF",
        |spec| Ok(Box::new(zlib::Encoder::new(Options::default().with_level(level(spec)?))?)),
        |_| Ok(Box::new(zlib::Decoder::new())),
    )
    .with_params(&[LEVEL])
    .with_window_bytes(|_| Some(32 << 10)),
    Codec::new(
        "gzip",
        "Deflate with a CRC-32: the .gz file format",
        |spec| Ok(Box::new(gzip::Encoder::new(gzip::Options::default().with_level(level(spec)?))?)),
        |_| Ok(Box::new(gzip::Decoder::new())),
    )
    .with_file_format(
        FileFormat::new("gz", Signature::Magic(&[b"\x1f\x8b"]), Joining::Allowed)
            .with_other_suffixes(&[("tgz", "tar")]),
    )
    .with_params(&[LEVEL])
    .with_window_bytes(|_| Some(32 << 10)),
    Codec::new(
        "lzss",
        "Literals and matches in plain bit fields, with no entropy coder",
        |_| Ok(Box::new(lzss::Encoder::new())),
        |_| Ok(Box::new(lzss::Decoder::new())),
    )
    .with_window_bytes(|_| Some(4 << 10)),
];

fn level(spec: &Spec) -> Result<Level, Error> {
    Level::new(spec.value(&LEVEL) as u8)
}
