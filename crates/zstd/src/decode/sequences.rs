//! Reads sequences from their bit stream.
//!
//! A sequence takes six fields: the extra bits of its offset, match length and literal length, and
//! then the bits that move the three states. The three cells add up to the size of all six, so one
//! shift brings them to the bottom of a word, and they are peeled off from the last to the first.

use crate::bits::{Reader, WORD_BITS};
use crate::codes::{FIELDS, LITERAL_LENGTH, MATCH_LENGTH, OFFSET};
use crate::fse::decode::{Cell, Table};
use crate::fse::{MAX_STATES, MAX_SYMBOLS};
use crate::kernel::Kernel;
use bitio::{Error, cpu::cold_path};
use core::hint::select_unpredictable;

/// Some literals, and then a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sequence {
    /// How many literals come first.
    pub literal_bytes: usize,
    /// How long the match is.
    pub match_bytes: usize,
    /// How far back it starts.
    pub offset: usize,
}

/// What the first of the three repeat codes means in an offset's cell. The others follow it, and
/// a new offset means itself. With no literals each moves up one, and the last becomes -1.
const FIRST_REPEAT: i64 = -4;

/// A length's meaning is its base above its number of extra bits; an offset's is signed.
pub(crate) static MEANINGS: [[Cell; MAX_SYMBOLS]; 3] = {
    let (mut cells, mut index) = ([[Cell::of(0, 0); MAX_SYMBOLS]; 3], 0);
    while index < 3 * MAX_SYMBOLS {
        let (field, code) = (index / MAX_SYMBOLS, index % MAX_SYMBOLS);
        let (base, extra_bits) = (FIELDS[field].bases[code], FIELDS[field].extra_bits[code]);
        let meaning = match (field, base) {
            (OFFSET, ..4) => (FIRST_REPEAT + base as i64 - 1) as u32,
            (OFFSET, _) => base - 3,
            _ => base << 8 | extra_bits as u32,
        };
        cells[field][code] = Cell::of(meaning, extra_bits);
        index += 1;
    }
    cells
};

pub(crate) static PREDEFINED: [Table; 3] = {
    let (mut tables, mut field) = ([Table::EMPTY; 3], 0);
    while field < 3 {
        tables[field].build(&FIELDS[field].predefined, &MEANINGS[field]);
        field += 1;
    }
    tables
};

/// A block's sequences, part read.
pub(crate) struct Sequences<'a> {
    pub reader: Reader<'a>,
    pub tables: [&'a Table; 3],
    pub states: [usize; 3],
    /// The last three offsets, latest first.
    pub repeats: [usize; 3],
    pub left: usize,
}

