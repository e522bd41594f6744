//! Reads PackBits packets: a fast loop inside margins, and a careful one.

use super::{Dialect, MAX_PACKET_BYTES, SPARE_HEADER};
use crate::{EndMarker, packet::Pending};
use bitio::{Coder, Error, Input, Latch, Output, Status, Then};

/// What the fast loop copies for every packet of literals, however short: one AVX2 move.
const SHORT_BYTES: usize = 32;

#[derive(Clone)]
pub(crate) struct Packets {
    dialect: Dialect,
    pending: Pending,
    /// The length of a run whose header is read and whose byte is not.
    open_run: Option<u64>,
    /// Bytes read in earlier steps.
    offset: u64,
    ending: Latch,
}

impl Packets {
    pub(crate) fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            pending: Pending::default(),
            open_run: None,
            offset: 0,
            ending: Latch::new(),
        }
    }

    fn run(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> Status {
        loop {
            if let Some(status) = self.pending.write(input, output) {
                return status;
            }
            if self.open_run.is_none() {
                let (packed, room) = (input.rest(), output.room());
                let (read, written) = bitio::cpu::with_best_instructions(
                    #[inline(always)]
                    || whole_packets(packed, room),
                );
                input.advance(read);
                output.advance(written);
            }
            let Some(byte) = input.take_byte() else { return Status::NeedInput };
            match (self.open_run.take(), byte) {
                (Some(repeats), _) => self.pending = Pending { byte, repeats, literals: 0 },
                (None, ..SPARE_HEADER) => self.pending.literals = u64::from(byte) + 1,
                (None, SPARE_HEADER) if self.dialect == Dialect::PackBits => {}
                (None, SPARE_HEADER) => return Status::Done,
                (None, _) => self.open_run = Some(257 - u64::from(byte)),
            }
        }
    }

    /// What it means that the input ends here.
    fn end_of_input(&self) -> Result<Status, Error> {
        let reason = if self.open_run.is_some() || self.pending.literals > 0 {
            "the stream ends inside a packet"
        } else if self.dialect == Dialect::Pdf(EndMarker::Required) {
            "the stream has no end byte; if none was written, give the size or make it optional"
        } else {
            return Ok(Status::Done);
        };
        Err(Error::truncated(reason).at(self.offset))
    }
}

/// Decodes packets up to a spare header, or until either slice nears its end. Returns the bytes
/// read and written.
#[inline(always)]
fn whole_packets(packed: &[u8], room: &mut [u8]) -> (usize, usize) {
    let (mut source, room_bytes, mut target) = (packed, room.len(), room);
    // Literals and runs mostly take turns, so a run after literals is handled in the same round.
    while let Some(from) = source.first_chunk::<{ MAX_PACKET_BYTES + 3 }>()
        && let Some(window) = target.first_chunk_mut::<{ 2 * MAX_PACKET_BYTES }>()
    {
        let (read, written);
        if from[0] < SPARE_HEADER {
            let literals = usize::from(from[0]) + 1;
            window[..SHORT_BYTES].copy_from_slice(&from[1..][..SHORT_BYTES]);
            if literals > SHORT_BYTES {
                let rest = SHORT_BYTES..MAX_PACKET_BYTES;
                window[rest.clone()].copy_from_slice(&from[1..][rest]);
            }
            if from[literals + 1] > SPARE_HEADER {
                written = literals + put_run(&from[literals + 1..], &mut window[literals..]);
                (source, target) = (&source[literals + 3..], &mut target[written..]);
                continue;
            }
            (read, written) = (literals + 1, literals);
        } else if from[0] > SPARE_HEADER {
            (read, written) = (2, put_run(from, window));
        } else {
            break;
        }
        (source, target) = (&source[read..], &mut target[written..]);
    }
    (packed.len() - source.len(), room_bytes - target.len())
}

/// Writes the run that `packet` starts with, in room for the longest, and returns its length.
#[inline(always)]
fn put_run(packet: &[u8], room: &mut [u8]) -> usize {
    // Storing the longest run every time costs less than a branch on the length.
    room[..MAX_PACKET_BYTES].fill(packet[1]);
    257 - usize::from(packet[0])
}

impl Coder for Packets {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        if let Some(ending) = self.ending.get() {
            return ending;
        }
        let start = input.position();
        let status = self.run(input, output);
        self.offset += (input.position() - start) as u64;
        let result = match status {
            Status::NeedInput if then == Then::Finish => self.end_of_input(),
            _ => Ok(status),
        };
        self.ending.pass(result)
    }

    fn reset(&mut self) {
        *self = Self::new(self.dialect);
    }
}
