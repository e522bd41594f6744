//! The two block formats: known bytes, plain decoders, every CPU level, and damage.

use crate::{bytes_of, fibonacci, reference};
use huffman::bitio::block::{Decode, Encode};
use huffman::bitio::{cpu, varint};
use huffman::{BlockDecoder, BlockEncoder, Coder, Error, ErrorKind, vector};
use proptest::prelude::*;
use std::fmt::Debug;

#[derive(Clone, Copy, Debug)]
enum Format {
    Streams,
    Vector,
}

const FORMATS: [Format; 2] = [Format::Streams, Format::Vector];

/// The result of `work`, which each kernel and its safe twin must agree on.
pub(crate) fn at_every_level<T: PartialEq + Debug>(work: impl Fn() -> T) -> T {
    let result = work();
    cpu::levels().for_each(|level| assert!(cpu::with_limit(level, &work) == result, "{level:?}"));
    result
}

impl Format {
    fn encode(self, raw: &[u8]) -> Vec<u8> {
        at_every_level(|| match self {
            Self::Streams => huffman::compress(raw),
            Self::Vector => vector::Encoder::new().code_to_vec(raw).unwrap(),
        })
    }

    fn decode(self, packed: &[u8]) -> Result<Vec<u8>, Error> {
        at_every_level(|| match self {
            Self::Streams => huffman::decompress(packed),
            Self::Vector => vector::Decoder::new().code_to_vec(packed),
        })
    }

    /// Checks one block's round trip, and its body against the plain decoder.
    fn check(self, raw: &[u8]) {
        let packed = self.encode(raw);
        assert!(self.decode(&packed).unwrap() == raw, "{self:?}, {} bytes", raw.len());
        let plain = [reference::streams, reference::vector][self as usize];
        if let Some(body) = body_of(&packed).filter(|body| body.len() > 1) {
            assert!(plain(body, raw.len()) == raw, "{self:?}, {} bytes", raw.len());
        }
    }
}

/// The body of a stream of one block, unless that is stored.
pub(crate) fn body_of(packed: &[u8]) -> Option<&[u8]> {
    let (tag, tag_bytes) = varint::read(packed).unwrap()?;
    let size_bytes = (tag / 2).checked_ilog2()? as usize / 8 + 1;
    (tag % 2 == 0).then(|| &packed[tag_bytes + size_bytes..packed.len() - 1])
}

/// A stream of one block.
fn framed(body: &[u8], raw_bytes: usize) -> Vec<u8> {
    let mut tag = [0; varint::MAX_BYTES];
    let tag_bytes = varint::write(2 * raw_bytes as u64, &mut tag);
    let size = &body.len().to_le_bytes()[..raw_bytes.ilog2() as usize / 8 + 1];
    [&tag[..tag_bytes], size, body, &[0]].concat()
}

/// Bytes among `symbols` values: equally likely with a `skew` of 1, and less so with more.
pub(crate) fn sample(size_bytes: usize, symbols: u32, skew: i32, mut seed: u64) -> Vec<u8> {
    let next = || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let rank = (seed as f64 / 2f64.powi(64)).powi(skew) * f64::from(symbols);
        (rank as u8).wrapping_mul(167)
    };
    std::iter::repeat_with(next).take(size_bytes).collect()
}

/// Tokens 0, 1 and 2 have the words 10, 11 and 0.
const TOKENS: &str = "010 010 001 000 000 000 000 000 000 000 000 000";
/// Skips 97 values, then gives `a` one bit, and `b` and `c` two.
const LENGTHS: &str = "10 0000001100001  11 0 0  0";

#[test]
fn the_documented_example_has_its_bytes() {
    let raw = b"abacabaa".repeat(2);
    let words = "0 10 0 11 0 10 0 0".repeat(2);
    let nodes = "00101010 00101010  00010010";
    for (format, payload) in [(Format::Streams, &words[..]), (Format::Vector, nodes)] {
        let packed = framed(&bytes_of(&format!("{TOKENS} {LENGTHS} {payload}")), raw.len());
        assert_eq!(format.encode(&raw), packed);
        assert_eq!(format.decode(&packed).unwrap(), raw);
    }
}

#[test]
fn no_bytes_and_one_distinct_byte_take_almost_nothing() {
    for format in FORMATS {
        assert_eq!(format.encode(b""), [0]);
        assert_eq!(format.encode(&[7; 65_536]), [0x80, 0x80, 8, 1, 0, 0, 7, 0]);
        [0, 1, 2, 65_536].into_iter().for_each(|size| format.check(&vec![7; size]));
    }
}

#[test]
fn sizes_around_each_change_of_layout_work() {
    for size in (2..330).chain(16_380..16_390).chain([16_560, 16_561, 65_520, 65_535, 65_536]) {
        FORMATS.iter().for_each(|format| format.check(&sample(size, 20, 3, size as u64)));
    }
}

