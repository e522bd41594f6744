//! The bytes of `arith`, `arith-static` and `rans`, against their written formats.

use crate::codecs::{ORDER_0, ORDER_1, RANS, STATIC, skewed};
use crate::reference::{self, Order0, Stream};
use arith::bitio::{BitWriter, Lsb};
use arith::{Coder, ErrorKind};

#[test]
fn decoders_written_from_the_format_page_read_every_codec() {
    let edges = [4095, 4096, 16_383, 16_384, 65_535, 65_536, 131_072 + 1001];
    for (length, values) in (300..308).chain(edges).zip([9, 100, 256].into_iter().cycle()) {
        let raw = skewed(length, values, 12);
        assert!(reference::arith(&ORDER_0.pack(&raw)) == raw, "{length}");
        assert!(reference::arith(&ORDER_1.pack(&raw)) == raw, "{length}");
        assert!(reference::arith_static(&STATIC.pack(&raw)) == raw, "{length}");
        assert!(reference::rans(&RANS.pack(&raw)) == raw, "{length}");
    }
}

#[test]
fn a_carry_runs_back_through_300_bytes_of_each_stream() {
    // A first block makes the model skewed, so that what it decodes next is worth packing.
    let first = skewed(32_768, 20, 3);
    let packed = ORDER_0.pack(&first);
    let mut model = Order0::new();
    model.decode(&mut Stream::four(&packed[6..packed.len() - 1]), first.len());

    // Decoding just over one half keeps the interval across it, so the encoder writes 7f ff ff..
    // until it meets the bytes that settle the matter.
    let half = [&[0x80][..], &[0; 300], &[0x55; 2000]].concat();
    let second = model.decode(&mut [(); 4].map(|()| Stream::new(&half)), 6000);
    let packed = ORDER_0.pack(&[first, second].concat());
    assert_eq!(packed.windows(302).filter(|window| **window == half[..302]).count(), 4);
}

/// A block of 100 bytes that holds only a table, of these fields and their widths.
fn block_of(fields: &[(u64, u32)]) -> Vec<u8> {
    let mut table = [0; 40];
    let mut bits = BitWriter::new(&mut table[..], Lsb);
    for &(value, width) in fields {
        bits.put(value, width);
        bits.spill();
    }
    let size = bits.finish().unwrap();
    [&[200, 1, size as u8], &table[..size], &[0]].concat()
}

/// Exp-Golomb numbers.
const ZERO: (u64, u32) = (1, 1);
const ONE: (u64, u32) = (0b010, 3);
const TWO: (u64, u32) = (0b110, 3);
const LAST_BYTE: (u64, u32) = (1 << 8, 17);

#[test]
fn a_table_of_one_byte_value_is_the_whole_block() {
    for codec in [STATIC, RANS] {
        let packed = block_of(&[(0, 4), LAST_BYTE, ZERO]);
        assert_eq!((codec.decoder)().code_to_vec(&packed), Ok(vec![255; 100]));
    }
}

#[test]
fn a_bad_table_says_what_is_wrong() {
    let cases: [(&[_], _); 7] = [
        (&[(15, 4), ZERO, ZERO], "the frequency table is finer than this format allows"),
        (&[(1, 4), ZERO, TWO, (1, 1)], "the table's frequencies pass its total"),
        (&[(1, 4), LAST_BYTE, ZERO, ZERO, ZERO], "the table's frequencies fall short of its total"),
        (&[(1, 4), ZERO, ONE], "a frequency in the table is out of range"),
        (&[(0, 4), ZERO, TWO], "a frequency in the table is out of range"),
        (&[(4, 4), ZERO, ZERO, ZERO, ZERO], "the block ends inside its frequency table"),
        (&[(0, 4), ZERO, ZERO, (0, 8)], "data follows a frequency table of one byte value"),
    ];
    for (fields, reason) in cases {
        for codec in [STATIC, RANS] {
            let error = (codec.decoder)().code_to_vec(&block_of(fields)).unwrap_err();
            assert_eq!((error.kind(), error.reason()), (ErrorKind::Corrupt, reason));
        }
    }
}

#[test]
fn an_unknown_order_is_an_error() {
    let error = arith::decompress(&[200, 1, 8, 2, 1, 1, 1, 0, 0, 0, 0, 0]).unwrap_err();
    assert_eq!(error.to_string(), "corrupt input at byte 3: there is no order 2");
}
