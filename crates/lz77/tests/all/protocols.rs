//! Windows, flushes, changes in mid-stream, dictionaries, and the memory of a connection.

use crate::support::{feed, medley, noise, options, outcome, prose};
use allocation_counter::measure;
use lz77::bitio::{Input, Output, Then};
use lz77::{Coder, Decoder, Dictionary, Encoder, ErrorKind, Flush, Level, gzip, zlib};
use zlib_rs::{Deflate, Inflate};

#[test]
fn no_match_passes_the_window_that_was_asked_for() {
    let raw = [medley(5, 60_000), prose(1, 30_000)].concat();
    for bits in 9..=15 {
        for level in [1, 6, 9, 10] {
            let options = options(level).with_window_bits(bits).with_dictionary(&raw[70_000..]);
            let packed = zlib::Encoder::new(options).unwrap().code_to_vec(&raw).unwrap();
            assert_eq!(packed[0], (bits - 8) << 4 | 8);
            let decoder = zlib::Decoder::with_dictionary(&raw[70_000..]).with_window_bits(bits);
            assert!(decoder.unwrap().code_to_vec(&packed).unwrap() == raw, "{bits}, level {level}");
        }
    }
}

#[test]
fn options_out_of_range_are_refused() {
    for options in [
        options(6).with_window_bits(8),
        options(6).with_window_bits(200),
        options(6).with_max_block_bytes(1023),
        options(6).with_max_block_bytes(usize::MAX),
    ] {
        assert_eq!(Encoder::new(options).unwrap_err().kind(), ErrorKind::BadOption);
    }
    assert!(Decoder::new().with_window_bits(16).is_err());
    assert!(gzip::Encoder::new(gzip::Options::default().with_window_bits(16)).is_err());
}

#[test]
fn decoding_can_start_at_a_full_flush() {
    let (raw, mut encoder) = (prose(1, 2000), Encoder::default());
    feed(&mut encoder, &raw, Then::Flush);
    encoder.set_flush(Flush::Full);
    assert_eq!(feed(&mut encoder, &[], Then::Flush), [0, 0, 0, 0xff, 0xff]);
    assert!(lz77::decompress(&feed(&mut encoder, &raw, Then::Finish)).unwrap() == raw);
}

#[test]
fn a_partial_flush_is_ten_bits() {
    let mut encoder = Encoder::default();
    encoder.set_flush(Flush::Partial);
    // As zlib writes them: 18 bits of block and 10 of flush, of which four wait.
    assert_eq!(feed(&mut encoder, b"a", Then::Flush), [0x4a, 0x04, 0x08]);
    assert_eq!(feed(&mut encoder, b"", Then::Finish), [0x30, 0x00]);
}

#[test]
fn the_level_can_change_at_any_place_and_keeps_the_window() {
    let (piece, mut encoder, mut packed) = (noise(1, 20_000), Encoder::default(), Vec::new());
    let levels = [0, 1, 12, 6, 0, 9, 2, 10, 3];
    for (level, then) in levels.into_iter().zip([Then::Flush, Then::More].into_iter().cycle()) {
        encoder.set_level(Level::new(level).unwrap());
        packed.extend(feed(&mut encoder, &piece, then));
    }
    packed.extend(feed(&mut encoder, &[], Then::Finish));
    // The first piece is stored, and so are the two that are written at the second level 0.
    assert!((60_000..62_000).contains(&packed.len()), "{} bytes", packed.len());
    assert!(lz77::decompress(&packed).unwrap() == piece.repeat(levels.len()));
}

#[test]
fn a_dictionary_can_be_added_after_a_flush() {
    let [first, second, third] = [1, 2, 3].map(|seed| noise(seed, 5000));
    let mut encoder = Encoder::new(options(6).with_dictionary(&first)).unwrap();
    let mut decoder = Decoder::with_dictionary(&first);
    feed(&mut encoder, &second, Then::More);
    assert_eq!(encoder.add_dictionary(&third).unwrap_err().kind(), ErrorKind::BadOption);
    assert!(feed(&mut decoder, &feed(&mut encoder, &[], Then::Flush), Then::More) == second);
    encoder.add_dictionary(&third).and(decoder.add_dictionary(&third)).unwrap();
    let raw = [third, first, second].concat();
    let packed = feed(&mut encoder, &raw, Then::Finish);
    assert!(packed.len() < 300 && feed(&mut decoder, &packed, Then::Finish) == raw);
}

#[test]
fn a_new_stream_can_copy_from_the_last() {
    let (raw, mut encoder, mut decoder) = (noise(1, 900), Encoder::default(), Decoder::new());
    for max_bytes in [905, 20, 20] {
        let packed = feed(&mut encoder, &raw, Then::Finish);
        assert!(packed.len() <= max_bytes && feed(&mut decoder, &packed, Then::Finish) == raw);
        encoder.reset_keeping_history();
        decoder.reset_keeping_history();
    }
    // Input that was never written takes the history with it.
    feed(&mut encoder, b"dropped", Then::More);
    encoder.reset_keeping_history();
    assert!(lz77::decompress(&feed(&mut encoder, &raw, Then::Finish)).unwrap() == raw);
}

