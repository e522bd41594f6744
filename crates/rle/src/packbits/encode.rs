//! Writes PackBits packets, a block or a row of input at a time.

use super::{Dialect, MAX_PACKET_BYTES, SPARE_HEADER};
use crate::pieces::{Cut, Transform};
use crate::scan::{BLOCK_BYTES, OVERSHOOT_BYTES, Scanner, copy_literals};
use crate::{EndMarker, Error};

/// The shortest run that pays for breaking a stretch of literals.
const MIN_RUN_BYTES: usize = 3;

#[derive(Clone)]
pub(crate) struct Blocks {
    dialect: Dialect,
    scanner: Scanner,
    /// Without rows, the size of a block.
    row_bytes: usize,
    /// How much of the current row is written.
    column: usize,
}

impl Blocks {
    pub(crate) fn new(dialect: Dialect, row_bytes: Option<usize>) -> Self {
        let row_bytes = row_bytes.unwrap_or(BLOCK_BYTES);
        Self { dialect, scanner: Scanner::default(), row_bytes, column: 0 }
    }

    fn end_bytes(&self) -> usize {
        usize::from(self.dialect == Dialect::Pdf(EndMarker::Required))
    }
}

impl Transform for Blocks {
    fn cut(&self) -> Cut {
        Cut::Block((self.row_bytes - self.column).min(BLOCK_BYTES))
    }

    fn room_bytes(&self, piece_bytes: usize) -> usize {
        piece_bytes + piece_bytes / MAX_PACKET_BYTES + 2 + OVERSHOOT_BYTES
    }

    /// At worst each row is literals alone, and an end byte follows.
    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        const _: () = assert!(BLOCK_BYTES.is_multiple_of(MAX_PACKET_BYTES));
        let row_bytes = self.row_bytes as u64;
        let headers = |bytes: u64| bytes.div_ceil(MAX_PACKET_BYTES as u64);
        let header_bytes =
            input_bytes / row_bytes * headers(row_bytes) + headers(input_bytes % row_bytes);
        input_bytes.checked_add(header_bytes)?.checked_add(self.end_bytes() as u64)
    }

    fn piece(&mut self, block: &[u8], room: &mut [u8]) -> Result<usize, Error> {
        self.column = (self.column + block.len()) % self.row_bytes;
        let (mut start, mut size) = (0, 0);
        for run in self.scanner.runs::<MIN_RUN_BYTES>(block)? {
            size += put_literals(&block[start..], run.start - start, &mut room[size..]);
            let (byte, mut left) = (block[run.start], run.end - run.start);
            start = run.end;
            while left > MAX_PACKET_BYTES {
                room[size..size + 2].copy_from_slice(&[run_header(MAX_PACKET_BYTES), byte]);
                (size, left) = (size + 2, left - MAX_PACKET_BYTES);
            }
            if left == 1 {
                // One byte is no run: it joins the literals that follow.
                start -= 1;
            } else {
                room[size..size + 2].copy_from_slice(&[run_header(left), byte]);
                size += 2;
            }
        }
        Ok(size + put_literals(&block[start..], block.len() - start, &mut room[size..]))
    }

    fn finish(&mut self, room: &mut [u8]) -> Result<usize, Error> {
        room[0] = SPARE_HEADER;
        Ok(self.end_bytes())
    }

    fn reset(&mut self) {
        self.column = 0;
    }
}

fn run_header(run_bytes: usize) -> u8 {
    (257 - run_bytes) as u8
}

/// Writes the first `count` bytes of `source`, which may be none, and returns their packed size.
#[inline(always)]
fn put_literals(source: &[u8], count: usize, room: &mut [u8]) -> usize {
    if let Some(&[first, second]) = source.first_chunk()
        && count <= MAX_PACKET_BYTES
    {
        // A pair that stands alone is shorter as a run, and the copy puts its byte in place too.
        let is_pair = (count == 2) & (first == second);
        room[0] = if is_pair { run_header(2) } else { count.wrapping_sub(1) as u8 };
        copy_literals(source, count, &mut room[1..]);
        return count + usize::from(count > 0) - usize::from(is_pair);
    }
    put_many_literals(&source[..count], room)
}

#[inline(never)]
fn put_many_literals(literals: &[u8], room: &mut [u8]) -> usize {
    literals.chunks(MAX_PACKET_BYTES).fold(0, |size, packet| {
        room[size] = (packet.len() - 1) as u8;
        room[size + 1..][..packet.len()].copy_from_slice(packet);
        size + 1 + packet.len()
    })
}
