//! The codecs of the `lz77` crate.

use crate::catalog::file::{FileFormat, Joining, Signature};
use crate::catalog::param::{FILL_ORDER, Kind, LENIENT};
use crate::catalog::{Codec, Param, Spec};
use bitio::Error;
use lz77::{Level, Options, deflate64, gzip, lzss, zlib};

const LEVEL: Param = Param::new(
    "level",
    "effort: 0 stores, 1 is fastest, and 10 to 13 are slow and smallest",
    Kind::Number {
        min: Level::STORE.get() as u64,
        max: Level::BEST.get() as u64,
        default: Some(Level::DEFAULT.get() as u64),
    },
);

const WINDOW_BITS: Param = Param::new(
    "window-bits",
    "matches reach back up to 2 to this power",
    Kind::Number {
        min: lz77::MIN_WINDOW_BITS as u64,
        max: lz77::MAX_WINDOW_BITS as u64,
        default: Some(lz77::MAX_WINDOW_BITS as u64),
    },
)
.later();

pub(super) const CODECS: &[Codec] = &[
    Codec::new(
        "deflate",
        "LZ77 and Huffman codes with no header or checksum, as in ZIP",
        |spec| Ok(Box::new(lz77::Encoder::new(options(spec)?)?)),
        |spec| Ok(Box::new(lz77::Decoder::with_dictionary(dictionary(spec)))),
    )
    .with_params(&[LEVEL, WINDOW_BITS, FILL_ORDER])
    .with_dictionary()
    .with_window_bytes(|spec| Some(1 << window_bits(spec))),
    Codec::new(
        "zlib",
        "Deflate with an Adler-32, as in PNG and PDF",
        |spec| Ok(Box::new(zlib::Encoder::new(options(spec)?)?)),
        |spec| {
            let decoder = zlib::Decoder::with_dictionary(dictionary(spec));
            Ok(Box::new(if spec.is_on(&LENIENT) { decoder.lenient() } else { decoder }))
        },
    )
    .with_params(&[LEVEL, WINDOW_BITS, LENIENT, FILL_ORDER])
    .with_dictionary()
    .with_window_bytes(|spec| Some(1 << window_bits(spec))),
    Codec::new(
        "gzip",
        "Deflate with a CRC-32: the .gz file format",
        |spec| {
            let options = gzip::Options::default().with_level(level(spec)?);
            Ok(Box::new(gzip::Encoder::new(options.with_window_bits(window_bits(spec)))?))
        },
        |_| Ok(Box::new(gzip::Decoder::new())),
    )
    .with_file_format(
        FileFormat::new("gz", Signature::Magic(&[b"\x1f\x8b"]), Joining::Allowed)
            .with_other_suffixes(&[("tgz", "tar")])
            .with_parallel_encoder(|spec, task| {
                crate::parallel::gzip::compress(level(spec)?, window_bits(spec), task)
            }),
    )
    .with_params(&[LEVEL, WINDOW_BITS])
    .with_window_bytes(|spec| Some(1 << window_bits(spec))),
    Codec::decoder_only("deflate64", "Deflate with a 64 KiB window: ZIP's method 9", |_| {
        Ok(Box::new(deflate64::Decoder::new()))
    })
    .with_window_bytes(|_| Some(deflate64::WINDOW_BYTES as u64)),
    Codec::new(
        "lzss",
        "Literals and matches in plain bit fields, with no entropy coder",
        |_| Ok(Box::new(lzss::Encoder::new())),
        |_| Ok(Box::new(lzss::Decoder::new())),
    )
    .with_window_bytes(|_| Some(lzss::WINDOW_BYTES as u64)),
];

fn options(spec: &Spec) -> Result<Options, Error> {
    let options = Options::default().with_level(level(spec)?).with_window_bits(window_bits(spec));
    Ok(options.with_dictionary(dictionary(spec)))
}

fn window_bits(spec: &Spec) -> u8 {
    spec.value(&WINDOW_BITS) as u8
}

fn dictionary(spec: &Spec) -> &[u8] {
    spec.dictionary().unwrap_or_default()
}

fn level(spec: &Spec) -> Result<Level, Error> {
    Level::new(spec.value(&LEVEL) as u8)
}
