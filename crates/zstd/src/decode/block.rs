//! Reads the two sections of a compressed block.
//!
//! | Section | Holds |
//! | --- | --- |
//! | literals | 1 to 5 bytes: the mode (2 bits), the form of the sizes (1 or 2), the number of literals, and if they are compressed the size of the rest. Then any Huffman table, and the literals |
//! | sequences | their number in 1 to 3 bytes; unless it is 0, a byte of three table modes, the tables, and one bit stream |

use super::execute::{Fault, Target};
use super::sequences::{MEANINGS, PREDEFINED, Sequences};
use crate::bits::padded_word;
use crate::codes::{FIELDS, FIRST_REPEATS, LiteralsMode, TableMode};
use crate::frame::MAX_BLOCK_BYTES;
use crate::fse::{Distribution, decode::Table};
use crate::huffman::{self, Weights, decode::MIN_PAIRED_LITERALS};
use crate::kernel::{Kernel, Portable};
use alloc::{boxed::Box, vec::Vec};
use bitio::lz::{SLACK_BYTES, View};
use bitio::{Error, memory};

/// The decoding tables of a block, or of a trained dictionary.
#[derive(Clone)]
pub(crate) struct Tables {
    pub literals: huffman::decode::Table,
    pub fields: [Table; 3],
}

impl Tables {
    #[inline(never)]
    pub(crate) fn new() -> Box<Self> {
        Box::new(Self { literals: huffman::decode::Table::EMPTY, fields: [Table::EMPTY; 3] })
    }
}

/// Where the table in force is. Tables are used where they lie, and never copied.
#[derive(Clone, Copy, Default, PartialEq)]
enum Source {
    /// In the dictionary, if there is a trained one.
    #[default]
    Dictionary,
    Predefined,
    Own,
}

/// What one block of a frame hands on to the next.
#[derive(Clone, Default)]
pub(crate) struct Blocks {
    own: Option<Box<Tables>>,
    literals_source: Source,
    field_sources: [Source; 3],
    pub repeats: [usize; 3],
    literals: Vec<u8>,
}

/// A compressed block, read as far as its sequences.
pub(crate) struct Sections<'a> {
    pub literals_mode: LiteralsMode,
    /// The literals, and then [`SLACK_BYTES`] of anything.
    pub literals: &'a [u8],
    /// Where the sequences section starts.
    pub literals_end: usize,
    pub sequences: Option<(Sequences<'a>, [TableMode; 3])>,
    stream_start: usize,
}

fn cut() -> Error {
    Error::corrupt("a section runs past the end of its block")
}

fn no_table() -> Error {
    Error::corrupt("a block reuses a table that no block or dictionary has given")
}

impl Blocks {
    pub(crate) fn start(&mut self, repeats: Option<[u32; 3]>) {
        (self.literals_source, self.field_sources) = Default::default();
        self.repeats = repeats.unwrap_or(FIRST_REPEATS).map(|offset| offset as usize);
    }

    /// Decodes `block` into the room of `view`, and returns where it ends. After
    /// [`Fault::NoRoom`], the same block may be given again.
    pub(crate) fn decode(
        &mut self,
        block: &[u8],
        dictionary: Option<&Tables>,
        view: View,
    ) -> Result<usize, Fault> {
        bitio::dispatch!(|kernel| self.decode_with(kernel, block, dictionary, view), else Portable)
    }

    #[inline(always)]
    fn decode_with(
        &mut self,
        kernel: impl Kernel,
        block: &[u8],
        dictionary: Option<&Tables>,
        view: View,
    ) -> Result<usize, Fault> {
        let sections = self.read(kernel, block, dictionary)?;
        let mut target = Target { view, literals: sections.literals };
        let Some((mut sequences, _)) = sections.sequences else { return target.finish() };
        target.run(kernel, &mut sequences)?;
        if sequences.reader.left_bits(sections.stream_start) != 0 {
            return Err(Error::corrupt("a block's bits do not end with its last sequence").into());
        }
        let end = target.finish()?;
        self.repeats = sequences.repeats;
        Ok(end)
    }

