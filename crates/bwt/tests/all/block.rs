//! The block codec, over a back end that only counts runs.

use crate::common::{Runs, cycle, fibonacci, hard_texts, random};
use bwt::bitio::{Input, Output, Status, Then, block, laws::Laws};
use bwt::{Coder, Decoder, Encoder, ErrorKind, Options, mtf};

const WHOLE: Runs = Runs(usize::MAX);

fn options(block_bytes: usize) -> Options {
    Options::default().with_block_bytes(block_bytes)
}

/// Packs `raw` as one block, and checks that it comes back.
fn packed(raw: &[u8]) -> Vec<u8> {
    let packed = Encoder::new(Options::default(), WHOLE).unwrap().code_to_vec(raw).unwrap();
    assert!(unpacked(&packed).unwrap() == raw);
    packed
}

fn unpacked(packed: &[u8]) -> Result<Vec<u8>, bwt::Error> {
    Decoder::new(Options::default(), WHOLE).unwrap().code_to_vec(packed)
}

#[test]
fn keeps_the_laws() {
    let encoder = || Encoder::new(options(8192), WHOLE).unwrap();
    let decoder = || Decoder::new(options(8192), WHOLE).unwrap();
    Laws::new(encoder, decoder)
        .with_flush()
        .with_sample_bytes(40_000)
        .with_heap_bytes(8 * 8192)
        .assert();
}

#[test]
fn keeps_the_laws_over_a_back_end_with_smaller_blocks() {
    let encoder = || Encoder::new(options(3000), mtf::BlockEncoder::new(Runs(700))).unwrap();
    let decoder = || Decoder::new(options(3000), mtf::BlockDecoder::new(Runs(700))).unwrap();
    Laws::new(encoder, decoder).with_flush().with_sample_bytes(10_000).assert();
}

#[test]
fn a_block_is_laid_out_as_documented() {
    // The column is twenty `b` and twenty `a`, which are places 107 and 101 in the order for text.
    let (header, no_spans, text_order, row) = ([80, 10], [0], [1], [19]);
    let column = [80, 4, 20, 107, 20, 101, 0];
    let block = [&header[..], &no_spans, &text_order, &row, &column, &[0]].concat();
    assert_eq!(packed(&b"ab".repeat(20)), block);

    for (offset, byte) in [(2, 41), (3, 2), (4, 40)] {
        let mut damaged = block.clone();
        damaged[offset] = byte;
        let error = unpacked(&damaged).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Corrupt, Some(offset as u64)));
    }
}

#[test]
fn every_byte_comes_back_from_a_block_of_text() {
    let raw = [cycle(b"some text ", 2000), (0..=255).collect()].concat();
    assert!(packed(&raw).len() < 1000);
}

#[test]
fn long_repeats_come_back_from_any_number_of_chains() {
    for size_bytes in [32_768, 32_769, 100_001] {
        for (_, text) in hard_texts(size_bytes) {
            packed(&text);
        }
    }
    assert!(packed(&fibonacci(1_100_000)).len() < 10_000);
}

#[test]
fn noise_inside_a_block_is_stored_as_it_is() {
    let (text, noise) = (cycle(b"to be or not ", 32 << 10), random(96 << 10, 256, 0));
    let (first, second) = noise.split_at(48 << 10);
    let packed = packed(&[first, &text, second, &text].concat());
    for span in [first, second] {
        assert!(packed.windows(span.len()).any(|window| window == span));
    }
    assert!(packed.len() < noise.len() + 1000);
}

#[test]
fn noise_is_never_sorted() {
    let noise = random(1 << 20, 256, 0);
    let mut room = vec![0; 2 << 20];
    let mut encoder = Encoder::new(Options::default(), WHOLE).unwrap();
    let heap = allocation_counter::measure(|| {
        let totals = encoder.code_to_slice(&noise, &mut room).unwrap();
        assert_eq!(totals.written_bytes, (1 << 20) + 5);
    });
    assert!(heap.bytes_max < 1 << 17, "room for a suffix array: {}", heap.bytes_max);
}

#[test]
fn noise_that_repeats_is_packed() {
    let copies = random(50_000, 256, 0).repeat(8);
    assert!(packed(&copies).len() < copies.len() / 3);
}

#[test]
fn a_counter_is_not_taken_for_noise() {
    let counter: Vec<u8> = (0..=u16::MAX).flat_map(u16::to_le_bytes).collect();
    let mut encoder = Encoder::new(Options::default(), mtf::BlockEncoder::new(WHOLE)).unwrap();
    let mut room = vec![0; 2 * counter.len()];
    let heap = allocation_counter::measure(|| drop(encoder.code_to_slice(&counter, &mut room)));
    assert!(heap.bytes_max > 4 * counter.len() as u64, "it was not sorted");
}

