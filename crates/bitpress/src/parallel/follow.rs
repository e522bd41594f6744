//! A decoder that is given a whole file in order, while other threads do most of its work.
//!
//! It asks for each block as it comes to it, and decodes any that is not ready itself. So its bytes
//! and its errors are those of one thread, whatever the others made of the file.

use crate::container::Options;
use bitio::{Coder, Counted, Error, Input, Limited, Output, Status, Then, Writer};
use std::collections::VecDeque;
use std::io::{self, Write};

/// A decoder's step that takes blocks, by where they start.
type Step<D, B> = fn(
    &mut D,
    &mut Input,
    &mut Output,
    Then,
    &mut dyn FnMut(u64) -> Option<B>,
) -> Result<Status, Error>;

pub(super) struct Follower<D, B, W>(Writer<Counted<Limited<Assisted<D, B>>>, W>);

impl<D: Coder, B, W: Write> Follower<D, B, W> {
    pub(super) fn new(decoder: D, step: Step<D, B>, sink: W, options: &Options) -> Self {
        let decoder = Assisted { decoder, step, ready: VecDeque::new() };
        Self(decoder.with_limit(options.limit_bytes()).counted().writer(sink))
    }

    /// Offers the next block with its start, if there is one, and drops all but the one before.
    pub(super) fn offer(&mut self, block: Option<(u64, B)>) {
        let ready = &mut self.0.coder_mut().coder_mut().coder_mut().ready;
        ready.drain(..ready.len().saturating_sub(1));
        ready.extend(block);
    }

    /// Bytes after the end of the stream are passed over.
    pub(super) fn feed(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        while let count @ 1.. = self.0.write(bytes)? {
            bytes = &bytes[count..];
        }
        Ok(())
    }

    /// Returns the size of the stream.
    pub(super) fn finish(mut self) -> io::Result<u64> {
        self.0.try_finish()?;
        Ok(self.0.coder().totals().read_bytes)
    }
}

struct Assisted<D, B> {
    decoder: D,
    step: Step<D, B>,
    ready: VecDeque<(u64, B)>,
}

impl<D: Coder, B> Coder for Assisted<D, B> {
    fn step(
        &mut self,
        input: &mut Input,
        output: &mut Output,
        then: Then,
    ) -> Result<Status, Error> {
        let Self { decoder, step, ready } = self;
        let mut take = |wanted| {
            let index = ready.iter().position(|&(start, _)| start == wanted)?;
            ready.remove(index).map(|(_, block)| block)
        };
        step(decoder, input, output, then, &mut take)
    }

    fn reset(&mut self) {
        self.decoder.reset();
        self.ready.clear();
    }
}
