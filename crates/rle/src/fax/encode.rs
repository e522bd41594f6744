//! Writes a page, a row at a time.

use super::changes::{BEFORE_ROW, Changes, FIRST, seek, seek_other_colour};
use super::codes::{
    Code, EOL, HORIZONTAL, MAKE_UP_STEP, MAX_MAKE_UP, MAX_SHIFT, PASS, RUN_CODES, VERTICAL,
};
use super::{Alignment, FillOrder, Options, Padding, Scheme};
use crate::pieces::{Cut, Transform};
use crate::{EndMarker, Error};
use alloc::{format, string::String};
use bitio::{BitWrite, BitWriter, Carry, Msb, SliceSink};

type Writer<'a> = BitWriter<SliceSink<'a>, Msb>;

/// Room for EOLs, empty runs, and the writer's whole-word stores.
const SPARE_BYTES: usize = 32;

#[derive(Clone)]
pub(super) struct Rows {
    options: Options,
    above: Changes,
    row: Changes,
    rows_done: u64,
    carry: Carry,
}

impl Rows {
    pub(super) fn new(options: Options) -> Result<Self, Error> {
        let (above, row) = (Changes::new(options.columns)?, Changes::new(options.columns)?);
        Ok(Self { options, above, row, rows_done: 0, carry: Carry::default() })
    }

    /// An error at `column_bytes` into the current row.
    fn refuse(&self, column_bytes: usize, reason: String) -> Error {
        let row_start = self.rows_done * self.options.row_bytes() as u64;
        Error::unencodable(reason).at(row_start + column_bytes as u64)
    }

    #[inline(always)]
    fn check(&self, row: &[u8]) -> Result<(), Error> {
        let Options { columns, rows, padding, .. } = self.options;
        let row_bytes = self.options.row_bytes();
        let padding_mask = (1 << (columns.wrapping_neg() % 8)) - 1;
        let (column_bytes, reason) = if rows == Some(self.rows_done) {
            (0, format!("the input goes on after {} rows of {row_bytes} bytes", self.rows_done))
        } else if row.len() < row_bytes {
            let size = format!("a row of {columns} columns has {row_bytes} bytes");
            (row.len(), format!("the input ends inside a row: {size}"))
        } else if padding == Padding::Refuse && row[row_bytes - 1] & padding_mask != 0 {
            (row_bytes - 1, format!("a row has set bits after its {columns} columns"))
        } else {
            return Ok(());
        };
        Err(self.refuse(column_bytes, reason))
    }

    #[inline(always)]
    fn put_row(&mut self, row: &[u8], room: &mut [u8]) -> usize {
        let Options { scheme, alignment, k, .. } = self.options;
        self.row.scan(row);
        let mut writer = BitWriter::resume(self.carry, &mut *room, Msb);
        let stands_alone = match scheme {
            Scheme::Mh | Scheme::Group3 => true,
            Scheme::Group3TwoD => self.rows_done.is_multiple_of(k.into()),
            Scheme::Group4 => false,
        };
        if scheme.is_group3() {
            put_eol(&mut writer, &self.options, stands_alone);
        }
        if stands_alone {
            put_runs(&mut writer, &self.row);
        } else {
            put_modes(&mut writer, &self.row, &self.above.places);
        }
        if scheme == Scheme::Mh || (scheme, alignment) == (Scheme::Group4, Alignment::Byte) {
            writer.pad();
        }
        let size;
        (size, self.carry) = writer.suspend().expect("the room is for the worst case");
        core::mem::swap(&mut self.above, &mut self.row);
        self.rows_done += 1;
        self.in_fill_order(&mut room[..size])
    }

    /// Puts `packed` in the stream's bit order, and returns its size.
    #[inline(always)]
    fn in_fill_order(&self, packed: &mut [u8]) -> usize {
        if self.options.fill_order == FillOrder::LsbFirst {
            packed.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
        packed.len()
    }
}

impl Transform for Rows {
    fn cut(&self) -> Cut {
        Cut::Row(self.options.row_bytes())
    }

    /// No code takes more than seven bits for each pixel that it moves on.
    fn room_bytes(&self, piece_bytes: usize) -> usize {
        7 * piece_bytes + SPARE_BYTES
    }

    /// Beside its pixels, a row may have an EOL with its fill and tag (20 bits), and an empty run
    /// at each end (under 16 bits each). The end marker is at most six such EOLs, and padding.
    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        let rows = input_bytes.div_ceil(self.options.row_bytes() as u64);
        input_bytes.checked_add(rows)?.checked_mul(7)?.checked_add(16)
    }

    fn piece(&mut self, row: &[u8], room: &mut [u8]) -> Result<usize, Error> {
        self.check(row)?;
        Ok(bitio::cpu::with_best_instructions(
            #[inline(always)]
            || self.put_row(row, room),
        ))
    }

