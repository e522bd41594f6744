//! The codecs of the `bwt` crate.

use crate::catalog::file::{FileFormat, Joining, Signature};
use crate::catalog::{Codec, Param, Spec, param::Kind};
use crate::parallel;
use arith::column;
use bitio::Error;
use bwt::{Options, bzip2, mtf};

const BLOCK: Param = Param::new(
    "block",
    "how much is sorted at a time; memory is up to 8 times this",
    Kind::Size {
        min: Options::MIN_BLOCK_BYTES as u64,
        max: Options::MAX_BLOCK_BYTES as u64,
        default: Options::DEFAULT_BLOCK_BYTES as u64,
    },
);

const LEVEL: Param = Param::new(
    "level",
    "the size of a block, in units of 100,000 bytes",
    Kind::Number {
        min: bzip2::Level::FAST.get() as u64,
        max: bzip2::Level::BEST.get() as u64,
        default: Some(bzip2::Level::DEFAULT.get() as u64),
    },
);

fn level(spec: &Spec) -> Result<bzip2::Level, Error> {
    bzip2::Level::new(spec.value(&LEVEL) as u8)
}

fn block_bytes(spec: &Spec) -> usize {
    spec.value(&BLOCK) as usize
}

fn options(spec: &Spec) -> Options {
    Options::default().with_block_bytes(block_bytes(spec))
}

pub(super) const CODECS: &[Codec] = &[
    Codec::new(
        "bwt",
        "Burrows-Wheeler block sorting, then a mixing model of the last column",
        |spec| Ok(Box::new(bwt::Encoder::new(options(spec), column::BlockEncoder::new())?)),
        |spec| {
            let (back_end, max_bytes) = (column::BlockDecoder::new(), spec.max_memory_bytes());
            Ok(Box::new(bwt::Decoder::with_max_memory_bytes(options(spec), back_end, max_bytes)?))
        },
    )
    .with_params(&[BLOCK])
    .with_window_bytes(|spec| Some(spec.value(&BLOCK)))
    .with_memory_bytes(|spec, raw_bytes| 8 * block_bytes(spec).min(raw_bytes) as u64 + (1 << 20))
    .with_chunk_bytes(block_bytes),
    Codec::new(
        "bzip2",
        "Block sorting, move-to-front and Huffman codes: the .bz2 file format",
        |spec| {
            Ok(Box::new(bzip2::Encoder::new(bzip2::Options::default().with_level(level(spec)?))?))
        },
        |spec| Ok(Box::new(bzip2::Decoder::new().with_max_memory_bytes(spec.max_memory_bytes()))),
    )
    .with_file_format(
        FileFormat::new("bz2", Signature::Magic(&[&bzip2::MAGIC]), Joining::Allowed)
            .with_other_suffixes(&[("bz", ""), ("tbz2", "tar"), ("tbz", "tar")])
            .with_parallel_encoder(|spec, task| parallel::bzip2::compress(level(spec)?, task))
            .with_parallel_decoder(parallel::bzip2::decompress)
            .with_recovery(parallel::bzip2::recover),
    )
    .with_params(&[LEVEL])
    .with_window_bytes(|spec| Some(level(spec).ok()?.block_bytes() as u64)),
    Codec::new(
        "mtf",
        "Move-to-front over bytes, then Huffman coding of the ranks",
        |_| Ok(Box::new(mtf::Encoder::new(huffman::BlockEncoder::new()))),
        |_| Ok(Box::new(mtf::Decoder::new(huffman::BlockDecoder::new()))),
    ),
    Codec::new(
        "mtf-words",
        "Move-to-front over words and separators, then Huffman coding of the ranks",
        |_| Ok(Box::new(mtf::words::Encoder::new(huffman::BlockEncoder::new()))),
        |_| Ok(Box::new(mtf::words::Decoder::new(huffman::BlockDecoder::new()))),
    ),
];
