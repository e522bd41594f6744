//! Run-length coding written plainly, with its steps: to read, and to test the fast code against.
//!
//! Bits need no values, since their runs alternate: the counts alone are the code. The first is of
//! zeros. A run too long for a count is broken by a run of length 0 of the other bit.
//!
//! ```
//! use rle::textbook;
//!
//! let bits = "0000000000000001111111000000011111111111".chars().map(|digit| digit == '1');
//! let steps = textbook::encode(bits.clone(), 4)?;
//! let counts: Vec<u16> = steps.into_iter().flat_map(|step| step.counts).collect();
//! assert_eq!(counts, [0b1111, 0b0111, 0b0111, 0b1011]); // 16 bits for 40
//! assert!(textbook::expand(textbook::decode(counts)).eq(bits));
//! # Ok::<(), rle::Error>(())
//! ```

pub mod fax;

use crate::{Error, Run, bits::max_count};
use alloc::vec::Vec;

/// The runs of equal items: bits, bytes, characters or anything else. None is empty.
///
/// ```
/// let runs = rle::textbook::runs("ааб".chars());
/// assert_eq!(runs, [rle::Run { value: 'а', length: 2 }, rle::Run { value: 'б', length: 1 }]);
/// ```
pub fn runs<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<Run<T>> {
    let mut runs: Vec<Run<T>> = Vec::new();
    for value in items {
        match runs.last_mut() {
            Some(run) if run.value == value => run.length += 1,
            _ => runs.push(Run { value, length: 1 }),
        }
    }
    runs
}

/// The items that `runs` stand for.
pub fn expand<T: Clone>(runs: impl IntoIterator<Item = Run<T>>) -> impl Iterator<Item = T> {
    runs.into_iter().flat_map(|run| (0..run.length).map(move |_| run.value.clone()))
}

/// One run of bits, and what is written for it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The run. Only the first can be empty: the zeros before input that starts with a one.
    pub run: Run<bool>,
    /// Its length if that fits in a count; otherwise the largest count, 0, and so on.
    pub counts: Vec<u16>,
}

/// Codes `bits` as counts of `count_bits` each, one step for each run.
///
/// # Errors
/// `BadOption`, unless `count_bits` is from 2 to 16.
pub fn encode(bits: impl IntoIterator<Item = bool>, count_bits: u32) -> Result<Vec<Step>, Error> {
    let max_count = max_count(count_bits)?;
    let mut runs = runs(bits);
    if runs.first().is_none_or(|run| run.value) {
        runs.insert(0, Run { value: false, length: 0 });
    }
    let step = |run: Run<bool>| {
        let (mut counts, mut left) = (Vec::new(), run.length);
        while left > u64::from(max_count) {
            counts.extend([max_count, 0]);
            left -= u64::from(max_count);
        }
        counts.push(left as u16);
        Step { run, counts }
    };
    Ok(runs.into_iter().map(step).collect())
}

/// The run that each count stands for, empty ones included. [`expand`] turns them into bits.
pub fn decode(counts: impl IntoIterator<Item = u16>) -> Vec<Run<bool>> {
    let values = [false, true].into_iter().cycle();
    values.zip(counts).map(|(value, count)| Run { value, length: count.into() }).collect()
}
