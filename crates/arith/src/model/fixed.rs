//! A model whose probabilities never change.

use super::{Model, check_alphabet};
use crate::range::Span;
use alloc::{format, vec::Vec};
use bitio::{Error, memory};

/// What weights are scaled to. Raising the rarest to 1 cannot take this past 32 bits.
const SCALED_TOTAL: u32 = 1 << 31;
/// How far probabilities may sum from 1: enough for the rounding of many `f32`s.
const SUM_TOLERANCE: f64 = 1e-3;
/// With a few buckets for each symbol, most hold one symbol only.
const BUCKETS_PER_SYMBOL: usize = 4;
const MAX_BUCKETS: usize = 1 << 16;

/// Fixed probabilities for the symbols `0..n`. The [`Model`] is `&Static`, so it can be shared.
///
/// ```
/// use arith::{model::Static, range::Encoder};
///
/// let model = Static::from_counts(&[90, 0, 10])?;
/// let mut encoder = Encoder::to_vec(Vec::new());
/// encoder.encode(&model, 2)?;
/// assert!(encoder.encode(&model, 1).is_err());
/// # Ok::<(), arith::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Static {
    /// Symbol `s` owns `edges[s]..edges[s + 1]`.
    edges: Vec<u32>,
    total: u32,
    /// The owner of the first point of each bucket of `2^bucket_bits`, and then the last symbol.
    owners: Vec<u32>,
    bucket_bits: u32,
}

impl Static {
    /// The largest alphabet.
    pub const MAX_SYMBOLS: usize = 1 << 24;

    /// Symbols in the proportions of `counts`: exactly, if their sum fits in 32 bits. A symbol
    /// can be encoded if its count is not zero.
    ///
    /// # Errors
    /// `BadOption`, if no count is above zero or there are more than [`Self::MAX_SYMBOLS`].
    /// `Limit`, if there is no memory.
    pub fn from_counts(counts: &[u64]) -> Result<Self, Error> {
        check_alphabet(counts.len(), Self::MAX_SYMBOLS)?;
        let sum: u128 = counts.iter().map(|&count| u128::from(count)).sum();
        if sum == 0 {
            return Err(Error::bad_option("a model needs a symbol that can occur"));
        }
        let size = |&count: &u64| match u32::try_from(sum) {
            Ok(_) => count as u32,
            Err(_) => (u128::from(count) * u128::from(SCALED_TOTAL)).div_ceil(sum) as u32,
        };
        Self::from_sizes(counts.iter().map(size))
    }

    /// Symbols with these probabilities, rounded to 31 bits in the same way on every machine. A
    /// symbol can be encoded if its probability is not zero, however small.
    ///
    /// # Errors
    /// `BadOption`, if one is negative or not a number, if their sum is not within 0.001 of 1, or
    /// if there are more than [`Self::MAX_SYMBOLS`].
    /// `Limit`, if there is no memory.
    pub fn from_probabilities(probabilities: &[f64]) -> Result<Self, Error> {
        check_alphabet(probabilities.len(), Self::MAX_SYMBOLS)?;
        let mut numbered = probabilities.iter().enumerate();
        if let Some((symbol, value)) = numbered.find(|(_, value)| value.is_nan() || **value < 0.0) {
            return Err(Error::bad_option(format!("symbol {symbol} has probability {value}")));
        }
        let sum: f64 = probabilities.iter().sum();
        if (sum - 1.0).abs() > SUM_TOLERANCE {
            return Err(Error::bad_option(format!("the probabilities sum to {sum}, not 1")));
        }
        let size = |&probability: &f64| {
            ((probability * f64::from(SCALED_TOTAL)) as u32).max(u32::from(probability > 0.0))
        };
        Self::from_sizes(probabilities.iter().map(size))
    }

    /// The sum of `sizes` is from 1 to `u32::MAX`.
    fn from_sizes(sizes: impl ExactSizeIterator<Item = u32>) -> Result<Self, Error> {
        let (symbols, mut total) = (sizes.len(), 0);
        let ends = sizes.map(|size| {
            total += size;
            total
        });
        let (mut edges, mut owners) = (Vec::new(), Vec::new());
        memory::reserve_exact(&mut edges, symbols + 1)?;
        edges.extend([0].into_iter().chain(ends));

        let buckets = (symbols * BUCKETS_PER_SYMBOL).min(MAX_BUCKETS);
        let bucket_bits = total.ilog2().saturating_sub(buckets.ilog2());
        let mut owner = 0;
        let last_bucket = (total - 1) >> bucket_bits;
        memory::reserve_exact(&mut owners, last_bucket as usize + 2)?;
        let firsts = (0..=last_bucket).map(|bucket| {
            while edges[owner + 1] <= bucket << bucket_bits {
                owner += 1;
            }
            owner as u32
        });
        owners.extend(firsts.chain([symbols as u32 - 1]));
        Ok(Self { edges, total, owners, bucket_bits })
    }
}

impl Model for &Static {
    type Symbol = usize;

    #[inline]
    fn total(&self) -> u32 {
        self.total
    }

    #[inline]
    fn span(&self, symbol: usize) -> Option<Span> {
        let &[start, end] = self.edges.get(symbol..)?.first_chunk()?;
        (start < end).then_some(Span::new(start, end - start))
    }

    #[inline]
    fn symbol_at(&self, point: u32) -> (usize, Span) {
        let bucket = (point >> self.bucket_bits) as usize;
        let mut symbol = self.owners[bucket] as usize;
        if self.edges[symbol + 1] <= point {
            let ends = &self.edges[symbol + 1..=self.owners[bucket + 1] as usize];
            symbol += ends.partition_point(|&end| end <= point);
        }
        (symbol, Span::new(self.edges[symbol], self.edges[symbol + 1] - self.edges[symbol]))
    }
}
