//! LZW: write the code of the longest known string, then learn it with the byte that follows.
//!
//! ```
//! use lzw::{algs4::Options, textbook};
//! let steps = textbook::lzw::encode(b"ABABABA", &Options::LECTURE)?;
//! let codes: Vec<u16> = steps.iter().map(|step| step.code).collect();
//! assert_eq!(codes, [0x41, 0x42, 0x81, 0x83, 0x80]);
//! assert_eq!(steps[3].string, b"ABA");
//! # Ok::<(), lzw::Error>(())
//! ```

use crate::algs4::Options;
use alloc::{format, vec, vec::Vec};
use bitio::Error;

/// One code, written or read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The code.
    pub code: u16,
    /// The string that it stands for, which is empty for the end code.
    pub string: Vec<u8>,
    /// What the table learnt in this step. The decoder learns each entry a step after the encoder,
    /// so it can meet a code in the very step that defines it.
    pub added: Option<Entry>,
}

/// An entry of the table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// Its code.
    pub code: u16,
    /// Its string.
    pub string: Vec<u8>,
}

/// The steps that encode `text`, the end code last.
pub fn encode(text: &[u8], options: &Options) -> Result<Vec<Step>, Error> {
    let dialect = options.dialect()?;
    let mut table = super::literals(text, &dialect)?;
    let mut free_codes = (dialect.first_entry()..dialect.capacity()).map(|code| code as u16);
    let (mut steps, mut rest) = (Vec::new(), text);
    while !rest.is_empty() {
        let length =
            (1..=rest.len()).take_while(|&length| table.contains_key(&rest[..length])).count();
        let added = rest
            .get(..=length)
            .and_then(|string| Some(Entry { code: free_codes.next()?, string: string.into() }));
        table.extend(added.clone().map(|entry| (entry.string, entry.code)));
        steps.push(Step { code: table[&rest[..length]], string: rest[..length].into(), added });
        rest = &rest[length..];
    }
    steps.push(Step { code: dialect.literals() as u16, string: Vec::new(), added: None });
    Ok(steps)
}

/// The steps that decode `codes`, up to the end code if there is one. An error's offset is the
/// index of the bad code.
pub fn decode(codes: &[u16], options: &Options) -> Result<Vec<Step>, Error> {
    let dialect = options.dialect()?;
    let mut table: Vec<Vec<u8>> =
        (0..dialect.literals()).map(|byte| vec![byte as u8]).chain([Vec::new()]).collect();
    let (mut steps, mut text_bytes) = (Vec::<Step>::new(), 0);
    for (index, &code) in codes.iter().enumerate() {
        if usize::from(code) == dialect.literals() {
            steps.push(Step { code, string: Vec::new(), added: None });
            break;
        }
        // The new entry is the last string and the first byte of this one. If this one is that
        // very entry, its first byte is the last string's.
        let added = steps.last().filter(|_| table.len() < dialect.capacity()).map(|last| {
            let first_byte = table.get(usize::from(code)).unwrap_or(&last.string)[0];
            Entry { code: table.len() as u16, string: [&last.string[..], &[first_byte]].concat() }
        });
        table.extend(added.clone().map(|entry| entry.string));
        let unknown =
            || Error::corrupt(format!("code {code:#x} is not in the table")).at(index as u64);
        let string = table.get(usize::from(code)).ok_or_else(unknown)?.clone();
        text_bytes += string.len();
        super::check_size(text_bytes)?;
        steps.push(Step { code, string, added });
    }
    Ok(steps)
}
