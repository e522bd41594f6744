//! What the encoders write.

use crate::support::{LEVELS, block_options, encode, encode_block, options, random, repetitive};
use lz4::bitio::cpu;
use lz4::{BlockSize, Checksums, Coder, ErrorKind, Level, Linking, block, textbook};
use proptest::prelude::*;

/// Reads `packed` as the textbook does, and holds it to the rules for a block's last bytes.
fn check(packed: &[u8], raw: &[u8]) {
    let sequences = textbook::read(packed).unwrap();
    assert!(textbook::decode(&sequences).unwrap() == raw);
    if let [.., before, last] = sequences[..] {
        assert!(
            last.literals.len() >= 5 && last.literals.len() + before.repeat.unwrap().length >= 12
        );
    }
}

/// The size of the smallest block, by trying every match at every position, literals' runs included.
fn smallest_bytes(raw: &[u8]) -> usize {
    let extension = |count: usize| (count + 240) / 255;
    let literals = |from: usize, to: usize| 1 + to - from + extension(to - from);
    let mut after_match = vec![usize::MAX / 2; raw.len() + 1];
    after_match[0] = 0;
    let reach = |costs: &[usize], to| (0..=to).map(|from| costs[from] + literals(from, to)).min();
    for position in 0..raw.len().saturating_sub(11) {
        let (cost, ahead) = (reach(&after_match, position).unwrap(), &raw[position..raw.len() - 5]);
        let lengths =
            (0..position).map(|source| lz4::bitio::lz::common_prefix(&raw[source..], ahead));
        for length in 4..=lengths.max().unwrap_or(0) {
            let best = &mut after_match[position + length];
            *best = (*best).min(cost + 2 + extension(length - 4));
        }
    }
    reach(&after_match, raw.len()).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(40))]

    #[test]
    fn every_level_writes_the_same_lawful_block_on_every_cpu(
        seed: u64, size_bytes in prop_oneof![3 => 0..100usize, 3 => 0..3000usize, 1 => 60_000..150_000usize],
    ) {
        let raw = repetitive(seed, size_bytes);
        check(&textbook::write(&textbook::parse(&raw)), &raw);
        for level in LEVELS {
            let packed = encode_block(block_options(level), &raw);
            check(&packed, &raw);
            if level <= 2 {
                let portable = cpu::with_limit(cpu::Level::Portable, || encode_block(block_options(level), &raw));
                prop_assert!(portable == packed);
            }
        }
    }
}

#[test]
fn the_best_level_is_within_half_a_percent_of_the_smallest_parse() {
    let samples = (0..12)
        .map(|seed| random(seed, 1200).iter().map(|byte| byte % (2 + seed as u8 % 4)).collect());
    let samples: Vec<Vec<u8>> = samples.chain((0..12).map(|seed| repetitive(seed, 1200))).collect();
    let ours: usize = samples.iter().map(|raw| encode_block(block_options(12), raw).len()).sum();
    let smallest: usize = samples.iter().map(|raw| smallest_bytes(raw)).sum();
    assert!(smallest <= ours && ours * 1000 <= smallest * 1005, "{ours} against {smallest}");
}

#[test]
fn higher_levels_are_smaller() {
    let raw = repetitive(5, 300_000);
    let sizes =
        [-65536, -9, -1, 1, 2, 4, 12].map(|level| encode_block(block_options(level), &raw).len());
    assert!(sizes.is_sorted_by(|a, b| a > b), "{sizes:?}");
}

#[test]
fn a_level_out_of_range_is_refused() {
    for number in [i32::MIN, -65537, 13] {
        assert_eq!(Level::new(number).unwrap_err().kind(), ErrorKind::BadOption);
    }
}

#[test]
fn the_worst_input_stays_within_the_bound() {
    // Runs of literals that just need an extension byte, between the shortest matches.
    let mut barely = random(6, 70_000);
    barely.chunks_exact_mut(19).for_each(|chunk| chunk[15..].copy_from_slice(b"same"));
    for (raw, level) in [random(6, 140_000), barely].iter().flat_map(|raw| [(raw, 1), (raw, 9)]) {
        let bound = block::Encoder::default().max_output_bytes(raw.len() as u64).unwrap();
        assert!(encode_block(block_options(level), raw).len() as u64 <= bound);
    }
    let options = options(1).with_block_size(BlockSize::Kib64).with_checksums(Checksums::Both);
    let bound = lz4::Encoder::new(options.clone()).unwrap().max_output_bytes(140_000);
    assert_eq!(bound, Some(encode(options, &random(6, 140_000)).len() as u64));
}

#[test]
fn linked_blocks_refer_to_those_before() {
    let raw = random(7, 30_000).repeat(4);
    for level in [1, 2, 9] {
        let options =
            options(level).with_block_size(BlockSize::Kib64).with_linking(Linking::Linked);
        let packed = encode(options, &raw);
        assert!(packed.len() < 36_000, "{} at level {level}", packed.len());
        assert!(lz4::decompress(&packed).unwrap() == raw);
    }
}

#[test]
#[ignore = "takes a minute"]
fn positions_do_not_wrap_past_4_gib() {
    use lz4::bitio::{Input, Output, Status, Then};
    let piece = [repetitive(8, 100_000), vec![0; 900_001]].concat();
    for (level, linking) in [(1, Linking::Linked), (3, Linking::Linked), (3, Linking::Independent)]
    {
        let options =
            options(level).with_linking(linking).with_content_bytes(4400 * piece.len() as u64);
        let (mut encoder, mut decoder) = (lz4::Encoder::new(options).unwrap(), lz4::Decoder::new());
        let (mut packed, mut raw, mut sizes) = (vec![0; 2 << 20], vec![0; piece.len()], Vec::new());
        for then in [Then::Flush; 4399].into_iter().chain([Then::Finish]) {
            let (mut sent, mut received) = (Output::new(&mut packed), Output::new(&mut raw));
            encoder.step(&mut Input::new(&piece), &mut sent, then).unwrap();
            let status =
                decoder.step(&mut Input::new(sent.written()), &mut received, then).unwrap();
            assert!(
                received.written() == piece && (status == Status::Done) == (then == Then::Finish)
            );
            sizes.push(sent.position());
        }
        assert!(sizes.iter().all(|&size| size < sizes[0] * 11 / 10), "the matches were lost");
    }
}
