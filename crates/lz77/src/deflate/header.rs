//! The header of a dynamic block, after its first three bits. `inflate/lengths.rs` has its layout.

use super::codes::{Code, Codes};
use super::write::Bits;
use crate::symbols::{
    DISTANCE_SLOTS, FIRST_LENGTH, FIRST_REPEAT, LITLEN_SLOTS, MAX_PRECODE_BITS, PRECODE_ORDER,
    REPEATS,
};

const SLOTS: usize = LITLEN_SLOTS + DISTANCE_SLOTS;
const PRECODE_SYMBOLS: usize = PRECODE_ORDER.len();
const MAX_ZEROS: usize = max_run(2);

/// A precode symbol, and the value of its extra bits.
#[derive(Clone, Copy)]
struct Item(u8, u8);

const fn max_run(repeat: usize) -> usize {
    REPEATS[repeat].base as usize + (1 << REPEATS[repeat].extra_bits) - 1
}

const fn run(repeat: usize, count: usize) -> Item {
    Item((FIRST_REPEAT + repeat) as u8, (count - REPEATS[repeat].base as usize) as u8)
}

/// For each number of zeros, an item and how many times it comes.
const ZEROS: [(Item, u8); MAX_ZEROS + 1] = {
    let (mut items, mut count) = ([(Item(0, 0), 0); _], 0);
    while count <= MAX_ZEROS {
        items[count] = match count {
            0..3 => (Item(0, 0), count as u8),
            _ => (run(if count <= max_run(1) { 1 } else { 2 }, count), 1),
        };
        count += 1;
    }
    items
};

const EXTRA_BITS: [u8; PRECODE_SYMBOLS] = {
    let mut bits = [0; PRECODE_SYMBOLS];
    let [.., same, few, many] = &mut bits;
    (*same, *few, *many) = (REPEATS[0].extra_bits, REPEATS[1].extra_bits, REPEATS[2].extra_bits);
    bits
};

/// How much of a run of `count` one item takes. One or two left over could not be a repeat, so it
/// leaves three.
fn share(count: usize, max_count: usize) -> usize {
    if (max_count + 1..max_count + 3).contains(&count) { count - 3 } else { count.min(max_count) }
}

pub(super) struct Header {
    litlen_count: usize,
    distance_count: usize,
    items: [Item; SLOTS + 2],
    item_count: usize,
    counts: [u32; PRECODE_SYMBOLS],
    precode: Code<PRECODE_SYMBOLS>,
    precode_count: usize,
}

impl Header {
    pub(super) fn new(Codes { litlen, distances }: &Codes) -> Self {
        let (litlen_count, distance_count) = (litlen.end(), distances.end());
        let mut sequence = [0; SLOTS + 4];
        sequence[..LITLEN_SLOTS].copy_from_slice(&litlen.lengths);
        sequence[litlen_count..][..DISTANCE_SLOTS].copy_from_slice(&distances.lengths);

        // Each length that is not zero is written with the zeros before it. Only runs of one
        // length, and very long runs of zeros, take a branch.
        let (mut items, mut item_count, mut next) = ([Item(0, 0); _], 0, 0);
        let symbols =
            litlen.symbols().chain(distances.symbols().map(|symbol| litlen_count + symbol));
        symbols.for_each(|symbol| {
            let Some(mut zeros) = symbol.checked_sub(next) else { return };
            while zeros > MAX_ZEROS {
                let taken = share(zeros, MAX_ZEROS);
                (items[item_count], item_count, zeros) =
                    (ZEROS[taken].0, item_count + 1, zeros - taken);
            }
            let ((item, times), length) = (ZEROS[zeros], sequence[symbol]);
            items[item_count..][..2].fill(item);
            item_count += usize::from(times);
            (items[item_count], item_count, next) = (Item(length, 0), item_count + 1, symbol + 1);
            if sequence[symbol..][..4] == [length; 4] {
                let mut left =
                    sequence[next..].iter().take_while(|&&other| other == length).count();
                while left >= 3 {
                    let taken = share(left, max_run(0));
                    (items[item_count], item_count) = (run(0, taken), item_count + 1);
                    (next, left) = (next + taken, left - taken);
                }
            }
        });
        let mut counts = [0; PRECODE_SYMBOLS];
        items[..item_count].iter().for_each(|item| counts[usize::from(item.0)] += 1);
        let precode = Code::of(&counts, MAX_PRECODE_BITS);
        let last = PRECODE_ORDER.iter().rposition(|&symbol| precode.lengths[symbol] > 0);
        let precode_count = last.map_or(0, |last| last + 1).max(4);
        Self { litlen_count, distance_count, items, item_count, counts, precode, precode_count }
    }

    pub(super) fn bits(&self) -> u32 {
        let bits = |lengths| self.precode.bits(&self.counts, lengths);
        14 + 3 * self.precode_count as u32 + bits(&self.precode.lengths) + bits(&EXTRA_BITS)
    }

    #[inline(always)]
    pub(super) fn write(&self, bits: &mut Bits<'_>) {
        bits.put((self.litlen_count - FIRST_LENGTH) as u64, 5);
        bits.put(self.distance_count as u64 - 1, 5);
        bits.put(self.precode_count as u64 - 4, 4);
        for &symbol in &PRECODE_ORDER[..self.precode_count] {
            bits.put(self.precode.lengths[symbol].into(), 3);
            bits.spill();
        }
        let words = self.precode.words();
        for &Item(symbol, extra) in &self.items[..self.item_count] {
            let (symbol, word_bits) =
                (usize::from(symbol), self.precode.lengths[usize::from(symbol)]);
            let value = u64::from(words[symbol]) | u64::from(extra) << word_bits;
            bits.put(value, (word_bits + EXTRA_BITS[symbol]).into());
            bits.spill();
        }
    }
}
