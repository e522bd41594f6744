//! GIF's sub-blocks: each a length byte and up to 255 bytes, and then a zero, the terminator.

use alloc::vec::Vec;
use bitio::{Backlog, Coder, Error, ErrorKind, Input, Latch, Output, Status, Then, memory};
use core::{fmt, mem};

const MAX_SUB_BLOCK_BYTES: usize = u8::MAX as usize;

fn no_terminator(offset: u64) -> Error {
    Error::truncated("the sub-blocks have no terminator").at(offset)
}

/// `codes` in sub-blocks: each a length byte and up to 255 bytes, and then a zero.
///
/// # Panics
/// If memory runs out. [`SubBlockEncoder`] has an error for that.
pub fn add_sub_blocks(codes: &[u8]) -> Vec<u8> {
    let (mut framed, size) = (Vec::new(), codes.len() + codes.len() / MAX_SUB_BLOCK_BYTES + 2);
    memory::or_panic(memory::reserve_exact(&mut framed, size));
    for block in codes.chunks(MAX_SUB_BLOCK_BYTES) {
        framed.push(block.len() as u8);
        framed.extend_from_slice(block);
    }
    framed.push(0);
    framed
}

/// The bytes inside the sub-blocks that `framed` starts with, and all that follows their zero.
///
/// # Errors
/// `Truncated`, if `framed` ends before the zero. [`SubBlockDecoder`] gives what such a frame has.
pub fn strip_sub_blocks(framed: &[u8]) -> Result<(Vec<u8>, &[u8]), Error> {
    let (mut codes, mut rest) = (Vec::new(), framed);
    while let Some(&length) = rest.split_off_first()
        && let Some(block) = rest.split_off(..usize::from(length))
    {
        if length == 0 {
            return Ok((codes, rest));
        }
        memory::extend_within(&mut codes, block, framed.len())?;
    }
    Err(no_terminator(framed.len() as u64))
}

/// Writes what another coder makes in sub-blocks, and then their terminator. There is no flush.
#[derive(Clone)]
pub struct SubBlockEncoder<C> {
    coder: C,
    /// `filled` bytes of the next sub-block.
    block: [u8; MAX_SUB_BLOCK_BYTES],
    filled: usize,
    backlog: Backlog,
}

impl<C: Coder> SubBlockEncoder<C> {
    /// Wraps `coder`, which must be new or reset.
    pub fn new(coder: C) -> Self {
        Self { coder, block: [0; MAX_SUB_BLOCK_BYTES], filled: 0, backlog: Backlog::new() }
    }

    /// The coder inside.
    pub fn into_inner(self) -> C {
        self.coder
    }
}

impl<C> fmt::Debug for SubBlockEncoder<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SubBlockEncoder").finish_non_exhaustive()
    }
}

impl<C: Coder> Coder for SubBlockEncoder<C> {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        let then = if then == Then::Flush { Then::More } else { then };
        loop {
            if let Some(result) = self.backlog.deliver(output) {
                return result;
            }
            let mut room = Output::new(&mut self.block[self.filled..]);
            let result = self.coder.step(input, &mut room, then);
            self.filled += room.position();
            if result == Ok(Status::NeedInput) {
                return result;
            }
            if let filled @ 1.. = mem::take(&mut self.filled) {
                self.backlog.push(&[filled as u8]);
                self.backlog.push(&self.block[..filled]);
            }
            match result {
                Ok(Status::Done) => {
                    self.backlog.push(&[0]);
                    self.backlog.end(Ok(()));
                }
                Ok(_) => {}
                Err(error) => self.backlog.end(Err(error)),
            }
        }
    }

    fn reset(&mut self) {
        self.coder.reset();
        self.filled = 0;
        self.backlog.clear();
    }

    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        let bytes = self.coder.max_output_bytes(input_bytes)?;
        bytes.checked_add(bytes.div_ceil(MAX_SUB_BLOCK_BYTES as u64) + 1)
    }
}

/// Gives another coder the bytes inside sub-blocks, with no copy.
///
/// It ends just past their terminator, whatever that coder leaves unread. A cut frame gives all
/// the pixels that it has, and then a `Truncated` error.
#[derive(Clone, Debug)]
pub struct SubBlockDecoder<C> {
    coder: C,
    is_lenient: bool,
    frame: Frame,
}

#[derive(Clone, Debug, Default)]
struct Frame {
    /// What is left of the current sub-block.
    left_bytes: usize,
    is_terminated: bool,
    is_coder_done: bool,
    /// Length bytes read, and other bytes.
    lengths: u64,
    body_bytes: u64,
    forgiven: Option<Error>,
    ending: Latch,
}

impl<C: Coder> SubBlockDecoder<C> {
    /// Wraps `coder`, which must be new or reset.
    pub fn new(coder: C) -> Self {
        Self { coder, is_lenient: false, frame: Frame::default() }
    }

    /// Ends with no error where a frame is cut, lacks its end code, or has too few pixels.
    #[must_use]
    pub fn lenient(self) -> Self {
        Self { is_lenient: true, ..self }
    }

    /// The coder inside.
    pub fn into_inner(self) -> C {
        self.coder
    }

    fn read(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        let frame = &mut self.frame;
        loop {
            let is_cut = !frame.is_terminated && input.is_empty() && then == Then::Finish;
            let mut part = Input::new(input.clone().take(frame.left_bytes));
            let result = if frame.is_coder_done {
                part.advance(part.rest().len());
                Ok(Status::Done)
            } else {
                let then = if frame.is_terminated || is_cut { Then::Finish } else { Then::More };
                self.coder.step(&mut part, output, then)
            };
            input.advance(part.position());
            frame.left_bytes -= part.position();
            frame.body_bytes += part.position() as u64;
            match result {
                Ok(Status::NeedOutput) => return result,
                Ok(Status::NeedInput) => {}
                Ok(Status::Done) => frame.is_coder_done = true,
                Err(error) if is_cut && error.kind() == ErrorKind::Truncated => {}
                Err(error) if error.offset().is_some() => return Err(error.within(frame.lengths)),
                Err(_) => return result,
            }

            if frame.is_terminated {
                return Ok(Status::Done);
            } else if is_cut {
                return Err(no_terminator(frame.lengths + frame.body_bytes));
            } else if input.is_empty() && then != Then::Finish {
                return Ok(Status::NeedInput);
            } else if frame.left_bytes == 0
                && let Some(length) = input.take_byte()
            {
                (frame.left_bytes, frame.is_terminated) = (length.into(), length == 0);
                frame.lengths += 1;
            }
        }
    }
}

impl<C: Coder> Coder for SubBlockDecoder<C> {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        if let Some(ending) = self.frame.ending.get() {
            return ending;
        }
        let mut result = self.read(input, output, then);
        if self.is_lenient
            && result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Truncated)
        {
            // A coder that has too few pixels says so at its end code, before the terminator.
            self.frame.is_coder_done = true;
            let first = self.frame.forgiven.take().or(result.err());
            result = self.read(input, output, then).or(Ok(Status::Done));
            self.frame.forgiven = first;
        }
        self.frame.ending.pass(result)
    }

    fn forgiven(&self) -> Option<&Error> {
        self.frame.forgiven.as_ref().or(self.coder.forgiven())
    }

    fn reset(&mut self) {
        self.coder.reset();
        self.frame = Frame::default();
    }
}
