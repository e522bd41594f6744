//! The inverse transform from one known row, on many chains at once.
//!
//! Following links spells the text backwards, but each step is a cache miss that waits for the one
//! before, and the format gives only one row to start from. So the chain is cut blindly:
//!
//! 1. *Mark* rows all over the column, the origin among them. The links from one mark to the next
//!    spell a *piece* of the text, though nothing says yet which.
//! 2. Several *walkers* take a step each in turn, so that their misses overlap. Each writes along a
//!    track of its own. One that meets a mark notes it, and starts from a mark that nobody has had.
//! 3. Start at the origin and copy the pieces, each to the place before the last one's.
//!
//! The links are a permutation whatever the column holds, so no two pieces share a row, and the
//! third step comes back to the origin. If that is early, the text is periodic.

use crate::bzip2::Level;
use alloc::vec::Vec;
use bitio::{
    Error,
    cpu::{cold_path, prefetch},
    memory,
};

/// Enough steps in flight to hide a third-level cache. Twice as many were no faster on Calgary, on
/// Zen 5.
const WALKERS: usize = 32;
/// A walker's bytes are gathered in a cache line before they go to its track.
const BURST_BYTES: usize = 64;
/// Fewer rows stay in the first-level cache, where one chain is fast enough.
const MIN_CUT_ROWS: usize = 4096;
const MARK: u32 = 1 << 31;
const _: () = assert!(Level::BEST.block_bytes() << 8 < MARK as usize);

/// A link, a byte of the text, and one of a track, with one to spare for the tracks' ends.
const BYTES_PER_ROW: usize = 7;
/// Tables and selectors, and the tracks' ends in a small block.
const FIXED_BYTES: usize = 96 << 10;

/// The most that a decoder holds for a block of `rows`.
pub(super) const fn memory_bytes(rows: usize) -> usize {
    FIXED_BYTES + BYTES_PER_ROW * rows
}

pub(super) fn affordable_rows(memory_bytes: usize) -> usize {
    memory_bytes.saturating_sub(FIXED_BYTES) / BYTES_PER_ROW
}

/// The bytes `start..end` of the tracks, and the row that comes after them.
#[derive(Clone, Copy, Default)]
struct Piece {
    start: u32,
    end: u32,
    next_row: u32,
}

/// Inverts columns, and keeps its memory between them.
#[derive(Clone, Default)]
pub(super) struct Walk {
    tracks: Vec<u8>,
    /// One for each mark.
    pieces: Vec<Piece>,
}

/// One mark in each stretch of `1 << shift` rows. Its place there is scattered, since in repetitive
/// text a regular grid can put all marks in one copy.
#[derive(Clone, Copy)]
struct Marks {
    shift: u32,
    origin: usize,
    rows: usize,
}

impl Marks {
    /// A piece costs a wrong guess of a branch, and the last few keep most walkers idle. The sum is
    /// least where a piece has about the square root of the rows.
    fn new(rows: usize, origin: usize) -> Self {
        Self { shift: rows.ilog2() / 2, origin, rows }
    }

    fn count(self) -> usize {
        self.rows.div_ceil(1 << self.shift)
    }

    fn row(self, mark: usize) -> usize {
        if mark == self.origin >> self.shift {
            return self.origin;
        }
        let scatter = (mark as u32).wrapping_mul(0x9e37_79b9) >> (32 - self.shift);
        (mark << self.shift | scatter as usize).min(self.rows - 1)
    }
}

impl Walk {
    /// Fills `text` from the links of as many rows. `next_links` are those that would come next,
    /// and `origin` is a row.
    pub(super) fn invert(
        &mut self,
        links: &mut Vec<u32>,
        next_links: &[u32; 256],
        origin: usize,
        text: &mut [u8],
    ) -> Result<(), Error> {
        let (mut firsts, mut rows) = ([0; 256], 0);
        for (first, link) in firsts.iter_mut().zip(next_links) {
            (*first, rows) = (rows, rows + (link >> 8));
        }
        let marks = Marks::new(text.len(), origin);
        if text.len() >= MIN_CUT_ROWS {
            // A walker with nothing to do waits on an extra row, which links to itself.
            let slot_count = links.len();
            memory::reserve_exact(links, usize::from(slot_count == text.len()))?;
            links.resize(slot_count.max(text.len() + 1), 0);
            links[text.len()] = rows << 8;
            let result = self.spell_pieces(&mut links[..=text.len()], &firsts, marks);
            links.truncate(slot_count);
            result?;
        }

        let (mut row, mut start) = (origin, text.len());
        loop {
            let link = links[row];
            if link & MARK == 0 {
                start -= 1;
                (text[start], row) = (link as u8, row_before(link, &firsts) as usize);
            } else {
                let piece = self.pieces[row >> marks.shift];
                let bytes = &self.tracks[piece.start as usize..piece.end as usize];
                text[start - bytes.len()..start].copy_from_slice(bytes);
                (start, row) = (start - bytes.len(), piece.next_row as usize);
            }
            if row == origin {
                break;
            }
        }
        if start > 0 {
            repeat_period(text, start);
        }
        Ok(())
    }

