//! What the encoders do at each level, and at the edges of their buffers and chunks.

use crate::support::{level, noise, sample, step, xz_file, xz_level};
use lzma::bitio::laws::{self, Split};
use lzma::bitio::{Input, Output, Status, Then};
use lzma::{Coder, Level, lzip, lzma2, xz};
use proptest::{collection::vec, prelude::*};

#[test]
fn higher_levels_are_smaller() {
    let raw = sample(60_000);
    let sizes: Vec<usize> = (0..=9)
        .map(|number| {
            let options = lzip::Options::default().with_level(Level::new(number).unwrap());
            let member = lzip::Encoder::new(options).unwrap().code_to_vec(&raw).unwrap();
            assert_eq!(lzip::decompress(&member).unwrap(), raw);
            let file = xz_file(xz_level(number), &raw);
            assert_eq!(xz::decompress(&file).unwrap(), raw);
            file.len()
        })
        .collect();
    assert!([0, 1, 3, 6].map(|number| sizes[number]).is_sorted_by(|a, b| a > b), "{sizes:?}");
}

#[test]
fn the_split_of_input_does_not_show_as_the_buffer_slides() {
    // Noise that is stored, a run that fills a chunk's raw size, and matches across each.
    let raw = [sample(300_000), noise(140_000), vec![7; 2_200_000], sample(100_000)].concat();
    for number in [1, 5] {
        let mut encoder = lzma2::Encoder::new(level(number).with_window_bits(15)).unwrap();
        let packed = encoder.code_to_vec(&raw).unwrap();
        assert!(lzma2::Decoder::new(1 << 15).code_to_vec(&packed).unwrap() == raw);
        encoder.reset();
        let split = Split::new(&[65_536, 1, 99_999], &[5000]);
        assert!(laws::run(&mut encoder, &raw, split, raw.len()).unwrap().output == packed);
    }
}

#[test]
fn noise_is_stored_within_the_bound_and_can_be_matched_later() {
    let noise = noise(150_000);
    let mut encoder = lzma2::Encoder::new(level(1)).unwrap();
    assert_eq!(encoder.code_to_vec(&noise).unwrap().len(), noise.len() + 3 * 3 + 1);
    assert!(encoder.code_to_vec(&noise.repeat(2)).unwrap().len() < noise.len() + 1000);
    let options = xz_level(0).with_check(xz::Check::Sha256).with_block_bytes(1);
    let bound = xz::Encoder::new(options.clone()).unwrap().max_output_bytes(200).unwrap();
    assert!(xz_file(options, &noise[..200]).len() as u64 <= bound);
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(100))]

    #[test]
    fn each_flush_makes_all_so_far_decodable(
        pieces in vec(vec(0..3u8, 0..400), 0..8), number in prop::sample::select(&[0u8, 4, 9][..]),
    ) {
        let mut encoder = lzma2::Encoder::new(level(number).with_window_bits(12)).unwrap();
        let mut decoder = lzma2::Decoder::new(4096);
        for piece in pieces {
            let packed = step(&mut encoder, &piece, Then::Flush);
            prop_assert_eq!(step(&mut decoder, &packed, Then::More), piece);
        }
    }
}

#[test]
#[ignore = "codes 4 GiB twice"]
fn a_stream_over_4_gib_round_trips() {
    const TURNS: u64 = (4 << 30) / 700_001 + 100;
    let mut piece = [sample(10_001), vec![0; 690_000]].concat();
    for number in [1, 4] {
        let mut encoder = xz::Encoder::new(xz_level(number)).unwrap();
        let (mut file, mut room, mut crc) =
            (Vec::new(), vec![0; 1 << 20], crc32fast::Hasher::new());
        for turn in 0..=TURNS {
            piece[5000..5008].copy_from_slice(&turn.to_le_bytes());
            crc.update(&piece);
            let then = if turn == TURNS { Then::Finish } else { Then::More };
            let mut output = Output::new(&mut room);
            assert_ne!(
                encoder.step(&mut Input::new(&piece), &mut output, then),
                Ok(Status::NeedOutput)
            );
            file.extend(output.written());
        }
        let (mut decoder, mut input) = (xz::Decoder::new().counted(), Input::new(&file));
        let (mut status, mut read_crc) = (Status::NeedOutput, crc32fast::Hasher::new());
        while status != Status::Done {
            let mut output = Output::new(&mut room);
            status = decoder.step(&mut input, &mut output, Then::Finish).unwrap();
            read_crc.update(output.written());
        }
        assert_eq!(decoder.totals().written_bytes, (TURNS + 1) * piece.len() as u64);
        assert_eq!(read_crc.finalize(), crc.finalize());
        assert!(file.len() < 4 << 20, "matches were lost: {} bytes", file.len());
    }
}

#[test]
fn bytes_of_a_run_that_was_passed_over_are_still_found_after_it() {
    let period = noise(700);
    let raw = [period.repeat(40), sample(1000), period[300..].to_vec()].concat();
    let size = |raw: &[u8]| xz_file(xz_level(6).with_window_bits(13), raw).len();
    assert!(size(&raw) <= size(&raw[..raw.len() - 400]) + 16);
    assert_eq!(xz::decompress(&xz_file(xz_level(6), &raw)).unwrap(), raw);
}
