//! What must hold of every codec on any bytes. Each function panics where it does not.
//!
//! `cargo xtask fuzz` tries them under a fuzzer, and `cargo test` on seeded input.

#[cfg(feature = "oracles")]
pub mod oracles;

use bitio::cpu;
use bitio::laws::{Outcome, Split, run};
use bitpress::catalog::{BoxCoder, Spec};
use bitpress::{Error, container};
use std::sync::LazyLock;

/// Output past this much ends a run, since a few bytes can rightly stand for gigabytes.
const LIMIT_BYTES: usize = 256 << 10;

/// Tries `property` on a fuzzer's input: a line that names a codec and its options, then bytes.
/// If `BITPRESS_FUZZ_CODEC` is set, input that names another codec is passed over.
pub fn with_spec(input: &[u8], property: fn(&Spec, &[u8])) {
    static ONLY: LazyLock<Option<String>> =
        LazyLock::new(|| std::env::var("BITPRESS_FUZZ_CODEC").ok());
    let mut parts = input.splitn(2, |&byte| byte == b'\n');
    if let (Some(Ok(line)), Some(data)) = (parts.next().map(str::from_utf8), parts.next())
        && ONLY.as_ref().is_none_or(|only| line.split(':').next() == Some(only))
        && let Ok(spec) = line.parse()
    {
        property(&spec, data);
    }
}

/// Any bytes decode to an error or to bounded output, with every status as the contract has it.
pub fn decode(spec: &Spec, packed: &[u8]) {
    if let Some(Outcome { result: Err(error), .. }) = outcome(spec.decoder(), packed, Split::WHOLE)
    {
        let is_inside = error.offset().is_none_or(|offset| offset <= packed.len() as u64);
        assert!(is_inside, "{spec}: \"{error}\" in a stream of {} bytes", packed.len());
    }
}

/// Whatever the encoder takes comes back whole, and it takes all input of its shape.
pub fn round_trip(spec: &Spec, data: &[u8]) {
    let Ok(mut encoder) = spec.encoder() else { return };
    let shaped = spec.shape(data.into());
    let shaped = shaped.as_deref();
    let unshaped = (shaped != Some(data)).then_some(data);
    for raw in shaped.into_iter().chain(unshaped) {
        match encoder.code_to_vec(raw) {
            Ok(packed) => {
                let back = spec.decoder().and_then(|decoder| bitio::decode_all(decoder, &packed));
                assert!(back.as_deref() == Ok(raw), "{spec}: {:?}", back.map(|back| back.len()));
            }
            Err(error) => assert!(Some(raw) != shaped, "{spec}: {error}"),
        }
    }
}

/// How input and output are split changes neither the bytes nor the error, in either direction.
pub fn split(spec: &Spec, data: &[u8]) {
    let size = |index| usize::from(data.iter().nth_back(index).copied().unwrap_or(0));
    let (input_bytes, output_bytes) = ([size(0), 1, size(1) % 9], [size(2) * 5, 1, size(3) % 40]);
    let pieces = Split::new(&input_bytes, &output_bytes);
    assert!(both_ways(spec, data, pieces) == both_ways(spec, data, Split::WHOLE), "{spec}");
}

/// Every vector kernel does what its safe twin does, in either direction.
pub fn kernels(spec: &Spec, data: &[u8]) {
    let at = |level| cpu::with_limit(level, || both_ways(spec, data, Split::WHOLE));
    let portable = at(cpu::Level::Portable);
    for level in cpu::levels().skip(1) {
        assert!(at(level) == portable, "{spec} at {level:?}");
    }
}

/// The codec agrees with each of its oracles, on `data` as a stream and as input.
#[cfg(feature = "oracles")]
pub fn oracle(spec: &Spec, data: &[u8]) {
    let knobs = data.last_chunk().map_or(0, |&last| u64::from_le_bytes(last));
    let is_its = |it: &&oracles::Oracle| it.specs[0].split(':').next() == Some(spec.codec().name());
    for oracle in oracles::all().filter(is_its).filter(|oracle| (oracle.is_available)()) {
        oracles::decode(oracle, data);
        // Encoding is far slower, and finds less.
        if knobs % 8 == 0 {
            oracles::encode(oracle, data, knobs.rotate_right(3));
        }
    }
}

/// Any bytes, read as a .bp file, give an error or the bounded output that they describe.
pub fn container(packed: &[u8]) {
    let (options, mut raw) = (container::Options::default().with_limit(LIMIT_BYTES as u64), vec![]);
    let (read, inspected) =
        (container::decompress(packed, &mut raw, &options), container::inspect(packed));
    assert!(raw.len() <= LIMIT_BYTES);
    if let Ok(summary) = read {
        assert_eq!((summary.raw_bytes, summary.packed_bytes), (raw.len() as _, packed.len() as _));
        assert_eq!(inspected.ok(), Some(summary));
    }
}

/// `data` as a stream to decode, and shaped as input to encode.
fn both_ways(spec: &Spec, data: &[u8], split: Split<'_>) -> [Option<Outcome>; 2] {
    let shaped = spec.shape(data.into());
    let raw = shaped.as_deref().unwrap_or(data);
    [outcome(spec.decoder(), data, split), outcome(spec.encoder(), raw, split)]
}

/// `None` if the options are refused.
fn outcome(coder: Result<BoxCoder, Error>, data: &[u8], split: Split<'_>) -> Option<Outcome> {
    Some(run(&mut coder.ok()?, data, split, LIMIT_BYTES).unwrap_or_else(|fault| panic!("{fault}")))
}
