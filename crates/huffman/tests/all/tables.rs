//! Blocks that share a table made beforehand.

use crate::blocks::{at_every_level, body_of, sample};
use crate::{bytes_of, reference};
use bitio::laws::Laws;
use huffman::bitio::Histogram;
use huffman::bitio::block::{Decode, Encode};
use huffman::{BlockDecoder, BlockEncoder, Coder, Decoder, Encoder, ErrorKind, Table, vector};

fn trained() -> Table {
    Table::new(&Histogram::of(&sample(50_000, 40, 3, 0)))
}

#[test]
fn with_no_counts_each_byte_is_its_own_word() {
    let table = Table::new(&Histogram::default());
    // Only token 8 has a word, which is 0.
    let header = format!("{} 001 000 000 000 {}", "000".repeat(8), "0".repeat(256));
    assert_eq!(table.to_bytes(), bytes_of(&header));
    let mut packed = [0; 5];
    assert_eq!(BlockEncoder::new().with_table(&table).encode(b"plain", &mut packed), Some(5));
    assert_eq!(&packed, b"plain");
}

#[test]
fn a_body_is_the_usual_one_without_its_code_lengths() {
    let table = trained();
    for size in [20, 255, 300, 700, 5000, 16_000, 20_000, 65_536] {
        let mut raw = sample(size, 40, 3, 1);
        // Values that were never counted.
        raw.iter_mut().step_by(19).zip(0..).for_each(|(byte, n): (_, u32)| *byte = n as u8);

        let packed =
            at_every_level(|| Encoder::new().with_table(&table).code_to_vec(&raw).unwrap());
        let body = [&table.to_bytes(), body_of(&packed).unwrap()].concat();
        assert!(reference::streams(&body, size) == raw, "{size}");
        let decoded = at_every_level(|| Decoder::new().with_table(&table).code_to_vec(&packed));
        assert!(decoded.unwrap() == raw, "{size}");

        if size > 20 {
            let encoder = vector::Encoder::new().with_table(&table);
            let packed = at_every_level(|| encoder.clone().code_to_vec(&raw).unwrap());
            let body = [&table.to_bytes(), body_of(&packed).unwrap()].concat();
            assert!(reference::vector(&body, size) == raw, "{size}");
            let decoder = vector::Decoder::new().with_table(&table);
            assert!(at_every_level(|| decoder.clone().code_to_vec(&packed)).unwrap() == raw);
        }
    }
}

#[test]
fn a_small_record_is_smaller_than_with_a_code_of_its_own() {
    let raw = sample(300, 40, 3, 2);
    let shared = Encoder::new().with_table(&trained()).code_to_vec(&raw).unwrap();
    assert!(shared.len() + 20 < huffman::compress(&raw).len());
}

#[test]
fn a_bare_block_may_be_one_byte_or_grow() {
    let table = trained();
    // 0 is the commonest value, and 2 was never counted.
    for (raw, size_bytes) in [(vec![0, 0], 1), (vec![2; 40], 55), (vec![2; 40_000], 55_051)] {
        let body = at_every_level(|| {
            let mut room = vec![0xff; 2 * raw.len()];
            let size = BlockEncoder::new().with_table(&table).encode(&raw, &mut room).unwrap();
            room[..size].to_vec()
        });
        assert_eq!(body.len(), size_bytes);
        let mut decoded = vec![9; raw.len()];
        BlockDecoder::new().with_table(&table).decode(&body, &mut decoded).unwrap();
        assert!(decoded == raw);
    }
    // No body passes 64 KiB, since no decoder would take it.
    let mut encoder = BlockEncoder::new().with_table(&table);
    assert_eq!(at_every_level(|| encoder.clone().encode(&[2; 60_000], &mut vec![0; 99_000])), None);
    assert_eq!(encoder.encode(&[], &mut [0; 9]), None);
}

#[test]
fn a_table_comes_back_from_exactly_its_bytes() {
    let (table, bytes) = (trained(), trained().to_bytes());
    assert_eq!(Table::from_bytes(&bytes), Ok(table.clone()));
    assert_ne!(table, Table::new(&Histogram::default()));
    let two_words = bytes_of(&format!("000 001 {} 0 0", "000".repeat(10)));
    let cuts = (0..bytes.len()).map(|size| bytes[..size].to_vec());
    for bad in cuts.chain([[&bytes[..], &[0]].concat(), two_words]) {
        assert_eq!(Table::from_bytes(&bad).unwrap_err().kind(), ErrorKind::Corrupt);
    }
}

#[test]
fn threads_share_a_table() {
    let (table, raw) = (trained(), sample(300, 40, 3, 3));
    let encode = || Encoder::new().with_table(&table).code_to_vec(&raw);
    assert_eq!(std::thread::scope(|scope| scope.spawn(encode).join().unwrap()), encode());
}

#[test]
fn both_formats_keep_the_laws() {
    // Few of the laws' samples would shrink by a table that was made for others.
    let table = &trained();
    let shape = |raw: Vec<u8>| raw.iter().map(|byte| (byte % 16).wrapping_mul(167)).collect();
    let laws = Laws::new(|| Encoder::new().with_table(table), || Decoder::new().with_table(table));
    laws.with_shape(shape).with_flush().with_heap_bytes(384 << 10).assert();
    let laws = Laws::new(
        || vector::Encoder::new().with_table(table),
        || vector::Decoder::new().with_table(table),
    );
    laws.with_shape(shape).with_flush().with_heap_bytes(384 << 10).assert();
}
