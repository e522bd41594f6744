//! The codecs of the `zstd` crate.

use crate::catalog::file::{FileFormat, Joining, Signature};
use crate::catalog::param::Kind;
use crate::catalog::{Codec, Param, Spec};
use bitio::Error;
use zstd::{Decoder, Dictionary, Encoder, Level, Options};

const LEVEL: Param = Param::new(
    "level",
    "effort: 1 to 22, or below 0 for more speed",
    Kind::Signed {
        min: Level::MIN.get() as i64,
        max: Level::BEST.get() as i64,
        default: Level::DEFAULT.get() as i64,
    },
);
const WINDOW_BITS: Param = Param::new(
    "window-bits",
    "the window is 2 to this power bytes, in place of the level's",
    Kind::Number { min: 10, max: 30, default: None },
);
const LONG: Param =
    Param::new("long", "look for long matches far back, in a window of 128 MiB", Kind::Flag);
const NO_CHECKSUM: Param =
    Param::new("no-checksum", "leave out the checksum's four bytes", Kind::Flag);

pub(super) const CODECS: &[Codec] = &[Codec::new(
    "zstd",
    "LZ77 with Huffman and FSE codes: the .zst file format",
    |spec| Ok(Box::new(Encoder::new(options(spec)?)?)),
    |spec| {
        let decoder = Decoder::new().with_max_memory_bytes(spec.max_memory_bytes());
        Ok(Box::new(dictionary(spec)?.into_iter().fold(decoder, Decoder::with_dictionary)))
    },
)
.with_file_format(
    FileFormat::new("zst", Signature::Frame(&[&zstd::MAGIC]), Joining::Allowed)
        .with_other_suffixes(&[("tzst", "tar"), ("zstd", "")])
        .with_parallel_encoder(|spec, task| crate::parallel::zstd::compress(&options(spec)?, task)),
)
.with_params(&[LEVEL, WINDOW_BITS, LONG, NO_CHECKSUM])
.with_dictionary()
.with_window_bytes(|spec| Some(settings(spec).ok()?.window_bytes()))];

fn options(spec: &Spec) -> Result<Options, Error> {
    Ok(dictionary(spec)?.into_iter().fold(settings(spec)?, Options::with_dictionary))
}

/// The options, but for the dictionary.
fn settings(spec: &Spec) -> Result<Options, Error> {
    let options = Options::default()
        .with_level(Level::new(spec.signed(&LEVEL) as i32)?)
        .with_long(spec.is_on(&LONG))
        .with_checksum(!spec.is_on(&NO_CHECKSUM));
    Ok(match spec.optional(&WINDOW_BITS) {
        Some(bits) => options.with_window_bits(bits as u32),
        None => options,
    })
}

fn dictionary(spec: &Spec) -> Result<Option<Dictionary>, Error> {
    spec.dictionary().map(Dictionary::new).transpose()
}
