//! rANS blocks that share a table.

use crate::codecs::skewed;
use crate::reference;
use arith::bitio::{Histogram, cpu, laws::Laws};
use arith::rans::{Decoder, Encoder, Table};
use arith::{Coder, ErrorKind};

fn table() -> Table {
    Table::new(&Histogram::of(&skewed(50_000, 60, 3)))
}

#[track_caller]
fn pack(table: &Table, raw: &[u8]) -> Vec<u8> {
    let packed = Encoder::new().with_table(table).code_to_vec(raw).unwrap();
    for level in cpu::levels() {
        cpu::with_limit(level, || {
            assert!(Encoder::new().with_table(table).code_to_vec(raw).unwrap() == packed);
            assert!(Decoder::new().with_table(table).code_to_vec(&packed).unwrap() == raw);
        });
    }
    packed
}

#[test]
fn keeps_the_laws() {
    let table = Table::new(&Histogram::of(&b"the quick brown fox\0\0\0".repeat(9)));
    Laws::new(|| Encoder::new().with_table(&table), || Decoder::new().with_table(&table))
        .with_flush()
        .assert();
}

#[test]
fn a_block_is_an_ordinary_one_without_its_table() {
    for length in [100, 4099, 20_001, 70_002] {
        let raw = skewed(length, 60, 3);
        let packed = pack(&table(), &raw);
        let body = [&table().to_bytes(), reference::blocks(&packed)[0].0].concat();
        assert!(reference::rans_block(&body, length) == raw, "{length}");
    }
}

#[test]
fn a_small_record_saves_its_table() {
    let raw = &skewed(50_000, 60, 3)[..300];
    let (own, shared) = (Encoder::new().code_to_vec(raw).unwrap().len(), pack(&table(), raw).len());
    assert!(shared + 20 < own, "{shared}, {own}");
}

#[test]
fn any_table_codes_any_bytes() {
    let every_value = Vec::from_iter(0..=255);
    for counted in [&[][..], &[9], &[9; 1_000_000], &every_value] {
        let table = Table::new(&Histogram::of(counted));
        assert_eq!(Table::from_bytes(&table.to_bytes()).unwrap(), table);
        let packed = pack(&table, &[&[9; 70_000], &every_value[..]].concat());
        assert_eq!(packed.len() < 1500, counted.first() == Some(&9), "{}", packed.len());
    }
}

#[test]
fn another_table_or_none_is_an_error() {
    let packed = pack(&table(), &skewed(300, 60, 3));
    let other = Table::new(&Histogram::of(&skewed(50_000, 60, 2)));
    for mut decoder in [Decoder::new(), Decoder::new().with_table(&other)] {
        assert_eq!(decoder.code_to_vec(&packed).unwrap_err().kind(), ErrorKind::Corrupt);
    }
}

#[test]
fn only_a_whole_table_of_every_value_is_read() {
    let bytes = table().to_bytes();
    let of_two = Encoder::new().code_to_vec(&b"ab".repeat(99)).unwrap();
    let (longer, of_two) = ([&bytes[..], &[0]].concat(), reference::blocks(&of_two)[0].0);
    let cuts = |bytes: &[u8]| Vec::from_iter((0..bytes.len()).map(|size| bytes[..size].to_vec()));
    for bad in [cuts(&bytes), cuts(of_two), vec![longer]].concat() {
        assert_eq!(Table::from_bytes(&bad).unwrap_err().kind(), ErrorKind::Corrupt);
    }
}
