//! zlib-rs, for Deflate, zlib and gzip.

use super::{Difference, Oracle, Refuser, Verdict};
use zlib_rs::{DeflateConfig, Inflate, InflateFlush, Status, Strategy};

/// zlib's `windowBits` for each wrapper.
const BARE: i32 = -15;
const ZLIB: i32 = 15;
const GZIP: i32 = 31;

pub(super) const ORACLES: &[Oracle] = &[
    oracle::<BARE>(&["deflate", "deflate:level=0", "deflate:level=1", "deflate:level=12"], &[]),
    oracle::<ZLIB>(&["zlib", "zlib:level=2", "zlib:level=4", "zlib:level=9"], &[]),
    oracle::<GZIP>(
        &["gzip", "gzip:level=3", "gzip:level=10"],
        &[Difference {
            refuser: Refuser::Ours,
            reason: "truncated",
            why: "we read every member, so a last byte 1f is the start of one that is cut",
        }],
    ),
];

const fn oracle<const WRAPPER: i32>(
    specs: &'static [&'static str],
    differences: &'static [Difference],
) -> Oracle {
    let (encode, decode) = (encode::<WRAPPER>, decode::<WRAPPER>);
    Oracle { name: "zlib-rs", specs, is_available: || true, encode, decode, differences }
}

fn encode<const WRAPPER: i32>(raw: &[u8], knobs: u64) -> Vec<u8> {
    let [level, memory, strategy, ..] = knobs.to_le_bytes().map(i32::from);
    let config = DeflateConfig {
        level: level % 10,
        window_bits: WRAPPER,
        mem_level: 1 + memory % 9,
        strategy: Strategy::try_from(strategy % 5).expect("zlib has five strategies"),
        ..DeflateConfig::default()
    };
    let mut room = vec![0; 2 * raw.len() + 100];
    zlib_rs::compress_slice(&mut room, raw, config).0.to_vec()
}

fn decode<const WRAPPER: i32>(packed: &[u8], max_bytes: usize) -> Verdict {
    let mut stream = Inflate::new(WRAPPER != BARE, WRAPPER.unsigned_abs() as u8);
    let mut raw = vec![0; max_bytes];
    let result = stream.decompress(packed, &mut raw, InflateFlush::Finish);
    raw.truncate(stream.total_out() as usize);
    match result {
        Ok(Status::StreamEnd) => Verdict::Read(raw),
        _ if raw.len() == max_bytes => Verdict::TooLarge,
        _ => Verdict::Refused(stream.error_message().unwrap_or("cut").into()),
    }
}
