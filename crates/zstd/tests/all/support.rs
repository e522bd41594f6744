//! Inputs and short cuts.

use zstd::{Coder, Encoder, Level, Options};

pub(crate) struct Random(pub u64);

impl Random {
    pub(crate) fn below(&mut self, end: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % end
    }

    /// Small numbers are the likeliest.
    fn skewed(&mut self, end: usize) -> usize {
        let end = 1 + self.below(end);
        self.below(end)
    }
}

pub(crate) fn noise(size: usize, seed: u64) -> Vec<u8> {
    let mut random = Random(seed);
    (0..size).map(|_| random.below(256) as u8).collect()
}

/// Words from a vocabulary of 2,000.
pub(crate) fn prose(size: usize, seed: u64) -> Vec<u8> {
    let (mut random, mut text) = (Random(seed), Vec::new());
    while text.len() < size {
        let end = 1 + random.skewed(2000);
        let mut word = Random(random.skewed(end) as u64 * 0x1234_5678_9abc);
        text.extend((0..2 + word.below(8)).map(|_| b'a' + word.skewed(26) as u8));
        text.push(b' ');
    }
    text.truncate(size);
    text
}

/// Stretches of prose, noise, runs, short periods, tables and far copies.
pub(crate) fn mixed(size: usize, seed: u64) -> Vec<u8> {
    let (mut random, mut bytes) = (Random(seed), Vec::new());
    while bytes.len() < size {
        let (length, seed) = (1 + random.skewed(size / 6 + 1), random.0);
        match random.below(7) {
            0 => bytes.extend(noise(length / 2, seed)),
            1 => bytes.extend(noise(1 + random.skewed(40), seed).iter().cycle().take(length / 4)),
            2 => bytes.extend(
                (0..length as u32 / 8).flat_map(|row| [row, 7].map(u32::to_le_bytes)).flatten(),
            ),
            3 if !bytes.is_empty() => {
                let start = random.below(bytes.len());
                bytes.extend_from_within(start..bytes.len().min(start + length));
            }
            _ => bytes.extend(prose(length, seed)),
        }
    }
    bytes.truncate(size);
    bytes
}

pub(crate) fn records(count: usize, seed: u64) -> Vec<Vec<u8>> {
    let mut random = Random(seed);
    let mut record = || {
        let note = String::from_utf8(prose(random.below(60), random.0)).unwrap();
        let status = ["shipped", "waiting for payment", "returned to sender"][random.below(3)];
        let (order, cents) = (random.below(1_000_000), random.below(10_000));
        format!(
            r#"{{"order_number": {order}, "status": "{status}", "price": {{"currency": "EUR", "cents": {cents}}}, "note": "{note}"}}"#
        )
    };
    (0..count).map(|_| record().into_bytes()).collect()
}

pub(crate) fn at(level: i32) -> Options {
    Options::default().with_level(Level::new(level).unwrap())
}

pub(crate) fn pack(options: Options, raw: &[u8]) -> Vec<u8> {
    Encoder::new(options).unwrap().code_to_vec(raw).unwrap()
}

/// One level for each parser.
pub(crate) const STRATEGIES: [i32; 7] = [-2, 1, 3, 9, 11, 13, 19];
