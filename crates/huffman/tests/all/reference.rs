//! Decoders of the two block formats, bit by bit, as `docs/formats/huffman.md` describes them.

use huffman::bitio::{BitRead, BitReader, Lsb, Msb};
use huffman::code::Codebook;

/// The code that a body starts with, and what follows it.
fn read_lengths(body: &[u8]) -> (Codebook<u8>, &[u8]) {
    let bits = &mut BitReader::new(body, Msb);
    let tokens = (0..12u8).map(|token| (token, bits.read_bits(3).unwrap() as u8));
    let tokens = Codebook::from_lengths(tokens).unwrap();
    let (mut lengths, mut value, mut space) = (Vec::new(), 0, 2048);
    while space > 0 {
        let token = *tokens.read_symbol(bits).unwrap();
        if token == 0 {
            let zeros = (0..).find(|_| bits.read_bit().unwrap()).unwrap();
            value += (1 << zeros) + bits.read_bits(zeros).unwrap();
        } else {
            lengths.push((u8::try_from(value).unwrap(), token));
            (value, space) = (value + 1, space - (2048 >> token));
        }
    }
    (Codebook::from_lengths(lengths).unwrap(), &body[bits.position_bits().div_ceil(8) as usize..])
}

pub(crate) fn streams(body: &[u8], raw_bytes: usize) -> Vec<u8> {
    let (book, rest) = read_lengths(body);
    let streams = match raw_bytes {
        ..256 => 1,
        256..16_384 => 5,
        _ => 30,
    };
    let stream_bytes = raw_bytes.div_ceil(streams).next_multiple_of(8);
    let bits = &mut BitReader::new(rest, Msb);
    let width = (11 * stream_bytes).ilog2() + 1;
    let sizes = Vec::from_iter((1..streams).map(|_| bits.read_bits(width).unwrap()));
    bits.align();
    let mut raw = vec![0; raw_bytes];
    for (index, stream) in raw.chunks_mut(stream_bytes).enumerate() {
        let start = bits.position_bits();
        stream.fill_with(|| *book.read_symbol(bits).unwrap());
        assert!(sizes.get(index).is_none_or(|&size| size == bits.position_bits() - start));
    }
    let padding_bits = bits.remaining_bits() as u32;
    assert!(padding_bits < 8 && bits.read_bits(padding_bits) == Ok(0));
    raw
}

/// Each depth's groups, in order. The forks follow them.
type Levels = [Vec<Vec<u8>>; 12];

pub(crate) fn vector(body: &[u8], raw_bytes: usize) -> Vec<u8> {
    let (book, rest) = read_lengths(body);
    let mut levels = Levels::default();
    for length in 1..=11 {
        let words = book.table().iter().filter(|(_, word)| word.len() == length);
        let mut values = Vec::from_iter(words.map(|(&value, _)| value));
        while let Some(index_bits) = values.len().min(64).checked_ilog2() {
            levels[length - index_bits as usize].push(values.drain(..1 << index_bits).collect());
        }
    }
    let bits = &mut BitReader::new(rest, Lsb);
    let raw = read_node(&levels, (0, 0), raw_bytes, bits);
    assert!(bits.is_empty());
    raw
}

fn read_node(
    levels: &Levels,
    (depth, place): (usize, usize),
    count: usize,
    bits: &mut BitReader<'_, Lsb>,
) -> Vec<u8> {
    let group = levels[depth].get(place);
    let width = group.map_or(1, |group| group.len().ilog2());
    let fields = Vec::from_iter((0..count).map(|_| bits.read_bits(width).unwrap() as usize));
    bits.align();
    if let Some(group) = group {
        return fields.iter().map(|&index| group[index]).collect();
    }
    let mut sides = [0, 1].map(|side| {
        let child = (depth + 1, 2 * (place - levels[depth].len()) + side);
        let count = fields.iter().filter(|&&field| field == side).count();
        read_node(levels, child, count, bits).into_iter()
    });
    fields.iter().map(|&side| sides[side].next().unwrap()).collect()
}
