//! Arithmetic coding as it is done by hand, in exact fractions. Needs the feature `textbook`.
//!
//! Each symbol owns a part of [0, 1) as wide as its probability. A message narrows [0, 1) to its
//! first symbol's part, that to its second symbol's part, and so on. Any number in the last
//! interval, with the message's length, gives the message back.
//!
//! ```
//! use arith::textbook::{BinaryFraction, Model, Order};
//!
//! let probabilities = [('a', "0.4".parse()?), ('c', "2/5".parse()?), ('r', "20%".parse()?)];
//! let model = Model::new(probabilities, Order::ByProbability)?;
//!
//! let steps: Vec<_> = model.intervals(&['c', 'a', 'r'])?.map(|step| step.to_string()).collect();
//! assert_eq!(steps, ["[0.6, 1)", "[0.68, 0.84)", "[0.68, 0.712)"]);
//! assert_eq!(model.encode(&['c', 'a', 'r'])?.shortest().to_string(), "0.1011");
//!
//! let code: BinaryFraction = "0.01".parse()?;
//! assert_eq!(model.decode(&code.value(), 3)?, ['a', 'r', 'c']);
//! # Ok::<(), arith::Error>(())
//! ```

mod fraction;
mod interval;
pub mod ppm;

use alloc::{collections::BTreeMap, format, vec::Vec};
use bitio::Error;
use core::fmt::Debug;
pub use fraction::{BinaryFraction, Fraction};
pub use interval::Interval;
use num_bigint::BigUint;

/// The longest message. The numbers grow with each symbol, so the time is quadratic.
pub const MAX_SYMBOLS: usize = 10_000;

/// How the symbols are laid along [0, 1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// The least probable first, and equals alphabetically.
    #[default]
    ByProbability,
    /// Alphabetically, by the symbols' own `Ord`.
    Alphabetical,
    /// As the caller lists them.
    AsGiven,
}

/// Symbols with exact probabilities, in order along [0, 1).
#[derive(Clone, Debug)]
pub struct Model<S> {
    /// Only symbols that can occur. Each owns `start..start + size` of `0..total`.
    parts: Vec<Part<S>>,
    /// Each symbol's place in `parts`.
    places: BTreeMap<S, usize>,
    total: u64,
}

#[derive(Clone, Debug)]
struct Part<S> {
    symbol: S,
    start: u64,
    size: u64,
}

impl<S: Clone + Debug + Ord> Model<S> {
    /// A model of symbols with these probabilities.
    ///
    /// # Errors
    /// `BadOption` if they do not sum to 1 or a symbol is listed twice, and `Limit` if their
    /// least common denominator does not fit in 64 bits (19 decimal places do).
    pub fn new(
        probabilities: impl IntoIterator<Item = (S, Fraction)>,
        order: Order,
    ) -> Result<Self, Error> {
        let mut lowest = Vec::new();
        let mut total = BigUint::from(1u8);
        for (symbol, probability) in probabilities {
            let probability = probability.reduced();
            let common = fraction::gcd(total.clone(), probability.denominator.clone());
            total *= &probability.denominator / common;
            if total.bits() > 64 {
                return Err(Error::limit("the probabilities' common denominator passes 64 bits"));
            }
            lowest.push((symbol, probability));
        }
        let size = |share: &Fraction| &share.numerator * (&total / &share.denominator);
        let sum: BigUint = lowest.iter().map(|(_, share)| size(share)).sum();
        if sum != total {
            let sum = Fraction::of(sum, total);
            return Err(Error::bad_option(format!("the probabilities sum to {sum}, not 1")));
        }
        let counts = lowest.into_iter().map(|(symbol, share)| (symbol, small(&size(&share))));
        Self::from_counts(counts, order)
    }

