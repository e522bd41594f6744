//! Sample data, and ways to drive a coder.

use lz4::bitio::laws::{Outcome, Split, run};
use lz4::{Coder, Level, Options, block};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

pub(crate) const LEVELS: [i32; 16] = [-65536, -9, -1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];

pub(crate) fn options(level: i32) -> Options {
    Options::default().with_level(Level::new(level).unwrap())
}

pub(crate) fn block_options(level: i32) -> block::Options {
    block::Options::default().with_level(Level::new(level).unwrap())
}

pub(crate) fn encode_block(options: block::Options, raw: &[u8]) -> Vec<u8> {
    block::Encoder::new(options).unwrap().code_to_vec(raw).unwrap()
}

pub(crate) fn encode(options: Options, raw: &[u8]) -> Vec<u8> {
    lz4::Encoder::new(options).unwrap().code_to_vec(raw).unwrap()
}

pub(crate) fn random(seed: u64, size_bytes: usize) -> Vec<u8> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..size_bytes).map(|_| rng.random()).collect()
}

/// Literals and copies of every scale of length and distance, the window's edge included.
pub(crate) fn repetitive(seed: u64, size_bytes: usize) -> Vec<u8> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut raw = vec![b'a'];
    while raw.len() < size_bytes {
        let mut any = |bits: &[u32]| {
            let scale = bits[rng.random_range(0..bits.len())];
            rng.random_range(0..1usize << scale)
        };
        let (literals, length) = (any(&[0, 1, 2, 2, 3, 5, 9]), any(&[2, 3, 4, 4, 5, 7, 10]));
        let distance = [1 + any(&[0, 3, 6, 9, 12, 16]), 65_533 + any(&[2])][any(&[0, 0, 0, 1])];
        (0..literals).for_each(|_| raw.push(any(&[2, 8]) as u8));
        let source = raw.len().saturating_sub(distance);
        (source..source + length).for_each(|index| raw.push(raw[index]));
    }
    raw.truncate(size_bytes);
    raw
}

/// What `decoder` makes of `packed`, which must be the same however it is split.
pub(crate) fn outcome(mut decoder: impl Coder, packed: &[u8]) -> Outcome {
    let mut with = |split| {
        decoder.reset();
        run(&mut decoder, packed, split, 1 << 24).unwrap()
    };
    let whole = with(Split::new(&[usize::MAX], &[1 << 17]));
    assert_eq!(whole, with(Split::new(&[1, 900, 1, 1], &[1, 1, 777])));
    whole
}
