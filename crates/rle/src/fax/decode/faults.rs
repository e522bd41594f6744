//! What a decoder does when a page is not plain rows and then its end: it is cut, damaged or
//! carelessly written, or it opens with its end marker.
//!
//! Fax machines send any number of EOLs before a page, and six of them are also the RTC of an empty
//! page. With no stated rows, only what follows can tell. It is a page if a whole row or another
//! EOL follows. Otherwise the stream ended at the RTC.

use super::{Page, Stage};
use crate::EndMarker;
use crate::fax::Scheme;
use crate::fax::changes::FIRST;
use crate::fax::codes::EOL_ZEROS;
use crate::fax::gap::starts_with_zeros;
use crate::fax::row::{Halt, Progress, Reader};
use alloc::format;
use bitio::{BitRead, Error, Output};

/// What is wrong with a row.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    /// It was too long, and is whole now.
    Clipped,
    /// It cannot be read past this offset.
    Damage(Halt, u64),
}

impl Page {
    pub(super) fn at_end_marker(&mut self, bits: &Reader<'_>) {
        let Self { options, rows_done, is_lenient, .. } = &*self;
        let is_opening = *rows_done == 0 && options.scheme.is_group3();
        match options.rows {
            None if is_opening => {
                let end_bits = self.offset_bits + bits.position_bits();
                self.empty_page_bytes.get_or_insert(end_bits.div_ceil(8));
                self.gap.go_on();
            }
            None => self.end(Ok(())),
            Some(_) if *rows_done == 0 => self.gap.go_on(),
            Some(_) if *is_lenient => {
                self.forgive(|page| page.cut(bits));
                self.stage = Stage::Blank;
            }
            Some(_) => self.end(Err(self.cut(bits))),
        }
    }

    /// Whether the stream so far is an RTC, and then nothing that shows it to be more.
    fn may_be_empty(&self) -> bool {
        self.empty_page_bytes.is_some()
            && self.rows_done == 0
            && self.gap.all_eols == self.options.scheme.marker_eols().into()
    }

    /// Acts on a code that a row cannot take, or returns `None` for want of input.
    #[cold]
    pub(super) fn at_halt(
        &mut self,
        halt: Halt,
        bits: &mut Reader<'_>,
        output: &mut Output<'_>,
    ) -> Option<()> {
        let Stage::Row(mut progress) = self.stage else { unreachable!("only a row halts") };
        let is_forgiven = self.is_lenient
            && (halt == Halt::TooLong
                || self.is_surplus()
                || (self.options.scheme != Scheme::Mh && starts_with_zeros(bits, EOL_ZEROS)?));
        if !is_forgiven {
            self.at_damage(halt, bits, output);
            return Some(());
        }
        self.forgive(|page| page.damage(halt).at(page.offset(bits)));
        if self.is_surplus() {
            self.drop_surplus();
        } else if halt != Halt::TooLong {
            self.gap.skip_to_eol();
            self.keep_short_row(progress, output);
        } else if progress.clip(bits, &mut self.row) {
            self.at_clipped_end(output);
        } else {
            (self.stage, self.is_clipped) = (Stage::Row(progress), true);
        }
        Some(())
    }

    /// Where every other row has an EOL, bits that lack one and make no row are no row at all: the
    /// one before went on past its width.
    fn is_surplus(&self) -> bool {
        self.options.scheme.is_group3() && self.rows_done > 0 && self.gap.is_first_bare_row()
    }

    fn drop_surplus(&mut self) {
        self.repairs.long_rows += 1;
        self.gap.skip_bare_row();
        self.stage = Stage::Gap;
    }

    fn keep_short_row(&mut self, progress: Progress, output: &mut Output<'_>) {
        progress.cut_short(&mut self.row);
        match core::mem::take(&mut self.is_clipped) {
            true => self.repairs.long_rows += 1,
            false => self.repairs.short_rows += 1,
        }
        self.accept(output);
    }

    #[cold]
    pub(super) fn at_clipped_end(&mut self, output: &mut Output<'_>) {
        self.is_clipped = false;
        if self.options.scheme.is_group3() && self.gap.is_regular() {
            self.gap.skip_to_eol();
        }
        self.at_fault(Fault::Clipped, output);
    }