    /// A model of symbols in the proportions of these counts.
    ///
    /// # Errors
    /// `BadOption` if no count is above zero or a symbol is listed twice, and `Limit` if their sum
    /// does not fit in 64 bits.
    pub fn from_counts(
        counts: impl IntoIterator<Item = (S, u64)>,
        order: Order,
    ) -> Result<Self, Error> {
        let mut counts = Vec::from_iter(counts);
        let mut symbols = Vec::from_iter(counts.iter().map(|(symbol, _)| symbol));
        symbols.sort();
        if let Some(pair) = symbols.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Error::bad_option(format!("{:?} is listed twice", pair[0])));
        }
        counts.retain(|&(_, count)| count > 0);
        match order {
            Order::ByProbability => counts.sort_by(|a, b| (a.1, &a.0).cmp(&(b.1, &b.0))),
            Order::Alphabetical => counts.sort(),
            Order::AsGiven => {}
        }
        let mut model = Self { parts: Vec::new(), places: BTreeMap::new(), total: 0 };
        for (symbol, size) in counts {
            model.places.insert(symbol.clone(), model.parts.len());
            model.parts.push(Part { symbol, start: model.total, size });
            model.total = (model.total.checked_add(size))
                .ok_or_else(|| Error::limit("the counts' sum passes 64 bits"))?;
        }
        if model.total == 0 {
            return Err(Error::bad_option("a model needs a symbol that can occur"));
        }
        Ok(model)
    }

    /// A model of the symbols of `message`, as often as they occur there. For
    /// [`Order::AsGiven`] they stand in order of first appearance.
    ///
    /// # Errors
    /// `BadOption`, if the message is empty.
    pub fn of(message: &[S], order: Order) -> Result<Self, Error> {
        let mut counts = BTreeMap::new();
        message.iter().for_each(|symbol| *counts.entry(symbol).or_insert(0) += 1);
        let firsts =
            message.iter().filter_map(|symbol| Some((symbol.clone(), counts.remove(symbol)?)));
        Self::from_counts(firsts, order)
    }

    /// Each symbol that can occur, in order, with its part of `interval`. The parts of
    /// [`Interval::unit`] are the model's table, and their widths its probabilities.
    pub fn parts(&self, interval: &Interval) -> impl Iterator<Item = (&S, Interval)> {
        self.parts
            .iter()
            .map(|part| (&part.symbol, interval.part(part.start, part.size, self.total)))
    }

    /// The interval after each symbol of `message`.
    ///
    /// # Errors
    /// `Unencodable` for a symbol of no probability, and `Limit` past [`MAX_SYMBOLS`].
    pub fn intervals(
        &self,
        message: &[S],
    ) -> Result<impl Iterator<Item = Interval> + use<'_, S>, Error> {
        check_length(message.len())?;
        let part_of = |symbol| match self.places.get(symbol) {
            Some(&place) => Ok(&self.parts[place]),
            None => Err(Error::unencodable(format!("{symbol:?} has probability 0"))),
        };
        let parts = message.iter().map(part_of).collect::<Result<Vec<_>, _>>()?;
        Ok(parts.into_iter().scan(Interval::unit(), |interval, part| {
            *interval = interval.part(part.start, part.size, self.total);
            Some(interval.clone())
        }))
    }

    /// The last interval of `message`. Its [`shortest`](Interval::shortest) fraction is the code.
    ///
    /// # Errors
    /// As for [`intervals`](Self::intervals).
    pub fn encode(&self, message: &[S]) -> Result<Interval, Error> {
        Ok(self.intervals(message)?.last().unwrap_or_else(Interval::unit))
    }

    /// The message of `length` symbols whose interval holds `code`.
    ///
    /// # Errors
    /// `Corrupt` unless the code is below 1, and `Limit` past [`MAX_SYMBOLS`].
    pub fn decode(&self, code: &Fraction, length: usize) -> Result<Vec<S>, Error> {
        check_length(length)?;
        let Fraction { mut numerator, mut denominator } = code.clone();
        if numerator >= denominator {
            return Err(Error::corrupt(format!("a code is below 1, and {code} is not")));
        }
        // Find the part that holds the code, then stretch that part back to [0, 1).
        let next = |_| {
            numerator *= self.total;
            let point = small(&(&numerator / &denominator));
            let part = &self.parts[self.parts.partition_point(|part| part.start <= point) - 1];
            numerator -= &denominator * part.start;
            denominator *= part.size;
            part.symbol.clone()
        };
        Ok((0..length).map(next).collect())
    }
}

/// A number that is at most the model's total.
fn small(number: &BigUint) -> u64 {
    number.iter_u64_digits().next().unwrap_or(0)
}

fn check_length(symbols: usize) -> Result<(), Error> {
    if symbols > MAX_SYMBOLS {
        let reason = format!("exact coding takes {MAX_SYMBOLS} symbols at most, not {symbols}");
        return Err(Error::limit(reason));
    }
    Ok(())
}
