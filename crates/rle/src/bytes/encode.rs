//! Writes the packets of the default format, a block of input at a time.

use super::{END, ESCAPE, MAX_ESCAPE_BYTES, MAX_GROUP_PACKETS};
use crate::pieces::{Cut, Transform};
use crate::runs::count_leading;
use crate::scan::{BLOCK_BYTES, OVERSHOOT_BYTES, Scanner, copy_literals};
use bitio::{Error, varint};

/// The shortest run that saves more than the two counts of a packet.
const MIN_RUN_BYTES: usize = 4;
/// From this many literals the counts take four bytes, which the shortest run does not pay for.
const COSTLY_LITERALS: usize = ESCAPE as usize + 128;

#[derive(Clone, Default)]
pub(super) struct Blocks {
    scanner: Scanner,
    last: u8,
    /// Repeats of `last` that are not yet written, since the next block may add to them.
    repeats: u64,
}

impl Transform for Blocks {
    fn cut(&self) -> Cut {
        Cut::Block(BLOCK_BYTES)
    }

    fn room_bytes(&self, piece_bytes: usize) -> usize {
        piece_bytes + counts_end(MAX_GROUP_PACKETS) + MAX_ESCAPE_BYTES + OVERSHOOT_BYTES
    }

    /// A run pays for the counts of the packet that it ends. That leaves each block's last packet,
    /// with its group's first byte and a varint of two bytes; a last group of repeats; and the end.
    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        input_bytes.checked_add(5 * input_bytes.div_ceil(BLOCK_BYTES as u64) + 4)
    }

    fn piece(&mut self, block: &[u8], room: &mut [u8]) -> Result<usize, Error> {
        let (repeated, block) = block.split_at(count_leading(block, self.last));
        self.repeats += repeated.len() as u64;
        let Some(&last) = block.last() else { return Ok(0) };

        let mut runs = self.scanner.runs::<MIN_RUN_BYTES>(block)?;
        let (mut repeats, mut start, mut size) = (self.repeats, 0, 0);
        while start < block.len() {
            let mut group = Group::new(&mut room[size..], runs.len() + 1);
            while !group.is_full() && start < block.len() {
                // The literals go up to the first byte of a run, or else to the end of the block.
                let run = runs.next().unwrap_or(block.len() - 1..block.len());
                let literals = run.start + 1 - start;
                if literals < COSTLY_LITERALS || run.len() != MIN_RUN_BYTES {
                    group.put(repeats, literals, &block[start..]);
                    (repeats, start) = ((run.end - run.start - 1) as u64, run.end);
                }
            }
            size += group.close();
        }
        (self.last, self.repeats) = (last, repeats);
        Ok(size)
    }

    fn flush(&mut self, room: &mut [u8]) -> usize {
        if self.repeats == 0 {
            return 0;
        }
        let mut group = Group::new(room, 1);
        group.put(core::mem::take(&mut self.repeats), 0, &[]);
        group.close()
    }

    fn finish(&mut self, room: &mut [u8]) -> Result<usize, Error> {
        let size = self.flush(room);
        room[size] = END;
        Ok(size + 1)
    }

    fn reset(&mut self) {
        (self.last, self.repeats) = (0, 0);
    }
}

/// Where the bodies start in a group of `packets`.
const fn counts_end(packets: usize) -> usize {
    1 + 2 * packets
}

/// A group that is being written.
struct Group<'a> {
    room: &'a mut [u8],
    packets: usize,
    /// How many packets' counts there is space for.
    slots: usize,
    size: usize,
}

impl<'a> Group<'a> {
    #[inline(always)]
    fn new(room: &'a mut [u8], most_packets: usize) -> Self {
        let slots = most_packets.min(MAX_GROUP_PACKETS);
        Self { room, packets: 0, slots, size: counts_end(slots) }
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.packets == self.slots
    }

    /// Adds a packet whose literals are at the start of `source`.
    #[inline(always)]
    fn put(&mut self, repeats: u64, literals: usize, source: &[u8]) {
        let mut counts = [repeats as u8, literals as u8];
        for (byte, count) in counts.iter_mut().zip([repeats, literals as u64]) {
            if let Some(more) = count.checked_sub(ESCAPE.into()) {
                bitio::cpu::cold_path();
                *byte = ESCAPE;
                self.size += varint::write(more, &mut self.room[self.size..]);
            }
        }
        self.room[counts_end(self.packets)..][..2].copy_from_slice(&counts);
        copy_literals(source, literals, &mut self.room[self.size..]);
        (self.packets, self.size) = (self.packets + 1, self.size + literals);
    }

    /// Closes up any unused slots, and returns the group's size.
    #[inline(always)]
    fn close(self) -> usize {
        self.room[0] = self.packets as u8;
        if !self.is_full() {
            self.room.copy_within(counts_end(self.slots)..self.size, counts_end(self.packets));
        }
        self.size - 2 * (self.slots - self.packets)
    }
}
