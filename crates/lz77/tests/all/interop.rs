//! Both ways against zlib-rs.

use crate::support::{feed, medley, options};
use lz77::bitio::Then;
use lz77::bitio::laws::{Split, run};
use lz77::{Coder, Decoder, Encoder, Flush, zlib};
use proptest::prelude::*;
use zlib_rs::{Deflate, DeflateConfig, DeflateFlush, Inflate, InflateError, InflateFlush, Status};

/// A dictionary, the data, and the ends of its pieces: the last is the data's end.
#[derive(Debug)]
struct Case {
    seed: u64,
    dictionary_bytes: usize,
    ends: Vec<usize>,
}

impl Case {
    fn bytes(&self) -> (Vec<u8>, Vec<u8>) {
        let mut dictionary = medley(self.seed, self.dictionary_bytes + self.ends.last().unwrap());
        let raw = dictionary.split_off(self.dictionary_bytes);
        (dictionary, raw)
    }
}

fn cases() -> impl Strategy<Value = Case> {
    // The encoder works on a grid of 32 KiB, so flushes near its lines get extra weight.
    let near_a_line = (1..10usize, 0..20usize).prop_map(|(line, step)| (line << 15) + step - 10);
    let end = prop_oneof![4 => 0..40usize, 4 => 0..70_000usize, 1 => near_a_line];
    let dictionary_bytes = prop_oneof![Just(0), 0..10usize, 0..40_000usize];
    (any::<u64>(), dictionary_bytes, prop::collection::vec(end, 1..6)).prop_map(
        |(seed, dictionary_bytes, mut ends)| {
            ends.sort_unstable();
            Case { seed, dictionary_bytes, ends }
        },
    )
}

/// Gives the oracle more of a stream. `raw` has room for all of its data.
fn inflate(oracle: &mut Inflate, packed: &[u8], dictionary: &[u8], raw: &mut [u8]) -> Status {
    let (read, written) = (oracle.total_in(), oracle.total_out() as usize);
    match oracle.decompress(packed, &mut raw[written..], InflateFlush::SyncFlush) {
        Err(InflateError::NeedDict { .. }) => {
            oracle.set_dictionary(dictionary).unwrap();
            inflate(oracle, &packed[(oracle.total_in() - read) as usize..], dictionary, raw)
        }
        status => status.unwrap(),
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(12))]

    #[test]
    fn zlib_rs_reads_every_level_up_to_each_flush(
        case in cases(),
        window_bits in prop_oneof![Just(15), 9..=15u8],
        flush in prop::sample::select(&[Flush::Sync, Flush::Partial, Flush::Full]),
    ) {
        let (dictionary, raw) = case.bytes();
        for level in 0..=13 {
            let options = options(level).with_window_bits(window_bits).with_dictionary(&dictionary);
            let mut encoder = zlib::Encoder::new(options).unwrap();
            encoder.set_flush(flush);
            let (mut oracle, mut read) = (Inflate::new(true, 15), vec![0; raw.len() + 1]);
            let mut start = 0;
            for (index, &end) in case.ends.iter().enumerate() {
                let then = if index + 1 < case.ends.len() { Then::Flush } else { Then::Finish };
                let packed = feed(&mut encoder, &raw[start..end], then);
                let status = inflate(&mut oracle, &packed, &dictionary, &mut read);
                prop_assert_eq!(status == Status::StreamEnd, then == Then::Finish);
                prop_assert_eq!(oracle.total_out(), end as u64, "level {}", level);
                start = end;
            }
            prop_assert!(read[..raw.len()] == raw, "level {}", level);
        }
    }

    #[test]
    fn every_level_of_zlib_rs_is_read(
        case in cases(),
        mem_level in 1..=9,
        flushes in prop::collection::vec(0..4usize, 6),
        input_bytes in 1..9000usize,
        output_bytes in 1..70_000usize,
    ) {
        use DeflateFlush::{Block, Finish, FullFlush, PartialFlush, SyncFlush};
        let kinds = [SyncFlush, FullFlush, PartialFlush, Block];
        let (dictionary, raw) = case.bytes();
        for level in 0..=9 {
            let config = DeflateConfig { level, mem_level, ..DeflateConfig::default() };
            let mut oracle = Deflate::new_with_config(config);
            if !dictionary.is_empty() {
                oracle.set_dictionary(&dictionary).unwrap();
            }
            let (mut packed, mut start) = (vec![0; 2 * raw.len() + 200], 0);
            let flushes = flushes.iter().map(|&kind| kinds[kind]);
            let pieces = case.ends.iter().copied().zip(flushes);
            for (end, flush) in pieces.chain([(raw.len(), Finish)]) {
                let room = &mut packed[oracle.total_out() as usize..];
                oracle.compress(&raw[start..end], room, flush).unwrap();
                start = end;
            }
            packed.truncate(oracle.total_out() as usize);
            let mut decoder = zlib::Decoder::with_dictionary(&dictionary);
            let sizes = ([input_bytes], [output_bytes]);
            let split = Split::new(&sizes.0, &sizes.1);
            let read = run(&mut decoder, &packed, split, raw.len()).unwrap();
            prop_assert_eq!(read.result, Ok(packed.len()));
            prop_assert!(read.output == raw && decoder.code_to_vec(&packed).unwrap() == raw);
        }
    }
}

#[test]
fn damaged_streams_that_zlib_rs_reads_are_read_alike() {
    let (mut room, mut agreed) = (vec![0; 1 << 21], 0);
    let mut decoder = Decoder::new();
    for seed in 0..8 {
        let mut packed = Encoder::default().code_to_vec(&medley(seed, 3000)).unwrap();
        for bit in 0..packed.len().min(200) * 8 {
            packed[bit / 8] ^= 1 << (bit % 8);
            let mut oracle = Inflate::new(false, 15);
            if oracle.decompress(&packed, &mut room, InflateFlush::Finish) == Ok(Status::StreamEnd)
            {
                let raw = decoder.code_to_vec(&packed).unwrap();
                assert!(raw == room[..oracle.total_out() as usize], "seed {seed}, bit {bit}");
                agreed += 1;
            }
            packed[bit / 8] ^= 1 << (bit % 8);
        }
    }
    assert!(agreed > 1000, "only {agreed} streams were valid");
}
