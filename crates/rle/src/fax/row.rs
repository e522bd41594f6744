//! Reads the codes of one row into a list of changes, and can stop between any two codes.

use super::changes::{BEFORE_ROW, Changes, FIRST, has_room_to_spare, seek, seek_other_colour};
use super::codes::{
    HORIZONTAL, MAKE_UP_STEP, MAX_MAKE_UP, MODE_ENTRIES, Mode, ModeEntry, RUN_ENTRIES, RunEntry,
};
use bitio::{BitReader, Msb};

pub(super) type Reader<'a> = BitReader<'a, Msb>;

/// Why a row is not complete. The reader is left before the code in question.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Halt {
    NeedInput,
    NoSuchCode,
    TooLong,
    Backwards,
    Uncompressed,
}

/// The kind of code that comes next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    /// A run of a one-dimensional row.
    Run,
    Mode,
    /// The runs of a horizontal code.
    FirstOfTwo,
    SecondOfTwo,
}

/// How far a row has been read.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    next: Next,
    /// T.4's `a0`, moved on by any make-up codes of the current run.
    a0: i32,
    /// The index for the row's next change. Its parity is the current colour.
    a: usize,
    /// The index of `b1` in the row above.
    b: usize,
}

impl Progress {
    pub(super) const ONE_DIMENSIONAL: Self = Self { next: Next::Run, a0: 0, a: FIRST, b: FIRST };
    pub(super) const TWO_DIMENSIONAL: Self =
        Self { next: Next::Mode, a0: BEFORE_ROW, a: FIRST, b: FIRST };

    /// Reads on to the end of the row, if it can.
    #[inline(always)]
    pub(super) fn read(
        &mut self,
        reader: &mut Reader<'_>,
        row: &mut Changes,
        above: &Changes,
    ) -> Result<(), Halt> {
        // Copies, so that they can live in registers.
        let mut cursor =
            Cursor { at: *self, bits: *reader, places: &mut row.places, columns: row.columns };
        let result = match self.next {
            Next::Run => cursor.runs(),
            _ => cursor.modes(&above.places),
        };
        (*self, *reader) = (cursor.at, cursor.bits);
        result.map(|()| row.close(self.a))
    }

    /// Takes the code that was [`Halt::TooLong`] as reaching just to the end of the row. Says
    /// whether that completes the row; if not, the rest of its run or mode is still to be read.
    #[cold]
    pub(super) fn clip(&mut self, reader: &mut Reader<'_>, row: &mut Changes) -> bool {
        self.a0 = row.columns;
        if self.next == Next::Mode {
            reader.consume(MODE_ENTRIES[reader.peek(ModeEntry::INDEX_BITS) as usize].bits.into());
        } else {
            let entry = RUN_ENTRIES[self.a % 2][reader.peek(RunEntry::INDEX_BITS) as usize];
            reader.consume(entry.bits());
            if entry.pixels() >= MAKE_UP_STEP {
                return false;
            } else if self.next == Next::FirstOfTwo {
                row.places[self.a] = row.columns;
                (self.a, self.next) = (self.a + 1, Next::SecondOfTwo);
                return false;
            }
        }
        row.close(self.a);
        true
    }

    /// Ends the row here, in white.
    #[cold]
    pub(super) fn cut_short(&self, row: &mut Changes) {
        let is_black = self.a % 2 == 1;
        if is_black && row.places[self.a - 1] == self.a0 {
            return row.close(self.a - 1);
        }
        row.places[self.a] = self.a0;
        row.close(self.a + usize::from(is_black));
    }
}

struct Cursor<'a, 'r> {
    at: Progress,
    bits: Reader<'a>,
    places: &'r mut [i32],
    columns: i32,
}

impl Cursor<'_, '_> {
    /// Changes colour at `a0`. Once the list is longer than the row, an empty run undoes the last
    /// change instead, so that the list stays bounded.
    #[inline(always)]
    fn change(&mut self) {
        if !has_room_to_spare(self.places, self.at.a) && self.places[self.at.a - 1] == self.at.a0 {
            bitio::cpu::cold_path();
            self.at.a -= 1;
        } else {
            self.places[self.at.a] = self.at.a0;
            self.at.a += 1;
        }
    }

    /// Reads one run. The reader must be refilled but for one code, and is left so: looking a
    /// code up before the refill keeps the refill off the chain from one code to the next.
    #[inline(always)]
    fn run(&mut self) -> Result<(), Halt> {
        let entries = &RUN_ENTRIES[self.at.a % 2];
        loop {
            let entry = entries[self.bits.peek(RunEntry::INDEX_BITS) as usize];
            self.bits.refill();
            let end = self.at.a0 + entry.pixels() as i32;
            if entry.bits() > self.bits.buffered_bits() {
                return Err(Halt::NeedInput);
            } else if entry.pixels() > MAX_MAKE_UP {
                return Err(Halt::NoSuchCode);
            } else if end > self.columns {
                return Err(Halt::TooLong);
            }
            self.bits.consume(entry.bits());
            self.at.a0 = end;
            if entry.pixels() < MAKE_UP_STEP {
                self.change();
                return Ok(());
            }
        }
    }

