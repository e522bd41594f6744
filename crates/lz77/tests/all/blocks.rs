//! The rules of Deflate's blocks, on streams that are put together bit by bit.

use crate::support::{feed, noise, outcome, prose};
use lz77::bitio::{BitWrite, BitWriter, Lsb, Then, prefix};
use lz77::{Coder, Decoder, Encoder, ErrorKind};

const END: usize = 256;

/// One last block.
struct Block {
    bits: BitWriter<Vec<u8>, Lsb>,
    main: Vec<u8>,
    distances: Vec<u8>,
}

impl Block {
    /// A fixed block after the bytes `before`.
    fn fixed(before: &[u8]) -> Self {
        let main = [vec![8; 144], vec![9; 112], vec![7; 24], vec![8; 8]].concat();
        Self { bits: BitWriter::to_vec(before.to_vec(), Lsb), main, distances: vec![5; 32] }
            .put(3, 3)
    }

    /// A dynamic block, given each main symbol that has a length, and all distance lengths.
    fn dynamic(used: &[(usize, u8)], distances: &[u8]) -> Self {
        let mut main = vec![0; 286];
        used.iter().for_each(|&(symbol, length)| main[symbol] = length);
        let lengths = [&main, distances].concat();
        let block =
            Self { bits: BitWriter::to_vec(vec![], Lsb), main, distances: distances.to_vec() };
        let block = block.put(5, 3).put(29, 5).put(distances.len() as u64 - 1, 5).put(15, 4);
        // The precode has no repeats, and four bits for each length.
        let block = (0..16).fold(block.put(0, 9), |block, _| block.put(4, 3));
        lengths.iter().fold(block, |block, &length| block.word(&[4; 16], length.into()))
    }

    fn put(mut self, value: u64, bits: u32) -> Self {
        self.bits.write_bits(value, bits).unwrap();
        self
    }

    fn word(self, lengths: &[u8], symbol: usize) -> Self {
        let mut words = vec![0; lengths.len()];
        prefix::codes(lengths, &mut words).unwrap();
        self.put(prefix::reverse(words[symbol], lengths[symbol]).into(), lengths[symbol].into())
    }

    fn symbols(self, symbols: &[usize]) -> Self {
        let lengths = self.main.clone();
        symbols.iter().fold(self, |block, &symbol| block.word(&lengths, symbol))
    }

    fn distance(self, symbol: usize) -> Self {
        let lengths = self.distances.clone();
        self.word(&lengths, symbol)
    }

    /// The stream, and enough after it that the fast loop runs.
    fn padded(self) -> Vec<u8> {
        [self.bits.finish(), vec![0; 64]].concat()
    }

    #[track_caller]
    fn gives(self, raw: &[u8]) {
        let read = outcome(Decoder::new(), &self.symbols(&[END]).padded());
        assert!(read.result.is_ok() && read.output == raw, "{:?}", read.result);
    }

    #[track_caller]
    fn fails_after(self, raw: &[u8], reason: &str) {
        assert_corrupt(&self.padded(), raw, reason);
    }
}

#[track_caller]
fn assert_corrupt(packed: &[u8], raw: &[u8], reason: &str) {
    let read = outcome(Decoder::new(), packed);
    let error = read.result.unwrap_err();
    assert!(error.kind() == ErrorKind::Corrupt && error.reason().contains(reason), "{error}");
    assert_eq!(read.output, raw);
}

#[test]
fn an_empty_distance_code_is_read() {
    Block::dynamic(&[(97, 1), (END, 1)], &[0]).symbols(&[97, 97]).gives(b"aa");
}

#[test]
fn a_distance_code_of_one_word_is_read() {
    let block = || Block::dynamic(&[(97, 1), (END, 2), (257, 2)], &[1]).symbols(&[97, 257]);
    block().distance(0).gives(b"aaaa");
    block().put(1, 1).fails_after(b"a", "does not define");
}

#[test]
fn a_block_may_define_only_its_end() {
    Block::dynamic(&[(END, 1)], &[0]).gives(b"");
}

#[test]
fn words_of_fifteen_bits_are_read() {
    let mut main: Vec<_> = (1..=14).map(|length| (usize::from(length), length)).collect();
    main[0].0 = END;
    main.extend([(97, 15), (284, 15)]);
    let distances: Vec<u8> = [15].into_iter().chain((1..=15).rev()).collect();
    // Symbol 284 with all its extra bits set is a second way to write 258.
    let block = Block::dynamic(&main, &distances).symbols(&[14, 97, 284]).put(31, 5).distance(1);
    block.gives(&[14, 97].repeat(130));
}

#[test]
fn a_match_reaches_32768_back_into_a_stored_block() {
    let raw = noise(1, 32_768);
    let block = Block::fixed(&[&[0, 0, 0x80, 0xff, 0x7f], &raw[..]].concat());
    block.symbols(&[285]).distance(29).put(8191, 13).gives(&[&raw, &raw[..258]].concat());
}