#[test]
fn deep_trees_all_bytes_and_uneven_streams_work() {
    let deep = (0..).zip(fibonacci(22)).flat_map(|(byte, count)| vec![byte; count as usize]);
    // The longest words, back to back, fill whole streams.
    let rare = Vec::from_iter((0..=255).cycle().take(5000));
    let common = sample(60_000, 3, 2, 0);
    for raw in [deep.collect(), [&rare[..], &common].concat(), [common, rare].concat()] {
        for format in FORMATS {
            assert!(format.encode(&raw).len() < raw.len() / 2);
            format.check(&raw);
            // Some kernels have a quicker form for values below 128.
            format.check(&Vec::from_iter(raw.iter().map(|byte| byte % 128)));
        }
    }
}

#[test]
fn incompressible_input_grows_by_under_a_thousandth_and_16_bytes() {
    for size in [1, 100, 5000, 65_536, 300_000] {
        let raw = sample(size, 256, 1, 0);
        FORMATS
            .iter()
            .for_each(|format| assert!(format.encode(&raw).len() < size + size / 1000 + 16));
    }
}

#[test]
fn a_bad_table_says_what_is_wrong() {
    for (header, fault) in [
        (format!("{TOKENS} 11 0 11"), "over-subscribed"),
        (format!("{TOKENS} 11 10 000000011111110 0"), "incomplete"),
        (format!("{TOKENS} 11 10 0000000000000000"), "incomplete"),
        ("001".repeat(12), "over-subscribed"),
        ("000".repeat(14), "undefined token"),
        ("011".repeat(8), "ends inside"),
    ] {
        for format in FORMATS {
            let error = format.decode(&framed(&bytes_of(&header), 100)).unwrap_err();
            assert!(
                error.kind() == ErrorKind::Corrupt && error.reason().contains(fault),
                "{header}: {error}"
            );
        }
    }
}

#[test]
fn a_block_that_lies_about_either_size_is_corrupt() {
    for (format, size) in FORMATS.into_iter().flat_map(|f| [200, 5000, 40_000].map(|n| (f, n))) {
        let packed = format.encode(&sample(size, 20, 2, 1));
        let body = body_of(&packed).unwrap();
        let longer = [body, &[0]].concat();
        for (body, size) in
            [(body, size + 9), (body, size - 9), (&body[..body.len() - 1], size), (&longer, size)]
        {
            assert_eq!(format.decode(&framed(body, size)).unwrap_err().kind(), ErrorKind::Corrupt);
        }
    }
}

#[test]
fn damage_anywhere_has_one_result_on_every_cpu() {
    for (format, size) in FORMATS.into_iter().flat_map(|f| [700, 9000, 17_000].map(|n| (f, n))) {
        let packed = format.encode(&sample(size, 30, 4, 2));
        let mut errors = 0;
        for place in (0..100).chain((100..packed.len()).step_by(97)) {
            let mut damaged = packed.clone();
            damaged[place] ^= 1 << (place % 8);
            errors += usize::from(format.decode(&damaged).is_err());
        }
        assert!(errors > 50, "{format:?}: {errors}");
    }
}

#[test]
fn a_bare_block_needs_exactly_its_size_in_room() {
    for raw in [sample(100, 5, 2, 3), sample(20_000, 200, 2, 3), sample(32_768, 2, 1, 3)] {
        let encode = |room_bytes| {
            at_every_level(|| {
                let mut room = vec![0xff; room_bytes];
                BlockEncoder::new().encode(&raw, &mut room).map(|size| room[..size].to_vec())
            })
        };
        let body = encode(raw.len()).unwrap();
        assert_eq!(encode(body.len()).as_ref(), Some(&body));
        assert!([0, 20, body.len() / 2, body.len() - 1].into_iter().all(|n| encode(n).is_none()));
    }
}

#[test]
fn a_bare_block_past_the_limit_is_refused() {
    let mut large = vec![0; 65_537];
    assert_eq!(BlockEncoder::new().encode(&large, &mut [0; 100]), None);
    assert_eq!(BlockDecoder::new().decode(&[0], &mut large).unwrap_err().kind(), ErrorKind::Limit);
    let body = [bytes_of(&format!("{TOKENS} {LENGTHS}")), large].concat();
    assert_eq!(
        BlockDecoder::new().decode(&body, &mut [0; 9]).unwrap_err().kind(),
        ErrorKind::Corrupt
    );
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(60))]

    #[test]
    fn any_block_decodes_as_documented(
        size in 1..=65_536usize,
        symbols in 2..=256u32,
        skew in 1..40,
        seed: u64,
        mask in prop_oneof![Just(127u8), Just(255)],
    ) {
        let raw = Vec::from_iter(sample(size, symbols, skew, seed).iter().map(|byte| byte & mask));
        FORMATS.iter().for_each(|format| format.check(&raw));
    }
}
