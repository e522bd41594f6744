//! The codecs of the `lz4` crate.

use crate::catalog::file::{FileFormat, Joining, Signature};
use crate::catalog::param::Kind;
use crate::catalog::{Codec, Param, Spec};
use bitio::Error;
use lz4::{BlockSize, Checksums, Dictionary, Level, Linking, block};

const LEVEL: Param = Param::new(
    "level",
    "effort: below 1 is faster and larger, and 3 to 12 are slow and smallest",
    Kind::Signed {
        min: Level::FASTEST.get() as i64,
        max: Level::BEST.get() as i64,
        default: Level::DEFAULT.get() as i64,
    },
);
const BLOCK_SIZE: Param = Param::new(
    "block-size",
    "how much is compressed at a time",
    Kind::Choice(&["4M", "1M", "256K", "64K"]),
);
const BLOCK_SIZES: [BlockSize; 4] =
    [BlockSize::Mib4, BlockSize::Mib1, BlockSize::Kib256, BlockSize::Kib64];
const LINKED: Param = Param::new("linked", "matches reach into earlier blocks", Kind::Flag);
const CHECKSUMS: Param = Param::new(
    "checksums",
    "what has a checksum",
    Kind::Choice(&["content", "none", "blocks", "both"]),
);
const CHECKED: [Checksums; 4] =
    [Checksums::Content, Checksums::None, Checksums::Blocks, Checksums::Both];

pub(super) const CODECS: &[Codec] = &[
    Codec::new(
        "lz4",
        "LZ77 in whole bytes, for the fastest decoding: the .lz4 file format",
        |spec| Ok(Box::new(lz4::Encoder::new(frame_options(spec)?)?)),
        |spec| {
            Ok(Box::new(
                dictionary(spec)?
                    .as_ref()
                    .map_or_else(lz4::Decoder::new, lz4::Decoder::with_dictionary),
            ))
        },
    )
    .with_file_format(
        FileFormat::new(
            "lz4",
            Signature::Frame(&[&lz4::MAGIC, &lz4::LEGACY_MAGIC]),
            Joining::Allowed,
        )
        .with_other_suffixes(&[("tlz4", "tar")])
        .with_parallel_encoder(|spec, task| {
            crate::parallel::lz4::compress(&frame_options(spec)?, task)
        }),
    )
    .with_params(&[LEVEL, BLOCK_SIZE, LINKED, CHECKSUMS])
    .with_dictionary()
    .with_chunk_bytes(|spec| block_size(spec).bytes())
    .with_window_bytes(|_| Some(lz4::WINDOW_BYTES as u64)),
    Codec::new(
        "lz4-block",
        "One bare LZ4 block, with no size or checksum, as in databases",
        |spec| Ok(Box::new(block::Encoder::new(block_options(spec)?)?)),
        |spec| {
            Ok(Box::new(
                dictionary(spec)?
                    .as_ref()
                    .map_or_else(block::Decoder::new, block::Decoder::with_dictionary),
            ))
        },
    )
    .with_params(&[LEVEL])
    .with_dictionary()
    .with_window_bytes(|_| Some(lz4::WINDOW_BYTES as u64)),
];

fn frame_options(spec: &Spec) -> Result<lz4::Options, Error> {
    let options = lz4::Options::default()
        .with_level(level(spec)?)
        .with_block_size(block_size(spec))
        .with_linking(if spec.is_on(&LINKED) { Linking::Linked } else { Linking::Independent })
        .with_checksums(CHECKED[spec.value(&CHECKSUMS) as usize]);
    Ok(dictionary(spec)?.iter().fold(options, lz4::Options::with_dictionary))
}

fn block_options(spec: &Spec) -> Result<block::Options, Error> {
    let options = block::Options::default().with_level(level(spec)?);
    Ok(dictionary(spec)?.iter().fold(options, block::Options::with_dictionary))
}

fn dictionary(spec: &Spec) -> Result<Option<Dictionary>, Error> {
    spec.dictionary().map(Dictionary::new).transpose()
}

fn level(spec: &Spec) -> Result<Level, Error> {
    Level::new(spec.signed(&LEVEL) as i32)
}

fn block_size(spec: &Spec) -> BlockSize {
    BLOCK_SIZES[spec.value(&BLOCK_SIZE) as usize]
}
