//! The contract, kept once for every format's encoder.

use crate::decode::Progress;
use alloc::vec::Vec;
use bitio::{Coder, Error, Input, Latch, Output, Status, Then, memory};

/// As `extend_from_slice`, but a lack of memory is an error.
pub(crate) fn append(out: &mut Vec<u8>, bytes: &[u8]) -> Result<(), Error> {
    memory::reserve(out, bytes.len())?;
    out.extend_from_slice(bytes);
    Ok(())
}

/// A format's encoder, which makes output in pieces of its own choosing.
pub(crate) trait Sink {
    /// Takes some input, or appends some output. It is starved only once any flush is complete.
    fn advance(
        &mut self,
        input: &mut Input<'_>,
        then: Then,
        out: &mut Vec<u8>,
    ) -> Result<Progress, Error>;

    /// Whether the output so far must stay where it is, for a header to be put before it.
    fn holds_output(&self) -> bool {
        false
    }

    fn max_output_bytes(&self, _input_bytes: u64) -> Option<u64> {
        None
    }

    fn reset(&mut self);
}

#[derive(Clone)]
pub(crate) struct Pump<S> {
    pub sink: S,
    out: Vec<u8>,
    delivered_bytes: usize,
    ending: Latch,
}

impl<S> Pump<S> {
    pub(crate) fn new(sink: S) -> Self {
        Self { sink, out: Vec::new(), delivered_bytes: 0, ending: Latch::new() }
    }
}

impl<S: Sink> Coder for Pump<S> {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        let mut is_starved = false;
        loop {
            if !self.sink.holds_output() {
                self.delivered_bytes += output.put(&self.out[self.delivered_bytes..]);
                if self.delivered_bytes < self.out.len() {
                    return Ok(Status::NeedOutput);
                }
                self.out.clear();
                self.delivered_bytes = 0;
            }
            if let Some(result) = self.ending.get() {
                return result;
            }
            if is_starved {
                return Ok(Status::NeedInput);
            }
            match self.sink.advance(input, then, &mut self.out) {
                Ok(Progress::Ended) => self.ending.end(Ok(())),
                Ok(progress) => is_starved = progress == Progress::Starved,
                Err(error) => {
                    self.out.clear();
                    self.ending.end(Err(error));
                }
            }
        }
    }

    fn reset(&mut self) {
        self.sink.reset();
        self.out.clear();
        (self.delivered_bytes, self.ending) = (0, Latch::new());
    }

    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        self.sink.max_output_bytes(input_bytes)
    }
}
