//! The search for the shortest program that prints a string, in order of length.

use super::enumerate::Terms;
use super::machine::{Ending, Limits, Machine, Stop};
use super::program::{Parser, Program};
use crate::{BitString, Minimum, UpperBound, repeat};
use alloc::{format, vec::Vec};
use bitio::{Error, memory};
use core::{mem, ops::ControlFlow};

/// The longest programs that a search can try. There are some hundreds of millions.
pub const MAX_SEARCH_BITS: u32 = 40;
const _: () = assert!(MAX_SEARCH_BITS < u64::BITS, "a program is held in a u64");

/// How much a search may try. The default is every program of up to 32 bits, for 10,000 steps
/// each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    max_program_bits: u32,
    limits: Limits,
}

impl Default for Budget {
    fn default() -> Self {
        Self { max_program_bits: 32, limits: Limits::default().with_max_steps(10_000) }
    }
}

impl Budget {
    /// The longest programs to try, up to [`MAX_SEARCH_BITS`]. Each bit nearly doubles the time.
    #[must_use]
    pub fn with_max_program_bits(self, max_program_bits: u32) -> Self {
        Self { max_program_bits, ..self }
    }

    /// How far each program may run.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The longest programs to try.
    pub fn max_program_bits(&self) -> u32 {
        self.max_program_bits
    }

    /// How far each program may run.
    pub fn limits(&self) -> Limits {
        self.limits
    }
}

/// The best program known for a string, and how much is known of the shorter ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Search {
    bound: UpperBound<Program>,
    searched_bits: u32,
    tally: Tally,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Tally {
    tried: u64,
    undecided: u64,
}

impl Search {
    /// The shortest program found. If the search met none, it is the shorter of
    /// [`Program::literal`] and a [`repeat`] program behind its interpreter.
    pub fn upper_bound(&self) -> &UpperBound<Program> {
        &self.bound
    }

    /// Every program up to this length was run, and none was seen to print the string and halt.
    pub fn searched_bits(&self) -> u32 {
        self.searched_bits
    }

    /// How many such shorter programs there were.
    pub fn tried(&self) -> u64 {
        self.tally.tried
    }

    /// How many of them ran out of steps or memory before printing a wrong bit. Each might yet
    /// print the string and halt, and no method settles all such cases: this number is the
    /// halting problem.
    pub fn undecided(&self) -> u64 {
        self.tally.undecided
    }

    /// Whether the budget ended the search with shorter programs still untried.
    pub fn stopped_early(&self) -> bool {
        u64::from(self.searched_bits) + 1 < self.bound.bits()
    }

    /// The bound as a proven minimum, if every shorter program was tried and decided.
    pub fn minimum(&self) -> Option<Minimum<Program>> {
        (!self.stopped_early() && self.undecided() == 0).then(|| Minimum(self.bound.clone()))
    }
}

/// Runs all programs, shortest first, until one prints `text` and halts or `budget` is spent.
///
/// # Errors
/// `BadOption` for a budget past [`MAX_SEARCH_BITS`], and `Limit` for a `text` so long (some
/// millions of bits) that spelling it out passes the default [`Limits`].
pub fn search(text: &BitString, budget: Budget) -> Result<Search, Error> {
    if budget.max_program_bits > MAX_SEARCH_BITS {
        return Err(Error::bad_option(format!(
            "the search goes up to programs of {MAX_SEARCH_BITS} bits, not {}",
            budget.max_program_bits
        )));
    }
    let mut best =
        Search { bound: written_bound(text)?, searched_bits: 0, tally: Tally::default() };
    let terms = Terms::up_to(budget.max_program_bits)?;
    let mut trial = Trial::new(text, budget.limits);
    while best.stopped_early() && best.searched_bits < budget.max_program_bits {
        let bits = best.searched_bits + 1;
        if let ControlFlow::Break(code) = trial.all_of_length(&terms, bits) {
            let program = Program::new(BitString::of_number(code?, bits))?;
            best.bound = program.upper_bound(text, budget.limits)?;
            break;
        }
        (best.searched_bits, best.tally) = (bits, trial.tally);
    }
    Ok(best)
}

/// The best program that can be written down without a search.
fn written_bound(text: &BitString) -> Result<UpperBound<Program>, Error> {
    let mut program = Program::literal(text)?;
    if text.len() <= repeat::MAX_TEXT_BITS {
        let interpreted = repeat::to_lambda(repeat::shortest(text)?.witness())?;
        if interpreted.bits().len() < program.bits().len() {
            program = interpreted;
        }
    }
    program.upper_bound(text, Limits::default())
}

/// Tries programs, each held in the low bits of a number, against one string.
struct Trial<'a> {
    text: &'a [bool],
    limits: Limits,
    parser: Parser,
    machine: Machine,
    /// Programs of the length last tried that asked for one more bit of data.
    wanting_data: Vec<u64>,
    tally: Tally,
}

impl<'a> Trial<'a> {
    fn new(text: &'a [bool], limits: Limits) -> Self {
        let (parser, machine, wanting_data, tally) = Default::default();
        Self { text, limits, parser, machine, wanting_data, tally }
    }

    /// A program is a bare term, or one bit more than a program that wanted that bit.
    fn all_of_length(&mut self, terms: &Terms, bits: u32) -> ControlFlow<Result<u64, Error>> {
        let wanting_data = mem::take(&mut self.wanting_data);
        terms.each(bits, 0, 0, &mut |code| self.one(code, bits))?;
        let mut fed = wanting_data.into_iter().flat_map(|code| [code << 1, code << 1 | 1]);
        fed.try_for_each(|code| self.one(code, bits))
    }

    fn one(&mut self, code: u64, bits: u32) -> ControlFlow<Result<u64, Error>> {
        let mut program = (0..bits).rev().map(|place| code >> place & 1 == 1);
        self.parser.parse(&mut program).expect("only closed terms are listed");
        let mut wanted = self.text.iter();
        let print = |bit| wanted.next() == Some(&bit);
        let run = self.machine.run(&self.parser.nodes, &mut program, self.limits, print);
        let (stop, _) = match memory::reserve(&mut self.wanting_data, 1).and(run) {
            Ok(run) => run,
            Err(error) => return ControlFlow::Break(Err(error)),
        };
        self.tally.tried += 1;
        match stop {
            Stop::Ended(Ending::Halted) if wanted.len() == 0 => {
                return ControlFlow::Break(Ok(code));
            }
            Stop::Ended(Ending::Halted) | Stop::Rejected => {}
            Stop::Ended(Ending::OutOfSteps | Ending::OutOfMemory) => self.tally.undecided += 1,
            Stop::WantsData => self.wanting_data.push(code),
        }
        ControlFlow::Continue(())
    }
}
