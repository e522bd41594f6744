//! A second language, and the invariance theorem with its constant measured.
//!
//! | Program | Prints |
//! | --- | --- |
//! | `00` | nothing |
//! | `1` b P | the bit b, then what P prints |
//! | `01` P Q | what P prints twice, then what Q prints |
//!
//! [`interpreter`] is this language written in [`lambda`](crate::lambda). Put before any program
//! here, it makes a lambda program that prints the same. So no string costs more in lambda than it
//! does here plus the interpreter's size, however long the string.
//!
//! The reverse fails, because this language is not universal: every program halts. That is also
//! why [`shortest`] always proves its answer, which the lambda search cannot.
//!
//! ```
//! use kolmogorov_demo::{BitString, lambda::Limits, repeat};
//!
//! let text: BitString = "01".repeat(64).parse()?;
//! let here = repeat::shortest(&text)?;
//! let there = repeat::to_lambda(here.witness())?.upper_bound(&text, Limits::default())?;
//! assert_eq!(here.bits(), 30);
//! assert_eq!(there.bits(), here.bits() + repeat::interpreter().len() as u64);
//! # Ok::<(), kolmogorov_demo::Error>(())
//! ```

use crate::lambda::{Program, source};
use crate::{BitString, Minimum, UpperBound};
use alloc::{format, vec, vec::Vec};
use bitio::{Error, memory};

/// The longest string that [`shortest`] takes. Its time grows with the cube of the length.
pub const MAX_TEXT_BITS: usize = 1024;
const _: () = assert!(4 * MAX_TEXT_BITS + 6 <= u16::MAX as usize, "the table adds sizes as u16");

/// The most that [`run`] prints. A program of n bits can ask for 2^(n/4).
pub const MAX_OUTPUT_BITS: usize = 1 << 24;

/// `z`, `o` and `r` are zero, one and read. `p p k` reads a program and gives `k` its printer, a
/// function like `z` and `o`. `c a` reads the program that follows the printer `a`, and joins them.
const INTERPRETER: &str = r"\z.\o.\r.
    (\p. p p (\s. s r))
    (\p.\k.
        (\c. r (r (k (\x. x)) (p p (\a. c (\x. a (a x))))) (r (c z) (c o)))
        (\a. p p (\b. k (\x. a (b x)))))";

/// The lambda term that reads a program of this language and runs it. Its length is the constant
/// of the invariance theorem.
pub fn interpreter() -> BitString {
    source::assemble(INTERPRETER)
}

/// The [`interpreter`], with `program` as its data.
///
/// # Errors
/// `Limit`, if that is more than a lambda program holds.
pub fn to_lambda(program: &BitString) -> Result<Program, Error> {
    let mut bits = interpreter();
    bits.extend(program.iter().copied());
    Program::new(bits)
}

/// What `program` prints.
///
/// # Errors
/// If it is not exactly one program, or prints more than [`MAX_OUTPUT_BITS`].
pub fn run(program: &BitString) -> Result<BitString, Error> {
    let mut bits = program.iter().copied();
    let mut next = || bits.next().ok_or_else(|| Error::truncated("the bits end inside a program"));
    let mut output = Vec::new();
    // Where the output of each unfinished `01` began.
    let mut starts = Vec::new();
    loop {
        memory::reserve(&mut output, 1)?;
        memory::reserve(&mut starts, 1)?;
        if next()? {
            output.push(next()?);
        } else if next()? {
            starts.push(output.len());
        } else if let Some(start) = starts.pop() {
            let repeated_bits = output.len() - start;
            memory::reserve(&mut output, repeated_bits)?;
            output.extend_from_within(start..);
        } else {
            break;
        }
        if output.len() > MAX_OUTPUT_BITS {
            return Err(Error::limit(format!("the output passes {MAX_OUTPUT_BITS} bits")));
        }
    }
    match bits.len() {
        0 => Ok(BitString(output)),
        extra => Err(Error::corrupt(format!("{extra} bits follow the end of the program"))),
    }
}

/// A shortest program that prints `text`.
///
/// # Errors
/// `Limit`, past [`MAX_TEXT_BITS`].
pub fn shortest(text: &BitString) -> Result<Minimum<BitString>, Error> {
    let length = text.len();
    if length > MAX_TEXT_BITS {
        return Err(Error::limit(format!("at most {MAX_TEXT_BITS} bits, not {length}")));
    }
    // For `text[start..end]`: the fewest bits, and the length of the part that such a program
    // begins by doubling, or 0 if it begins with a plain bit.
    let rows = (0..=length).map(|_| memory::filled((2u16, 0u16), length + 1));
    let mut best = rows.collect::<Result<Vec<_>, _>>()?;
    for start in (0..length).rev() {
        let rest = &text[start..];
        let is_doubled = |&half: &usize| rest[..half] == rest[half..2 * half];
        let halves: Vec<_> = (1..=rest.len() / 2).filter(is_doubled).collect();
        for end in start + 1..=length {
            let fitting = halves.iter().take_while(|&half| start + 2 * half <= end);
            let doubled = fitting.map(|&half| {
                (2 + best[start][start + half].0 + best[start + 2 * half][end].0, half as u16)
            });
            best[start][end] = doubled.fold((2 + best[start + 1][end].0, 0), Ord::min);
        }
    }

    let mut program = BitString::default();
    let mut parts = vec![(0, length)];
    while let Some((start, end)) = parts.pop() {
        match usize::from(best[start][end].1) {
            _ if start == end => program.extend([false, false]),
            0 => {
                program.extend([true, text[start]]);
                parts.push((start + 1, end));
            }
            half => {
                program.extend([false, true]);
                parts.extend([(start + 2 * half, end), (start, start + half)]);
            }
        }
    }
    assert_eq!(run(&program)?, *text, "the table holds only programs of their own part");
    Ok(Minimum(UpperBound::new(program.len() as u64, program)))
}
