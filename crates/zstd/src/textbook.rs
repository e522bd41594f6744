//! Finite State Entropy (tANS), plainly, with its steps.
//!
//! A table has `2^log` states, and each symbol owns some of them, in proportion to how often it
//! occurs. The decoder's state tells it the next symbol, and how many bits to read to find the next
//! state. A symbol's states divide all the next states between them. So one that owns many gives
//! each few to choose from, and reads few bits: on average `log2(2^log / share)`, which need not be
//! a whole number.
//!
//! Just one state of each symbol leads to a given next state. So the encoder works backwards.
//!
//! ```
//! use zstd::textbook::Table;
//!
//! // Symbol 0 has 28 states of 32, and mostly costs no bits at all.
//! let table = Table::new(&[28, 3, 1])?;
//! let text = [0, 0, 0, 1, 0, 0, 0, 0, 2, 0, 0, 0];
//! let steps = table.encode(&text)?;
//! let bits = table.bits(&steps);
//! assert!(bits.len() < 18);
//! assert_eq!(table.decode(&bits, text.len())?, steps);
//! # Ok::<(), zstd::Error>(())
//! ```

use alloc::{format, vec, vec::Vec};
use bitio::Error;

/// What the decoder does in one state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct State {
    /// The symbol that it gives.
    pub symbol: usize,
    /// How many bits it reads.
    pub bits: u32,
    /// What it adds them to, for the next state.
    pub base: usize,
}

/// One symbol of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The symbol.
    pub symbol: usize,
    /// The state that gives it.
    pub state: usize,
}

/// A table, as RFC 8878 builds it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    states: Vec<State>,
}

impl Table {
    /// The table in which each symbol owns its share of states. A share of -1 is one state, at the
    /// end, where the encoder is least often.
    ///
    /// # Errors
    /// `BadOption`, unless the shares come to a power of two from 32 to 32,768.
    pub fn new(shares: &[i16]) -> Result<Self, Error> {
        let owned = |symbol: usize| usize::from(shares[symbol].unsigned_abs());
        let size: usize = (0..shares.len()).map(owned).sum();
        if !size.is_power_of_two()
            || !(32..=1 << 15).contains(&size)
            || shares.iter().any(|&share| share < -1)
        {
            return Err(Error::bad_option(
                "shares must be -1 or more, and come to a power of two from 32 to 32768",
            ));
        }
        let mut states = vec![State::default(); size];
        let mut end = size;
        for symbol in (0..shares.len()).filter(|&symbol| shares[symbol] == -1) {
            end -= 1;
            states[end].symbol = symbol;
        }
        // An odd step visits every state once, and scatters each symbol over the table.
        let step = size / 2 + size / 8 + 3;
        let places = (0..size).map(|turn| turn * step % size).filter(|&place| place < end);
        let symbols =
            (0..shares.len()).flat_map(|symbol| vec![symbol; shares[symbol].max(0) as usize]);
        for (place, symbol) in places.zip(symbols) {
            states[place].symbol = symbol;
        }
        // A symbol's states are numbered from its share to twice that. Doubled until they reach
        // the table's size, those numbers tile the range from there to twice the size.
        let mut numbers: Vec<usize> = (0..shares.len()).map(owned).collect();
        for state in &mut states {
            let number = numbers[state.symbol];
            numbers[state.symbol] += 1;
            while number << state.bits < size {
                state.bits += 1;
            }
            state.base = (number << state.bits) - size;
        }
        Ok(Self { states })
    }

    /// Every state, in order.
    pub fn states(&self) -> &[State] {
        &self.states
    }

    /// The states that give `text`. The last is the first that its symbol owns.
    ///
    /// # Errors
    /// `Unencodable`, if a symbol owns none.
    pub fn encode(&self, text: &[usize]) -> Result<Vec<Step>, Error> {
        let mut steps: Vec<Step> = Vec::new();
        for &symbol in text.iter().rev() {
            let leads_on = |state: &State| {
                steps.last().is_none_or(|next| {
                    (state.base..state.base + (1 << state.bits)).contains(&next.state)
                })
            };
            let Some(state) =
                self.states.iter().position(|state| state.symbol == symbol && leads_on(state))
            else {
                return Err(Error::unencodable(format!("symbol {symbol} has no share")));
            };
            steps.push(Step { symbol, state });
        }
        steps.reverse();
        Ok(steps)
    }

    /// The bits that lead through `steps`, in the order that a decoder reads them.
    ///
    /// # Panics
    /// If the steps are not this table's.
    pub fn bits(&self, steps: &[Step]) -> Vec<bool> {
        let (mut bits, mut from) = (Vec::new(), self.start());
        for step in steps {
            bits.extend((0..from.bits).rev().map(|bit| (step.state - from.base) >> bit & 1 == 1));
            from = self.states[step.state];
        }
        bits
    }

    /// The first `count` steps that `bits` lead through.
    ///
    /// # Errors
    /// `Truncated`, if they run out.
    pub fn decode(&self, mut bits: &[bool], count: usize) -> Result<Vec<Step>, Error> {
        let (mut steps, mut from) = (Vec::new(), self.start());
        while steps.len() < count {
            let Some(field) = bits.split_off(..from.bits as usize) else {
                return Err(Error::truncated(format!(
                    "the bits end after {} symbols",
                    steps.len()
                )));
            };
            let state =
                from.base + field.iter().fold(0, |value, &bit| 2 * value + usize::from(bit));
            from = self.states[state];
            steps.push(Step { symbol: from.symbol, state });
        }
        Ok(steps)
    }

    /// The first state is read whole.
    fn start(&self) -> State {
        State { symbol: 0, bits: self.states.len().ilog2(), base: 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fse::decode::Cell;
    use crate::fse::{self, Distribution, MAX_STATES};
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn tuned_tables_equal_the_textbook(
            text in prop::collection::vec((0..53usize, 0..53usize, 0..6u32), 2..3000),
            max_log in 6..=9u32,
        ) {
            let text: Vec<usize> = text.iter().map(|&(a, b, shift)| a.min(b) >> shift).collect();
            let mut counts = vec![0; text.iter().max().unwrap() + 1];
            text.iter().for_each(|&symbol| counts[symbol] += 1);
            let fitted = Distribution::fit(&counts, text.len() as u32, max_log);
            let mut room = [0; 128];
            let size = fitted.write(&mut room).unwrap();
            let (read, read_bytes) = Distribution::read(&room[..size], 53, max_log).unwrap();
            prop_assert_eq!((read.shares, read.log, read_bytes), (fitted.shares, fitted.log, size));

            let plain = Table::new(&fitted.shares).unwrap();
            let mut decoding = fse::decode::Table::<MAX_STATES>::EMPTY;
            decoding.build(&fitted, &core::array::from_fn(|symbol| Cell::of(symbol as u32, 0)));
            for (index, (state, cell)) in plain.states().iter().zip(decoding.cells()).enumerate() {
                let (symbol, bits) = (cell.meaning() as usize, cell.state_bits().into());
                prop_assert_eq!(*state, State { symbol, bits, base: index.wrapping_add_signed(cell.jump(0)) });
            }

            let mut encoding = fse::encode::Table::EMPTY;
            encoding.build(&fitted);
            let steps = plain.encode(&text[..text.len().min(200)]).unwrap();
            let mut state = encoding.start(steps[steps.len() - 1].symbol);
            for step in steps.iter().rev().skip(1) {
                encoding.encode(crate::kernel::Portable, &mut state, step.symbol);
                prop_assert_eq!(encoding.finish(state).0, step.state as u64);
            }
        }
    }
}
