//! Reads a page: gaps and rows in turn.

mod faults;

use super::changes::{Changes, FIRST};
use super::codes::EOL_ZEROS;
use super::gap::{Found, Gap, Trailer, starts_with_zeros};
use super::row::{Halt, Progress, Reader};
use super::{FillOrder, OnDamage, Options, Repairs};
use crate::pieces;
use alloc::vec::Vec;
use bitio::{
    Backlog, BitRead, BitReader, Carry, Coder, Error, Input, Msb, Output, Status, Then, memory,
};
use faults::Fault;

/// How much low-bit-first input is turned round at a time.
const REVERSED_BYTES: usize = 256;

#[derive(Clone, Copy)]
enum Stage {
    Gap,
    Row(Progress),
    /// The row is read, and is good if an EOL follows.
    Unconfirmed,
    /// The first row after an opening RTC has a fault. It is a row only if an EOL follows somewhere.
    Doubtful(Fault),
    /// White rows make up a short page.
    Blank,
    Trailer(Trailer),
    Ended,
}

#[derive(Clone)]
pub(super) struct Page {
    options: Options,
    pub(super) is_lenient: bool,
    forgiven: Option<Error>,
    pub(super) repairs: Repairs,
    stage: Stage,
    gap: Gap,
    above: Changes,
    row: Changes,
    /// Whether `above` only stands in for a damaged row.
    is_above_lost: bool,
    /// Whether `row` has passed its width, and the rest of its last code is being read.
    is_clipped: bool,
    /// Space to draw in.
    words: Vec<[u64; 2]>,
    rows_done: u64,
    pub(super) filled_rows: u64,
    carry: Carry,
    /// Bits used before the current reader's first.
    offset_bits: u64,
    backlog: Backlog,
    /// The size of the stream if it is an empty page: it opens with an RTC, and no rows are stated.
    empty_page_bytes: Option<u64>,
    /// Set once it proves to be one, after bytes past its end were looked at.
    is_overread: bool,
}

impl Page {
    pub(super) fn new(options: Options) -> Result<Self, Error> {
        let mut page = Self {
            is_lenient: false,
            forgiven: None,
            repairs: Repairs::default(),
            stage: Stage::Gap,
            gap: Gap::default(),
            above: Changes::new(options.columns)?,
            row: Changes::new(options.columns)?,
            is_above_lost: false,
            is_clipped: false,
            words: memory::zeroed(options.row_bytes().div_ceil(8))?,
            rows_done: 0,
            filled_rows: 0,
            carry: Carry::default(),
            offset_bits: 0,
            backlog: Backlog::new(),
            empty_page_bytes: None,
            is_overread: false,
            options,
        };
        page.await_row();
        Ok(page)
    }

    /// A step on input that has its high bit first.
    fn step_in_order(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        let mut bits = BitReader::resume(self.carry, input.rest(), Msb);
        let result = loop {
            if let Some(result) = self.backlog.deliver(output) {
                break result;
            }
            let progress = bitio::cpu::with_best_instructions(
                #[inline(always)]
                || self.advance_while_direct(&mut bits, output),
            );
            if progress.is_none() {
                if then != Then::Finish {
                    break Ok(Status::NeedInput);
                }
                self.end_of_input(&mut bits, output);
            }
        };
        if self.is_overread {
            // Only bytes of this step can go back.
            let taken_bytes = (self.offset_bits + u64::from(self.carry.bits())) / 8;
            let page_bytes = self.empty_page_bytes.take().unwrap_or(0);
            input.advance(page_bytes.saturating_sub(taken_bytes) as usize);
            return result;
        }
        self.offset_bits += bits.position_bits();
        self.carry = match result {
            Ok(Status::NeedInput) => bits.starve(input),
            _ => bits.suspend(input),
        };
        result
    }

    /// Completes stages for as long as rows go straight to the output and the page goes on.
    #[inline(always)]
    fn advance_while_direct(
        &mut self,
        bits: &mut Reader<'_>,
        output: &mut Output<'_>,
    ) -> Option<()> {
        loop {
            let is_direct = output.room_bytes() >= 8 * self.words.len();
            self.advance(bits, output)?;
            if !is_direct || matches!(self.stage, Stage::Ended) {
                return Some(());
            }
        }
    }

    fn end(&mut self, ending: Result<(), Error>) {
        self.stage = Stage::Ended;
        self.backlog.end(ending);
    }

