//! The codecs of the `lzw` crate.

use crate::catalog::file::{FileFormat, Joining, Signature};
use crate::catalog::param::{FILL_ORDER, Kind, LENIENT};
use crate::catalog::{BoxCoder, Codec, Param, Spec};
use bitio::Error;
use lzw::{WhenFull, algs4, gif, lz78, lzmw, pdf, tiff, v42bis, z};

const fn number(
    name: &'static str,
    summary: &'static str,
    min: u64,
    max: u64,
    default: u64,
) -> Param {
    Param::new(name, summary, Kind::Number { min, max, default: Some(default) })
}

const MAX_BITS: Param = number("max-bits", "the greatest code width", 9, 16, 16);
const Z_MAX_BITS: Param = number("max-bits", "the greatest code width", 10, 16, 16);
const MIN_CODE_SIZE: Param =
    number("min-code-size", "bits a pixel; only 2 to 8 can be written", 1, 11, 8);
const SUB_BLOCKS: Param =
    Param::new("sub-blocks", "the codes are in sub-blocks, as in a file", Kind::Flag).later();
const EARLY_CHANGE: Param = number("early-change", "PDF's EarlyChange", 0, 1, 1);
const LITERAL_BITS: Param =
    number("literal-bits", "bits of an input byte; the lecture has 7", 2, 8, 8);
const CODE_BITS: Param = number("code-bits", "bits of a code; the lecture has 8", 3, 16, 12);
const WHEN_FULL: Param = Param::new(
    "when-full",
    "what a full table does",
    Kind::Choice(&["adaptive", "reset", "freeze"]),
);

const CODEWORDS: Param = number("codewords", "the dictionary's size, P1", 512, 65_535, 512);
const MAX_STRING: Param = number("max-string", "bytes in the longest string, P2", 6, 250, 6);
const MODE: Param = Param::new(
    "mode",
    "the mode to write in",
    Kind::Choice(&["dynamic", "compressed", "transparent"]),
);

/// A decoder with the spec's memory limit, and lenient if that says so.
macro_rules! as_told {
    ($decoder:expr, $spec:expr) => {{
        let decoder = $decoder.with_max_memory_bytes($spec.max_memory_bytes());
        if $spec.is_on(&LENIENT) { decoder.lenient() } else { decoder }
    }};
}

