//! How fax codes a row, a pixel at a time: by its runs, or against the row above.
//!
//! A pixel is `true` for black. A *change* is a pixel whose colour differs from the one before. A
//! white pixel is imagined before each row, and a change just past its end.
//!
//! ```
//! use rle::textbook::fax::{self, Mode};
//! let row = [false, false, true, true, true, true, false, false];
//! let runs: Vec<_> = fax::runs(&row).iter().map(|run| run.words[0].to_string()).collect();
//! assert_eq!(runs, ["0111", "011", "0111"]);
//!
//! let below = [false, false, false, true, true, true, false, false];
//! let first = &fax::modes(&row, &below)?[0];
//! assert_eq!((first.a1, first.b1, &first.mode), (3, 2, &Mode::Vertical(1)));
//! assert_eq!(first.word.to_string(), "011");
//! # Ok::<(), rle::Error>(())
//! ```

use crate::fax::codes::{
    Code, HORIZONTAL, MAKE_UP_STEP, MAX_MAKE_UP, MAX_SHIFT, PASS, RUN_CODES, VERTICAL,
};
use alloc::{format, vec::Vec};
use bitio::Error;
use core::fmt;

/// A code word. It displays as its bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Word {
    /// Its bits, the first highest.
    pub value: u16,
    /// How many there are.
    pub bits: u32,
}

impl Word {
    fn of(code: Code) -> Self {
        Self { value: code.value, bits: code.bits.into() }
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{:01$b}", self.value, self.bits as usize))
    }
}

/// A run, and how it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CodedRun {
    /// Its colour.
    pub is_black: bool,
    /// Its length, which may be 0.
    pub pixels: usize,
    /// Any make-up words, for multiples of 64, and then the terminating word for the rest.
    pub words: Vec<Word>,
}

impl CodedRun {
    fn new(is_black: bool, pixels: usize) -> Self {
        let (codes, mut words, mut left) = (&RUN_CODES[usize::from(is_black)], Vec::new(), pixels);
        while let steps @ 1.. = left.min(MAX_MAKE_UP) / MAKE_UP_STEP {
            words.push(Word::of(codes[MAKE_UP_STEP - 1 + steps]));
            left -= steps * MAKE_UP_STEP;
        }
        words.push(Word::of(codes[left]));
        Self { is_black, pixels, words }
    }
}

/// A row in one dimension: white and black runs in turn. The first is white, and may be empty.
pub fn runs(row: &[bool]) -> Vec<CodedRun> {
    let empty_white = (row.first() == Some(&true)).then(|| CodedRun::new(false, 0));
    let runs = row.chunk_by(|a, b| a == b).map(|run| CodedRun::new(run[0], run.len()));
    empty_white.into_iter().chain(runs).collect()
}

/// What a step in two dimensions does. T.4 defines these three.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// `b2` is left of `a1`: a run above has nothing under it. `a0` moves to `b2`.
    Pass,
    /// `a1` is this far right of `b1`, from -3 to 3. `a0` moves to `a1`.
    Vertical(i32),
    /// Otherwise the next two runs are spelt out, and `a0` moves past them.
    Horizontal([CodedRun; 2]),
}

/// One step in two dimensions. The columns have T.4's names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// Where coding has got to, or `None` before the row.
    pub a0: Option<usize>,
    /// The row's next change.
    pub a1: usize,
    /// The first change above that is right of `a0`, and to the same colour as `a1`.
    pub b1: usize,
    /// The next change above.
    pub b2: usize,
    /// What they call for.
    pub mode: Mode,
    /// The mode's word. A horizontal mode's runs follow it.
    pub word: Word,
}

/// The first change to `colour` from column `start` on.
fn next_change(row: &[bool], start: usize, colour: bool) -> usize {
    let is_change = |&at: &usize| row[at] == colour && (at > 0 && row[at - 1]) != colour;
    (start..row.len()).find(is_change).unwrap_or(row.len())
}

/// A row in two dimensions. Above a page's first row is a white one.
///
/// # Errors
/// `Unencodable`, if the rows differ in width.
pub fn modes(above: &[bool], row: &[bool]) -> Result<Vec<Step>, Error> {
    if above.len() != row.len() {
        let reason = format!("a row has {} pixels, and the one above {}", row.len(), above.len());
        return Err(Error::unencodable(reason));
    }
    let (mut steps, mut a0, mut colour) = (Vec::new(), None, false);
    while a0.unwrap_or(0) < row.len() {
        let start = a0.map_or(0, |a0| a0 + 1);
        let (a1, b1) = (next_change(row, start, !colour), next_change(above, start, !colour));
        let b2 = next_change(above, b1, colour);
        let (mode, code, reached) = if b2 < a1 {
            (Mode::Pass, PASS, b2)
        } else if a1.abs_diff(b1) <= MAX_SHIFT as usize {
            let shift = a1.wrapping_sub(b1) as i32;
            colour = !colour;
            (Mode::Vertical(shift), VERTICAL[(shift + MAX_SHIFT) as usize], a1)
        } else {
            let a2 = next_change(row, a1, colour);
            let runs =
                [CodedRun::new(colour, a1 - a0.unwrap_or(0)), CodedRun::new(!colour, a2 - a1)];
            (Mode::Horizontal(runs), HORIZONTAL, a2)
        };
        steps.push(Step { a0, a1, b1, b2, mode, word: Word::of(code) });
        a0 = Some(reached);
    }
    Ok(steps)
}