    fn finish(&mut self, room: &mut [u8]) -> Result<usize, Error> {
        if let Some(rows) = self.options.rows.filter(|&rows| rows != self.rows_done) {
            let reason = format!("the input has {} of the {rows} rows expected", self.rows_done);
            return Err(self.refuse(0, reason));
        }
        let mut writer = BitWriter::resume(self.carry, &mut *room, Msb);
        if self.options.end_marker == EndMarker::Required {
            for _ in 0..self.options.scheme.marker_eols() {
                put_eol(&mut writer, &self.options, true);
            }
        }
        let size = writer.finish().expect("the room is for the worst case");
        Ok(self.in_fill_order(&mut room[..size]))
    }

    fn reset(&mut self) {
        self.above.close(FIRST);
        (self.rows_done, self.carry) = (0, Carry::default());
    }
}

#[inline(always)]
fn put(writer: &mut Writer<'_>, code: Code) {
    writer.put(code.value.into(), code.bits.into());
}

/// An EOL, with the fill before it and the tag after it that the options call for.
#[inline(always)]
fn put_eol(writer: &mut Writer<'_>, options: &Options, stands_alone: bool) {
    if options.alignment == Alignment::Byte && options.scheme.is_group3() {
        let end_bits = writer.position_bits() + u64::from(EOL.bits);
        writer.put(0, (end_bits.wrapping_neg() % 8) as u32);
    }
    put(writer, EOL);
    if options.scheme == Scheme::Group3TwoD {
        writer.put(stands_alone.into(), 1);
    }
    writer.spill();
}

/// The run that the change at `index` ends.
#[inline(always)]
fn put_run(writer: &mut Writer<'_>, index: usize, pixels: i32) {
    let (codes, mut pixels) = (&RUN_CODES[index % 2], pixels as usize);
    while pixels >= MAKE_UP_STEP {
        let steps = pixels.min(MAX_MAKE_UP) / MAKE_UP_STEP;
        put(writer, codes[MAKE_UP_STEP - 1 + steps]);
        writer.spill();
        pixels -= steps * MAKE_UP_STEP;
    }
    put(writer, codes[pixels]);
    writer.spill();
}

/// A row in one dimension.
#[inline(always)]
fn put_runs(writer: &mut Writer<'_>, row: &Changes) {
    let mut start = 0;
    for (index, &end) in row.places[FIRST..=row.end].iter().enumerate() {
        put_run(writer, index, end - start);
        start = end;
    }
}

/// A row in two dimensions. The names are T.4's: `a0` is where coding has got to, `a1` and `a2`
/// are the row's next changes, and `b1` and `b2` are those of the row above.
#[inline(always)]
fn put_modes(writer: &mut Writer<'_>, row: &Changes, above: &[i32]) {
    const BATCH: usize = 8;
    const _: () = assert!(BATCH as u32 * VERTICAL[0].bits as u32 <= Writer::SPILL_BITS);
    let (places, columns) = (&row.places[..], row.columns);
    let (mut a0, mut a, mut b) = (BEFORE_ROW, FIRST, FIRST);
    loop {
        // Most changes pair off with the next one above, and one spill serves several.
        while let Some(near) = above[b - 1..].first_chunk::<{ BATCH + 2 }>()
            && let Some(batch) = places[a..].first_chunk::<BATCH>()
        {
            let start = a;
            for (index, &a1) in batch.iter().enumerate() {
                let (before, b1, b2) = (near[index], near[index + 1], near[index + 2]);
                match VERTICAL.get((a1 - b1 + MAX_SHIFT) as usize) {
                    Some(&code) if before <= a1 && a1 < b2 => put(writer, code),
                    _ => break,
                }
                (a0, a, b) = (a1, a + 1, b + 1);
            }
            writer.spill();
            if a < start + BATCH {
                break;
            }
        }
        let (a1, b2, b1) = (places[a], above[b + 1], above[b]);
        if b2 < a1 {
            put(writer, PASS);
            writer.spill();
            (a0, b) = (b2, b + 2);
        } else if let Some(&code) = VERTICAL.get((a1 - b1 + MAX_SHIFT) as usize) {
            put(writer, code);
            writer.spill();
            if a1 == columns {
                return;
            }
            (a0, a, b) = (a1, a + 1, seek_other_colour(above, b, a1));
        } else {
            let a2 = places[a + 1];
            put(writer, HORIZONTAL);
            put_run(writer, a, a1 - a0.max(0));
            put_run(writer, a + 1, a2 - a1);
            if a2 == columns {
                return;
            }
            (a0, a, b) = (a2, a + 2, seek(above, b, a2));
        }
    }
}
