//! What `ppm` and `cm` have in common: learning across blocks, and a bound on memory.

use crate::codecs::{ALL, Codec, skewed};
use arith::bitio::laws::{Split, run};
use arith::{Coder, ErrorKind, bitio, cm, ppm, range, rans, two_pass};
use bitio::{Input, Output, Status, Then};

pub(crate) const MIB: usize = 1 << 20;

pub(crate) const PPM: Codec = Codec {
    name: "ppm",
    encoder: || Box::new(ppm::Encoder::default()),
    decoder: || Box::new(ppm::Decoder::new()),
};
pub(crate) const CM: Codec = Codec {
    name: "cm",
    encoder: || Box::new(cm::Encoder::default()),
    decoder: || Box::new(cm::Decoder::new()),
};

pub(crate) fn noise(length: usize) -> Vec<u8> {
    skewed(length, 256, 0)
}

/// Words from a small vocabulary, in lines.
pub(crate) fn prose(length: usize) -> Vec<u8> {
    let words: Vec<_> = "the of a code, (bit) Stream. table is 42 and\n".split(' ').collect();
    let chosen = skewed(length, 10, 1).into_iter().map(|word| words[usize::from(word)]);
    chosen.flat_map(|word| word.bytes().chain(*b" ")).take(length).collect()
}

/// A stream of one block that claims `raw_bytes`, from 256 to 65,535, around `body`.
pub(crate) fn framed(raw_bytes: usize, body: &[u8]) -> Vec<u8> {
    let mut size = [0; bitio::varint::MAX_BYTES];
    let width = bitio::varint::write(raw_bytes as u64 * 2, &mut size);
    [&size[..width], &(body.len() as u16).to_le_bytes(), body, &[0]].concat()
}

/// The most heap that a new coder holds while `input` streams through it, and its output.
pub(crate) fn peak_bytes<C: Coder>(coder: impl Fn() -> C, input: &[u8]) -> (usize, Vec<u8>) {
    let mut output = Vec::with_capacity(4 * MIB);
    let heap = allocation_counter::measure(|| {
        let (mut coder, mut room) = (coder(), [0; 4096]);
        let pieces = input.chunks(3000).map(|piece| (piece, Then::More));
        for (piece, then) in pieces.chain([(&[][..], Then::Finish)]) {
            let (mut input, mut status) = (Input::new(piece), Status::NeedOutput);
            while status == Status::NeedOutput {
                let mut sink = Output::new(&mut room);
                status = coder.step(&mut input, &mut sink, then).unwrap();
                let written_bytes = sink.position();
                output.extend_from_slice(&room[..written_bytes]);
            }
        }
    });
    (heap.bytes_max as usize, output)
}

/// What `encoder` writes for each piece when a flush follows it, and then for the end.
pub(crate) fn flushed(mut encoder: impl Coder, pieces: &[&[u8]]) -> Vec<Vec<u8>> {
    let mut room = vec![0; MIB];
    let steps = pieces.iter().map(|&piece| (piece, Then::Flush)).chain([(&[][..], Then::Finish)]);
    let code = |(piece, then)| {
        let mut output = Output::new(&mut room);
        encoder.step(&mut Input::new(piece), &mut output, then).unwrap();
        let size = output.position();
        room[..size].to_vec()
    };
    steps.map(code).collect()
}

/// The sizes of those blocks. The whole stream must decode.
fn flushed_sizes(codec: &Codec, pieces: &[&[u8]]) -> Vec<usize> {
    let blocks = flushed((codec.encoder)(), pieces);
    let raw = (codec.decoder)().code_to_vec(&blocks.concat()).unwrap();
    assert!(raw == pieces.concat(), "{}", codec.name);
    blocks[..pieces.len()].iter().map(Vec::len).collect()
}

#[test]
fn a_source_of_known_entropy_is_coded_close_to_it() {
    // Each letter is one of two that the two before it allow: exactly one bit a byte.
    let mut raw = b"ab".to_vec();
    for coin in skewed(40_000, 2, 0) {
        let [older, newer] = *raw.last_chunk().unwrap();
        raw.push(b'a' + (older % 8 * 3 + newer % 8 + coin * 5) % 8);
    }
    for (codec, margin) in [(PPM, 1.25), (CM, 1.06)] {
        let bits_per_byte = codec.pack(&raw).len() as f64 * 8.0 / raw.len() as f64;
        assert!((1.0..margin).contains(&bits_per_byte), "{}: {bits_per_byte}", codec.name);
    }
}

#[test]
fn noise_is_stored() {
    let raw = noise(3000);
    for codec in [PPM, CM] {
        assert_eq!(codec.pack(&raw), [&[0xf1, 0x2e], &raw[..], &[0]].concat());
    }
}

