//! A canonical prefix code, in the form that decodes any word with no table.

use crate::symbols::{DISTANCE_SLOTS, FIXED_LENGTHS, LITLEN_SLOTS, MAX_CODE_BITS, reverse};

/// A symbol that has a word, and the length of that word.
#[derive(Clone, Copy)]
pub(super) struct Key(u16);

const _: () = assert!(MAX_CODE_BITS < 16 && LITLEN_SLOTS + DISTANCE_SLOTS <= 1 << 12);

impl Key {
    pub(super) const NONE: Self = Self(0);

    #[inline(always)]
    pub(super) const fn new(symbol: usize, length: u8) -> Self {
        Self((symbol as u16) << 4 | length as u16)
    }

    #[inline(always)]
    pub(super) const fn symbol(self) -> usize {
        self.0 as usize >> 4
    }

    #[inline(always)]
    pub(super) const fn length(self) -> usize {
        self.0 as usize & 15
    }
}

/// Read as binary fractions, the words of a canonical code rise with their length. So a word's
/// length is found by comparing it with where each length ends.
#[derive(Clone)]
pub(super) struct Code<const SLOTS: usize> {
    /// For each length, the first value past its words, in units of 2^-15.
    pub ends: [u16; MAX_CODE_BITS + 1],
    /// For each length, where its symbols start in `keys`.
    pub starts: [u16; MAX_CODE_BITS + 2],
    /// In the order of their words.
    pub keys: [Key; SLOTS],
}

/// The codes of a block.
#[derive(Clone)]
pub(crate) struct Codes {
    pub(super) litlen: Code<LITLEN_SLOTS>,
    pub(super) distances: Code<DISTANCE_SLOTS>,
}

pub(super) static FIXED_CODES: Codes =
    Codes { litlen: Code::fixed(0), distances: Code::fixed(LITLEN_SLOTS) };

impl<const SLOTS: usize> Code<SLOTS> {
    pub(super) const EMPTY: Self = Self { ends: [0; _], starts: [0; _], keys: [Key::NONE; _] };

    const fn fixed(first: usize) -> Self {
        let (mut code, mut keys, mut symbol) = (Self::EMPTY, [Key::NONE; SLOTS], 0);
        while symbol < SLOTS {
            keys[symbol] = Key::new(symbol, FIXED_LENGTHS[first + symbol]);
            symbol += 1;
        }
        assert!(code.set(&keys, 0).is_ok());
        code
    }

    /// Takes on the code for `keys`, whose symbols rise from `first` and are counted from there. It
    /// must be complete, or have at most one word.
    pub(super) const fn set(&mut self, keys: &[Key], first: usize) -> Result<(), &'static str> {
        let (mut counts, mut index) = ([0u16; MAX_CODE_BITS + 1], 0);
        while index < keys.len() {
            counts[keys[index].length()] += 1;
            index += 1;
        }
        let (mut end, mut length) = (0, 1);
        while length <= MAX_CODE_BITS {
            end += (counts[length] as u32) << (MAX_CODE_BITS - length);
            self.ends[length] = end as u16;
            self.starts[length + 1] = self.starts[length] + counts[length];
            length += 1;
        }
        if end > 1 << MAX_CODE_BITS {
            return Err("a block's code has more words than fit");
        }
        if end < 1 << MAX_CODE_BITS && keys.len() > 1 {
            return Err("a block's code is incomplete");
        }
        let (mut next, mut index) = (self.starts, 0);
        while index < keys.len() {
            let slot = &mut next[keys[index].length()];
            self.keys[*slot as usize] = Key(keys[index].0 - Key::new(first, 0).0);
            *slot += 1;
            index += 1;
        }
        Ok(())
    }

    /// The length of the longest word, or 0.
    pub(super) const fn max_length(&self) -> usize {
        match self.starts[MAX_CODE_BITS + 1] {
            0 => 0,
            count => self.keys[count as usize - 1].length(),
        }
    }

    /// The word that `bits` start with, low bit first.
    #[inline]
    pub(super) fn decode(&self, bits: u64) -> Option<Key> {
        let value = reverse(bits as usize) as u16;
        let length = usize::from(self.ends.iter().map(|&end| u16::from(end <= value)).sum::<u16>());
        let rank = (value - self.ends[length - 1]) >> MAX_CODE_BITS.checked_sub(length)?;
        Some(self.keys[usize::from(self.starts[length] + rank)])
    }
}
