//! One chunk through one coder.

use super::Options;
use crate::parallel::buffer::fill;
use bitio::{Coder, Error, Input, Output, Status, Then};
use std::io::{self, BufReader, Read};

/// How much input a coder gets at a time while progress is followed.
const PIECE_BYTES: usize = 64 << 10;

/// Codes `source` into `room`, and returns the size written: `None` unless the stream both fits and
/// ends with `source`. In one step, a block codec needs no copy of its input.
pub(crate) fn code_whole(
    coder: &mut dyn Coder,
    source: &[u8],
    room: &mut [u8],
) -> Result<Option<usize>, Error> {
    let (mut input, mut output) = (Input::new(source), Output::new(room));
    coder.reset();
    let status = coder.step(&mut input, &mut output, Then::Finish)?;
    Ok((status == Status::Done && input.is_empty()).then(|| output.position()))
}

/// What to count as a chunk is coded: `total_bytes` in all.
pub(super) struct Progress<'a> {
    options: &'a Options,
    uncounted_bytes: usize,
}

impl<'a> Progress<'a> {
    pub(super) fn new(options: &'a Options, total_bytes: usize) -> Self {
        Self { options, uncounted_bytes: total_bytes }
    }

    /// As [`code_whole`], in pieces if someone is watching.
    pub(super) fn code(
        &mut self,
        coder: &mut dyn Coder,
        source: &[u8],
        room: &mut [u8],
    ) -> Result<Option<usize>, Error> {
        if self.options.progress.is_none() {
            return code_whole(coder, source, room);
        }
        coder.reset();
        let mut reader = coder.counted().reader(BufReader::with_capacity(PIECE_BYTES, source));
        let of_coder = |error: io::Error| error.downcast::<Error>().expect("a slice cannot fail");
        let (mut filled, mut counted) = (0, 0);
        // A read returns on output, so input that only waits for the rest of its block is not counted.
        while let count @ 1.. = reader.read(&mut room[filled..]).map_err(of_coder)? {
            filled += count;
            let read_bytes = reader.coder().totals().read_bytes as usize;
            let bytes = (read_bytes - std::mem::replace(&mut counted, read_bytes))
                .min(self.uncounted_bytes);
            self.options.advance(bytes);
            self.uncounted_bytes -= bytes;
        }
        let fits = fill(&mut reader, &mut [0]).map_err(of_coder)? == 0;
        Ok((fits && reader.coder().totals().read_bytes == source.len() as u64).then_some(filled))
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.options.advance(self.uncounted_bytes);
    }
}