    /// Decodes the literals of `block`, and builds its tables.
    #[inline(always)]
    pub(crate) fn read<'a>(
        &'a mut self,
        kernel: impl Kernel,
        block: &'a [u8],
        dictionary: Option<&'a Tables>,
    ) -> Result<Sections<'a>, Error> {
        let own = &mut **self.own.get_or_insert_with(Tables::new);
        let header = LiteralsHeader::parse(block)?;
        let LiteralsHeader { mode: literals_mode, count, start, end, .. } = header;
        let in_place = block.get(start..end + SLACK_BYTES);
        let literals = match in_place.filter(|_| literals_mode == LiteralsMode::Raw) {
            Some(literals) => literals,
            None => {
                let size = count.next_power_of_two() + SLACK_BYTES;
                let room = &mut memory::scratch(&mut self.literals, size)?[..count + SLACK_BYTES];
                if literals_mode == LiteralsMode::Compressed {
                    self.literals_source = Source::Own;
                }
                let (source, literals) = (self.literals_source, &mut room[..count]);
                kernel.apart(
                    #[inline(always)]
                    || header.decode(kernel, &block[..end], source, own, dictionary, literals),
                )?;
                room
            }
        };
        let (count, start) = match block[end..] {
            [first @ ..128, ..] => (usize::from(first), end + 1),
            [255, low, high, ..] => {
                (usize::from(u16::from_le_bytes([low, high])) + 0x7f00, end + 3)
            }
            [high @ 128..=254, low, ..] => {
                (usize::from(u16::from_le_bytes([low, high - 128])), end + 2)
            }
            _ => return Err(cut()),
        };
        let mut sections = Sections {
            literals_mode,
            literals,
            literals_end: end,
            sequences: None,
            stream_start: 0,
        };
        if count == 0 {
            return match start == block.len() {
                true => Ok(sections),
                false => Err(Error::corrupt("bytes follow in a block that has no sequences")),
            };
        }
        let sources = &mut self.field_sources;
        let (modes, start) = kernel.apart(
            #[inline(always)]
            || read_tables(block, start, sources, &mut own.fields),
        )?;
        let own = &*own;
        let table = |field: usize| match sources[field] {
            Source::Dictionary => Ok(&dictionary.ok_or_else(no_table)?.fields[field]),
            Source::Predefined => Ok(&PREDEFINED[field]),
            Source::Own => Ok::<_, Error>(&own.fields[field]),
        };
        let tables = [table(0)?, table(1)?, table(2)?];
        sections.sequences =
            Some((Sequences::new(block, start, tables, self.repeats, count)?, modes));
        sections.stream_start = start;
        Ok(sections)
    }
}

/// Reads the modes at `start` and the tables after them, and returns where those end.
#[inline(always)]
fn read_tables(
    block: &[u8],
    mut start: usize,
    sources: &mut [Source; 3],
    tables: &mut [Table; 3],
) -> Result<([TableMode; 3], usize), Error> {
    use TableMode::{Compressed, Predefined, Repeat, Rle};
    let byte = usize::from(*block.get(start).ok_or_else(cut)?);
    if byte & 3 != 0 {
        return Err(Error::corrupt("the reserved bits of a block's table modes are set"));
    }
    let modes = [6, 4, 2].map(|shift| [Predefined, Rle, Compressed, Repeat][byte >> shift & 3]);
    start += 1;
    for (index, field) in FIELDS.iter().enumerate() {
        let (distribution, size) = match modes[index] {
            Repeat => continue,
            Predefined => {
                sources[index] = Source::Predefined;
                continue;
            }
            Rle => match usize::from(*block.get(start).ok_or_else(cut)?) {
                code if code < field.symbols => (Distribution::lone(code), 1),
                _ => return Err(Error::corrupt("a block's one code is not in its alphabet")),
            },
            Compressed => Distribution::read(&block[start..], field.symbols, field.max_log)?,
        };
        tables[index].build(&distribution, &MEANINGS[index]);
        (sources[index], start) = (Source::Own, start + size);
    }
    Ok((modes, start))
}

#[derive(Clone, Copy)]
struct LiteralsHeader {
    mode: LiteralsMode,
    has_four_streams: bool,
    count: usize,
    /// Where the rest of the section starts and ends in the block.
    start: usize,
    end: usize,
}

impl LiteralsHeader {
    #[inline(always)]
    fn parse(block: &[u8]) -> Result<Self, Error> {
        use LiteralsMode::{Compressed, Raw, Rle, Treeless};
        let word = padded_word(block, 0);
        let (mode, form) =
            ([Raw, Rle, Compressed, Treeless][word as usize & 3], word as usize >> 2 & 3);
        let field = |shift: usize, bits: usize| (word >> shift) as usize & ((1 << bits) - 1);
        let (start, count, size) = match mode {
            Raw | Rle => {
                let (shift, bits) = [(3, 5), (4, 12), (3, 5), (4, 20)][form];
                let count = field(shift, bits);
                ((shift + bits) / 8, count, if mode == Raw { count } else { 1 })
            }
            Compressed | Treeless => {
                let bits = [10, 10, 14, 18][form];
                ((4 + 2 * bits) / 8, field(4, bits), field(4 + bits, bits))
            }
        };
        if count > MAX_BLOCK_BYTES {
            return Err(Error::corrupt("a block has more than 128 KiB of literals"));
        }
        if start + size > block.len() {
            return Err(cut());
        }
        Ok(Self { mode, has_four_streams: form != 0, count, start, end: start + size })
    }

    /// `section` is the block up to this section's end.
    #[inline(always)]
    fn decode(
        self,
        kernel: impl Kernel,
        section: &[u8],
        source: Source,
        own: &mut Tables,
        dictionary: Option<&Tables>,
        literals: &mut [u8],
    ) -> Result<(), Error> {
        let mut start = self.start;
        match self.mode {
            LiteralsMode::Raw => {
                literals.copy_from_slice(&section[start..]);
                return Ok(());
            }
            LiteralsMode::Rle => {
                literals.fill(section[start]);
                return Ok(());
            }
            LiteralsMode::Compressed => {
                let (weights, size) = Weights::read(&section[start..])?;
                own.literals.build(&weights);
                start += size;
            }
            LiteralsMode::Treeless => {}
        }
        let table = if source == Source::Own {
            if self.count >= MIN_PAIRED_LITERALS {
                own.literals.build_pairs();
            }
            &own.literals
        } else {
            &dictionary.ok_or_else(no_table)?.literals
        };
        match self.has_four_streams {
            true => table.decode_four(kernel, section, start, literals),
            false => table.decode_one(section, start, literals),
        }
    }
}
