//! Takes the line ends out of a block, and puts them back.
//!
//! Lines of one width and ending that follow each other are one entry: the ending's size in two
//! bits, the width, and the number of lines less one. A size of 0 closes the list. What follows
//! the last line has no ending.

use super::numbers::{Reader, Series, Writer, bad_fields, take_bits};
use bitio::Error;

const ENDING_BITS: u32 = 2;
/// Lines up to these lengths are copied with moves of a fixed size. Most files wrap at 60 to 80.
const USUAL_BYTES: usize = 80;
const SHORT_BYTES: usize = 128;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Line {
    width: usize,
    /// 1 for LF, and 2 for CRLF.
    ending_bytes: usize,
}

#[derive(Default)]
struct Entries {
    widths: Series,
    counts: Series,
}

impl Entries {
    fn put(&mut self, writer: &mut Writer<'_>, line: Line, count: usize) {
        writer.put(line.ending_bytes as u64, ENDING_BITS);
        self.widths.put(writer, line.width);
        self.counts.put(writer, count - 1);
    }

    fn take(&mut self, reader: &mut Reader<'_>) -> Result<Option<(Line, usize)>, Error> {
        match take_bits(reader, ENDING_BITS)? as usize {
            0 => Ok(None),
            ending_bytes @ (1 | 2) => {
                let line = Line { width: self.widths.take(reader)?, ending_bytes };
                Ok(Some((line, self.counts.take(reader)? + 1)))
            }
            _ => Err(bad_fields()),
        }
    }
}

/// Writes the list for a block that has no line ends.
pub(super) fn put_none(writer: &mut Writer<'_>) {
    writer.put(0, ENDING_BITS);
}

/// Lists the lines of `raw`, and returns it without their ends, in `space` if there were any.
/// `space` is as long as `raw`.
pub(super) fn strip<'a>(raw: &'a [u8], space: &'a mut [u8], writer: &mut Writer<'_>) -> &'a [u8] {
    let (mut entries, mut rest, mut size) = (Entries::default(), raw, 0);
    let mut next = first_line(rest);
    while let Some(line) = next {
        let mut count = 0;
        while next == Some(line) {
            copy_start(rest, line.width, &mut space[size..]);
            (rest, size) = (&rest[line.width + line.ending_bytes..], size + line.width);
            (next, count) = (first_line(rest), count + 1);
        }
        entries.put(writer, line, count);
    }
    put_none(writer);
    if rest.len() == raw.len() {
        return raw;
    }
    space[size..][..rest.len()].copy_from_slice(rest);
    &space[..size + rest.len()]
}

#[inline]
fn first_line(text: &[u8]) -> Option<Line> {
    let end = find_newline(text)?;
    let has_return = text[..end].last() == Some(&b'\r');
    Some(Line { width: end - usize::from(has_return), ending_bytes: 1 + usize::from(has_return) })
}

#[inline]
fn find_newline(text: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::MAX / 255;
    // Compilers turn a test with no early exit into vector code.
    let is_clear =
        |chunk: &&[u8; 32]| !chunk.iter().fold(false, |any, &byte| any | (byte == b'\n'));
    let mut start = 32 * text.as_chunks().0.iter().take_while(is_clear).count();
    for &word in text[start..].as_chunks().0 {
        let differences = u64::from_le_bytes(word) ^ (ONES * u64::from(b'\n'));
        let zeros = differences.wrapping_sub(ONES) & !differences & (ONES << 7);
        if zeros != 0 {
            return Some(start + zeros.trailing_zeros() as usize / 8);
        }
        start += 8;
    }
    text[start..].iter().position(|&byte| byte == b'\n').map(|place| start + place)
}

/// Copies the first `count` bytes of `source`, and perhaps more.
#[inline(always)]
fn copy_start(source: &[u8], count: usize, target: &mut [u8]) {
    match (source.first_chunk::<SHORT_BYTES>(), target.first_chunk_mut::<SHORT_BYTES>()) {
        (Some(source), Some(target)) if count <= SHORT_BYTES => {
            target[..USUAL_BYTES].copy_from_slice(&source[..USUAL_BYTES]);
            if count > USUAL_BYTES {
                target[USUAL_BYTES..].copy_from_slice(&source[USUAL_BYTES..]);
            }
        }
        _ => target[..count].copy_from_slice(&source[..count]),
    }
}

/// Reads past the list, and returns the size of the sequence in a block of `raw_bytes`.
pub(super) fn sequence_bytes(reader: &mut Reader<'_>, raw_bytes: usize) -> Result<usize, Error> {
    let (mut entries, mut left, mut size) = (Entries::default(), raw_bytes, raw_bytes);
    while let Some((line, count)) = entries.take(reader)? {
        let lines_bytes = count.checked_mul(line.width + line.ending_bytes);
        left = lines_bytes.and_then(|bytes| left.checked_sub(bytes)).ok_or_else(bad_fields)?;
        size -= count * line.ending_bytes;
    }
    Ok(size)
}

/// Fills `raw` with `sequence` and the line ends of a list that [`sequence_bytes`] has passed.
pub(super) fn restore(
    reader: &mut Reader<'_>,
    mut sequence: &[u8],
    mut raw: &mut [u8],
) -> Result<(), Error> {
    let mut entries = Entries::default();
    while let Some((Line { width, ending_bytes }, count)) = entries.take(reader)? {
        for _ in 0..count {
            copy_start(sequence, width, raw);
            raw[width] = b'\r';
            raw[width + ending_bytes - 1] = b'\n';
            (sequence, raw) = (&sequence[width..], &mut raw[width + ending_bytes..]);
        }
    }
    raw.copy_from_slice(sequence);
    Ok(())
}
