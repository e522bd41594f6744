//! libzstd, for Zstandard.

use super::{Difference, Oracle, Refuser, Verdict};
use libzstd::zstd_safe::{self, CCtx, CParameter, DCtx, InBuffer, OutBuffer};

pub(super) const ORACLES: &[Oracle] = &[Oracle {
    name: "libzstd",
    specs: &[
        "zstd",
        "zstd:level=-3",
        "zstd:level=1,no-checksum",
        "zstd:level=4,window-bits=10",
        "zstd:level=5,long,window-bits=16",
        "zstd:level=9",
        "zstd:level=12,window-bits=12",
        "zstd:level=14",
        "zstd:level=19,no-checksum",
    ],
    is_available: || true,
    encode,
    decode,
    differences: &[
        Difference {
            refuser: Refuser::Ours,
            reason: "truncated",
            why: "we read every frame, so last bytes that could start one are a cut",
        },
        Difference {
            refuser: Refuser::Ours,
            reason: "does not end with its last literal",
            why: "the RFC requires it, and libzstd checks only where its fast loop is not used",
        },
        Difference {
            refuser: Refuser::Ours,
            reason: "beyond the window",
            why: "libzstd reads whatever its buffer still holds, which depends on how it is called",
        },
    ],
}];

fn encode(raw: &[u8], knobs: u64) -> Vec<u8> {
    let [level, window, flags, piece, ..] = knobs.to_le_bytes();
    let mut context = CCtx::create();
    for parameter in [
        CParameter::CompressionLevel(i32::from(level % 25) - 5),
        CParameter::WindowLog(10 + u32::from(window % 10)),
        // Mostly without, since a checksum hides what else a decoder makes of damage.
        CParameter::ChecksumFlag(flags & 3 == 0),
        CParameter::EnableLongDistanceMatching(flags & 12 == 0),
    ] {
        context.set_parameter(parameter).expect("each is in range");
    }
    let mut packed = Vec::with_capacity(2 * raw.len() + 100);
    if flags & 16 == 0 {
        context.compress2(&mut packed, raw).expect("there is room");
        return packed;
    }
    // Flushes make small blocks, which reuse each other's tables.
    let mut output = OutBuffer::around(&mut packed);
    for piece in raw.chunks(50 + 20 * usize::from(piece)) {
        context.compress_stream(&mut output, &mut InBuffer::around(piece)).expect("there is room");
        context.flush_stream(&mut output).expect("there is room");
    }
    context.end_stream(&mut output).expect("there is room");
    packed
}

fn decode(mut packed: &[u8], max_bytes: usize) -> Verdict {
    let mut raw = vec![0; max_bytes];
    let (mut context, mut output) = (DCtx::create(), OutBuffer::around(&mut raw[..]));
    loop {
        let mut input = InBuffer::around(packed);
        match context.decompress_stream(&mut output, &mut input).map_err(zstd_safe::get_error_name)
        {
            Ok(0) => packed = &packed[input.pos()..],
            Ok(_) if output.pos() == max_bytes => return Verdict::TooLarge,
            Ok(_) => return Verdict::Refused("cut".into()),
            Err(name) if name.contains("too much memory") => return Verdict::TooLarge,
            Err(name) => return Verdict::Refused(name.into()),
        }
        if !matches!(packed, [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..]) {
            let size = output.pos();
            raw.truncate(size);
            return Verdict::Read(raw);
        }
    }
}
