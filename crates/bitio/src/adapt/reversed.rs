//! A coder whose packed bytes have their bits the other way round.

use crate::{Coder, Error, Input, Output, Status, Then};

/// Input is reversed through this much stack.
const STAGE_BYTES: usize = 1024;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Side {
    Input,
    Output,
}

/// A coder that reverses the bits of each byte on one side. Made by
/// [`Coder::with_reversed_input`] and [`Coder::with_reversed_output`].
#[derive(Clone, Debug)]
pub struct Reversed<C> {
    coder: C,
    side: Side,
}

impl<C: Coder> Reversed<C> {
    pub(crate) fn new(coder: C, side: Side) -> Self {
        Self { coder, side }
    }

    /// The coder inside.
    pub fn coder(&self) -> &C {
        &self.coder
    }

    /// The coder inside.
    pub fn coder_mut(&mut self) -> &mut C {
        &mut self.coder
    }

    /// The coder inside.
    pub fn into_inner(self) -> C {
        self.coder
    }
}

impl<C: Coder> Coder for Reversed<C> {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        if let Side::Output = self.side {
            let mut part = Output::new(output.room());
            let result = self.coder.step(input, &mut part, then);
            let written_bytes = part.position();
            output.room()[..written_bytes].iter_mut().for_each(|byte| *byte = byte.reverse_bits());
            output.advance(written_bytes);
            return result;
        }
        let mut stage = [0; STAGE_BYTES];
        loop {
            let count = input.rest().len().min(STAGE_BYTES);
            let is_last = count == input.rest().len();
            stage.iter_mut().zip(input.rest()).for_each(|(to, from)| *to = from.reverse_bits());
            let mut part = Input::new(&stage[..count]);
            let result =
                self.coder.step(&mut part, output, if is_last { then } else { Then::More });
            input.advance(part.position());
            if is_last || result != Ok(Status::NeedInput) {
                return result;
            }
        }
    }

    fn reset(&mut self) {
        self.coder.reset();
    }

    crate::forward_facts!(coder);
}