#[test]
fn a_second_copy_costs_little() {
    let half = skewed(5000, 64, 0);
    for codec in [PPM, CM] {
        let (once, twice) = (codec.pack(&half).len(), codec.pack(&half.repeat(2)).len());
        assert!(twice < once + once / 20, "{}: {once} and {twice}", codec.name);
    }
}

#[test]
fn the_model_outlives_a_flush_but_not_a_stored_block() {
    let text = skewed(500, 16, 0);
    for codec in [PPM, CM] {
        let sizes = flushed_sizes(&codec, &[&text, &text, &noise(200), &text]);
        assert!(sizes[1] < sizes[0] / 4, "{}: {sizes:?}", codec.name);
        assert_eq!(sizes[2..], [202, sizes[0]], "{}", codec.name);
    }
}

#[test]
fn flushed_blocks_may_outgrow_the_first_tables() {
    let text = prose(60_000);
    let pieces: Vec<_> = text.chunks(1000).collect();
    for codec in [PPM, CM] {
        let sizes = flushed_sizes(&codec, &pieces);
        assert!(sizes[59] < sizes[0], "{}: {sizes:?}", codec.name);
    }
}

#[test]
fn small_input_takes_little_memory() {
    let raw = prose(4000);
    for codec in [PPM, CM] {
        let (encoder_bytes, packed) = peak_bytes(codec.encoder, &raw);
        let decoder_bytes = peak_bytes(codec.decoder, &packed).0;
        assert!(encoder_bytes.max(decoder_bytes) < 3 * MIB, "{}: {encoder_bytes}", codec.name);
    }
}

#[test]
fn a_decoder_refuses_more_memory_than_it_was_allowed() {
    let raw = prose(1000);
    let limited = |bytes| -> [(Codec, Box<dyn Coder>); 2] {
        [
            (PPM, Box::new(ppm::Decoder::with_max_memory_bytes(bytes))),
            (CM, Box::new(cm::Decoder::with_max_memory_bytes(bytes))),
        ]
    };
    for (codec, mut decoder) in limited(256 * MIB - 1) {
        assert_eq!(decoder.code_to_vec(&codec.pack(&raw)).unwrap_err().kind(), ErrorKind::Limit);
    }
    for (codec, mut decoder) in limited(256 * MIB) {
        assert_eq!(decoder.code_to_vec(&codec.pack(&raw)).unwrap(), raw);
    }
}

#[test]
fn a_body_that_runs_out_delivers_nothing() {
    let mut body = range::Encoder::to_vec(Vec::new());
    body.encode_uniform(1023, 10);
    body.encode_uniform(0x1234_5678, 32);
    let stream = framed(60_000, &body.finish().unwrap());
    for codec in [PPM, CM] {
        let outcome = run(&mut (codec.decoder)(), &stream, Split::WHOLE, MIB).unwrap();
        assert!(outcome.result.is_err() && outcome.output.is_empty(), "{}", codec.name);
    }
}

#[test]
fn a_clone_in_mid_stream_goes_on_as_its_original_does() {
    fn check<C: Coder + Clone + Send>(mut coder: C, input: &[u8]) -> Vec<u8> {
        let (head, tail) = input.split_at(input.len() * 2 / 3);
        let (mut room, mut copy) = (vec![0; MIB], vec![0; MIB]);
        let mut output = Output::new(&mut room);
        coder.step(&mut Input::new(head), &mut output, Then::Flush).unwrap();
        let (start, mut other) = (output.position(), Output::new(&mut copy));
        coder.clone().step(&mut Input::new(tail), &mut other, Then::Finish).unwrap();
        coder.step(&mut Input::new(tail), &mut output, Then::Finish).unwrap();
        assert!(output.written()[start..] == *other.written());
        output.written().to_vec()
    }
    let raw = prose(9000);
    let order_1 = arith::Encoder::new(arith::Options::default().with_order(arith::Order::One));
    assert!(check(arith::Decoder::new(), &check(order_1.unwrap(), &raw)) == raw);
    assert!(check(two_pass::Decoder::new(), &check(two_pass::Encoder::new(), &raw)) == raw);
    assert!(check(rans::Decoder::new(), &check(rans::Encoder::new(), &raw)) == raw);
    assert!(check(ppm::Decoder::new(), &check(ppm::Encoder::default(), &raw)) == raw);
    assert!(check(cm::Decoder::new(), &check(cm::Encoder::default(), &raw)) == raw);
}

#[test]
fn noise_comes_close_to_the_bound_on_output() {
    for (codec, length) in ALL.into_iter().zip([300_000; 4]).chain([(PPM, 3000), (CM, 3000)]) {
        for length in [0, 1, 200, length] {
            let mut encoder = (codec.encoder)();
            let bound = encoder.max_output_bytes(length as u64).unwrap() as usize;
            let size = encoder.code_to_vec(&noise(length)).unwrap().len();
            assert!((size..size + 30).contains(&bound), "{}: {size}, {bound}", codec.name);
        }
    }
}
