//! Makes a [`Coder`] of code that turns one piece of input at a time into a bounded output.

use alloc::vec::Vec;
use bitio::{Backlog, Coder, Error, Input, Output, Status, Then, memory};

/// How much input the next piece takes: at least one byte.
#[derive(Clone, Copy)]
pub(crate) enum Cut {
    /// What is at hand, up to this many bytes. The output must not depend on the cuts.
    AtMost(usize),
    /// This many bytes, or fewer at a flush or the end.
    Block(usize),
    /// This many bytes, or fewer at the end.
    Row(usize),
}

/// Each method that takes `room` writes at its start and returns how many bytes it wrote.
pub(crate) trait Transform {
    fn cut(&self) -> Cut;

    /// The room that a piece of `piece_bytes` needs. With 0, what `flush` and `finish` need.
    fn room_bytes(&self, piece_bytes: usize) -> usize;

    /// As [`Coder::max_output_bytes`].
    fn max_output_bytes(&self, _input_bytes: u64) -> Option<u64> {
        None
    }

    fn piece(&mut self, piece: &[u8], room: &mut [u8]) -> Result<usize, Error>;

    fn flush(&mut self, _room: &mut [u8]) -> usize {
        0
    }

    fn finish(&mut self, room: &mut [u8]) -> Result<usize, Error>;

    fn reset(&mut self);
}

/// Copies nothing when a whole piece is in the input and the output has room for it.
#[derive(Clone)]
pub(crate) struct Pieces<T> {
    transform: T,
    /// The start of a piece that came in parts.
    staged: Vec<u8>,
    backlog: Backlog,
}

impl<T: Transform> Pieces<T> {
    pub(crate) fn new(transform: T) -> Self {
        Self { transform, staged: Vec::new(), backlog: Backlog::new() }
    }
}

impl<T: Transform> Coder for Pieces<T> {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        let Self { transform, staged, backlog } = self;
        loop {
            if let Some(result) = backlog.deliver(output) {
                return result;
            }
            let (piece_bytes, may_be_short) = match transform.cut() {
                Cut::AtMost(bytes) => (bytes, true),
                Cut::Block(bytes) => (bytes, then != Then::More),
                Cut::Row(bytes) => (bytes, then == Then::Finish),
            };
            let mut piece = input.take(piece_bytes - staged.len());
            let is_ready = may_be_short || staged.len() + piece.len() == piece_bytes;
            if !is_ready || !staged.is_empty() {
                if let Err(error) = memory::extend_within(staged, piece, piece_bytes) {
                    backlog.end(Err(error));
                    continue;
                }
                piece = staged;
            }
            let room_bytes = transform.room_bytes(piece.len());
            if is_ready && !piece.is_empty() {
                write(output, backlog, room_bytes, |room| transform.piece(piece, room));
                staged.clear();
            } else if then == Then::Finish {
                write(output, backlog, room_bytes, |room| transform.finish(room));
                backlog.end(Ok(()));
            } else {
                if then == Then::Flush {
                    write(output, backlog, room_bytes, |room| Ok(transform.flush(room)));
                }
                return backlog.deliver(output).unwrap_or(Ok(Status::NeedInput));
            }
        }
    }

    fn reset(&mut self) {
        self.transform.reset();
        self.staged.clear();
        self.backlog.clear();
    }

    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        self.transform.max_output_bytes(input_bytes)
    }
}

/// Runs `fill` on the output if that has the room, and otherwise on the backlog, which must be
/// empty. An error ends the stream.
#[inline(always)]
pub(crate) fn write(
    output: &mut Output<'_>,
    backlog: &mut Backlog,
    room_bytes: usize,
    fill: impl FnOnce(&mut [u8]) -> Result<usize, Error>,
) {
    let is_direct = output.room_bytes() >= room_bytes;
    let room = match is_direct {
        true => output.room(),
        false => match backlog.try_room(room_bytes) {
            Ok(room) => room,
            Err(error) => return backlog.end(Err(error)),
        },
    };
    match fill(room) {
        Ok(size) if is_direct => output.advance(size),
        Ok(size) => backlog.advance(size),
        Err(error) => backlog.end(Err(error)),
    }
}