    #[inline(always)]
    fn runs(&mut self) -> Result<(), Halt> {
        self.bits.refill();
        loop {
            self.run()?;
            if self.at.a0 == self.columns {
                return Ok(());
            }
        }
    }

    /// Reads the runs of a horizontal code, from `next` on. Says whether they end the row.
    #[inline(always)]
    fn two_runs(&mut self, next: Next, above: &[i32]) -> Result<bool, Halt> {
        if next == Next::FirstOfTwo {
            self.run().inspect_err(|_| self.at.next = Next::FirstOfTwo)?;
        }
        self.run().inspect_err(|_| self.at.next = Next::SecondOfTwo)?;
        if self.at.a0 == self.columns {
            return Ok(true);
        }
        self.at.b = seek(above, self.at.b, self.at.a0);
        Ok(false)
    }

    /// Reads vertical and pass codes, with no branch between them, for as long as each moves on
    /// to the next change above, as most do.
    #[inline(always)]
    fn plain_codes(&mut self, above: &[i32]) {
        /// One refill pays for this many, and for looking up the next code.
        const BATCH: usize = 7;
        const _: () = assert!((BATCH as u32 + 1) * ModeEntry::INDEX_BITS <= Reader::REFILL_BITS);
        /// The length of each of these codes, by its leading zeros. Counting those is quicker than
        /// a table in memory, and the next code waits for it.
        const LENGTHS: u64 = u64::from_le_bytes([1, 3, 0, 4, 6, 7, 0, 0]);
        while let Some(above) = above[self.at.b - 1..].first_chunk::<{ 2 * BATCH + 2 }>()
            && let Some(places) = self.places[self.at.a..].first_chunk_mut::<BATCH>()
            && self.bits.refill_fast()
        {
            let (mut passes, mut count) = (0, 0);
            while count < BATCH {
                let zeros = (self.bits.peek(32) as u32).leading_zeros();
                // The test below would catch a horizontal code too, but later.
                if zeros + 1 == HORIZONTAL.bits.into() {
                    break;
                }
                let entry = MODE_ENTRIES[self.bits.peek(ModeEntry::INDEX_BITS) as usize];
                let skipped = passes + usize::from(entry.is_pass);
                let near = &above[count + skipped..];
                let a1 = near[1] + entry.shift;
                if a1 <= self.at.a0.max(near[0]) || a1 >= near[2] {
                    break;
                }
                self.bits.consume(u32::from(LENGTHS.wrapping_shr(8 * zeros) as u8));
                places[count - passes] = a1;
                (self.at.a0, passes, count) = (a1, skipped, count + 1);
            }
            (self.at.a, self.at.b) = (self.at.a + count - passes, self.at.b + count + passes);
            if count < BATCH {
                return;
            }
        }
    }

    #[inline(always)]
    fn modes(&mut self, above: &[i32]) -> Result<(), Halt> {
        self.bits.refill();
        let next = core::mem::replace(&mut self.at.next, Next::Mode);
        if next != Next::Mode && self.two_runs(next, above)? {
            return Ok(());
        }
        loop {
            self.plain_codes(above);
            let ModeEntry { bits, mode, shift, .. } =
                MODE_ENTRIES[self.bits.peek(ModeEntry::INDEX_BITS) as usize];
            self.bits.refill();
            if u32::from(bits) > self.bits.buffered_bits() {
                return Err(Halt::NeedInput);
            }
            if mode == Mode::Vertical {
                let a1 = above[self.at.b] + shift;
                if a1 > self.at.a0 && a1 < self.columns {
                    self.bits.consume(bits.into());
                    self.places[self.at.a] = a1;
                    (self.at.a0, self.at.a) = (a1, self.at.a + 1);
                } else {
                    bitio::cpu::cold_path();
                    if a1 > self.columns {
                        return Err(Halt::TooLong);
                    } else if a1 < self.at.a0.max(0) {
                        return Err(Halt::Backwards);
                    }
                    self.bits.consume(bits.into());
                    if a1 == self.columns {
                        return Ok(());
                    }
                    self.at.a0 = a1;
                    self.change();
                }
                self.at.b = seek_other_colour(above, self.at.b, a1);
            } else if mode == Mode::Horizontal {
                self.bits.consume(bits.into());
                self.at.a0 = self.at.a0.max(0);
                if self.two_runs(Next::FirstOfTwo, above)? {
                    return Ok(());
                }
            } else if mode == Mode::Pass {
                self.bits.consume(bits.into());
                (self.at.a0, self.at.b) = (above[self.at.b + 1], self.at.b + 2);
                if self.at.a0 == self.columns {
                    return Ok(());
                }
                self.at.b = seek(above, self.at.b, self.at.a0);
            } else {
                return Err(if mode == Mode::Invalid {
                    Halt::NoSuchCode
                } else {
                    Halt::Uncompressed
                });
            }
        }
    }
}