    /// Completes the current stage, or returns `None` for want of input.
    #[inline(always)]
    fn advance(&mut self, bits: &mut Reader<'_>, output: &mut Output<'_>) -> Option<()> {
        match &mut self.stage {
            Stage::Gap => match self.gap.read(bits, &self.options)? {
                Found::OneDimensionalRow => self.stage = Stage::Row(Progress::ONE_DIMENSIONAL),
                Found::TwoDimensionalRow if self.is_above_lost => {
                    self.gap.skip_to_eol();
                    self.fill_in(output);
                }
                Found::TwoDimensionalRow => self.stage = Stage::Row(Progress::TWO_DIMENSIONAL),
                Found::EndMarker => self.at_end_marker(bits),
            },
            Stage::Row(progress) => match progress.read(bits, &mut self.row, &self.above) {
                Ok(()) if self.is_clipped => self.at_clipped_end(output),
                Ok(()) if self.needs_eol() => self.stage = Stage::Unconfirmed,
                Ok(()) => self.accept(output),
                Err(Halt::NeedInput) => return None,
                Err(halt) => self.at_halt(halt, bits, output)?,
            },
            Stage::Unconfirmed => {
                bits.refill();
                match starts_with_zeros(bits, EOL_ZEROS)? {
                    true => self.accept(output),
                    false => self.at_damage(Halt::TooLong, bits, output),
                }
            }
            &mut Stage::Doubtful(fault) => {
                self.gap.find_eol(bits, self.options.scheme)?;
                self.act_on(fault, output);
            }
            Stage::Blank => self.add_white_row(output),
            Stage::Trailer(trailer) => {
                trailer.read(bits, self.options.scheme)?;
                self.end(Ok(()));
            }
            Stage::Ended => {}
        }
        Some(())
    }

    /// Whether the row just read is good only if an EOL follows.
    #[inline(always)]
    fn needs_eol(&self) -> bool {
        self.can_resume() && !self.is_lenient && self.options.rows != Some(self.rows_done + 1)
    }

    fn can_resume(&self) -> bool {
        self.options.on_damage == OnDamage::Resume && self.gap.all_eols > 0
    }

    /// Delivers the row just read.
    #[inline(always)]
    fn accept(&mut self, output: &mut Output<'_>) {
        core::mem::swap(&mut self.above, &mut self.row);
        self.is_above_lost = false;
        self.deliver_above(output);
    }

    /// Delivers the last good row in place of a damaged one.
    fn fill_in(&mut self, output: &mut Output<'_>) {
        self.is_above_lost = true;
        self.filled_rows += 1;
        self.deliver_above(output);
    }

    #[inline]
    fn deliver_above(&mut self, output: &mut Output<'_>) {
        pieces::write(output, &mut self.backlog, 8 * self.words.len(), |room| {
            bitio::cpu::with_best_instructions(
                #[inline(always)]
                || self.above.draw(&mut self.words, room),
            );
            Ok(self.options.row_bytes())
        });
        self.rows_done += 1;
        self.await_row();
    }

    fn await_row(&mut self) {
        let is_complete = self.options.rows == Some(self.rows_done);
        self.stage = if is_complete { Stage::Trailer(Trailer::default()) } else { Stage::Gap };
    }
}

impl Coder for Page {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        if self.options.fill_order == FillOrder::MsbFirst {
            return self.step_in_order(input, output, then);
        }
        let mut reversed = [0; REVERSED_BYTES];
        loop {
            let size = input.rest().len().min(REVERSED_BYTES);
            let is_last = size == input.rest().len();
            for (slot, byte) in reversed.iter_mut().zip(input.rest()) {
                *slot = byte.reverse_bits();
            }
            let mut part = Input::new(&reversed[..size]);
            let result =
                self.step_in_order(&mut part, output, if is_last { then } else { Then::More });
            input.advance(part.position());
            if is_last || result != Ok(Status::NeedInput) {
                return result;
            }
        }
    }

    fn forgiven(&self) -> Option<&Error> {
        self.forgiven.as_ref()
    }

    fn reset(&mut self) {
        self.above.close(FIRST);
        self.backlog.clear();
        (self.gap, self.carry, self.is_above_lost, self.forgiven) = Default::default();
        (self.empty_page_bytes, self.is_overread, self.is_clipped) = Default::default();
        self.repairs = Repairs::default();
        (self.rows_done, self.filled_rows, self.offset_bits) = (0, 0, 0);
        self.await_row();
    }
}
