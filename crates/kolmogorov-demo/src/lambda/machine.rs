//! The interpreter: Krivine's machine, with limits on steps and memory.

use super::program::Node;
use crate::BitString;
use alloc::vec::Vec;
use bitio::{Error, memory};

/// How far one run may go. The default is 50 million steps and 64 MiB.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    max_steps: u64,
    max_memory_bytes: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_steps: 50_000_000, max_memory_bytes: 64 << 20 }
    }
}

impl Limits {
    /// A step visits one node of the term, or runs one primitive. It prints at most one bit.
    #[must_use]
    pub fn with_max_steps(self, max_steps: u64) -> Self {
        Self { max_steps, ..self }
    }

    /// Bounds the bindings made and the arguments that wait. Nothing is freed during a run.
    #[must_use]
    pub fn with_max_memory_bytes(self, max_memory_bytes: u32) -> Self {
        Self { max_memory_bytes, ..self }
    }

    /// The limit on steps.
    pub fn max_steps(&self) -> u64 {
        self.max_steps
    }
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The program finished: its output is whole.
    Halted,
    /// It might yet halt, or might never.
    OutOfSteps,
    /// It might yet halt, or might never.
    OutOfMemory,
}

/// What a program did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// What it printed.
    pub output: BitString,
    /// How many steps it took.
    pub steps: u64,
    /// Why it ended.
    pub ending: Ending,
}

pub(super) enum Stop {
    Ended(Ending),
    WantsData,
    /// The caller did not accept a printed bit.
    Rejected,
}

/// A node, and the innermost of the bindings that its variables name.
#[derive(Clone, Copy, Debug)]
struct Closure {
    node: u32,
    binding: u32,
}

#[derive(Clone, Copy, Debug)]
struct Binding {
    value: Closure,
    outer: u32,
}

// The primitives are node numbers that no term has.
const ZERO: u32 = u32::MAX - 2;
const ONE: u32 = u32::MAX - 1;
const READ: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Machine {
    arguments: Vec<Closure>,
    bindings: Vec<Binding>,
}

impl Machine {
    /// Runs a closed term, and says why it stopped and after how many steps. `print` returns
    /// whether to go on.
    pub(super) fn run(
        &mut self,
        nodes: &[Node],
        data: &mut impl Iterator<Item = bool>,
        limits: Limits,
        mut print: impl FnMut(bool) -> bool,
    ) -> Result<(Stop, u64), Error> {
        const HALTED: Stop = Stop::Ended(Ending::Halted);
        self.bindings.clear();
        self.arguments.clear();
        self.arguments.extend([READ, ONE, ZERO].map(|node| Closure { node, binding: 0 }));
        let mut current = Closure { node: 0, binding: 0 };
        for steps in 0..limits.max_steps {
            if self.memory_bytes() > limits.max_memory_bytes as usize {
                return Ok((Stop::Ended(Ending::OutOfMemory), steps));
            }
            current = match nodes.get(current.node as usize) {
                Some(&Node::Variable(index)) => self.look_up(current.binding, index),
                Some(&Node::Apply { argument }) => {
                    memory::reserve(&mut self.arguments, 1)?;
                    // Passing a variable's value, not the variable, keeps chains from growing.
                    self.arguments.push(match nodes[argument as usize] {
                        Node::Variable(index) => self.look_up(current.binding, index),
                        _ => Closure { node: argument, ..current },
                    });
                    Closure { node: current.node + 1, ..current }
                }
                Some(Node::Function) => {
                    let Some(value) = self.arguments.pop() else { return Ok((HALTED, steps)) };
                    memory::reserve(&mut self.bindings, 1)?;
                    self.bindings.push(Binding { value, outer: current.binding });
                    Closure { node: current.node + 1, binding: self.bindings.len() as u32 - 1 }
                }
                None if current.node == READ => {
                    let Some(choices) = self.arguments.pop().zip(self.arguments.pop()) else {
                        return Ok((HALTED, steps));
                    };
                    let Some(bit) = data.next() else { return Ok((Stop::WantsData, steps)) };
                    if bit { choices.1 } else { choices.0 }
                }
                None => {
                    let Some(next) = self.arguments.pop() else { return Ok((HALTED, steps)) };
                    if !print(current.node == ONE) {
                        return Ok((Stop::Rejected, steps));
                    }
                    next
                }
            };
        }
        Ok((Stop::Ended(Ending::OutOfSteps), limits.max_steps))
    }

    fn look_up(&self, innermost: u32, index: u32) -> Closure {
        let binding = (0..index).fold(innermost, |at, _| self.bindings[at as usize].outer);
        self.bindings[binding as usize].value
    }

    fn memory_bytes(&self) -> usize {
        size_of_val(self.arguments.as_slice()) + size_of_val(self.bindings.as_slice())
    }
}