#[test]
fn every_short_period_is_repeated() {
    for (symbol, distance) in [1, 2, 3, 4, 5, 7, 9, 13, 17, 25, 33].into_iter().enumerate() {
        let period: Vec<_> = (0..distance).collect();
        let block = Block::fixed(&[]).symbols(&period).symbols(&[285]).distance(symbol);
        let raw: Vec<_> = (0..distance as u8).cycle().take(distance + 258).collect();
        block.put(0, (symbol as u32 / 2).saturating_sub(1)).gives(&raw);
    }
}

#[test]
fn a_match_cannot_start_before_the_data() {
    Block::fixed(&[]).symbols(&[97, 257]).distance(1).fails_after(b"a", "before the start");
}

#[test]
fn reserved_symbols_are_refused() {
    Block::fixed(&[]).symbols(&[97, 286]).fails_after(b"a", "reserved");
    Block::fixed(&[]).symbols(&[97, 257]).distance(30).fails_after(b"a", "reserved");
}

#[test]
fn deflate64_has_long_matches_and_far_ones() {
    let raw = noise(1, 65_535);
    let mut block = Block::fixed(&[&[0, 0xff, 0xff, 0, 0], &raw[..]].concat()).symbols(&[97]);
    let mut right = [&raw[..], b"a"].concat();
    for (length, symbol, extra, distance) in [
        (65_538, 31, 16_383, 65_536),
        (3, 31, 0, 49_153),
        (259, 30, 16_383, 49_152),
        (4, 30, 0, 32_769),
    ] {
        block = block.symbols(&[285]).put(length - 3, 16).distance(symbol).put(extra, 14);
        (0..length).for_each(|_| right.push(right[right.len() - distance]));
    }
    let packed = block.symbols(&[END]).padded();
    let read = outcome(lz77::deflate64::Decoder::new(), &packed);
    assert!(read.result.is_ok() && read.output == right);
    assert!(lz77::deflate64::Decoder::new().code_to_vec(&packed).unwrap() == right);
}

#[test]
fn a_small_window_refuses_what_lies_beyond_it() {
    let raw = noise(1, 600);
    let start = || Block::fixed(&[&[0, 0x58, 2, 0xa7, 0xfd], &raw[..]].concat()).symbols(&[257]);
    let read = |block: Block| {
        outcome(Decoder::new().with_window_bits(9).unwrap(), &block.symbols(&[END]).padded())
    };
    assert_eq!(read(start().distance(17).put(127, 7)).output[600..], raw[88..91]);
    let error = read(start().distance(18).put(0, 8)).result.unwrap_err();
    assert!(error.reason().contains("beyond the window"), "{error}");
}

#[test]
fn codes_must_fill_their_space_exactly() {
    Block::dynamic(&[(0, 1), (1, 1), (END, 1)], &[0]).fails_after(b"", "more words than fit");
    Block::dynamic(&[(0, 1), (END, 2)], &[0]).fails_after(b"", "incomplete");
    Block::dynamic(&[(0, 1), (END, 1)], &[2, 2]).fails_after(b"", "incomplete");
    Block::dynamic(&[(0, 1), (1, 1)], &[0]).fails_after(b"", "no code for its end");
}

#[test]
fn bad_block_headers_are_refused() {
    assert_corrupt(&[7], b"", "reserved type");
    assert_corrupt(&[1, 1, 0, 0, 0], b"", "does not match");
    assert_corrupt(&[0xf5, 0, 0], b"", "more than 286");
    assert_corrupt(&[5, 0, 0, 0], b"", "is not valid");
    assert_corrupt(&[5, 0, 0x02, 0x24, 0], b"", "first code length");
    assert_corrupt(&[5, 0, 0x80, 0xe4, 0xff, 0xff], b"", "passes the last symbol");
}

#[test]
fn a_stream_that_stops_at_a_flush_is_truncated_and_has_delivered_all() {
    let raw = prose(1, 5000);
    let packed = feed(&mut Encoder::default(), &raw, Then::Flush);
    assert!(packed.ends_with(&[0, 0, 0xff, 0xff]));
    let read = outcome(Decoder::new(), &packed);
    assert_eq!(read.result.unwrap_err().kind(), ErrorKind::Truncated);
    assert_eq!(read.output, raw);
    assert_eq!(Decoder::new().with_size(5000).code_to_vec(&packed).unwrap(), raw);
}

#[test]
fn many_tiny_blocks_of_every_type_are_read() {
    let pieces = [vec![b'a'], noise(1, 60), prose(1, 300)];
    let unit = pieces.each_ref().map(|piece| feed(&mut Encoder::default(), piece, Then::Flush));
    assert_eq!(unit.each_ref().map(|packed| packed[0] >> 1 & 3), [1, 0, 2]);
    let packed = [unit.concat().repeat(2000), vec![3, 0]].concat();
    assert!(lz77::decompress(&packed).unwrap() == pieces.concat().repeat(2000));
}

#[test]
fn a_flush_keeps_the_window() {
    let (message, mut encoder) = (noise(1, 200), Encoder::default());
    let packed = [(); 2].map(|()| feed(&mut encoder, &message, Then::Flush));
    assert!(packed[1].len() < 12);
    let mut decoder = Decoder::new();
    assert!(packed.iter().all(|packed| feed(&mut decoder, packed, Then::More) == message));
}
