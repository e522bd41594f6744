//! The codecs of the `lzma` crate.

use crate::catalog::file::{FileFormat, Joining, Signature};
use crate::catalog::param::Kind;
use crate::catalog::{Codec, Param, Spec};
use crate::parallel;
use bitio::Error;
use lzma::xz::{self, Architecture, Check, Filter};
use lzma::{Level, Properties, lzip};

const LEVEL: Param = Param::new(
    "level",
    "effort, and the dictionary's size: 0 is fastest",
    Kind::Number {
        min: Level::FAST.get() as u64,
        max: Level::BEST.get() as u64,
        default: Some(Level::DEFAULT.get() as u64),
    },
);

const fn window_bits(max: u64) -> Param {
    let summary = "the dictionary holds 2 to this power bytes, in place of the level's";
    Param::new("window-bits", summary, Kind::Number { min: 12, max, default: None })
}
const WINDOW_BITS: Param = window_bits(30);
const LZIP_WINDOW_BITS: Param = window_bits(29);

const CHECK: Param = Param::new(
    "check",
    "how each block is checked",
    Kind::Choice(&["crc64", "crc32", "sha256", "none"]),
);
const CHECKS: [Check; 4] = [Check::Crc64, Check::Crc32, Check::Sha256, Check::None];
const BRANCHES: Param = Param::new(
    "filter",
    "the branch filter, for machine code",
    Kind::Choice(&["none", "x86", "arm", "armthumb", "arm64", "powerpc", "sparc", "ia64", "riscv"]),
);
const ARCHITECTURES: [Option<Architecture>; 9] = {
    use Architecture::{Arm, Arm64, ArmThumb, Ia64, PowerPc, RiscV, Sparc, X86};
    [
        None,
        Some(X86),
        Some(Arm),
        Some(ArmThumb),
        Some(Arm64),
        Some(PowerPc),
        Some(Sparc),
        Some(Ia64),
        Some(RiscV),
    ]
};
const DELTA: Param = Param::new(
    "delta",
    "the delta filter, for samples of this many bytes",
    Kind::Number { min: 1, max: 256, default: None },
);

pub(super) const CODECS: &[Codec] = &[
    Codec::new(
        "xz",
        "LZMA2 with a check and an index: the .xz file format",
        |spec| Ok(Box::new(xz::Encoder::new(xz_options(spec)?)?)),
        |spec| Ok(Box::new(xz::Decoder::new().with_max_memory_bytes(spec.max_memory_bytes()))),
    )
    .with_file_format(
        FileFormat::new("xz", Signature::Magic(&[&xz::MAGIC]), Joining::Allowed)
            .with_other_suffixes(&[("txz", "tar")])
            .with_parallel_encoder(|spec, task| {
                parallel::xz::compress(&xz_options(spec)?, spec.chunk_bytes(), task)
            })
            .with_parallel_decoder(parallel::xz::decompress),
    )
    .with_params(&[LEVEL, WINDOW_BITS, CHECK, BRANCHES, DELTA])
    .with_chunk_bytes(|spec| chunk_bytes(xz_dictionary(spec)))
    .with_window_bytes(xz_dictionary),
    Codec::new(
        "lzma",
        "LZ77 and a range coder, with no check: the .lzma file format",
        |spec| Ok(Box::new(lzma::Encoder::new(lzma_options(spec)?)?)),
        |spec| Ok(Box::new(lzma::Decoder::new().with_max_memory_bytes(spec.max_memory_bytes()))),
    )
    .with_file_format(FileFormat::new(
        "lzma",
        Signature::Header { bytes: 14, is_plausible: is_plausible_lzma },
        Joining::Forbidden,
    ))
    .with_params(&[LEVEL, WINDOW_BITS])
    .with_chunk_bytes(|spec| chunk_bytes(lzma_dictionary(spec)))
    .with_window_bytes(lzma_dictionary),
    Codec::new(
        "lzip",
        "LZMA with a CRC-32: the .lz file format",
        |spec| Ok(Box::new(lzip::Encoder::new(lzip_options(spec)?)?)),
        |spec| Ok(Box::new(lzip::Decoder::new().with_max_memory_bytes(spec.max_memory_bytes()))),
    )
    .with_file_format(
        FileFormat::new("lz", Signature::Magic(&[&lzip::MAGIC]), Joining::Allowed)
            .with_other_suffixes(&[("tlz", "tar")]),
    )
    .with_params(&[LEVEL, LZIP_WINDOW_BITS])
    .with_chunk_bytes(|spec| chunk_bytes(lzip_dictionary(spec)))
    .with_window_bytes(lzip_dictionary),
];

/// Valid properties, a dictionary, a size that is unknown or under 256 GiB, and the zero with which
/// a range coder starts. A dictionary that is not round must come with the usual properties.
fn is_plausible_lzma(start: &[u8]) -> bool {
    let Some(&[properties, a, b, c, d, ref size @ .., 0]) = start.first_chunk::<14>() else {
        return false;
    };
    let (dictionary, size) = (u32::from_le_bytes([a, b, c, d]), u64::from_le_bytes(*size));
    let is_round = dictionary >= 4096 && dictionary >> dictionary.trailing_zeros() <= 3;
    Properties::from_byte(properties)
        .is_ok_and(|properties| is_round || dictionary > 0 && properties == Properties::DEFAULT)
        && (size == u64::MAX || size < 1 << 38)
}

fn level(spec: &Spec) -> Result<Level, Error> {
    Level::new(spec.value(&LEVEL) as u8)
}

fn xz_options(spec: &Spec) -> Result<xz::Options, Error> {
    let branches = ARCHITECTURES[spec.value(&BRANCHES) as usize].map(Filter::branch);
    let delta = spec.optional(&DELTA).map(|bytes| Filter::delta(bytes as usize)).transpose()?;
    let options = xz::Options::default()
        .with_level(level(spec)?)
        .with_check(CHECKS[spec.value(&CHECK) as usize])
        .with_filters(&branches.into_iter().chain(delta).collect::<Vec<_>>());
    Ok(bits(spec, &WINDOW_BITS).fold(options, xz::Options::with_window_bits))
}

fn lzma_options(spec: &Spec) -> Result<lzma::Options, Error> {
    let options = lzma::Options::default().with_level(level(spec)?);
    Ok(bits(spec, &WINDOW_BITS).fold(options, lzma::Options::with_window_bits))
}

fn lzip_options(spec: &Spec) -> Result<lzip::Options, Error> {
    let options = lzip::Options::default().with_level(level(spec)?);
    Ok(bits(spec, &LZIP_WINDOW_BITS).fold(options, lzip::Options::with_window_bits))
}

fn bits(spec: &Spec, param: &Param) -> impl Iterator<Item = u32> {
    spec.optional(param).map(|bits| bits as u32).into_iter()
}

fn xz_dictionary(spec: &Spec) -> Option<u64> {
    Some(xz_options(spec).ok()?.dictionary_bytes().ok()?.into())
}

fn lzma_dictionary(spec: &Spec) -> Option<u64> {
    Some(lzma_options(spec).ok()?.dictionary_bytes().ok()?.into())
}

fn lzip_dictionary(spec: &Spec) -> Option<u64> {
    Some(lzip_options(spec).ok()?.dictionary_bytes().ok()?.into())
}

/// Three dictionaries, as `xz` takes on several threads, but no more than level 9 has.
fn chunk_bytes(dictionary_bytes: Option<u64>) -> usize {
    (3 * dictionary_bytes.unwrap_or(0)).clamp(1 << 20, 192 << 20) as usize
}
