//! Writes the literals and sequences sections, each with the tables that make it smallest.

use super::levels::Effort;
use super::symbols::{Coded, Counts};
use crate::bits::{WORD_BITS, Writer};
use crate::codes::{FIELDS, LITERAL_LENGTH, LiteralsMode, MATCH_LENGTH, OFFSET, TableMode};
use crate::fse::encode::{BIT, Table};
use crate::fse::{Distribution, MAX_SYMBOLS};
use crate::huffman::{self, MAX_BITS, Weights, encode::cost_bits};
use crate::kernel::Kernel;
use crate::search::Slot;
use alloc::boxed::Box;
use bitio::{cpu::cold_path, prefix};

/// Fewer literals go in one stream: the jump table would cost more than decoding them does.
const MIN_FOUR_STREAM_LITERALS: usize = 256;
/// Below these, new tables seldom repay their description, and are not tried. Of each pair the
/// second holds where there is a table to reuse. Tuned on records of 100 to 4,000 bytes.
const MIN_LITERALS_FOR_TABLE: [usize; 2] = [40, 400];
const MIN_SEQUENCES_FOR_TABLE: [u32; 2] = [16, 100];
/// libzstd before 1.3.5 refuses a block whose last FSE table starts nearer its end than this.
const MIN_LAST_TABLE_BYTES: usize = 4;

static PREDEFINED: [Table; 3] = {
    let (mut tables, mut field) = ([Table::EMPTY; 3], 0);
    while field < 3 {
        tables[field].build(&FIELDS[field].predefined);
        field += 1;
    }
    tables
};

/// The encoding tables of a block, or of a trained dictionary.
#[derive(Clone)]
pub(crate) struct Tables {
    pub literals: huffman::encode::Table,
    pub fields: [Table; 3],
}

impl Tables {
    #[inline(never)]
    pub(crate) fn new() -> Box<Self> {
        Box::new(Self { literals: huffman::encode::Table::EMPTY, fields: [Table::EMPTY; 3] })
    }
}

/// Which table a decoder would reuse.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Reusable {
    /// The dictionary's, if there is a trained one.
    #[default]
    Dictionary,
    Own,
    None,
}

pub(super) struct Sections<'a> {
    pub own: &'a mut Tables,
    pub dictionary: Option<&'a Tables>,
    /// For each field, and then for literals.
    pub reusable: &'a mut [Reusable; 4],
    pub effort: Effort,
}

const LITERALS: usize = 3;

