//! Reads the packets of the default format: a fast loop inside margins, and a careful one.

use super::{END, ESCAPE, MAX_ESCAPE_BYTES, MAX_GROUP_PACKETS};
use crate::packet::Pending;
use bitio::{Coder, Error, Input, Latch, Output, Status, Then, varint};

/// What the fast loop stores for every run and every stretch of literals, however short: two
/// AVX2 moves and one. Stores that are not needed cost less than a mispredicted branch.
const SHORT_RUN_BYTES: usize = 64;
const SHORT_LITERAL_BYTES: usize = 32;
/// What it stores for longer ones. The second covers any count below the escape.
const MEDIUM_BYTES: usize = 128;
const LONG_BYTES: usize = 256;
const _: () = assert!(LONG_BYTES > ESCAPE as usize);

#[derive(Clone)]
pub(super) struct Packets {
    pending: Pending,
    /// The current group's counts: `counts_bytes` of them are read, of `packets` pairs.
    counts: [[u8; 2]; MAX_GROUP_PACKETS],
    counts_bytes: usize,
    packets: usize,
    /// The index of the next packet.
    next: usize,
    /// The start of that packet's varints, if they came in parts: `escape_bytes` of them.
    escapes: [u8; MAX_ESCAPE_BYTES],
    escape_bytes: usize,
    /// Bytes read in earlier steps.
    offset: u64,
    ending: Latch,
}

impl Default for Packets {
    fn default() -> Self {
        Self {
            pending: Pending::default(),
            counts: [[0; 2]; _],
            counts_bytes: 0,
            packets: 0,
            next: 0,
            escapes: [0; _],
            escape_bytes: 0,
            offset: 0,
            ending: Latch::new(),
        }
    }
}

impl Packets {
    fn run(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> Result<Status, Error> {
        loop {
            if let Some(status) = self.pending.write(input, output) {
                return Ok(status);
            }
            if self.next == self.packets {
                match input.take_byte() {
                    None => return Ok(Status::NeedInput),
                    Some(END) => return Ok(Status::Done),
                    Some(count) => {
                        (self.packets, self.counts_bytes, self.next) = (count.into(), 0, 0)
                    }
                }
            }
            let counts = &mut self.counts[..self.packets];
            if self.counts_bytes < 2 * counts.len() {
                let mut missing = Output::new(&mut counts.as_flattened_mut()[self.counts_bytes..]);
                self.counts_bytes += missing.put(input.take(missing.room_bytes()));
                if !missing.is_full() {
                    return Ok(Status::NeedInput);
                }
            }
            if self.escape_bytes == 0 {
                let (counts, last) = (&counts[self.next..], &mut self.pending.byte);
                self.next += bitio::cpu::with_best_instructions(
                    #[inline(always)]
                    || short_packets(counts, input, output, last),
                );
            }
            if self.next < self.packets {
                let Some(counts) = self.read_counts(input)? else { return Ok(Status::NeedInput) };
                [self.pending.repeats, self.pending.literals] = counts;
                (self.next, self.escape_bytes) = (self.next + 1, 0);
            }
        }
    }

    /// The next packet's two counts in full, or `None` if the input runs out first.
    fn read_counts(&mut self, input: &mut Input<'_>) -> Result<Option<[u64; 2]>, Error> {
        loop {
            let counts = add_escapes(self.counts[self.next], &self.escapes[..self.escape_bytes])?;
            if counts.is_some() || input.is_empty() {
                return Ok(counts);
            }
            self.escapes[self.escape_bytes] = input.take(1)[0];
            self.escape_bytes += 1;
        }
    }
}

/// `counts` with the varints that they call for added, or `None` if `escapes` ends before those do.
fn add_escapes(counts: [u8; 2], mut escapes: &[u8]) -> Result<Option<[u64; 2]>, Error> {
    let mut counts = counts.map(u64::from);
    for count in counts.iter_mut().filter(|count| **count == ESCAPE.into()) {
        let Some((more, size)) = varint::read(escapes)? else { return Ok(None) };
        *count = more
            .checked_add(*count)
            .ok_or_else(|| Error::corrupt("a count does not fit in 64 bits"))?;
        escapes = &escapes[size..];
    }
    Ok(Some(counts))
}

/// Decodes packets until one has an escape or no literals, or either cursor nears its end.
/// Returns how many.
#[inline(always)]
fn short_packets(
    counts: &[[u8; 2]],
    input: &mut Input<'_>,
    output: &mut Output<'_>,
    last: &mut u8,
) -> usize {
    let (mut source, room_bytes, mut target) = (input.rest(), output.room_bytes(), output.room());
    let (mut left, mut byte) = (counts, *last);
    while let [[repeats, literals], later @ ..] = left
        && let Some(from) = source.first_chunk::<LONG_BYTES>()
        && let Some(window) = target.first_chunk_mut::<{ 2 * LONG_BYTES }>()
    {
        let (repeats, literals) = (usize::from(*repeats), usize::from(*literals));
        window[..SHORT_RUN_BYTES].fill(byte);
        if repeats > SHORT_RUN_BYTES {
            window[SHORT_RUN_BYTES..MEDIUM_BYTES].fill(byte);
            if repeats == ESCAPE.into() {
                break;
            } else if repeats > MEDIUM_BYTES {
                window[MEDIUM_BYTES..LONG_BYTES].fill(byte);
            }
        }
        let after = &mut window[repeats..][..LONG_BYTES];
        after[..SHORT_LITERAL_BYTES].copy_from_slice(&from[..SHORT_LITERAL_BYTES]);
        if !(1..=SHORT_LITERAL_BYTES).contains(&literals) {
            if literals == 0 || literals == ESCAPE.into() {
                break;
            }
            let medium = SHORT_LITERAL_BYTES..MEDIUM_BYTES;
            after[medium.clone()].copy_from_slice(&from[medium]);
            if literals > MEDIUM_BYTES {
                after[MEDIUM_BYTES..].copy_from_slice(&from[MEDIUM_BYTES..]);
            }
        }
        byte = from[literals - 1];
        (source, target, left) = (&source[literals..], &mut target[repeats + literals..], later);
    }
    *last = byte;
    let written = room_bytes - target.len();
    output.advance(written);
    input.advance(input.rest().len() - source.len());
    counts.len() - left.len()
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
        let result = self.run(input, output);
        self.offset += (input.position() - start) as u64;
        let result = match result {
            Ok(Status::NeedInput) if then == Then::Finish => {
                Err(Error::truncated("the stream has no end marker").at(self.offset))
            }
            _ => result.map_err(|error| error.at(self.offset - self.escape_bytes as u64)),
        };
        self.ending.pass(result)
    }

    fn reset(&mut self) {
        *self = Self::default();
    }
}
