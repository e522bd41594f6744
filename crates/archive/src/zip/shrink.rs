//! Shrink, ZIP's method 1: LZW with codes of 9 to 13 bits.
//!
//! Code 256 is followed by a command: 1 widens the codes, and 2 frees every entry that is no
//! other's prefix. A new entry takes the lowest free code. It may name as its prefix a code that
//! has just been freed, and then means whatever that code comes to mean. So phrases are spelt from
//! the table each time, and a walk that is longer than the table has met a loop.

use super::bits::{Bits, phrases};
use crate::Error;
use crate::source::{Packed, Raw};
use std::{collections::VecDeque, io};

const MIN_CODE_BITS: u32 = 9;
const MAX_CODE_BITS: u32 = 13;
const CODES: usize = 1 << MAX_CODE_BITS;
const ESCAPE: usize = 256;
const FIRST_ENTRY: usize = 257;

struct Decoder<'a> {
    bits: Bits<'a>,
    code_bits: u32,
    /// The prefix and the last byte of each code that is in use.
    table: Vec<Option<(u16, u8)>>,
    /// No code below this is free.
    next_free: usize,
    /// The last code, and the first byte of its phrase.
    previous: Option<(u16, u8)>,
}

pub(crate) fn decode(packed: Packed<'_>, raw_bytes: u64) -> Raw<'_> {
    let mut decoder = Decoder {
        bits: Bits::new(packed),
        code_bits: MIN_CODE_BITS,
        table: vec![None; CODES],
        next_free: FIRST_ENTRY,
        previous: None,
    };
    phrases(raw_bytes, move |phrase| decoder.next_phrase(phrase))
}

impl Decoder<'_> {
    fn next_code(&mut self) -> io::Result<usize> {
        loop {
            let code = self.bits.read(self.code_bits)?;
            if code != ESCAPE {
                return Ok(code);
            }
            match self.bits.read(self.code_bits)? {
                1 if self.code_bits < MAX_CODE_BITS => self.code_bits += 1,
                2 => self.free_leaves(),
                command => {
                    return Err(
                        Error::corrupt(format!("Shrink has no command {command} here")).into()
                    );
                }
            }
        }
    }

    fn free_leaves(&mut self) {
        let mut is_prefix = [false; CODES];
        self.table.iter().flatten().for_each(|&(prefix, _)| is_prefix[usize::from(prefix)] = true);
        for (entry, is_prefix) in self.table.iter_mut().zip(is_prefix) {
            *entry = entry.filter(|_| is_prefix);
        }
        self.next_free = FIRST_ENTRY;
    }

    fn next_phrase(&mut self, phrase: &mut VecDeque<u8>) -> io::Result<()> {
        let code = self.next_code()?;
        self.next_free += self.table[self.next_free..].iter().take_while(|it| it.is_some()).count();
        // The new entry ends with this phrase's first byte. If this phrase uses the new entry,
        // that is also the first byte of the previous phrase.
        if let Some(entry) = self.table.get_mut(self.next_free) {
            *entry = self.previous;
        }
        let mut link = code;
        while link >= ESCAPE {
            let Some((prefix, byte)) = self.table[link].filter(|_| phrase.len() < CODES) else {
                return Err(Error::corrupt(format!("Shrink code {code} is not defined")).into());
            };
            phrase.push_front(byte);
            link = prefix.into();
        }
        phrase.push_front(link as u8);
        if let Some(Some((_, byte))) = self.table.get_mut(self.next_free) {
            *byte = link as u8;
        }
        self.previous = Some((code as u16, link as u8));
        Ok(())
    }
}