impl Sections<'_> {
    #[inline(always)]
    fn reusable(&self, which: usize) -> Option<&Tables> {
        match self.reusable[which] {
            Reusable::Dictionary => self.dictionary,
            Reusable::Own => Some(self.own),
            Reusable::None => None,
        }
    }

    /// Returns the section's size, if it fits.
    #[inline(always)]
    pub(super) fn write_literals(
        &mut self,
        literals: &[u8],
        counts: &Counts,
        room: &mut [u8],
    ) -> Option<usize> {
        let count = literals.len();
        let (mode, body) = if count > 1 && counts.literals[usize::from(literals[0])] == count as u32
        {
            (LiteralsMode::Rle, &literals[..1])
        } else if let Some(size) = self.write_huffman(literals, &counts.literals, room) {
            return Some(size);
        } else {
            (LiteralsMode::Raw, literals)
        };
        let (header, start) = match count {
            ..32 => (count << 3, 1),
            32..4096 => (count << 4 | 1 << 2, 2),
            _ => (count << 4 | 3 << 2, 3),
        };
        *room.first_chunk_mut()? = (header as u32 | mode as u32).to_le_bytes();
        room.get_mut(start..start + body.len())?.copy_from_slice(body);
        Some(start + body.len())
    }

    /// Returns `None` if the literals are better left raw.
    #[inline(always)]
    fn write_huffman(
        &mut self,
        literals: &[u8],
        counts: &[u32; 256],
        room: &mut [u8],
    ) -> Option<usize> {
        let count = literals.len();
        if self.effort == Effort::RawLiterals || count < 2 {
            return None;
        }
        let (form, size_bits) = match count {
            ..MIN_FOUR_STREAM_LITERALS => (0, 10),
            MIN_FOUR_STREAM_LITERALS..1024 => (1, 10),
            1024..16384 => (2, 14),
            _ => (3, 18),
        };
        let start = (4 + 2 * size_bits) / 8;
        let (header, room) = room.split_at_mut_checked(start)?;
        // Jump table, markers and a longer header, and a gain that is worth a decoder's time.
        let max_bytes = count.checked_sub(if form == 0 { 3 } else { 11 } + count / 128)?;
        let reused =
            self.reusable(LITERALS).and_then(|old| cost_bits(&old.literals.lengths, counts));
        let reused_bytes = reused.map(|bits| bits / 8).filter(|&size| size < max_bytes);
        let mut table_bytes = 0;
        let is_thorough = self.effort == Effort::Thorough;
        if count >= MIN_LITERALS_FOR_TABLE[usize::from(reused_bytes.is_some() && !is_thorough)] {
            let mut lengths = [0; 256];
            let last = last_used(counts);
            let assign = if is_thorough { prefix::lengths } else { prefix::quick_lengths };
            assign(&counts[..=last], MAX_BITS, &mut lengths[..=last]);
            let (new_bytes, to_beat) =
                (cost_bits(&lengths, counts)? / 8, reused_bytes.unwrap_or(max_bytes));
            let weights = Weights::of(&lengths);
            if new_bytes < to_beat
                && let Some(size) = weights.write(room).filter(|size| size + new_bytes < to_beat)
            {
                self.own.literals.build(&weights);
                (self.reusable[LITERALS], table_bytes) = (Reusable::Own, size);
            }
        }
        let mode = match table_bytes {
            0 => reused_bytes.map(|_| LiteralsMode::Treeless)?,
            _ => LiteralsMode::Compressed,
        };
        let (table, room) = (&self.reusable(LITERALS)?.literals, &mut room[table_bytes..]);
        let streams = if form == 0 {
            table.encode_one(literals, room)
        } else {
            table.encode_four(literals, room)
        };
        let Some(size) =
            streams.map(|size| table_bytes + size).filter(|size| size >> size_bits == 0)
        else {
            self.reusable[LITERALS] = Reusable::None;
            return None;
        };
        let word = mode as u64 | form << 2 | (count as u64 | (size as u64) << size_bits) << 4;
        header.copy_from_slice(&word.to_le_bytes()[..start]);
        Some(start + size)
    }

    /// Returns the section's size, if it fits.
    #[inline(always)]
    pub(super) fn write_sequences(
        &mut self,
        kernel: impl Kernel,
        sequences: &[Slot],
        counts: &Counts,
        room: &mut [u8],
    ) -> Option<usize> {
        let count = sequences.len();
        let (header, modes_at) = match count {
            ..128 => ([count, 0, 0], 1),
            128..0x7f00 => ([128 + (count >> 8), count, 0], 2),
            _ => ([255, count - 0x7f00, (count - 0x7f00) >> 8], 3),
        };
        *room.first_chunk_mut()? = header.map(|byte| byte as u8);
        if count == 0 {
            return Some(1);
        }
        let (mut modes, mut end, mut last_table) = ([TableMode::Predefined; 3], modes_at + 1, 0);
        for (field, mode) in modes.iter_mut().enumerate() {
            let size;
            (*mode, size) =
                self.choose(field, &counts.fields[field], count as u32, room.get_mut(end..)?)?;
            if *mode == TableMode::Compressed {
                last_table = end;
            }
            end += size;
        }
        room[modes_at] = modes.iter().fold(0, |byte, &mode| (byte | mode as u8) << 2);
        let table = |field: usize| {
            self.reusable(field).map_or(&PREDEFINED[field], |all| &all.fields[field])
        };
        let (tables, room) = ([table(0), table(1), table(2)], &mut room[end..]);
        end += kernel.apart(
            #[inline(always)]
            || write_stream(kernel, sequences, tables, room),
        )?;
        (last_table == 0 || end - last_table >= MIN_LAST_TABLE_BYTES).then_some(end)
    }

    /// Puts the best table for `counts` in force, and returns its mode and the size of its description.
    #[inline(always)]
    fn choose(
        &mut self,
        field: usize,
        counts: &[u32; MAX_SYMBOLS],
        total: u32,
        room: &mut [u8],
    ) -> Option<(TableMode, usize)> {
        let last = last_used(counts);
        // Whole vectors of counts, so that no loop has an odd end.
        let counts = &counts[..=last | 15];
        let reused = match self.reusable(field) {
            Some(old) => cost(&old.fields[field].distribution, counts),
            None => u32::MAX,
        };
        let is_thorough = self.effort == Effort::Thorough;
        let is_trusted =
            !is_thorough && reused < u32::MAX && self.reusable[field] == Reusable::Dictionary;
        if is_trusted && total < MIN_SEQUENCES_FOR_TABLE[1] {
            return Some((TableMode::Repeat, 0));
        }
        let predefined = cost(&FIELDS[field].predefined, counts);
        let to_beat = reused.min(predefined);
        let is_content = reused < predefined && !is_thorough;
        let mut new = None;
        if counts[last] == total {
            *room.first_mut()? = last as u8;
            new = (8 * BIT < to_beat).then_some((Distribution::lone(last), TableMode::Rle, 1));
        } else if total >= MIN_SEQUENCES_FOR_TABLE[usize::from(is_content)] || to_beat == u32::MAX {
            let fitted = Distribution::fit(counts, total, FIELDS[field].max_log);
            let size = fitted.write(room)?;
            let is_best = cost(&fitted, counts) + 8 * BIT * (size as u32) < to_beat;
            new = is_best.then_some((fitted, TableMode::Compressed, size));
        }
        Some(if let Some((distribution, mode, size)) = new {
            self.own.fields[field].build(&distribution);
            self.reusable[field] = Reusable::Own;
            (mode, size)
        } else if reused < predefined {
            (TableMode::Repeat, 0)
        } else {
            self.reusable[field] = Reusable::None;
            (TableMode::Predefined, 0)
        })
    }
}

