//! LZ4 as its description gives it: short, slow, and able to show each step.
//!
//! ```
//! use lz4::textbook::{Match, Sequence, decode, parse, read, write};
//!
//! let sequences = parse(b"abcabcabcabcabcabcabc");
//! let repeat = Some(Match { distance: 3, length: 13 });
//! assert_eq!(sequences[0], Sequence { literals: b"abc", repeat });
//! assert_eq!(sequences[1], Sequence { literals: b"bcabc", repeat: None });
//!
//! let packed = write(&sequences);
//! assert_eq!(packed, b"\x39abc\x03\x00\x50bcabc");
//! assert_eq!(decode(&read(&packed)?)?, b"abcabcabcabcabcabcabc");
//! # Ok::<(), lz4::Error>(())
//! ```

use crate::sequence::{FULL_BYTE, FULL_NIBBLE, LAST_LITERAL_BYTES, MATCH_START_MARGIN_BYTES};
use crate::sequence::{MAX_DISTANCE, MIN_MATCH_BYTES};
use alloc::{collections::BTreeMap, format, vec::Vec};
use bitio::{DEFAULT_LIMIT_BYTES, Error, memory};

/// A repeat of earlier bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Match {
    /// How far back they start: from 1.
    pub distance: u16,
    /// How many there are: from 4. The match may run on into the bytes that it makes.
    pub length: usize,
}

/// Bytes as they are, and then a match. Only a block's last sequence has no match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sequence<'a> {
    /// The bytes.
    pub literals: &'a [u8],
    /// The match.
    pub repeat: Option<Match>,
}

/// Cuts `raw` into sequences. At each position, if the next four bytes were seen at the start of an
/// earlier literal or match, the match with the latest such place is taken, as far as it goes.
pub fn parse(raw: &[u8]) -> Vec<Sequence<'_>> {
    let (mut latest, mut sequences) = (BTreeMap::new(), Vec::new());
    let (mut anchor, mut position) = (0, 0);
    while position + MATCH_START_MARGIN_BYTES <= raw.len() {
        let seen = latest.insert(&raw[position..position + MIN_MATCH_BYTES], position);
        let Some(source) = seen.filter(|source| position - source <= MAX_DISTANCE) else {
            position += 1;
            continue;
        };
        let ahead = &raw[position..raw.len() - LAST_LITERAL_BYTES];
        let length = ahead.iter().zip(&raw[source..]).take_while(|(a, b)| a == b).count();
        let repeat = Some(Match { distance: (position - source) as u16, length });
        sequences.push(Sequence { literals: &raw[anchor..position], repeat });
        position += length;
        anchor = position;
    }
    sequences.push(Sequence { literals: &raw[anchor..], repeat: None });
    sequences
}

/// The block of these sequences.
///
/// # Panics
/// If a match is shorter than 4.
pub fn write(sequences: &[Sequence<'_>]) -> Vec<u8> {
    fn write_extension(packed: &mut Vec<u8>, count: usize) {
        if let Some(rest) = count.checked_sub(FULL_NIBBLE) {
            packed.extend(core::iter::repeat_n(FULL_BYTE as u8, rest / FULL_BYTE));
            packed.push((rest % FULL_BYTE) as u8);
        }
    }
    let mut packed = Vec::new();
    for Sequence { literals, repeat } in sequences {
        let length = repeat.map_or(MIN_MATCH_BYTES, |repeat| repeat.length);
        let code = length.checked_sub(MIN_MATCH_BYTES).expect("a match has at least 4 bytes");
        packed.push((literals.len().min(FULL_NIBBLE) << 4 | code.min(FULL_NIBBLE)) as u8);
        write_extension(&mut packed, literals.len());
        packed.extend(*literals);
        if let Some(repeat) = repeat {
            packed.extend(repeat.distance.to_le_bytes());
            write_extension(&mut packed, code);
        }
    }
    packed
}

/// The sequences of a block, whoever wrote it.
///
/// # Errors
/// `Truncated`, if it does not end with literals.
pub fn read(packed: &[u8]) -> Result<Vec<Sequence<'_>>, Error> {
    fn read_count(rest: &mut &[u8], nibble: u8) -> Option<usize> {
        let mut count = usize::from(nibble);
        let mut goes_on = count == FULL_NIBBLE;
        while goes_on {
            let byte = usize::from(*rest.split_off_first()?);
            (count, goes_on) = (count.saturating_add(byte), byte == FULL_BYTE);
        }
        Some(count)
    }
    fn read_sequence<'a>(rest: &mut &'a [u8]) -> Option<Sequence<'a>> {
        let token = *rest.split_off_first()?;
        let count = read_count(rest, token >> 4)?;
        let literals = rest.split_off(..count)?;
        if rest.is_empty() {
            return Some(Sequence { literals, repeat: None });
        }
        let distance = u16::from_le_bytes([*rest.split_off_first()?, *rest.split_off_first()?]);
        let length = read_count(rest, token & 15)?.saturating_add(MIN_MATCH_BYTES);
        Some(Sequence { literals, repeat: Some(Match { distance, length }) })
    }
    let (mut rest, mut sequences) = (packed, Vec::new());
    while let Some(sequence) = read_sequence(&mut rest) {
        sequences.push(sequence);
        if sequence.repeat.is_none() {
            return Ok(sequences);
        }
    }
    Err(Error::truncated("the input ends in a sequence").at(packed.len() as u64))
}

/// The bytes that these sequences stand for.
///
/// # Errors
/// `Corrupt`, if a match starts outside them. `Limit`, if a match passes [`DEFAULT_LIMIT_BYTES`].
pub fn decode(sequences: &[Sequence<'_>]) -> Result<Vec<u8>, Error> {
    let mut raw = Vec::new();
    for Sequence { literals, repeat } in sequences {
        raw.extend(*literals);
        let Some(Match { distance, length }) = *repeat else { continue };
        if !(1..=raw.len()).contains(&distance.into()) {
            let reason = format!("a match starts {distance} back, after {} bytes", raw.len());
            return Err(Error::corrupt(reason));
        } else if raw.len().saturating_add(length) as u64 > DEFAULT_LIMIT_BYTES {
            return Err(Error::limit(format!("the output passes {DEFAULT_LIMIT_BYTES} bytes")));
        }
        memory::reserve(&mut raw, length)?;
        for _ in 0..length {
            raw.push(raw[raw.len() - usize::from(distance)]);
        }
    }
    Ok(raw)
}
