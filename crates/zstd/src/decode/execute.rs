//! Carries out sequences: copies their literals and their matches.

use super::sequences::{Sequence, Sequences};
use crate::kernel::Kernel;
use alloc::format;
use bitio::lz::{SLACK_BYTES, View, copy_match_with_slack};
use bitio::{Error, cpu::cold_path};

/// Why a block was not decoded.
pub(crate) enum Fault {
    /// It holds more than the room given.
    NoRoom,
    Other(Error),
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

/// A block, part written.
pub(crate) struct Target<'a> {
    /// All that matches may refer to, and the room.
    pub view: View<'a>,
    /// The literals that are left, and then [`SLACK_BYTES`] of anything.
    pub literals: &'a [u8],
}

impl Target<'_> {
    /// Carries out all of `sequences`.
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        kernel: impl Kernel,
        sequences: &mut Sequences,
    ) -> Result<(), Fault> {
        while sequences.left > 0 {
            let sequence = match kernel.execute(sequences, self) {
                Some(sequence) => sequence,
                None => sequences.next(kernel),
            };
            self.execute(sequence)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn execute(&mut self, sequence: Sequence) -> Result<(), Fault> {
        const STEP: usize = 16;
        let Sequence { literal_bytes, match_bytes, offset } = sequence;
        let view = &mut self.view;
        let start = view.position + literal_bytes;
        let end = start + match_bytes;
        if literal_bytes + SLACK_BYTES > self.literals.len() {
            return Err(Error::corrupt("sequences take more literals than their block has").into());
        }
        if end + SLACK_BYTES <= view.bytes.len() && offset.wrapping_sub(1) < start {
            view.bytes[view.position..][..STEP].copy_from_slice(&self.literals[..STEP]);
            if literal_bytes > STEP {
                view.bytes[view.position..start].copy_from_slice(&self.literals[..literal_bytes]);
            }
            copy_match_with_slack(view.bytes, start, offset, match_bytes);
        } else {
            cold_path();
            if offset == 0 || offset > start + view.older.len() {
                return Err(too_far(offset).into());
            }
            if end > view.bytes.len() {
                return Err(Fault::NoRoom);
            }
            view.bytes[view.position..start].copy_from_slice(&self.literals[..literal_bytes]);
            View { older: view.older, bytes: view.bytes, position: start }.copy_match(
                start,
                offset,
                match_bytes,
            );
        }
        (view.position, self.literals) = (end, &self.literals[literal_bytes..]);
        Ok(())
    }

    /// Adds the literals that no sequence took, and returns where the block ends.
    #[inline(always)]
    pub(super) fn finish(self) -> Result<usize, Fault> {
        let literals = &self.literals[..self.literals.len() - SLACK_BYTES];
        let end = self.view.position + literals.len();
        let room = self.view.bytes.get_mut(self.view.position..end).ok_or(Fault::NoRoom)?;
        room.copy_from_slice(literals);
        Ok(end)
    }
}

#[cold]
fn too_far(offset: usize) -> Error {
    match offset {
        0 => Error::corrupt("a match has an offset of 0"),
        _ => Error::corrupt(format!(
            "a match reaches {offset} bytes back, beyond the window and any dictionary given"
        )),
    }
}