impl<'a> Sequences<'a> {
    /// Starts on the `count` sequences in `block[start..]`.
    #[inline(always)]
    pub(crate) fn new(
        block: &'a [u8],
        start: usize,
        tables: [&'a Table; 3],
        repeats: [usize; 3],
        count: usize,
    ) -> Result<Self, Error> {
        let mut reader = Reader::new(block, start)?;
        let mut states = [0; 3];
        for (state, table) in states.iter_mut().zip(tables) {
            *state = reader.read(table.log()) as usize;
        }
        Ok(Self { reader, tables, states, repeats, left: count })
    }

    /// The next sequence. There must be one left.
    #[inline(always)]
    pub(crate) fn next(&mut self, kernel: impl Kernel) -> Sequence {
        let cell = |field: usize| &self.tables[field].cells()[self.states[field] % MAX_STATES];
        let cells = [cell(0), cell(1), cell(2)];
        let total_bits = Cell::total_bits(cells);
        self.left -= 1;
        if total_bits <= WORD_BITS && self.left > 0 {
            let fields = self.reader.read(total_bits);
            let jump =
                |field: usize, by| self.states[field] = self.states[field].wrapping_add_signed(by);
            return resolve(unpack(kernel, fields, cells, jump), &mut self.repeats);
        }
        // Too long for one word, or the last, which does not move the states.
        cold_path();
        let meanings = cells.map(Cell::meaning);
        let offset_extra = self.reader.read(cells[OFFSET].extra_bits());
        let length_bits = cells[MATCH_LENGTH].extra_bits() + cells[LITERAL_LENGTH].extra_bits();
        let (literal_bytes, match_bytes, _) =
            lengths(kernel, self.reader.read(length_bits), meanings);
        if self.left > 0 {
            let state_bits = total_bits - length_bits - cells[OFFSET].extra_bits();
            let fields = self.reader.read(state_bits);
            let jump =
                |field: usize, by| self.states[field] = self.states[field].wrapping_add_signed(by);
            move_states(kernel, fields, cells, jump);
        }
        let value = offset_value(meanings, offset_extra);
        resolve(Unpacked { literal_bytes, match_bytes, value }, &mut self.repeats)
    }
}

/// A sequence whose offset may still be a repeat code.
pub(crate) struct Unpacked {
    pub literal_bytes: usize,
    pub match_bytes: usize,
    pub value: i64,
}

/// Takes apart a sequence's six `fields`, with nothing above them, and tells `jump` how far each
/// state moves.
#[inline(always)]
pub(crate) fn unpack(
    kernel: impl Kernel,
    fields: u64,
    cells: [&Cell; 3],
    jump: impl FnMut(usize, isize),
) -> Unpacked {
    let meanings = cells.map(Cell::meaning);
    let extras = move_states(kernel, fields, cells, jump);
    let (literal_bytes, match_bytes, offset_extra) = lengths(kernel, extras, meanings);
    Unpacked { literal_bytes, match_bytes, value: offset_value(meanings, offset_extra) }
}

#[inline(always)]
fn offset_value(meanings: [u32; 3], extra: u64) -> i64 {
    i64::from(meanings[OFFSET] as i32) + extra as i64
}

/// Returns the fields that are left.
#[inline(always)]
fn move_states(
    kernel: impl Kernel,
    mut fields: u64,
    cells: [&Cell; 3],
    mut jump: impl FnMut(usize, isize),
) -> u64 {
    for field in [OFFSET, MATCH_LENGTH, LITERAL_LENGTH] {
        let bits = cells[field].state_bits();
        jump(field, cells[field].jump(kernel.low_bits(fields, bits)));
        fields = fields.wrapping_shr(bits.into());
    }
    fields
}

/// The literal length, the match length, and the fields that are left.
#[inline(always)]
fn lengths(kernel: impl Kernel, fields: u64, meanings: [u32; 3]) -> (usize, usize, u64) {
    let (literal, matched) = (meanings[LITERAL_LENGTH], meanings[MATCH_LENGTH]);
    let literal_bytes = (literal >> 8) as usize + kernel.low_bits(fields, literal as u8) as usize;
    let fields = fields.wrapping_shr(literal);
    let match_bytes = (matched >> 8) as usize + kernel.low_bits(fields, matched as u8) as usize;
    (literal_bytes, match_bytes, fields.wrapping_shr(matched))
}

/// Finds the offset, which moves to the front of `repeats`. Which one it is cannot be predicted, so it is
/// selected without branches. In a corrupt block it may be 0.
#[inline(always)]
pub(crate) fn resolve(unpacked: Unpacked, repeats: &mut [usize; 3]) -> Sequence {
    let Unpacked { literal_bytes, match_bytes, value } = unpacked;
    let choice = value + i64::from(literal_bytes == 0);
    let [first, second, third] = *repeats;
    let odd_one = select_unpredictable(choice < FIRST_REPEAT + 2, first, first.wrapping_sub(1));
    let mut offset = select_unpredictable(choice == FIRST_REPEAT + 2, third, odd_one);
    offset = select_unpredictable(choice > 0, value as usize, offset);
    offset = select_unpredictable(choice == FIRST_REPEAT + 1, second, offset);
    *repeats = [
        offset,
        select_unpredictable(choice < FIRST_REPEAT + 1, second, first),
        select_unpredictable(choice > FIRST_REPEAT + 1, second, third),
    ];
    Sequence { literal_bytes, match_bytes, offset }
}
