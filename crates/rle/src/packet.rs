//! The part of a packet that a byte decoder has still to write.

use bitio::{Input, Output, Status};

/// Repeats of a byte, and then literals from the input.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pending {
    /// The byte to repeat. Each literal takes its place.
    pub(crate) byte: u8,
    pub(crate) repeats: u64,
    pub(crate) literals: u64,
}

impl Pending {
    /// Writes what it can. Returns the side that blocks, or `None` once the packet is whole.
    #[inline]
    pub(crate) fn write(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
    ) -> Option<Status> {
        if self.repeats > 0 {
            let count = self.repeats.min(output.room_bytes() as u64) as usize;
            output.room()[..count].fill(self.byte);
            output.advance(count);
            self.repeats -= count as u64;
            if self.repeats > 0 {
                return Some(Status::NeedOutput);
            }
        }
        let literals = input.take(self.literals.min(output.room_bytes() as u64) as usize);
        if let Some(&last) = literals.last() {
            self.literals -= output.put(literals) as u64;
            self.byte = last;
        }
        match self.literals {
            0 => None,
            _ if input.is_empty() => Some(Status::NeedInput),
            _ => Some(Status::NeedOutput),
        }
    }
}
