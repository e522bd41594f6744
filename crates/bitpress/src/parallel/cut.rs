//! Cutting a source into pieces, at places that depend on its bytes alone.

use super::buffer::Buffer;
use super::gear;
use bitio::memory;
use std::io::{self, Read};

/// Where pieces end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Cuts {
    /// At multiples of their size.
    #[default]
    Grid,
    /// Where a hash of the last few bytes says, so that an edit moves only the cuts near it.
    Content,
}

/// Under [`Cuts::Content`] a piece has about a quarter of its largest size, and that is at most this.
const MAX_CONTENT_PIECE_BYTES: usize = 4 << 20;

/// A stretch of the source, after some of what came before it.
#[derive(Debug, Default)]
pub(crate) struct Piece {
    buffer: Buffer,
    history_bytes: usize,
    end: usize,
    /// Where it starts in the source.
    pub(crate) offset: u64,
    pub(crate) is_last: bool,
}

impl Piece {
    /// It is empty only if the whole source is.
    pub(crate) fn raw(&self) -> &[u8] {
        &self.with_history()[self.history_bytes..]
    }

    pub(crate) fn history(&self) -> &[u8] {
        self.buffer.first(self.history_bytes)
    }

    pub(crate) fn with_history(&self) -> &[u8] {
        self.buffer.first(self.end)
    }
}

pub(crate) struct Cutter<R> {
    source: R,
    cuts: Cuts,
    max_history_bytes: usize,
    /// The next piece's history, and what has been read of it.
    carry: Vec<u8>,
    history_bytes: usize,
    /// Of the next piece, if there is one.
    offset: Option<u64>,
    source_ended: bool,
}

impl<R: Read> Cutter<R> {
    pub(crate) fn new(source: R, cuts: Cuts, max_history_bytes: usize) -> Self {
        let (carry, offset) = (Vec::new(), Some(0));
        Self {
            source,
            cuts,
            max_history_bytes,
            carry,
            history_bytes: 0,
            offset,
            source_ended: false,
        }
    }

    /// Reads the next piece, of at most `max_bytes`. Returns `false` after the last.
    pub(crate) fn next(&mut self, piece: &mut Piece, max_bytes: usize) -> io::Result<bool> {
        self.next_sized(piece, max_bytes, |_| max_bytes)
    }

    /// The same, but `resize` sees the first `look_bytes` and gives the most, which is no less.
    pub(crate) fn next_sized(
        &mut self,
        piece: &mut Piece,
        look_bytes: usize,
        resize: impl FnOnce(&[u8]) -> usize,
    ) -> io::Result<bool> {
        let Some(offset) = self.offset else { return Ok(false) };
        let start = self.history_bytes;
        piece.buffer.room(self.carry.len())?.copy_from_slice(&self.carry);
        (piece.history_bytes, piece.offset) = (start, offset);

        // One byte more shows whether this is the last.
        let mut filled = self.fill(piece, self.carry.len(), start + look_bytes + 1)?;
        let look = &piece.buffer.first(filled.min(start + look_bytes))[start..];
        let max_bytes = resize(look);
        piece.end = start
            + match self.cuts {
                Cuts::Grid => max_bytes,
                Cuts::Content => content_cut(look, look_bytes.min(MAX_CONTENT_PIECE_BYTES)),
            };
        filled = self.fill(piece, filled, piece.end + 1)?;
        piece.end = piece.end.min(filled);
        piece.is_last = piece.end == filled;

        self.offset = (!piece.is_last).then(|| offset + piece.raw().len() as u64);
        self.history_bytes = piece.end.min(self.max_history_bytes);
        self.carry.clear();
        if !piece.is_last {
            let carry = &piece.buffer.first(filled)[piece.end - self.history_bytes..];
            memory::extend_within(&mut self.carry, carry, 0)?;
        }
        Ok(true)
    }

    fn fill(&mut self, piece: &mut Piece, filled: usize, wanted: usize) -> io::Result<usize> {
        if self.source_ended {
            return Ok(filled);
        }
        let filled = piece.buffer.read(&mut self.source, filled, wanted)?;
        self.source_ended = filled < wanted;
        Ok(filled)
    }
}

/// The size of the piece at the start of `bytes`: from a sixteenth of `max_bytes` to all of it.
fn content_cut(bytes: &[u8], max_bytes: usize) -> usize {
    let (min_bytes, threshold) = (max_bytes / 16, (u64::MAX / max_bytes as u64).saturating_mul(5));
    let mut hash = 0;
    let is_cut = |(index, &byte): (usize, &u8)| {
        hash = gear::roll(hash, byte);
        index >= min_bytes && hash < threshold
    };
    bytes.iter().take(max_bytes).enumerate().position(is_cut).map_or(max_bytes, |last| last + 1)
}
