//! What the levels and options of the encoder do.

use crate::support::{Random, STRATEGIES, at, mixed, noise, pack, prose};
use bitio::laws::{Split, run};
use bitio::{Input, Output, Status, Then};
use zstd::inspect::Blocks;
use zstd::{Coder, Decoder, Encoder, Level, Options, decompress, pieces};

#[test]
fn options_out_of_range_are_refused() {
    assert_eq!(Level::new(0), Ok(Level::DEFAULT));
    assert!(Level::new(23).is_err() && Level::new(Level::MIN.get() - 1).is_err());
    assert!([9, 31, 64].iter().all(|&bits| Encoder::new(at(1).with_window_bits(bits)).is_err()));
}

#[test]
fn higher_levels_are_smaller() {
    let raw = prose(100_000, 1);
    let sizes = [Level::MIN.get(), -5, -1, 1, 3, 9, 19].map(|level| pack(at(level), &raw).len());
    assert!(sizes.is_sorted_by(|a, b| a > b), "{sizes:?}");
}

#[test]
fn every_parser_takes_every_small_size() {
    for level in STRATEGIES {
        let mut encoder = Encoder::new(at(level)).unwrap();
        for size in (0..80).chain((80..3000).step_by(97)) {
            for raw in [mixed(size, size as u64), vec![0; size]] {
                assert_eq!(
                    decompress(&encoder.code_to_vec(&raw).unwrap()).unwrap(),
                    raw,
                    "{level}"
                );
            }
        }
    }
}

#[test]
fn sliding_changes_no_byte_and_no_match_leaves_the_window() {
    for (seed, level) in (0..).zip(STRATEGIES) {
        for (bits, is_long) in [(10, false), (13, true)] {
            let raw = mixed(70_000, seed);
            let options = at(level).with_window_bits(bits).with_long(is_long);
            let packed = pack(options.clone(), &raw);
            for split in [Split::new(&[777], &[5000]), Split::new(&[usize::MAX], &[3000])] {
                let outcome =
                    run(&mut Encoder::new(options.clone()).unwrap(), &raw, split, 1 << 20);
                assert!(outcome.unwrap().output == packed, "level {level}, {split:?}");
            }
            let parts =
                Blocks::new(&packed, None).unwrap().filter_map(|block| block.unwrap().parts);
            assert!(
                parts
                    .flat_map(|parts| parts.sequences)
                    .all(|sequence| sequence.offset <= 1 << bits)
            );
            assert!(decompress(&packed).unwrap() == raw);
        }
    }
}

#[test]
fn long_finds_what_the_level_has_forgotten() {
    let twice = noise(100_000, 1);
    let raw = [&twice[..], &prose(3 << 20, 2), &twice].concat();
    let (near, far) = (pack(at(1), &raw), pack(at(1).with_long(true), &raw));
    assert!(far.len() + 90_000 < near.len(), "{} and {}", far.len(), near.len());
    assert!(decompress(&far).unwrap() == raw);
}

#[test]
fn a_block_is_cut_where_its_statistics_shift() {
    let capitals = prose(60_000, 2).iter().map(|byte| byte ^ 0xa0).collect();
    let packed = pack(at(3), &[prose(60_000, 1), capitals].concat());
    assert!(Blocks::new(&packed, None).unwrap().count() > 1);
}

#[test]
fn the_longest_lengths_round_trip() {
    let start = noise(70_000, 1);
    let raw =
        [&start[..], &start[..61_072], &noise(131_000, 2), &start[..72], &vec![9; 131_071], &[1]]
            .concat();
    for level in STRATEGIES {
        assert!(decompress(&pack(at(level), &raw)).unwrap() == raw, "level {level}");
    }
}

#[test]
fn pieces_join_into_one_frame() {
    let raw = mixed(90_000, 3);
    for level in STRATEGIES {
        let options =
            at(level).with_window_bits(15).with_long(level == 9).with_content_bytes(90_000);
        let mut encoder = pieces::Encoder::new(options.clone()).unwrap();
        let mut framing = pieces::Framing::new(&options).unwrap();
        let mut packed = framing.header();
        encoder.encode_first(&raw[..20_000], &mut packed).unwrap();
        for (history, start, end) in
            [(0, 20_000, 50_000), (0, 50_000, 89_000), (89_000, 89_000, 90_000)]
        {
            encoder.encode_later(&raw[history..end], start - history, &mut packed).unwrap();
        }
        assert!(framing.trailer().is_err());
        framing.update(&raw);
        packed.extend(framing.trailer().unwrap());
        assert!(decompress(&packed).unwrap() == raw, "level {level}");
        assert!(packed.len() < pack(options, &raw).len() * 105 / 100 + 500, "level {level}");
    }
}

#[test]
fn small_inputs_take_little_memory() {
    let raw = prose(300, 1);
    let heap = allocation_counter::measure(|| drop(zstd::compress(&raw)));
    assert!(heap.bytes_max < 24 << 10, "{heap:?}");
}

/// Streams 4.25 GiB through an encoder and a decoder, and compares it.
fn stream_past_4_gib(options: Options) {
    let (mut encoder, mut decoder) = (Encoder::new(options).unwrap(), Decoder::new());
    let (mut piece, mut random) = (noise(50_000, 1).repeat(21), Random(1));
    let (mut packed, mut raw) = (vec![0; 2 << 20], vec![0; 2 << 20]);
    for left in (0..4350).rev() {
        (0..20).for_each(|_| piece[random.below(1_000_000)] ^= 1);
        let then = if left == 0 { Then::Finish } else { Then::Flush };
        let (mut middle, mut output) = (Output::new(&mut packed), Output::new(&mut raw));
        encoder.step(&mut Input::new(&piece), &mut middle, then).unwrap();
        assert!(middle.position() < piece.len() / 4);
        let status = decoder.step(&mut Input::new(middle.written()), &mut output, then).unwrap();
        assert!(output.written() == piece && (status == Status::Done) == (left == 0));
    }
}

#[test]
#[ignore = "takes minutes"]
fn positions_do_not_wrap() {
    for options in [at(1), at(3).with_long(true), at(5)] {
        stream_past_4_gib(options);
    }
}

#[test]
#[ignore = "takes several minutes"]
fn the_trees_positions_do_not_wrap() {
    stream_past_4_gib(at(13).with_window_bits(17));
}
