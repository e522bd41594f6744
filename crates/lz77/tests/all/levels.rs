//! What the encoder writes at each level.

use crate::support::{medley, noise, options, prose};
use lz77::bitio::{BitRead, BitReader, Lsb, cpu};
use lz77::{Coder, Encoder, ErrorKind, Level};

/// Compresses, and checks the round trip.
fn packed(level: u8, raw: &[u8]) -> Vec<u8> {
    let packed = Encoder::new(options(level)).unwrap().code_to_vec(raw).unwrap();
    assert!(lz77::decompress(&packed).unwrap() == raw, "level {level}");
    packed
}

#[test]
fn levels_end_at_13() {
    assert_eq!(Level::new(13), Ok(Level::BEST));
    assert_eq!(Level::new(14).unwrap_err().kind(), ErrorKind::BadOption);
}

#[test]
fn tiny_inputs_get_a_fixed_block() {
    for level in 1..=13 {
        assert_eq!(packed(level, b""), [3, 0]);
        assert_eq!(packed(level, b"abc"), [0x4b, 0x4c, 0x4a, 0x06, 0]);
    }
}

#[test]
fn higher_levels_make_smaller_text() {
    let raw = prose(1, 100_000);
    let sizes = [0, 1, 2, 3, 4, 6, 9, 10, 13].map(|level| packed(level, &raw).len());
    assert!(sizes.is_sorted_by(|low, high| low > high), "{sizes:?}");
}

#[test]
fn noise_is_stored() {
    let raw = noise(1, 300_000);
    for level in [0, 1, 6, 12] {
        assert!(packed(level, &raw).len() <= raw.len() + 30, "level {level}");
    }
}

#[test]
fn zeros_come_near_the_limit_of_1032_to_1() {
    for level in [1, 2, 3, 6, 9, 10] {
        assert!(
            packed(level, &vec![0; 600_000]).len() < if level < 4 { 900 } else { 680 },
            "level {level}"
        );
    }
}

#[test]
fn blocks_end_where_the_data_changes() {
    let parts = [prose(1, 60_000), noise(1, 60_000), prose(2, 60_000).to_ascii_uppercase()];
    for level in [6, 10] {
        let apart: usize = parts.iter().map(|part| packed(level, part).len()).sum();
        assert!(packed(level, &parts.concat()).len() < apart + apart / 100, "level {level}");
    }
}

#[test]
fn a_block_with_no_match_still_has_two_distance_codes() {
    // Sixteen letters, and no three in a row twice.
    let raw: Vec<u8> = (0..16).flat_map(|a| (a + 1..16).flat_map(move |b| [a, b])).collect();
    let packed = packed(6, &raw);
    let mut bits = BitReader::new(&packed, Lsb);
    let [kind, lengths, distances] = [3, 5, 5].map(|width| bits.read_bits(width).unwrap());
    assert_eq!((kind, lengths, distances + 1), (0b101, 0, 2));
}

#[test]
fn every_cpu_writes_the_same_bytes() {
    let raw = medley(3, 300_000);
    for level in [1, 2, 3, 6, 9, 11] {
        let best = packed(level, &raw);
        for cpu in cpu::levels() {
            assert!(cpu::with_limit(cpu, || packed(level, &raw)) == best, "level {level}, {cpu:?}");
        }
    }
}

#[test]
fn a_used_encoder_writes_what_a_new_one_does() {
    for level in [1, 2, 6, 10] {
        let mut encoder = Encoder::new(options(level)).unwrap();
        for (seed, size_bytes) in [70_000, 100, 9000, 5, 33_000, 0, 2000].into_iter().enumerate() {
            let raw = medley(seed as u64 % 2, size_bytes);
            assert!(encoder.code_to_vec(&raw).unwrap() == packed(level, &raw), "level {level}");
        }
    }
}

#[test]
fn chance_matches_among_cheap_literals_are_left_alone() {
    // Literals alone take 2.25 bits: the end needs a word, so one of the four has three bits.
    let raw: Vec<u8> =
        noise(1, 100_000).iter().map(|byte| b"ACGT"[usize::from(byte % 4)]).collect();
    for level in [3, 6, 9, 12] {
        assert!(packed(level, &raw).len() < 28_300, "level {level}");
    }
}
