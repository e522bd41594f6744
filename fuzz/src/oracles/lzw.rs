//! weezl, for the LZW of GIF and TIFF.

use super::{Difference, Oracle, Refuser, Verdict};
use weezl::{BitOrder, LzwStatus, decode::Decoder, encode::Encoder};

const NO_END_CODE: Difference = Difference {
    refuser: Refuser::Theirs,
    reason: "no end code",
    why: "real files lack it, or write it a bit too narrow",
};

pub(super) const ORACLES: &[Oracle] = &[
    Oracle {
        name: "weezl",
        specs: &["lzw-gif"],
        is_available: || true,
        encode: |raw, _| encode(Encoder::new(BitOrder::Lsb, 8), raw),
        decode: |packed, max_bytes| decode(Decoder::new(BitOrder::Lsb, 8), packed, max_bytes),
        differences: &[],
    },
    Oracle {
        name: "weezl",
        specs: &["lzw-tiff"],
        is_available: || true,
        encode: |raw, _| encode(Encoder::with_tiff_size_switch(BitOrder::Msb, 8), raw),
        decode: |packed, max_bytes| {
            // The old style, which no tag announces, is GIF's.
            let decoder = match packed {
                [0, second, ..] if second % 2 == 1 => Decoder::new(BitOrder::Lsb, 8),
                _ => Decoder::with_tiff_size_switch(BitOrder::Msb, 8),
            };
            decode(decoder, packed, max_bytes)
        },
        differences: &[NO_END_CODE],
    },
];

fn encode(mut encoder: Encoder, raw: &[u8]) -> Vec<u8> {
    encoder.encode(raw).expect("every byte is a code")
}

fn decode(mut decoder: Decoder, mut packed: &[u8], max_bytes: usize) -> Verdict {
    let (mut raw, mut size) = (vec![0; max_bytes], 0);
    loop {
        let result = decoder.decode_bytes(packed, &mut raw[size..]);
        (packed, size) = (&packed[result.consumed_in..], size + result.consumed_out);
        match result.status {
            Ok(LzwStatus::Done) => return Verdict::Read(raw[..size].to_vec()),
            _ if size == max_bytes => return Verdict::TooLarge,
            Ok(LzwStatus::Ok) => {}
            Ok(LzwStatus::NoProgress) => return Verdict::Refused("no end code".into()),
            Err(error) => return Verdict::Refused(error.to_string()),
        }
    }
}
