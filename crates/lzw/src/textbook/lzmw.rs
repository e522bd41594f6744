//! LZMW: write the code of the longest known string, then learn the string before it and this one,
//! joined. Both sides learn an entry in the same step, so no code comes before its entry.
//!
//! Steps and codes are those of [`lzw`](super::lzw), so that the two can be compared.
//! [`lzmw`](crate::lzmw) has no end code, so it numbers each entry one lower.
//!
//! ```
//! use lzw::{algs4::Options, textbook};
//! let steps = textbook::lzmw::encode(b"ABABABAB", &Options::LECTURE)?;
//! let codes: Vec<u16> = steps.iter().map(|step| step.code).collect();
//! assert_eq!(codes, [0x41, 0x42, 0x81, 0x81, 0x81, 0x80]);
//! assert_eq!(steps[3].added.as_ref().unwrap().string, b"ABAB");
//! # Ok::<(), lzw::Error>(())
//! ```

pub use super::lzw::{Entry, Step};
use crate::algs4::Options;
use crate::engine::Dialect;
use alloc::{collections::BTreeMap, format, vec, vec::Vec};
use bitio::Error;
use core::ops::Bound::{Included, Unbounded};

/// The step for `code`, which follows `steps`.
fn step(steps: &[Step], code: u16, string: &[u8], dialect: &Dialect) -> Step {
    let new_code = dialect.literals() + steps.len();
    let added = steps
        .last()
        .filter(|_| !string.is_empty() && new_code < dialect.capacity())
        .map(|last| Entry { code: new_code as u16, string: [&last.string, string].concat() });
    Step { code, string: string.into(), added }
}

/// The steps that encode `text`, the end code last. A string that is learnt twice keeps its first
/// code.
pub fn encode(text: &[u8], options: &Options) -> Result<Vec<Step>, Error> {
    let dialect = options.dialect()?;
    let mut table = super::literals(text, &dialect)?;
    let (mut steps, mut rest) = (Vec::new(), text);
    while !rest.is_empty() {
        let (string, code) = longest_prefix(&table, rest);
        let step = step(&steps, code, string, &dialect);
        if let Some(entry) = &step.added {
            table.entry(entry.string.clone()).or_insert(entry.code);
        }
        steps.push(step);
        rest = &rest[string.len()..];
    }
    steps.push(step(&steps, dialect.literals() as u16, &[], &dialect));
    Ok(steps)
}

/// An entry's prefixes need not be entries. But in sorted order, any entry that `text` starts with
/// also starts the last entry up to `text`, so `text` can be cut to what those two share.
fn longest_prefix<'a>(table: &BTreeMap<Vec<u8>, u16>, mut text: &'a [u8]) -> (&'a [u8], u16) {
    loop {
        let mut up_to_text = table.range::<[u8], _>((Unbounded, Included(text)));
        let (entry, &code) = up_to_text.next_back().expect("the first byte is a literal");
        text = &text[..entry.iter().zip(text).take_while(|(a, b)| a == b).count()];
        if text == entry {
            return (text, code);
        }
    }
}

/// The steps that decode `codes`, up to the end code if there is one. An error's offset is the
/// index of the bad code.
pub fn decode(codes: &[u16], options: &Options) -> Result<Vec<Step>, Error> {
    let dialect = options.dialect()?;
    let mut table: Vec<Vec<u8>> =
        (0..dialect.literals()).map(|byte| vec![byte as u8]).chain([Vec::new()]).collect();
    let (mut steps, mut text_bytes) = (Vec::new(), 0);
    for (index, &code) in codes.iter().enumerate() {
        let unknown =
            || Error::corrupt(format!("code {code:#x} is not in the table")).at(index as u64);
        let string = table.get(usize::from(code)).ok_or_else(unknown)?;
        text_bytes += string.len();
        super::check_size(text_bytes)?;
        let step = step(&steps, code, string, &dialect);
        table.extend(step.added.clone().map(|entry| entry.string));
        steps.push(step);
        if usize::from(code) == dialect.literals() {
            break;
        }
    }
    Ok(steps)
}
