//! bzip2: the laws, known answers, and inputs that are hard for each stage.

mod blocks;
mod commands;
mod craft;
mod damage;
mod quirks;

use crate::common::{all_texts, cycle, hard_texts, prose, random};
use bwt::bitio::laws::{self, Laws, Split};
use bwt::bitio::{Input, Output, Status, Then, cpu};
use bwt::bzip2::{Decoder, Encoder, Level, Options, compress, decompress};
use bwt::{Coder, ErrorKind, textbook};

fn encoder(level: u8) -> Encoder {
    Encoder::new(Options::default().with_level(Level::new(level).unwrap())).unwrap()
}

/// Runs of every length up to `max_bytes`, some with a count that equals their byte.
fn runs(max_bytes: usize) -> Vec<u8> {
    (1..=max_bytes).flat_map(|size| vec![(size as u8).wrapping_sub(4); size]).collect()
}

#[test]
fn keeps_the_laws() {
    Laws::new(|| encoder(1), Decoder::single_stream)
        .with_flush()
        .with_sample_bytes(120_000)
        .with_heap_bytes(1_100_000)
        .assert();
}

#[test]
fn reads_and_writes_what_bzip2_does() {
    let empty = b"BZh9\x17\x72\x45\x38\x50\x90\0\0\0\0";
    assert_eq!(compress(b"").unwrap(), empty);
    assert_eq!(decompress(empty).unwrap(), b"");
    let hello = b"\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x4e\xec\xe8\x36\x00\x00\x02\x51\x80\
        \x00\x10\x40\x00\x06\x44\x90\x80\x20\x00\x31\x06\x4c\x41\x01\xa7\xa9\xa5\x80\
        \xbb\x94\x31\xf8\xbb\x92\x29\xc2\x84\x82\x77\x67\x41\xb0";
    assert_eq!(decompress(hello).unwrap(), b"hello world\n");
}

#[test]
fn the_crc_has_its_published_check_value() {
    let packed = compress(b"123456789").unwrap();
    assert_eq!(packed[10..14], 0xfc89_1918u32.to_be_bytes());
    assert!(packed.ends_with(&packed[10..14]));
}

#[test]
fn levels_are_one_to_nine() {
    assert_eq!([0, 10].map(|n| Level::new(n).unwrap_err().kind()), [ErrorKind::BadOption; 2]);
    for level in 1..=9 {
        assert_eq!(encoder(level).code_to_vec(b"a").unwrap()[3], b'0' + level);
    }
}

#[test]
fn short_texts_come_back_and_have_the_textbooks_head() {
    let (mut encoder, mut decoder) = (Encoder::default(), Decoder::new());
    for raw in all_texts(2, 9).chain([runs(40), random(3000, 256, 0), prose(5000)]) {
        let (ours, plain) =
            (encoder.code_to_vec(&raw).unwrap(), textbook::bzip2::stages(&raw).unwrap());
        // The magic numbers, the CRC, the origin and the start of the map.
        assert!(ours.iter().take(21).eq(plain.packed.iter().take(21)), "{raw:?}");
        assert_eq!(decoder.code_to_vec(&ours).unwrap(), raw);
        assert_eq!(decoder.code_to_vec(&plain.packed).unwrap(), raw);
    }
}

#[test]
fn hard_texts_come_back_the_same_on_every_cpu() {
    let others =
        [("runs", runs(520)), ("prose", prose(60_000)), ("periodic", cycle(b"abc", 60_000))];
    for (name, raw) in hard_texts(60_001).into_iter().chain(others) {
        let packed = compress(&raw).unwrap();
        for level in cpu::levels() {
            cpu::with_limit(level, || {
                assert!(compress(&raw).unwrap() == packed, "{name}, {level:?}");
                assert!(decompress(&packed).unwrap() == raw, "{name}, {level:?}");
            });
        }
    }
}

#[test]
fn a_run_may_meet_the_end_of_a_block_anywhere() {
    for before_bytes in 99_993..=100_000 {
        let raw = [cycle(b"ab", before_bytes), vec![b'z'; 600], cycle(b"ab", 500)].concat();
        let packed = encoder(1).code_to_vec(&raw).unwrap();
        let sizes = [before_bytes - 1, 1, 2, 1, 1, 300];
        let pieces = Split::new(&sizes, &[4096]);
        assert!(laws::run(&mut encoder(1), &raw, pieces, 1 << 20).unwrap().output == packed);
        assert!(decompress(&packed).unwrap() == raw);
    }
}

#[test]
fn the_worst_inputs_stay_within_the_bound() {
    let fours = random(30_000, 256, 1).iter().flat_map(|&byte| [byte; 4]).collect();
    for raw in [vec![], vec![0], (0..=255).collect(), random(210_000, 256, 0), fours] {
        let size_bytes = encoder(1).code_to_vec(&raw).unwrap().len() as u64;
        assert!(size_bytes <= encoder(1).max_output_bytes(raw.len() as u64).unwrap());
    }
    assert_eq!(encoder(1).max_output_bytes(u64::MAX), None);
}

#[test]
fn memory_follows_the_block_and_not_the_level() {
    let packed = compress(&prose(3000)).unwrap();
    let mut decoder = Decoder::new().with_max_memory_bytes(128 << 10);
    let heap = allocation_counter::measure(|| assert!(decoder.code_to_vec(&packed).is_ok()));
    assert!(heap.bytes_max <= 128 << 10, "{}", heap.bytes_max);

    let (packed, mut room) = (compress(&prose(900_000)).unwrap(), vec![0; 900_000]);
    let error = decoder.code_to_vec(&packed).unwrap_err();
    assert_eq!((error.kind(), error.needed_memory_bytes()), (ErrorKind::Limit, Some(6_398_304)));
    let mut decoder = decoder.with_max_memory_bytes(6_398_304);
    let heap =
        allocation_counter::measure(|| assert!(decoder.code_to_slice(&packed, &mut room).is_ok()));
    assert!(heap.bytes_max <= 6_398_304, "{}", heap.bytes_max);
}

#[test]
fn an_encoder_holds_at_most_eleven_times_its_block() {
    let mut room = vec![0; 400_000];
    for (name, raw) in hard_texts(250_000) {
        let heap = allocation_counter::measure(|| drop(encoder(1).code_to_slice(&raw, &mut room)));
        assert!(heap.bytes_max <= 1_100_000, "{name}: {}", heap.bytes_max);
    }
}

#[test]
#[ignore = "takes many seconds"]
fn a_stream_of_over_4_gib_comes_back() {
    let piece = [prose(3000), vec![0; 1 << 20]].concat();
    let mut encoder = encoder(9).writer(Vec::new());
    (0..4200).for_each(|_| std::io::Write::write_all(&mut encoder, &piece).unwrap());
    let packed = encoder.finish().unwrap();
    let (mut decoder, mut input, mut room) = (Decoder::new(), Input::new(&packed), piece.clone());
    for left in (0..4200).rev() {
        let mut output = Output::new(&mut room);
        let status = decoder.step(&mut input, &mut output, Then::Finish).unwrap();
        assert!(output.written() == piece && (status == Status::Done) == (left == 0));
    }
}
