//! Writes streams field by field, with the freedoms that our encoder does not take.

use bwt::bitio::{BitWrite, BitWriter, Msb};
use bwt::textbook::bzip2::stages;

/// A stream of one block.
pub(super) struct Craft {
    pub(super) level: u8,
    pub(super) crc: u32,
    pub(super) is_randomised: bool,
    pub(super) origin: usize,
    pub(super) alphabet: Vec<u8>,
    /// As move-to-front ranks. The symbols are all written with the first table.
    pub(super) selectors: Vec<u32>,
    pub(super) tables: Vec<Vec<u8>>,
    pub(super) symbols: Vec<usize>,
}

impl Craft {
    /// A block with this `text`, which has no four equal bytes, and the CRC of `raw`.
    pub(super) fn new(text: &[u8], raw: &[u8]) -> Self {
        let block = stages(text).unwrap();
        assert_eq!(block.text, text);
        let crc = bwt::bzip2::compress(raw).unwrap()[10..14].try_into().unwrap();
        Self {
            level: 9,
            crc: u32::from_be_bytes(crc),
            is_randomised: false,
            origin: block.sorted.row,
            selectors: vec![0; block.symbols.len().div_ceil(50)],
            tables: vec![block.lengths; 2],
            symbols: block.symbols.iter().map(|it| it.number(block.alphabet.len())).collect(),
            alphabet: block.alphabet,
        }
    }

    /// Puts this last column in place of the block's own.
    pub(super) fn with_column(mut self, last: &[u8], origin: usize) -> Self {
        self.alphabet = (0..=255).filter(|byte| last.contains(byte)).collect();
        let (mut list, mut zeros) = (self.alphabet.clone(), 0usize);
        self.symbols.clear();
        for byte in last.iter().map(Some).chain([None]) {
            let rank =
                byte.map_or(list.len(), |byte| list.iter().position(|it| it == byte).unwrap());
            if rank == 0 {
                zeros += 1;
                continue;
            }
            self.symbols.extend((0..(zeros + 1).ilog2()).map(|place| (zeros + 1) >> place & 1));
            self.symbols.push(rank + 1);
            list.get_mut(..=rank).unwrap_or(&mut [0]).rotate_right(1);
            zeros = 0;
        }
        self.tables = vec![vec![9; list.len() + 2]; 2];
        Self { origin, selectors: vec![0; self.symbols.len().div_ceil(50)], ..self }
    }

    pub(super) fn bytes(&self) -> Vec<u8> {
        let mut bits = BitWriter::to_vec(vec![b'B', b'Z', b'h', b'0' + self.level], Msb);
        let mut put = |value: u64, width: u32| bits.write_bits(value, width).unwrap();
        put(0x3141_5926_5359, 48);
        put(self.crc.into(), 32);
        put(self.is_randomised.into(), 1);
        put(self.origin as u64, 24);
        let mut maps = [0; 16];
        self.alphabet
            .iter()
            .for_each(|&byte| maps[usize::from(byte / 16)] |= 0x8000 >> (byte % 16));
        maps.iter().for_each(|&map| put(u64::from(map != 0), 1));
        maps.iter().filter(|&&map| map != 0).for_each(|&map| put(map, 16));
        put(self.tables.len() as u64, 3);
        put(self.selectors.len() as u64, 15);
        self.selectors.iter().for_each(|&rank| put((2 << rank) - 2, rank + 1));
        for lengths in &self.tables {
            put(lengths[0].into(), 5);
            for (&before, &length) in lengths[..1].iter().chain(lengths).zip(lengths) {
                (0..before.abs_diff(length)).for_each(|_| put(2 + u64::from(length < before), 2));
                put(0, 1);
            }
        }
        // A word is the code space that the words before it take.
        let lengths = &self.tables[0];
        for &symbol in &self.symbols {
            let length = lengths[symbol];
            let before =
                (0..lengths.len()).filter(|&other| (lengths[other], other) < (length, symbol));
            put(before.map(|other| 1 << (length - lengths[other])).sum(), length.into());
        }
        put(0x1772_4538_5090, 48);
        put(self.crc.into(), 32);
        bits.finish()
    }
}