/// The last symbol that occurs.
#[inline(always)]
fn last_used<const N: usize>(counts: &[u32; N]) -> usize {
    let symbols =
        (0..N as u32).zip(counts).map(|(symbol, &count)| if count > 0 { symbol } else { 0 });
    symbols.fold(0, u32::max) as usize % N
}

/// What `counts` and the first state cost with `table`, or the most if it lacks a symbol.
#[inline(always)]
fn cost(table: &Distribution, counts: &[u32]) -> u32 {
    table.cost(counts).map_or(u32::MAX, |cost| cost + table.log * BIT)
}

/// Writes the sequences from the last to the first, and each one's fields likewise.
#[inline(always)]
fn write_stream(
    kernel: impl Kernel,
    sequences: &[Slot],
    tables: [&Table; 3],
    room: &mut [u8],
) -> Option<usize> {
    #[inline(always)]
    fn put_in_halves(writer: &mut Writer, Coded { extra, extra_bits, .. }: Coded) {
        let low_bits = extra_bits / 2;
        writer.put(extra & ((1 << low_bits) - 1), low_bits);
        writer.flush();
        writer.put(extra >> low_bits, extra_bits - low_bits);
        writer.flush();
    }
    let mut writer = Writer::new(room);
    let (last, rest) = sequences.split_last()?;
    let last = Coded::unpack(last);
    let mut states = [0, 1, 2].map(|field| tables[field].start(last.codes[field].into()));
    put_in_halves(&mut writer, last);
    for coded in rest.iter().rev().map(Coded::unpack) {
        let (mut moves, mut move_bits) = (0, 0);
        for field in [OFFSET, MATCH_LENGTH, LITERAL_LENGTH] {
            let (value, bits) =
                tables[field].encode(kernel, &mut states[field], coded.codes[field].into());
            (moves, move_bits) = (moves | value << move_bits, move_bits + bits);
        }
        if move_bits + coded.extra_bits <= WORD_BITS {
            writer.put(moves | coded.extra << move_bits, move_bits + coded.extra_bits);
            writer.flush();
        } else {
            cold_path();
            writer.put(moves, move_bits);
            writer.flush();
            put_in_halves(&mut writer, coded);
        }
    }
    for field in [MATCH_LENGTH, OFFSET, LITERAL_LENGTH] {
        let (value, bits) = tables[field].finish(states[field]);
        writer.put(value, bits);
    }
    writer.finish()
}
