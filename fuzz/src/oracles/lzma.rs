//! liblzma, for .xz, .lzma and .lz.

use super::{Difference, Oracle, Refuser, Verdict};
use liblzma::stream::{Action, Check, Error, Filters, LzmaOptions, Status, Stream};

/// liblzma allocates all the dictionary that a header declares.
const MAX_MEMORY_BYTES: u64 = 1 << 27;

const CUT_MAGIC: Difference = Difference {
    refuser: Refuser::Ours,
    reason: "the input ends inside the header",
    why: "we read joined files, so last bytes that agree with the magic start one that is cut",
};

pub(super) const ORACLES: &[Oracle] = &[
    Oracle {
        name: "liblzma .xz",
        specs: &[
            "xz",
            "xz:level=0,check=none",
            "xz:level=2,window-bits=12,check=sha256,filter=x86",
            "xz:level=4,window-bits=12,check=crc32,delta=3",
            "xz:level=9,filter=riscv",
            "xz:level=1,filter=arm64",
            "xz:level=1,filter=armthumb,delta=1",
        ],
        is_available: || true,
        encode: encode_xz,
        decode: |packed, max_bytes| {
            let decoder = || Stream::new_stream_decoder(MAX_MEMORY_BYTES, 0);
            decode(decoder, packed, max_bytes, |rest| {
                let zeros = rest.iter().take_while(|&&byte| byte == 0).count();
                rest[zeros..].starts_with(b"\xfd7zXZ\0").then_some(zeros & !3)
            })
        },
        differences: &[CUT_MAGIC],
    },
    Oracle {
        name: "liblzma .lzma",
        specs: &[
            "lzma",
            "lzma:level=0",
            "lzma:level=3,window-bits=12",
            "lzma:level=5,window-bits=12",
        ],
        is_available: || true,
        encode: |raw, knobs| encode(Stream::new_lzma_encoder(&options(knobs)), [raw]),
        decode: |packed, max_bytes| {
            decode(|| Stream::new_lzma_decoder(MAX_MEMORY_BYTES), packed, max_bytes, |_| None)
        },
        differences: &[Difference {
            refuser: Refuser::Theirs,
            reason: "Format",
            why: "liblzma keeps lc + lp to 4, and the LZMA SDK writes up to 12",
        }],
    },
    Oracle {
        name: "liblzma .lz",
        specs: &["lzip", "lzip:level=0", "lzip:level=1,window-bits=12", "lzip:level=9"],
        is_available: || true,
        encode: encode_lzip,
        decode: |packed, max_bytes| {
            let decoder = || Stream::new_lzip_decoder(MAX_MEMORY_BYTES, 0);
            decode(decoder, packed, max_bytes, |rest| rest.starts_with(b"LZIP").then_some(0))
        },
        differences: &[CUT_MAGIC],
    },
];

fn options(knobs: u64) -> LzmaOptions {
    let [level, window, lc, lp, pb, ..] = knobs.to_le_bytes().map(u32::from);
    let mut options = LzmaOptions::new_preset(level % 10).expect("the level is valid");
    options.dict_size(4096 << (window % 5)).literal_context_bits(lc % 5);
    options.literal_position_bits(lp % (5 - lc % 5)).position_bits(pb % 5);
    options
}

fn encode_xz(raw: &[u8], knobs: u64) -> Vec<u8> {
    let [.., filter, check, pieces] = knobs.to_le_bytes().map(usize::from);
    let mut filters = Filters::new();
    let choices: [fn(&mut Filters) -> &mut Filters; _] = [
        Filters::x86,
        Filters::arm,
        Filters::arm_thumb,
        Filters::arm64,
        Filters::powerpc,
        Filters::sparc,
        Filters::ia64,
        Filters::riscv,
        |filters| filters.delta_properties(&[2]).expect("the stride is valid"),
    ];
    for add in [filter % 16, filter / 16].into_iter().filter_map(|index| choices.get(index)) {
        add(&mut filters);
    }
    let check = [Check::None, Check::Crc32, Check::Crc64, Check::Sha256][check % 4];
    let stream = Stream::new_stream_encoder(filters.lzma2(&options(knobs)), check);
    encode(stream, raw.chunks(raw.len() / (1 + pieces % 3) + 1))
}

/// liblzma writes no .lz, so its .lzma is given that header and trailer.
fn encode_lzip(raw: &[u8], knobs: u64) -> Vec<u8> {
    let mut options = options(knobs);
    options.dict_size(1 << 16).literal_context_bits(3).literal_position_bits(0).position_bits(2);
    let file = encode(Stream::new_lzma_encoder(&options), [raw]);
    let shift = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xedb8_8320);
    let crc = !raw.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift));
    let sizes = [raw.len(), file.len() - 13 + 26].map(|bytes| (bytes as u64).to_le_bytes());
    [b"LZIP\x01\x10", &file[13..], &crc.to_le_bytes(), sizes.as_flattened()].concat()
}

/// Each piece but the last ends a block.
fn encode<'a>(
    stream: Result<Stream, Error>,
    pieces: impl IntoIterator<Item = &'a [u8]>,
) -> Vec<u8> {
    let (mut stream, mut packed) = (stream.expect("the options are valid"), Vec::new());
    let mut pieces = pieces.into_iter().peekable();
    loop {
        let piece = pieces.next().unwrap_or_default();
        let is_last = pieces.peek().is_none();
        packed.reserve(2 * piece.len() + 1000);
        let action = if is_last { Action::Finish } else { Action::FullFlush };
        assert_eq!(stream.process_vec(piece, &mut packed, action), Ok(Status::StreamEnd));
        if is_last {
            return packed;
        }
    }
}

/// After each stream, `next` says how far on another starts, if one does.
fn decode(
    decoder: impl Fn() -> Result<Stream, Error>,
    mut packed: &[u8],
    max_bytes: usize,
    next: impl Fn(&[u8]) -> Option<usize>,
) -> Verdict {
    let (mut raw, mut filled) = (vec![0; max_bytes], 0);
    loop {
        let mut stream = decoder().expect("there is memory");
        let status = stream.process(packed, &mut raw[filled..], Action::Finish);
        filled += stream.total_out() as usize;
        packed = &packed[stream.total_in() as usize..];
        match status {
            Ok(Status::StreamEnd) => match next(packed) {
                Some(gap) => packed = &packed[gap..],
                None => return Verdict::Read(raw[..filled].to_vec()),
            },
            Err(Error::MemLimit) => return Verdict::TooLarge,
            Ok(_) if filled == max_bytes => return Verdict::TooLarge,
            Ok(_) => return Verdict::Refused("cut".into()),
            Err(error) => return Verdict::Refused(format!("{error:?}")),
        }
    }
}