#[test]
fn pieces_that_are_written_apart_make_one_gzip_member() {
    let raw = prose(1, 200_000);
    let (mut file, mut encoder) =
        (gzip::Options::default().header_bytes().unwrap(), Encoder::default());
    for start in (0..raw.len()).step_by(50_000) {
        encoder.reset();
        encoder.add_dictionary(&raw[..start]).unwrap();
        let then = if start + 50_000 < raw.len() { Then::Flush } else { Then::Finish };
        file.extend(feed(&mut encoder, &raw[start..][..50_000], then));
    }
    file.extend([crc32fast::hash(&raw), 200_000].map(u32::to_le_bytes).concat());
    assert!(file.len() < gzip::compress(&raw).len() + 400);
    assert!(gzip::decompress(&file).unwrap() == raw);
}

#[test]
fn a_prepared_dictionary_is_shared_and_not_copied() {
    let text = prose(1, 40_300);
    let (dictionary, record) = (Dictionary::new(&text[..40_000]), &text[40_000..]);
    std::thread::scope(|scope| {
        for level in [1, 6, 9] {
            let (dictionary, text) = (&dictionary, &text);
            scope.spawn(move || {
                let (mut packed, mut raw) = (Vec::new(), [0; 300]);
                let encoding = measure(|| {
                    let options = options(level).with_prepared_dictionary(dictionary);
                    packed = Encoder::new(options).unwrap().code_to_vec(record).unwrap();
                });
                let decoding = measure(|| {
                    let mut decoder = Decoder::with_prepared_dictionary(dictionary);
                    decoder.code_to_slice(&packed, &mut raw).unwrap();
                });
                assert!(encoding.bytes_total.max(decoding.bytes_total) < 24 << 10);
                assert!(raw == record && packed.len() < lz77::compress(record).len() * 3 / 4);
                assert!(
                    outcome(Decoder::with_dictionary(&text[..40_000]), &packed).output == record
                );
            });
        }
    });
}

#[test]
fn two_bytes_take_under_32_kib_at_any_level() {
    for level in 0..=13 {
        let heap = measure(|| drop(Encoder::new(options(level)).unwrap().code_to_vec(b"hi")));
        assert!(heap.bytes_max < 32 << 10, "level {level}: {} bytes", heap.bytes_max);
    }
}

/// What an encoder and a decoder hold after a megabyte of messages, and at most.
fn connection(options: lz77::Options, message_bytes: usize) -> (u64, u64) {
    let (raw, mut packed, mut back) = (medley(1, 1 << 20), vec![0; 4096], vec![0; 1 << 20]);
    let mut coders = None;
    let heap = measure(|| {
        let (encoder, decoder) = coders.insert((Encoder::new(options).unwrap(), Decoder::new()));
        let mut back = Output::new(&mut back);
        for message in raw.chunks(message_bytes) {
            let mut input = Input::new(message);
            loop {
                let mut output = Output::new(&mut packed);
                encoder.step(&mut input, &mut output, Then::Flush).unwrap();
                decoder.step(&mut Input::new(output.written()), &mut back, Then::More).unwrap();
                if !output.is_full() {
                    break;
                }
            }
        }
    });
    assert!(back == raw);
    (heap.bytes_current as u64, heap.bytes_max)
}

#[test]
fn a_connection_holds_no_more_than_one_of_zlib_rs() {
    let theirs = measure(|| drop((Deflate::new(6, false, 15), Inflate::new(false, 15)))).bytes_max;
    assert!(connection(options(6), 200).1 <= theirs);
    assert!(connection(options(6), 4000).1 <= theirs);
    assert!(connection(options(6), 300_000).0 <= theirs);
    assert!(connection(options(6).with_max_block_bytes(4096), 300_000).1 <= theirs);
}

#[test]
fn noise_meets_the_bound_on_output_exactly() {
    let raw = noise(1, 270_000);
    for size_bytes in [1000, 65_535, 65_536, 262_144, 262_145, 270_000] {
        for options in [options(0), options(6), options(6).with_window_bits(9)] {
            let is_stored = options == self::options(0);
            let mut encoder = zlib::Encoder::new(options).unwrap();
            let packed_bytes = encoder.code_to_vec(&raw[..size_bytes]).unwrap().len() as u64;
            let bound = encoder.max_output_bytes(size_bytes as u64).unwrap();
            assert!(packed_bytes == bound || (packed_bytes < bound && !is_stored));
        }
    }
    assert_eq!(Encoder::default().max_output_bytes(u64::MAX), None);
}

#[test]
fn a_clone_goes_on_as_the_original_does() {
    let raw = medley(1, 50_000);
    let (mut encoder, mut decoder) = (gzip::Encoder::default(), gzip::Decoder::new());
    let start = feed(&mut encoder, &raw[..20_000], Then::Flush);
    feed(&mut decoder, &start, Then::More);
    let rest = feed(&mut encoder.clone(), &raw[20_000..], Then::Finish);
    assert!(rest == feed(&mut encoder, &raw[20_000..], Then::Finish));
    assert!(feed(&mut decoder.clone(), &rest, Then::Finish) == raw[20_000..]);
}
