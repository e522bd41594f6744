//! Byte counts, and the entropy of counts.

#[cfg(all(feature = "simd", target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code)]
mod simd;

/// How often each byte value occurs.
///
/// ```
/// let histogram = bitio::Histogram::of(b"aabc");
/// assert_eq!(histogram.counts()[usize::from(b'a')], 2);
/// assert_eq!(histogram.entropy_bits(), 1.5);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Histogram {
    counts: [u64; 256],
}

/// Each value has this many counters, which take turns, so that an increment seldom waits for the
/// one before. They are side by side because stores to one cache line retire together. Tuned, with
/// the threshold below, on the Calgary corpus, source code and a program.
const WAYS: usize = 16;
/// Keeps the sum of a value's counters within 16 bits.
const MAX_PIECE_BYTES: usize = u16::MAX as usize;
/// Below this, clearing and summing the counters costs more than they save.
const MIN_TABLED_BYTES: usize = 1024;

impl Default for Histogram {
    fn default() -> Self {
        Self { counts: [0; 256] }
    }
}

impl Histogram {
    /// The counts of `bytes`.
    pub fn of(bytes: &[u8]) -> Self {
        let mut histogram = Self::default();
        histogram.add(bytes);
        histogram
    }

    /// Counts `bytes` too.
    pub fn add(&mut self, bytes: &[u8]) {
        let rest = crate::dispatch! {
            Avx512(cpu) => simd::add(cpu, &mut self.counts, bytes),
            _ => bytes,
        };
        self.add_by_tables(rest);
    }

    fn add_by_tables(&mut self, bytes: &[u8]) {
        let mut rest = bytes;
        while rest.len() >= MIN_TABLED_BYTES {
            let rounds = rest[..rest.len().min(MAX_PIECE_BYTES)].as_chunks().0;
            self.add_rounds(rounds);
            rest = &rest[size_of_val(rounds)..];
        }
        for &byte in rest {
            self.counts[usize::from(byte)] += 1;
        }
    }

    /// Not inlined, so that the counters are on the stack only while this runs.
    #[inline(never)]
    fn add_rounds(&mut self, rounds: &[[u8; WAYS]]) {
        let mut counters = [[0u16; WAYS]; 256];
        for round in rounds {
            for (way, &byte) in round.iter().enumerate() {
                counters[usize::from(byte)][way] += 1;
            }
        }
        for (count, ways) in self.counts.iter_mut().zip(&counters) {
            *count += u64::from(ways.iter().sum::<u16>());
        }
    }

    /// The count of each byte value.
    pub fn counts(&self) -> &[u64; 256] {
        &self.counts
    }

    /// How many bytes were counted.
    pub fn total_bytes(&self) -> u64 {
        self.counts.iter().sum()
    }

    /// The byte values that occur, in order, with their counts.
    pub fn present(&self) -> impl Iterator<Item = (u8, u64)> {
        (0..=u8::MAX).zip(self.counts).filter(|&(_, count)| count > 0)
    }

    /// The order-0 entropy, in bits a byte.
    pub fn entropy_bits(&self) -> f64 {
        entropy_bits(self.counts.iter().map(|&count| count as f64))
    }
}

/// The entropy, in bits a symbol, of symbols in the proportions of `weights`. With no positive
/// weight it is 0.
pub fn entropy_bits(weights: impl IntoIterator<Item = f64>) -> f64 {
    let positive = weights.into_iter().filter(|&weight| weight > 0.0);
    let (total, sum) = positive
        .fold((0.0, 0.0), |(total, sum), weight| (total + weight, sum + weight * log2(weight)));
    if total > 0.0 { ((total * log2(total) - sum) / total).max(0.0) } else { 0.0 }
}

/// The base-2 logarithm of a positive finite number, which `core` lacks. It is exact for powers
/// of two, and the same on every machine.
pub fn log2(value: f64) -> f64 {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    if value > 0.0 && value < f64::MIN_POSITIVE {
        return log2(value * (1u64 << FRACTION_BITS) as f64) - f64::from(FRACTION_BITS);
    }
    let mut exponent = (value.to_bits() >> FRACTION_BITS) as f64 - 1023.0;
    let mut mantissa =
        f64::from_bits(value.to_bits() & ((1 << FRACTION_BITS) - 1) | 1f64.to_bits());
    if mantissa > core::f64::consts::SQRT_2 {
        (exponent, mantissa) = (exponent + 1.0, mantissa / 2.0);
    }
    // ln m = 2 (z + z^3/3 + z^5/5 + ...), and |z| < 0.172 makes eleven terms enough.
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    let series = (0..11).rev().fold(0.0, |sum, term| sum * z * z + 1.0 / f64::from(2 * term + 1));
    exponent + 2.0 * z * series * core::f64::consts::LOG2_E
}
