//! bzip2's stages, plainly, for a text of one block.
//!
//! ```
//! use bwt::textbook::bzip2::{Symbol::*, stages};
//!
//! let block = stages(b"bananaaaaaa")?;
//! assert_eq!(block.text, b"bananaaaa\x02");
//! assert_eq!(block.sorted.last, b"aaaannb\x02aa");
//! assert_eq!(block.ranks, [1, 0, 0, 0, 3, 0, 3, 3, 3, 0]);
//! assert_eq!(block.symbols[..5], [Rank(1), RunA, RunA, Rank(3), RunA]);
//! assert_eq!(bwt::bzip2::decompress(&block.packed)?, b"bananaaaaaa");
//! # Ok::<(), bwt::Error>(())
//! ```

use super::{collect, try_transform};
use crate::bzip2::Level;
use crate::{Error, Transformed, mtf};
use alloc::{format, vec, vec::Vec};
use bitio::{BitWrite, BitWriter, Msb, memory, prefix};
use core::iter;

/// What the Huffman code codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symbol {
    /// The digit 1 in the length of a run of rank 0. Digits are worth 1, 2, 4 and so on, in turn.
    RunA,
    /// The digit 2 in such a length.
    RunB,
    /// A rank from 1.
    Rank(u8),
    /// The end of the block.
    End,
}

impl Symbol {
    /// Its place in the code of a block that uses `byte_count` different bytes.
    pub fn number(self, byte_count: usize) -> usize {
        match self {
            Self::RunA => 0,
            Self::RunB => 1,
            Self::Rank(rank) => usize::from(rank) + 1,
            Self::End => byte_count + 1,
        }
    }
}

/// A block after each stage.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stages {
    /// The raw bytes, with each run of 4 to 255 as its first four and a count of the rest.
    pub text: Vec<u8>,
    /// The text's Burrows-Wheeler transform.
    pub sorted: Transformed,
    /// The bytes of the text, in order: the move-to-front list at the start.
    pub alphabet: Vec<u8>,
    /// The last column's move-to-front ranks.
    pub ranks: Vec<u8>,
    /// The ranks, with each run of zeros as the digits of its length.
    pub symbols: Vec<Symbol>,
    /// The length of each symbol's code word, by its [`number`](Symbol::number). A real encoder has
    /// up to six codes, and picks one for each 50 symbols.
    pub lengths: Vec<u8>,
    /// The whole stream, which any decoder reads.
    pub packed: Vec<u8>,
}

/// Takes `raw` through every stage.
///
/// # Errors
/// `Limit`, if the text is over one block of 900,000 bytes, or if there is no memory.
pub fn stages(raw: &[u8]) -> Result<Stages, Error> {
    let max_bytes = Level::BEST.block_bytes();
    let runs = raw.chunk_by(u8::eq).flat_map(|run| run.chunks(255));
    let text = runs.flat_map(|run| {
        run.iter().copied().take(4).chain(run.len().checked_sub(4).map(|more| more as u8))
    });
    let text = collect(text.take(max_bytes + 1))?;
    if text.len() > max_bytes {
        return Err(Error::limit(format!("one block holds at most {max_bytes} bytes")));
    }
    let sorted = try_transform(&text)?;

    let alphabet: Vec<u8> = (0..=u8::MAX).filter(|byte| text.contains(byte)).collect();
    let place = |byte: &u8| alphabet.partition_point(|other| other < byte) as u8;
    let mut ranks = collect(sorted.last.iter().map(place))?;
    mtf::List::new().rank(&mut ranks);

    let stretches = ranks.chunk_by(|&a, &b| a == 0 && b == 0);
    let symbols = stretches.flat_map(|stretch| match stretch[0] {
        0 => digits(stretch.len()),
        rank => vec![Symbol::Rank(rank)],
    });
    let symbols = collect(symbols.chain([Symbol::End]))?;

    // Every symbol must have a word, even one that does not occur.
    let mut counts = vec![0; alphabet.len() + 2];
    symbols.iter().for_each(|symbol| counts[symbol.number(alphabet.len())] += 1);
    counts.iter_mut().for_each(|count| *count = 1.max(*count));
    let mut lengths = vec![0; counts.len()];
    prefix::lengths(&counts, prefix::MAX_BITS, &mut lengths);

    let block = Stages { text, sorted, alphabet, ranks, symbols, lengths, packed: Vec::new() };
    Ok(Stages { packed: write(&block, crc(raw))?, ..block })
}

/// `count` in base 2 with the digits 1 and 2, lowest first.
fn digits(mut count: usize) -> Vec<Symbol> {
    let mut digits = Vec::new();
    while count > 0 {
        digits.push(if count % 2 == 1 { Symbol::RunA } else { Symbol::RunB });
        count = (count - 1) / 2;
    }
    digits
}

fn crc(raw: &[u8]) -> u32 {
    let shift = |crc: u32, _| crc << 1 ^ if crc >> 31 == 1 { 0x04c1_1db7 } else { 0 };
    !raw.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte) << 24, shift))
}

fn write(block: &Stages, crc: u32) -> Result<Vec<u8>, Error> {
    let Stages { alphabet, symbols, lengths, .. } = block;
    let mut packed = memory::zeroed(3 * symbols.len() + 4096)?;
    let mut bits = BitWriter::new(&mut packed, Msb);
    bits.write_bits(u32::from_be_bytes(*b"BZh9").into(), 32)?;
    if !block.text.is_empty() {
        bits.write_bits(0x3141_5926_5359, 48)?;
        bits.write_bits(crc.into(), 32)?;
        bits.write_bits(block.sorted.row as u64, 1 + 24)?;

        let has_range = |range: u8| alphabet.iter().any(|byte| byte / 16 == range);
        let in_ranges = (0..=u8::MAX).filter(|byte| has_range(byte / 16));
        for flag in (0..16).map(has_range).chain(in_ranges.map(|byte| alphabet.contains(&byte))) {
            bits.write_bits(flag.into(), 1)?;
        }

        // The format wants two tables. Both are the same, and each group selects the first.
        let groups = symbols.len().div_ceil(50);
        bits.write_bits(2, 3)?;
        bits.write_bits(groups as u64, 15)?;
        (0..groups).try_for_each(|_| bits.write_bits(0, 1))?;
        for _ in 0..2 {
            bits.write_bits(lengths[0].into(), 5)?;
            for (&before, &length) in iter::once(&lengths[0]).chain(lengths).zip(lengths) {
                (before..length).try_for_each(|_| bits.write_bits(0b10, 2))?;
                (length..before).try_for_each(|_| bits.write_bits(0b11, 2))?;
                bits.write_bits(0, 1)?;
            }
        }

        let mut words = vec![0; lengths.len()];
        prefix::codes(lengths, &mut words)?;
        for number in symbols.iter().map(|symbol| symbol.number(alphabet.len())) {
            bits.write_bits(words[number].into(), lengths[number].into())?;
        }
    }
    bits.write_bits(0x1772_4538_5090, 48)?;
    bits.write_bits(crc.into(), 32)?;
    let size_bytes = bits.finish().expect("every write was checked");
    packed.truncate(size_bytes);
    Ok(packed)
}
