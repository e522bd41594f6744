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
    pub(super) fn run<K: Kernel>(
        &mut self,
        kernel: K,
        sequences: &mut Sequences,
    ) -> Result<(), Fault> {
        if !K::IS_SIMD {
            return self.run_in_batches(kernel, sequences);
        }
        while sequences.left > 0 {
            let sequence = match kernel.execute(sequences, self) {
                Some(sequence) => sequence,
                None => sequences.next(kernel),
            };
            self.execute(sequence)?;
        }
        Ok(())
    }

    /// With bounds to check, reading and copying do not fit in the registers together.
    #[inline(always)]
    fn run_in_batches(
        &mut self,
        kernel: impl Kernel,
        sequences: &mut Sequences,
    ) -> Result<(), Fault> {
        let mut batch = [Sequence { literal_bytes: 0, match_bytes: 0, offset: 0 }; 32];
        while sequences.left > 0 {
            let count = batch.len().min(sequences.left);
            let batch = &mut batch[..count];
            kernel.apart(|| {
                let mut copy = Sequences { ..*sequences };
                for sequence in &mut *batch {
                    *sequence = copy.next(kernel);
                }
                *sequences = copy;
            });
            let mut rest = &batch[..];
            while let Some((hard, after)) = rest[self.execute_easy(rest)..].split_first() {
                self.execute(*hard)?;
                rest = after;
            }
        }
        Ok(())
    }

    /// Carries out sequences while they are short and far from every end, and says how many.
    #[inline(never)]
    fn execute_easy(&mut self, sequences: &[Sequence]) -> usize {
        const N: usize = SLACK_BYTES;
        let (bytes, mut position, mut literals) =
            (&mut *self.view.bytes, self.view.position, self.literals);
        let mut count = 0;
        for &Sequence { literal_bytes, match_bytes, offset } in sequences {
            // A block ends within a window and a block of the start, which is under 4 GiB.
            let at = position as u32 as usize;
            if literal_bytes > N || match_bytes > N || offset < match_bytes {
                break;
            }
            let (start, source) = (at + literal_bytes, (at + literal_bytes).wrapping_sub(offset));
            if at + 2 * N > bytes.len() || literals.len() < 2 * N || source > start {
                break;
            }
            bytes[at..at + N].copy_from_slice(&literals[..N]);
            bytes.copy_within(source..source + N, start);
            (position, literals, count) =
                (start + match_bytes, &literals[literal_bytes..], count + 1);
        }
        (self.view.position, self.literals) = (position, literals);
        count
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