    fn spell_pieces(
        &mut self,
        links: &mut [u32],
        firsts: &[u32; 256],
        marks: Marks,
    ) -> Result<(), Error> {
        // While marks are left every walker is busy, so each has its share of the rows at most.
        // What the last pieces need beyond the slack is left to the single chain.
        let track_bytes = (marks.rows / WALKERS + (4 << marks.shift)).next_multiple_of(BURST_BYTES);
        let tracks = memory::scratch(&mut self.tracks, WALKERS * track_bytes)?;
        self.pieces.clear();
        memory::reserve_exact(&mut self.pieces, marks.count())?;
        (0..marks.count()).for_each(|mark| links[marks.row(mark)] |= MARK);

        let mut team = Team { marks, pieces: &mut self.pieces, current: [None; _], idle: 0 };
        let mut rows = [marks.origin as u32; WALKERS];
        let mut bursts = [[0; BURST_BYTES]; WALKERS];
        let mut offset = track_bytes;
        while offset > 0 && team.idle < WALKERS {
            offset -= BURST_BYTES;
            for index in (0..BURST_BYTES).rev() {
                for walker in 0..WALKERS {
                    let mut link = links[rows[walker] as usize];
                    if link & MARK != 0 {
                        cold_path();
                        let place = walker * track_bytes + offset + index + 1;
                        link = links[team.turn(walker, place, rows[walker])] & !MARK;
                    }
                    bursts[walker][index] = link as u8;
                    rows[walker] = row_before(link, firsts);
                    prefetch(links, rows[walker] as usize);
                }
            }
            for (track, burst) in tracks.chunks_exact_mut(track_bytes).zip(&bursts) {
                track[offset..][..BURST_BYTES].copy_from_slice(burst);
            }
        }
        for (walker, &row) in rows.iter().enumerate() {
            team.end_piece(walker, walker * track_bytes + offset, row);
        }
        Ok(())
    }
}

/// Who is spelling which piece.
struct Team<'a> {
    marks: Marks,
    /// Those that have been started.
    pieces: &'a mut Vec<Piece>,
    current: [Option<u32>; WALKERS],
    idle: usize,
}

impl Team<'_> {
    #[inline(always)]
    fn end_piece(&mut self, walker: usize, place: usize, next_row: u32) {
        if let Some(mark) = self.current[walker].take() {
            let piece = &mut self.pieces[mark as usize];
            (piece.start, piece.next_row) = (place as u32, next_row);
        }
    }

    /// Ends a walker's piece at a marked `row`, and returns the row that it goes on from.
    #[inline(never)]
    fn turn(&mut self, walker: usize, place: usize, row: u32) -> usize {
        self.end_piece(walker, place, row);
        let mark = self.pieces.len();
        if mark == self.marks.count() {
            self.idle += 1;
            return self.marks.rows;
        }
        self.current[walker] = Some(mark as u32);
        self.pieces.push(Piece { end: place as u32, ..Piece::default() });
        self.marks.row(mark)
    }
}

#[inline(always)]
fn row_before(link: u32, firsts: &[u32; 256]) -> u32 {
    (link >> 8) + firsts[usize::from(link as u8)]
}

/// Fills `text` with copies of what it holds from `start`.
fn repeat_period(text: &mut [u8], start: usize) {
    text.copy_within(start.., 0);
    let mut filled = text.len() - start;
    while filled < text.len() {
        let more = filled.min(text.len() - filled);
        text.copy_within(..more, filled);
        filled += more;
    }
}