    #[cold]
    pub(super) fn at_damage(&mut self, halt: Halt, bits: &Reader<'_>, output: &mut Output<'_>) {
        let offset = self.offset(bits);
        self.is_clipped = false;
        self.gap.skip_to_eol();
        if self.may_be_empty() && Some(offset) < self.empty_page_bytes {
            self.gap.forget_zeros();
        }
        self.at_fault(Fault::Damage(halt, offset), output);
    }

    fn at_fault(&mut self, fault: Fault, output: &mut Output<'_>) {
        match self.may_be_empty() {
            true => self.stage = Stage::Doubtful(fault),
            false => self.act_on(fault, output),
        }
    }

    pub(super) fn act_on(&mut self, fault: Fault, output: &mut Output<'_>) {
        match fault {
            Fault::Clipped => {
                self.repairs.long_rows += 1;
                self.accept(output);
            }
            Fault::Damage(..) if self.can_resume() => self.fill_in(output),
            Fault::Damage(halt, offset) => self.end(Err(self.damage(halt).at(offset))),
        }
    }

    #[cold]
    pub(super) fn add_white_row(&mut self, output: &mut Output<'_>) {
        self.above.close(FIRST);
        self.repairs.missing_rows += 1;
        self.deliver_above(output);
        match self.stage {
            Stage::Gap => self.stage = Stage::Blank,
            _ => self.end(Ok(())),
        }
    }

    pub(super) fn end_of_input(&mut self, bits: &mut Reader<'_>, output: &mut Output<'_>) {
        match self.stage {
            Stage::Unconfirmed => return self.accept(output),
            Stage::Trailer(_) => return self.end(Ok(())),
            _ => bits.consume(bits.buffered_bits()),
        }
        let options = &self.options;
        let needs_no_marker = options.scheme == Scheme::Mh
            || options.end_marker == EndMarker::Optional
            || (self.rows_done == 0 && self.empty_page_bytes.is_some());
        match self.stage {
            _ if self.may_be_empty() => {
                (self.is_overread, self.forgiven) = (true, None);
                self.end(Ok(()));
            }
            Stage::Gap if options.rows.is_none() && needs_no_marker => self.end(Ok(())),
            _ if !self.is_lenient => self.end(Err(self.cut(bits))),
            _ => self.forgive_cut(bits, output),
        }
    }

    fn forgive(&mut self, fault: impl FnOnce(&Self) -> Error) {
        if self.forgiven.is_none() {
            self.forgiven = Some(fault(self));
        }
    }

    fn forgive_cut(&mut self, bits: &Reader<'_>, output: &mut Output<'_>) {
        self.forgive(|page| page.cut(bits));
        match self.stage {
            Stage::Row(progress) => match self.is_surplus() {
                true => self.drop_surplus(),
                false => self.keep_short_row(progress, output),
            },
            _ if self.options.rows.is_some() => self.stage = Stage::Blank,
            _ => self.end(Ok(())),
        }
    }

    fn offset(&self, bits: &Reader<'_>) -> u64 {
        (self.offset_bits + bits.position_bits()) / 8
    }

    fn cut(&self, bits: &Reader<'_>) -> Error {
        let done = self.rows_done;
        let reason = match (self.stage, self.options.rows) {
            (Stage::Row(_), _) => format!("the stream ends inside row {}", done + 1),
            (_, Some(rows)) => format!("the stream holds {done} of the {rows} rows expected"),
            _ => format!("no end marker follows {done} rows; if none was written, give the rows"),
        };
        Error::truncated(reason).at(self.offset(bits))
    }

    fn damage(&self, halt: Halt) -> Error {
        let fault = match halt {
            Halt::TooLong => "runs past its end",
            Halt::Backwards => "has a change of colour left of the one before",
            Halt::Uncompressed => "asks for uncompressed mode, which is not supported",
            Halt::NoSuchCode | Halt::NeedInput => "ends too soon or has bits that are no code",
        };
        let (row, columns) = (self.rows_done + 1, self.options.columns);
        Error::corrupt(format!("row {row}, of {columns} columns, {fault}"))
    }
}
