//! Counts of each byte after each pair of bytes, and the entropies that follow from them.

use bitpress::bitio::{Error, Histogram, entropy_bits, memory};
use libm::lgamma;
use std::{collections::HashMap, f64::consts::LOG2_E};

/// What a model of one order needs, in bits a byte.
#[derive(Clone, Copy, Default)]
pub(super) struct Cost {
    /// The entropy of the counts. Where contexts are many and bytes few it is near 0 for any data.
    pub(super) entropy_bits: f64,
    /// What a coder needs that learns the counts as it goes, which is never low by chance.
    pub(super) adaptive_bits: f64,
}

pub(super) struct Contexts {
    /// The low 32 bits of each triple's count: 64 MiB, of which only the pages in use are real.
    triples: Vec<u32>,
    /// The rest of any count that has passed 32 bits.
    carries: HashMap<usize, u64>,
    /// The last three bytes.
    recent: usize,
    /// The first two, which no pair comes before.
    opening: Vec<u8>,
}

impl Contexts {
    pub(super) fn new() -> Result<Self, Error> {
        Ok(Self {
            triples: memory::zeroed(1 << 24)?,
            carries: HashMap::new(),
            recent: 0,
            opening: Vec::new(),
        })
    }

    pub(super) fn add(&mut self, bytes: &[u8]) {
        let (opening, rest) = bytes.split_at(bytes.len().min(2 - self.opening.len()));
        for &byte in opening {
            self.opening.push(byte);
            self.recent = self.recent << 8 | usize::from(byte);
        }
        for &byte in rest {
            self.recent = (self.recent << 8 | usize::from(byte)) & 0xff_ffff;
            let count = &mut self.triples[self.recent];
            *count = count.wrapping_add(1);
            if *count == 0 {
                *self.carries.entry(self.recent).or_default() += 1 << 32;
            }
        }
    }

    /// The costs of orders 0, 1 and 2. `histogram` has counted the same bytes.
    pub(super) fn costs(&self, histogram: &Histogram) -> Result<[Cost; 3], Error> {
        // A context starts by expecting any byte at order 0, and the file's own mix at the others.
        let total_bytes = histogram.total_bytes().max(1) as f64;
        let shares = histogram.counts().map(|count| count as f64 / total_bytes);
        let mut sums = [[1.0 / 256.0; 256], shares, shares].map(Sum::new);
        sums[0].add(histogram.counts());

        let mut pairs = memory::filled([0u64; 256], 256)?;
        if let [first, second] = self.opening[..] {
            pairs[usize::from(first)][usize::from(second)] = 1;
        }
        let occurs = |byte: usize| histogram.counts()[byte] > 0;
        for context in (0..1 << 16).filter(|context| occurs(context >> 8) && occurs(context & 255))
        {
            let counts = std::array::from_fn(|byte| self.count(context << 8 | byte));
            sums[2].add(&counts);
            pairs[context & 255].iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
        }
        pairs.iter().for_each(|counts| sums[1].add(counts));

        let mut costs = sums.map(Sum::per_byte);
        // That mix must be learnt too.
        let mix_bits = costs[0].adaptive_bits - costs[0].entropy_bits;
        costs[1..].iter_mut().for_each(|cost| cost.adaptive_bits += mix_bits);
        Ok(costs)
    }

    fn count(&self, triple: usize) -> u64 {
        u64::from(self.triples[triple]) + self.carries.get(&triple).unwrap_or(&0)
    }
}

/// How many bytes' worth of belief a new context puts in what it expects. The best one counts.
const STRENGTHS: [f64; 3] = [2.0, 16.0, 256.0];

/// Totals over the contexts of one order.
struct Sum {
    /// For each strength, the count that each byte starts with, and the `lgamma` of that.
    starts: [[(f64, f64); 256]; STRENGTHS.len()],
    bytes: f64,
    entropy_bits: f64,
    adaptive_bits: [f64; STRENGTHS.len()],
}

impl Sum {
    fn new(expected: [f64; 256]) -> Self {
        let start = |count| (count, lgamma(count));
        let starts = STRENGTHS.map(|strength| expected.map(|share| start(strength * share)));
        Self { starts, bytes: 0.0, entropy_bits: 0.0, adaptive_bits: [0.0; STRENGTHS.len()] }
    }

    fn add(&mut self, counts: &[u64; 256]) {
        let bytes = counts.iter().sum::<u64>() as f64;
        self.bytes += bytes;
        self.entropy_bits += bytes * entropy_bits(counts.iter().map(|&count| count as f64));
        // The coder gives a byte (start + its count so far) / (strength + all counts so far). In
        // any order of the bytes these multiply to the same ratio of gamma functions.
        for ((bits, strength), starts) in
            self.adaptive_bits.iter_mut().zip(STRENGTHS).zip(&self.starts)
        {
            let present = counts.iter().zip(starts).filter(|&(&count, _)| count > 0);
            let above: f64 =
                present.map(|(&n, (start, base))| lgamma(start + n as f64) - base).sum();
            *bits += (lgamma(strength + bytes) - lgamma(strength) - above) * LOG2_E;
        }
    }

    fn per_byte(self) -> Cost {
        let bytes = self.bytes.max(1.0);
        let adaptive_bits = self.adaptive_bits.into_iter().fold(f64::INFINITY, f64::min);
        Cost { entropy_bits: self.entropy_bits / bytes, adaptive_bits: adaptive_bits / bytes }
    }
}

#[test]
fn counts_carry_past_32_bits() {
    let mut contexts = Contexts::new().unwrap();
    contexts.triples[0x01_0203] = u32::MAX;
    contexts.add(&[1, 2, 3, 1, 2, 3]);
    assert_eq!(contexts.count(0x01_0203), (1 << 32) + 1);
}
