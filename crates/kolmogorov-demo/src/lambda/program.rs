//! A program's bits, and the term that they spell.

use super::machine::{Ending, Limits, Machine, Run, Stop};
use crate::{BitString, UpperBound};
use alloc::{format, vec, vec::Vec};
use bitio::{Error, memory};
use core::fmt;

/// Keeps node numbers and the machine's marks for primitives apart within 32 bits.
const MAX_PROGRAM_BITS: usize = 1 << 30;
const _: () = assert!(MAX_PROGRAM_BITS < u32::MAX as usize - 2, "a node's number is a u32");

/// A term is its nodes in preorder, so a body or an applied function is the next node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Node {
    Function,
    Apply {
        argument: u32,
    },
    /// 0 is the argument of the nearest function.
    Variable(u32),
}

/// Reads terms, keeping its allocations from one to the next.
#[derive(Debug, Default)]
pub(super) struct Parser {
    pub(super) nodes: Vec<Node>,
    /// Applications whose argument has not begun, with the number of functions around each.
    waiting: Vec<(usize, u32)>,
}

impl Parser {
    /// Reads one closed term into `nodes`, and leaves `bits` just past it.
    pub(super) fn parse(&mut self, bits: &mut impl Iterator<Item = bool>) -> Result<(), Error> {
        let mut next = || bits.next().ok_or_else(|| Error::truncated("the bits end inside a term"));
        self.nodes.clear();
        self.waiting.clear();
        let mut depth = 0;
        loop {
            memory::reserve(&mut self.nodes, 1)?;
            if next()? {
                let mut index = 0;
                while next()? {
                    index += 1;
                }
                if index >= depth {
                    return Err(Error::corrupt("a variable belongs to no function"));
                }
                self.nodes.push(Node::Variable(index));
                let Some((apply, outer_depth)) = self.waiting.pop() else { return Ok(()) };
                self.nodes[apply] = Node::Apply { argument: self.nodes.len() as u32 };
                depth = outer_depth;
            } else if next()? {
                memory::reserve(&mut self.waiting, 1)?;
                self.waiting.push((self.nodes.len(), depth));
                self.nodes.push(Node::Apply { argument: 0 });
            } else {
                self.nodes.push(Node::Function);
                depth += 1;
            }
        }
    }
}

/// A closed term and the data bits after it. It displays as the term, with named variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    bits: BitString,
    nodes: Vec<Node>,
    term_bits: usize,
}

impl Program {
    /// The program that `bits` spell.
    ///
    /// # Errors
    /// If they do not begin with a closed term, or number more than 2^30.
    pub fn new(bits: BitString) -> Result<Self, Error> {
        if bits.len() > MAX_PROGRAM_BITS {
            return Err(Error::limit(format!("a program has at most {MAX_PROGRAM_BITS} bits")));
        }
        let mut parser = Parser::default();
        let mut rest = bits.iter().copied();
        parser.parse(&mut rest)?;
        let term_bits = bits.len() - rest.len();
        Ok(Self { bits, nodes: parser.nodes, term_bits })
    }

    /// The program that spells `text` out: 5 bits for each 0, 4 for each 1, and 2 more (8 for none).
    ///
    /// # Errors
    /// `Limit`, if that is more than a program holds.
    pub fn literal(text: &BitString) -> Result<Self, Error> {
        const FUNCTION: [bool; 2] = [false, false];
        const APPLY: [bool; 2] = [false, true];
        let printer = |bit| if bit { &[true, false][..] } else { &[true, true, false] };
        let mut bits: BitString = [FUNCTION; 2].into_iter().flatten().collect();
        memory::reserve_exact(&mut bits.0, text.len().saturating_mul(5).max(4))?;
        match text.split_last() {
            Some((&last, others)) => {
                for &bit in others {
                    bits.extend(APPLY.iter().chain(printer(bit)).copied());
                }
                bits.extend(printer(last).iter().copied());
            }
            None => bits.extend([false, false, true, false]),
        }
        Self::new(bits)
    }

    /// The whole program: the term, then the data.
    pub fn bits(&self) -> &BitString {
        &self.bits
    }

    /// The bits after the term.
    pub fn data(&self) -> &[bool] {
        &self.bits[self.term_bits..]
    }

    /// Runs it until it halts or reaches one of `limits`.
    ///
    /// # Errors
    /// `Truncated` if it reads past its data, and `Corrupt` if it halts with data unread. `Limit`
    /// if the system has less memory than `limits` allow.
    pub fn run(&self, limits: Limits) -> Result<Run, Error> {
        let mut output = BitString::default();
        let mut data = self.data().iter().copied();
        let mut printed = Ok(());
        let (stop, steps) = Machine::default().run(&self.nodes, &mut data, limits, |bit| {
            printed = memory::extend_within(&mut output.0, &[bit], usize::MAX);
            printed.is_ok()
        })?;
        printed?;
        match stop {
            Stop::Ended(Ending::Halted) if data.len() > 0 => {
                Err(Error::corrupt(format!("the program halts with {} bits unread", data.len())))
            }
            Stop::Ended(ending) => Ok(Run { output, steps, ending }),
            Stop::WantsData => Err(Error::truncated("the program reads past its last bit")),
            Stop::Rejected => unreachable!("only a lack of memory rejects a bit"),
        }
    }

    /// Runs it, and makes it the witness of an upper bound on `text`.
    ///
    /// # Errors
    /// As [`run`](Self::run); `Limit` if it does not halt within `limits`; `Corrupt` if it prints
    /// anything else.
    pub fn upper_bound(self, text: &BitString, limits: Limits) -> Result<UpperBound<Self>, Error> {
        let run = self.run(limits)?;
        match run.ending {
            Ending::Halted if run.output == *text => {
                Ok(UpperBound::new(self.bits.len() as u64, self))
            }
            Ending::Halted => Err(Error::corrupt("the program prints another string")),
            _ => Err(Error::limit(format!("the program has not halted after {} steps", run.steps))),
        }
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        enum Piece {
            Text(&'static str),
            Term { node: usize, depth: u32 },
        }
        let name = |f: &mut fmt::Formatter<'_>, level: u32| {
            write!(f, "{}", char::from(b'a' + (level % 26) as u8))?;
            if level < 26 { Ok(()) } else { write!(f, "{}", level / 26) }
        };
        // A stack, not recursion: a term may be as deep as it is long.
        let mut pieces = vec![Piece::Term { node: 0, depth: 0 }];
        while let Some(piece) = pieces.pop() {
            let (node, depth) = match piece {
                Piece::Term { node, depth } => (node, depth),
                Piece::Text(text) => {
                    f.write_str(text)?;
                    continue;
                }
            };
            match self.nodes[node] {
                Node::Variable(index) => name(f, depth - 1 - index)?,
                Node::Function => {
                    f.write_str("λ")?;
                    name(f, depth)?;
                    f.write_str(".")?;
                    pieces.push(Piece::Term { node: node + 1, depth: depth + 1 });
                }
                Node::Apply { argument } => {
                    let operand = |node: usize, bare: bool| {
                        let (open, close) = if bare { ("", "") } else { ("(", ")") };
                        [Piece::Text(close), Piece::Term { node, depth }, Piece::Text(open)]
                    };
                    let argument = argument as usize;
                    let is_variable = matches!(self.nodes[argument], Node::Variable(_));
                    pieces.extend(operand(argument, is_variable));
                    pieces.push(Piece::Text(" "));
                    pieces.extend(operand(node + 1, self.nodes[node + 1] != Node::Function));
                }
            }
        }
        Ok(())
    }
}
