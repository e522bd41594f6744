//! The streaming encoder of every format but LZO. It cuts the input into pieces on a fixed grid, and
//! no match leaves its piece, so nothing but the format's unfinished bytes passes between them.

use alloc::vec::Vec;
use bitio::{Backlog, Coder, Error, Input, Output, Status, Then, memory};

/// With windows of a few KiB, starting afresh this often costs under 0.3%.
const PIECE_BYTES: usize = 256 << 10;
/// What a format may write beyond its bound for one piece: bytes held over, and wide stores.
const SLACK_BYTES: usize = 64;

pub(crate) trait Format: Clone + Default {
    /// The most that a stream of `raw_bytes` can become.
    fn max_packed_bytes(raw_bytes: u64) -> u64;

    /// Writes a piece, and returns how many bytes are ready. Only the last is short, or empty.
    fn piece(&mut self, raw: &[u8], room: &mut [u8]) -> Result<usize, Error>;

    /// Writes the end of the stream, and returns its size.
    fn finish(&mut self, _room: &mut [u8]) -> usize {
        0
    }

    fn reset(&mut self) {}
}

#[derive(Clone, Default)]
pub(crate) struct Encoder<F> {
    format: F,
    gathered: Vec<u8>,
    backlog: Backlog,
}

impl<F: Format> Encoder<F> {
    /// Writes a piece if one is due, and returns whether it did.
    fn advance(&mut self, input: &mut Input<'_>, then: Then) -> Result<bool, Error> {
        let mut raw = input.take(PIECE_BYTES - self.gathered.len());
        let is_full = self.gathered.len() + raw.len() == PIECE_BYTES;
        let is_due = is_full || then == Then::Finish;
        if !is_due || !self.gathered.is_empty() {
            memory::extend_within(&mut self.gathered, raw, PIECE_BYTES)?;
            raw = &self.gathered;
        }
        if is_due {
            let room = self
                .backlog
                .try_room(F::max_packed_bytes(raw.len() as u64) as usize + SLACK_BYTES)?;
            let mut size = self.format.piece(raw, room)?;
            if !is_full {
                size += self.format.finish(&mut room[size..]);
                self.backlog.end(Ok(()));
            }
            self.backlog.advance(size);
            self.gathered.clear();
        }
        Ok(is_due)
    }
}

impl<F: Format> Coder for Encoder<F> {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        loop {
            if let Some(result) = self.backlog.deliver(output) {
                return result;
            }
            match self.advance(input, then) {
                Ok(is_written) if !is_written => return Ok(Status::NeedInput),
                Ok(_) => {}
                Err(error) => self.backlog.end(Err(error)),
            }
        }
    }

    fn reset(&mut self) {
        self.format.reset();
        self.gathered.clear();
        self.backlog.clear();
    }

    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        (input_bytes <= u64::MAX / 2).then(|| F::max_packed_bytes(input_bytes))
    }
}
