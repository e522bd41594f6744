//! A small back end, and the texts that are hard to sort.

use bwt::Error;
use bwt::bitio::block;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

/// A back end with blocks of this size. It writes each run as a count and a byte.
#[derive(Clone, Copy)]
pub(crate) struct Runs(pub(crate) usize);

impl block::Encode for Runs {
    fn block_bytes(&self) -> usize {
        self.0
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        let mut pairs = packed.as_chunks_mut().0.iter_mut();
        let mut size = 0;
        for run in raw.chunk_by(u8::eq).flat_map(|run| run.chunks(255)) {
            *pairs.next()? = [run.len() as u8, run[0]];
            size += 2;
        }
        Some(size)
    }
}

impl block::Decode for Runs {
    fn max_block_bytes(&self) -> usize {
        self.0
    }

    fn decode(&mut self, packed: &[u8], mut raw: &mut [u8]) -> Result<(), Error> {
        let damaged = || Error::corrupt("the runs do not fill their block");
        for &[count, byte] in packed.as_chunks().0 {
            raw.split_off_mut(..usize::from(count)).ok_or_else(damaged)?.fill(byte);
        }
        if raw.is_empty() { Ok(()) } else { Err(damaged()) }
    }
}

/// Random bytes, each below `symbols`.
pub(crate) fn random(size_bytes: usize, symbols: u32, seed: u64) -> Vec<u8> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..size_bytes).map(|_| random.random_range(0..symbols) as u8).collect()
}

pub(crate) fn cycle(period: &[u8], size_bytes: usize) -> Vec<u8> {
    period.iter().copied().cycle().take(size_bytes).collect()
}

pub(crate) fn fibonacci(size_bytes: usize) -> Vec<u8> {
    let (mut text, mut before) = (b"ab".to_vec(), 1);
    while text.len() < size_bytes {
        let size = text.len();
        text.extend_from_within(..before);
        before = size;
    }
    text.truncate(size_bytes);
    text
}

/// Texts with long repeats, deep recursion, or as many distinct LMS substrings as there can be.
pub(crate) fn hard_texts(size_bytes: usize) -> Vec<(&'static str, Vec<u8>)> {
    let by_place = |byte: fn(usize) -> u32| (0..size_bytes).map(|at| byte(at) as u8).collect();
    let noise = random(size_bytes, 128, 1);
    let zigzag = |(at, &byte): (usize, &u8)| byte | (at as u8) << 7;
    vec![
        ("all equal", vec![b'a'; size_bytes]),
        ("period 2", cycle(b"ba", size_bytes)),
        ("period 3", cycle(b"aab", size_bytes)),
        ("period 1000", cycle(&random(1000, 256, 2), size_bytes)),
        ("two copies", cycle(&random(size_bytes.div_ceil(2), 256, 3), size_bytes)),
        ("Fibonacci", fibonacci(size_bytes)),
        ("Thue-Morse", by_place(|at| at.count_ones() % 2)),
        ("ruler", by_place(|at| (at + 1).trailing_zeros())),
        ("rising runs", by_place(|at| (at / 700) as u32)),
        ("falling runs", by_place(|at| !(at / 700) as u32)),
        ("zigzag", noise.iter().enumerate().map(zigzag).collect()),
        ("coin flips", random(size_bytes, 2, 4)),
        ("noise", random(size_bytes, 256, 5)),
    ]
}

/// Every text over `symbols` letters, of up to `max_bytes`.
pub(crate) fn all_texts(symbols: u32, max_bytes: u32) -> impl Iterator<Item = Vec<u8>> {
    (0..=max_bytes).flat_map(move |size| {
        (0..symbols.pow(size)).map(move |number| {
            (0..size).map(|place| (number / symbols.pow(place) % symbols) as u8).collect()
        })
    })
}

/// Made-up words, a few of them common, between spaces and full stops.
pub(crate) fn prose(size_bytes: usize) -> Vec<u8> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut text = Vec::new();
    while text.len() < size_bytes {
        let bits = random.random_range(0..12);
        let word = random.random_range(1..2u32 << bits).wrapping_mul(0x9e37_79b9);
        text.extend(
            (0..2 + word % 7).map(|place| b"etaoinshrdlucmfw"[(word >> (4 * place)) as usize % 16]),
        );
        text.extend_from_slice(if random.random_ratio(1, 12) { b".\n" } else { b" " });
    }
    text.truncate(size_bytes);
    text
}
