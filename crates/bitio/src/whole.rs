//! Encoders of formats that must see all input before they can write, as a [`Coder`].

use crate::{Backlog, Coder, Error, Input, Output, Status, Then, memory};
use alloc::{format, vec::Vec};

/// The most input that such an encoder holds: 2 GiB less a byte, the most that the textbook's
/// signed 32-bit counts can state.
pub const MAX_RAW_BYTES: usize = i32::MAX as usize;

/// An encoder that needs all of its input at once.
pub trait Encode {
    /// Queues the whole stream for `raw`, which holds at most [`MAX_RAW_BYTES`].
    fn encode(&mut self, raw: &[u8], packed: &mut Backlog) -> Result<(), Error>;

    /// The most that `raw_bytes` can become, if that is known.
    fn max_packed_bytes(&self, _raw_bytes: u64) -> Option<u64> {
        None
    }
}

/// Gathers input until [`Then::Finish`], then encodes it.
#[derive(Clone, Debug, Default)]
pub struct Encoder<E> {
    codec: E,
    gathered: Vec<u8>,
    backlog: Backlog,
}

impl<E: Encode> Encoder<E> {
    /// Wraps `codec`.
    pub fn new(codec: E) -> Self {
        Self { codec, gathered: Vec::new(), backlog: Backlog::new() }
    }

    fn accept(&mut self, input: &mut Input<'_>, then: Then) -> Result<(), Error> {
        let mut raw = input.take(MAX_RAW_BYTES - self.gathered.len());
        if !input.is_empty() {
            let reason = format!("this format holds at most {MAX_RAW_BYTES} bytes");
            return Err(Error::limit(reason).at(MAX_RAW_BYTES as u64));
        }
        if then != Then::Finish || !self.gathered.is_empty() {
            memory::extend_within(&mut self.gathered, raw, MAX_RAW_BYTES)?;
            raw = &self.gathered;
        }
        if then == Then::Finish {
            self.codec.encode(raw, &mut self.backlog)?;
            self.backlog.end(Ok(()));
        }
        Ok(())
    }
}

impl<E: Encode> Coder for Encoder<E> {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        if let Some(result) = self.backlog.deliver(output) {
            return result;
        }
        if let Err(error) = self.accept(input, then) {
            self.backlog.end(Err(error));
        }
        self.backlog.deliver(output).unwrap_or(Ok(Status::NeedInput))
    }

    fn reset(&mut self) {
        self.gathered.clear();
        self.backlog.clear();
    }

    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        self.codec.max_packed_bytes(input_bytes)
    }
}
