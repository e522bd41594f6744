//! What must hold between a codec and its oracle. Each function panics where it does not.

use super::{Oracle, Refuser, Verdict};
use crate::LIMIT_BYTES;
use bitpress::{Coder, ErrorKind, catalog::Spec};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus as Random, seq::IndexedRandom};

/// A stream that chooses more memory than this is not compared.
const MAX_MEMORY_BYTES: u64 = 64 << 20;

fn spec(text: &str) -> Spec {
    text.parse::<Spec>().expect("an oracle names a codec").with_max_memory_bytes(MAX_MEMORY_BYTES)
}

fn ours(oracle: &Oracle, packed: &[u8]) -> Verdict {
    let decoder = spec(oracle.specs[0]).decoder().expect("an oracle's codec has a decoder");
    match decoder.with_limit(LIMIT_BYTES as u64).code_to_vec(packed) {
        Ok(raw) => Verdict::Read(raw),
        Err(error) if error.kind() == ErrorKind::Limit => Verdict::TooLarge,
        Err(error) => Verdict::Refused(error.to_string()),
    }
}

/// On any bytes, both read the same or both refuse, but for the listed differences.
pub fn decode(oracle: &Oracle, packed: &[u8]) {
    let (refuser, reason) = match (ours(oracle, packed), (oracle.decode)(packed, LIMIT_BYTES)) {
        (Verdict::Read(ours), Verdict::Read(theirs)) => {
            return assert!(
                ours == theirs,
                "{} reads other bytes from {}",
                oracle.name,
                hex(packed)
            );
        }
        (Verdict::Refused(reason), Verdict::Read(_)) => (Refuser::Ours, reason),
        (Verdict::Read(_), Verdict::Refused(reason)) => (Refuser::Theirs, reason),
        _ => return,
    };
    assert!(
        oracle.differences.iter().any(|it| it.refuser == refuser && reason.contains(it.reason)),
        "{} and {}: only {refuser:?} refuses {}: {reason}",
        oracle.specs[0],
        oracle.name,
        hex(packed)
    );
}

/// Each side reads what the other writes, with options taken from `knobs`. Returns the streams.
pub fn encode(oracle: &Oracle, raw: &[u8], knobs: u64) -> Vec<Vec<u8>> {
    let spec = spec(oracle.specs[(knobs >> 48) as usize % oracle.specs.len()]);
    let Some(raw) = spec.shape(raw[..raw.len().min(LIMIT_BYTES / 2)].to_vec()) else {
        return Vec::new();
    };
    let check = |verdict: Verdict, what: &str| {
        let fault = match verdict {
            Verdict::Read(back) if back == raw => return,
            Verdict::Read(_) => "other bytes".into(),
            other => format!("{other:?}"),
        };
        panic!(
            "{spec} and {}, knobs {knobs:#x}: {what} of {} gave {fault}",
            oracle.name,
            hex(&raw)
        );
    };
    let mut streams = vec![(oracle.encode)(&raw, knobs)];
    check(ours(oracle, &streams[0]), "its stream");
    if spec.codec().encodes() {
        let packed = spec.encoder().and_then(|mut encoder| encoder.code_to_vec(&raw));
        streams.push(packed.unwrap_or_else(|error| panic!("{spec}: {error}")));
        check((oracle.decode)(&streams[1], LIMIT_BYTES), "our stream");
    }
    streams
}

/// Tries `rounds` generated inputs both ways, and damaged copies of both sides' streams.
pub fn seeded_run(oracle: &Oracle, seed: u64, rounds: usize) {
    const DAMAGED_COPIES: usize = 20;
    let random = &mut Random::seed_from_u64(seed);
    for _ in 0..rounds {
        let raw = sample(random);
        for stream in encode(oracle, &raw, random.random()) {
            (0..DAMAGED_COPIES).for_each(|_| decode(oracle, &damaged(&stream, random)));
        }
    }
}

/// Literals, runs and repeats. Sizes are spread evenly over their logarithm.
fn sample(random: &mut Random) -> Vec<u8> {
    let up_to_bits = |random: &mut Random, bits: u32| {
        let bits = random.random_range(0..=bits);
        random.random_range(0..1usize << bits)
    };
    let size = up_to_bits(random, 17);
    let alphabet = *[1, 3, 25, 255].choose(random).expect("there are choices");
    let mut raw = Vec::new();
    while raw.len() < size {
        let (length, distance) = (1 + up_to_bits(random, 9), 1 + up_to_bits(random, 17));
        match distance <= raw.len() && random.random() {
            true => (0..length).for_each(|_| raw.push(raw[raw.len() - distance])),
            false => raw.extend((0..length).map(|_| random.random_range(0..=alphabet))),
        }
    }
    raw.truncate(size);
    raw
}

fn damaged(stream: &[u8], random: &mut Random) -> Vec<u8> {
    let mut copy = stream.to_vec();
    let Some(last) = copy.len().checked_sub(1) else { return copy };
    // Headers and trailers have the most rules.
    let place = match random.random_range(0..4) {
        0 => random.random_range(0..=last.min(40)),
        1 => random.random_range(last.saturating_sub(40)..=last),
        _ => random.random_range(0..=last),
    };
    match random.random_range(0..8) {
        0 => copy.truncate(place),
        1 => drop(copy.remove(place)),
        2 => copy.insert(place, random.random()),
        3 => copy[place] = random.random(),
        _ => copy[place] ^= 1 << random.random_range(0..8),
    }
    copy
}

fn hex(bytes: &[u8]) -> String {
    const MAX_SHOWN_BYTES: usize = 300;
    let shown = bytes.iter().take(MAX_SHOWN_BYTES).map(|byte| format!("{byte:02x}"));
    format!("the {} bytes {}", bytes.len(), String::from_iter(shown))
}