#[test]
fn memory_is_at_most_eight_times_the_block() {
    const BLOCK_BYTES: usize = 100_000;
    for (name, text) in hard_texts(BLOCK_BYTES) {
        let raw = text.repeat(2);
        let packed = Encoder::new(options(BLOCK_BYTES), WHOLE).unwrap().code_to_vec(&raw).unwrap();
        let encoder = Encoder::new(options(BLOCK_BYTES), WHOLE).unwrap();
        let decoder = Decoder::new(options(BLOCK_BYTES), WHOLE).unwrap();
        for heap_bytes in [peak_heap_bytes(encoder, &raw), peak_heap_bytes(decoder, &packed)] {
            assert!(heap_bytes <= 8 * BLOCK_BYTES as u64, "{name}: {heap_bytes}");
        }
    }
}

/// With small pieces on both sides, so that the coder holds its input and output itself.
fn peak_heap_bytes(mut coder: impl Coder, input: &[u8]) -> u64 {
    let pieces = input.chunks(1000).map(|piece| (piece, Then::More));
    let heap = allocation_counter::measure(|| {
        for (piece, then) in pieces.chain([(&[][..], Then::Finish)]) {
            let mut input = Input::new(piece);
            let mut step = || coder.step(&mut input, &mut Output::new(&mut [0; 1000]), then);
            while step().unwrap() == Status::NeedOutput {}
        }
    });
    heap.bytes_max
}

#[test]
fn a_block_size_out_of_range_is_a_bad_option() {
    for block_bytes in [0, Options::MIN_BLOCK_BYTES - 1, Options::MAX_BLOCK_BYTES + 1] {
        let errors = [
            Encoder::new(options(block_bytes), WHOLE).unwrap_err(),
            Decoder::new(options(block_bytes), WHOLE).unwrap_err(),
        ];
        assert_eq!(errors.map(|error| error.kind()), [ErrorKind::BadOption; 2]);
    }
}

#[test]
fn a_decoder_refuses_blocks_larger_than_its_own() {
    let packed = packed(&[0; 2000]);
    let error = Decoder::new(options(1999), WHOLE).unwrap().code_to_vec(&packed).unwrap_err();
    assert!(error.reason().contains("claims 2000 bytes"), "{error}");
}

#[test]
fn a_block_over_the_memory_limit_is_refused() {
    let packed = packed(&[0; 2000]);
    let decode = |max_bytes| {
        Decoder::with_max_memory_bytes(Options::default(), WHOLE, max_bytes)?.code_to_vec(&packed)
    };
    assert_eq!(decode(14_000).unwrap(), [0; 2000]);
    let error = decode(13_999).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.reason().contains("14000"), "{error}");
}

/// A back end that never has memory.
struct Starved;

impl block::Encode for Starved {
    fn block_bytes(&self) -> usize {
        usize::MAX
    }

    fn encode(&mut self, _: &[u8], _: &mut [u8]) -> Option<usize> {
        panic!("only `try_encode` can report the error")
    }

    fn try_encode(&mut self, _: &[u8], _: &mut [u8]) -> Result<Option<usize>, bwt::Error> {
        Err(bwt::Error::limit("no memory"))
    }
}

impl block::Decode for Starved {
    fn max_block_bytes(&self) -> usize {
        usize::MAX
    }

    fn decode(&mut self, _: &[u8], _: &mut [u8]) -> Result<(), bwt::Error> {
        Err(bwt::Error::limit("no memory"))
    }
}

#[test]
fn a_back_ends_lack_of_memory_is_neither_stored_nor_called_damage() {
    let raw = [7; 2000];
    let results = [
        Encoder::new(Options::default(), Starved).unwrap().code_to_vec(&raw),
        mtf::Encoder::new(Starved).code_to_vec(&raw),
        Decoder::new(Options::default(), Starved).unwrap().code_to_vec(&packed(&raw)),
    ];
    assert!(results.iter().all(|result| result.as_ref().is_err_and(|e| e.reason() == "no memory")));
}

#[test]
fn a_clone_writes_the_same_and_noise_stays_within_the_bound() {
    let (mut encoder, noise) = (Encoder::new(options(1024), WHOLE).unwrap(), random(5000, 256, 0));
    let packed = encoder.code_to_vec(&noise).unwrap();
    assert_eq!(encoder.clone().code_to_vec(&noise).unwrap(), packed);
    assert!(packed.len() as u64 <= encoder.max_output_bytes(5000).unwrap());
}