pub(super) const CODECS: &[Codec] = &[
    Codec::new(
        "lzw",
        "LZW with codes of up to 16 bits",
        |spec| {
            let when_full = [WhenFull::Adaptive, WhenFull::Reset, WhenFull::Freeze]
                [spec.value(&WHEN_FULL) as usize];
            let options = lzw::Options::default()
                .with_max_bits(spec.value(&MAX_BITS) as u32)
                .with_when_full(when_full);
            Ok(Box::new(lzw::Encoder::new(options)?))
        },
        |spec| Ok(Box::new(lzw::Decoder::new().with_max_memory_bytes(spec.max_memory_bytes()))),
    )
    .with_params(&[MAX_BITS, WHEN_FULL])
    .with_chunk_bytes(|_| 4 << 20),
    Codec::new("lzw-gif", "LZW as in GIF, without the sub-blocks", gif_encoder, gif_decoder)
        .with_params(&[MIN_CODE_SIZE, SUB_BLOCKS, LENIENT])
        .with_shape(|spec, raw| Some(low_bits(raw, spec.value(&MIN_CODE_SIZE)))),
    Codec::new(
        "lzw-tiff",
        "LZW as in TIFF",
        |_| Ok(Box::new(tiff::Encoder::new())),
        |spec| Ok(Box::new(as_told!(tiff::Decoder::new(), spec))),
    )
    .with_params(&[FILL_ORDER, LENIENT]),
    Codec::new(
        "lzw-pdf",
        "LZW as in PDF's LZWDecode",
        |spec| Ok(Box::new(pdf::Encoder::new(pdf_options(spec))?)),
        |spec| Ok(Box::new(as_told!(pdf::Decoder::new(pdf_options(spec))?, spec))),
    )
    .with_params(&[EARLY_CHANGE, LENIENT]),
    Codec::new(
        "lzw-z",
        "The .Z files of Unix compress",
        |spec| {
            Ok(Box::new(z::Encoder::new(
                z::Options::default().with_max_bits(spec.value(&Z_MAX_BITS) as u32),
            )?))
        },
        |spec| Ok(Box::new(z::Decoder::new().with_max_memory_bytes(spec.max_memory_bytes()))),
    )
    .with_params(&[Z_MAX_BITS])
    .with_file_format(
        FileFormat::new("Z", Signature::Magic(&[b"\x1f\x9d"]), Joining::Forbidden)
            .with_other_suffixes(&[("taz", "tar")]),
    ),
    Codec::new(
        "lzw-algs4",
        "The textbook's LZW, with codes of one width",
        |spec| Ok(Box::new(algs4::Encoder::new(algs4_options(spec))?)),
        |spec| {
            let decoder = algs4::Decoder::new(algs4_options(spec))?;
            Ok(Box::new(decoder.with_max_memory_bytes(spec.max_memory_bytes())))
        },
    )
    .with_params(&[LITERAL_BITS, CODE_BITS])
    .with_shape(|spec, raw| Some(low_bits(raw, spec.value(&LITERAL_BITS)))),
    Codec::new(
        "lz78",
        "LZ78: a known phrase and one more byte",
        |_| Ok(Box::new(lz78::Encoder::new())),
        |_| Ok(Box::new(lz78::Decoder::new())),
    ),
    Codec::new(
        "lzmw",
        "LZMW: each entry is one phrase and all of the next",
        |_| Ok(Box::new(lzmw::Encoder::new())),
        |_| Ok(Box::new(lzmw::Decoder::new())),
    )
    .with_window_bytes(|_| Some(lzmw::BLOCK_BYTES as u64)),
    Codec::new(
        "v42bis",
        "The LZW of modems, ITU-T V.42bis",
        |spec| Ok(Box::new(v42bis::Encoder::new(v42bis_options(spec))?)),
        |spec| Ok(Box::new(v42bis::Decoder::new(v42bis_options(spec))?)),
    )
    .with_params(&[CODEWORDS, MAX_STRING, MODE]),
];

fn gif_encoder(spec: &Spec) -> Result<BoxCoder, Error> {
    let encoder = gif::Encoder::new(gif_options(spec))?;
    Ok(match spec.is_on(&SUB_BLOCKS) {
        true => Box::new(gif::SubBlockEncoder::new(encoder)),
        false => Box::new(encoder),
    })
}

fn gif_decoder(spec: &Spec) -> Result<BoxCoder, Error> {
    let decoder = as_told!(gif::Decoder::new(gif_options(spec))?, spec);
    Ok(match (spec.is_on(&SUB_BLOCKS), spec.is_on(&LENIENT)) {
        (true, true) => Box::new(gif::SubBlockDecoder::new(decoder).lenient()),
        (true, false) => Box::new(gif::SubBlockDecoder::new(decoder)),
        (false, _) => Box::new(decoder),
    })
}

fn gif_options(spec: &Spec) -> gif::Options {
    gif::Options::default().with_min_code_size(spec.value(&MIN_CODE_SIZE) as u32)
}

fn pdf_options(spec: &Spec) -> pdf::Options {
    pdf::Options::default().with_early_change(if spec.is_on(&EARLY_CHANGE) {
        pdf::EarlyChange::On
    } else {
        pdf::EarlyChange::Off
    })
}

fn algs4_options(spec: &Spec) -> algs4::Options {
    algs4::Options::default()
        .with_literal_bits(spec.value(&LITERAL_BITS) as u32)
        .with_code_bits(spec.value(&CODE_BITS) as u32)
}

fn v42bis_options(spec: &Spec) -> v42bis::Options {
    use v42bis::Mode::{Compressed, Dynamic, Transparent};
    v42bis::Options::default()
        .with_codewords(spec.value(&CODEWORDS) as u32)
        .with_max_string_bytes(spec.value(&MAX_STRING) as u32)
        .with_mode([Dynamic, Compressed, Transparent][spec.value(&MODE) as usize])
}

fn low_bits(raw: Vec<u8>, bits: u64) -> Vec<u8> {
    raw.into_iter().map(|byte| byte & ((1u32 << bits) - 1) as u8).collect()
}
