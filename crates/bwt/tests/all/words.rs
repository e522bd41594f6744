//! Move-to-front over words, over a back end that only counts runs.

use crate::common::{Runs, prose, random};
use bwt::bitio::{BitWrite, BitWriter, Msb, block, laws::Laws, varint};
use bwt::mtf::words::{Decoder, Encoder};
use bwt::{Coder, ErrorKind, textbook};

const WHOLE: Runs = Runs(usize::MAX);

/// The body of `raw`'s block as the docs give it, from the textbook's steps.
fn plain_body(raw: &[u8]) -> Vec<u8> {
    let (mut parts, mut low_bits) = ([const { Vec::new() }; 4], BitWriter::to_vec(Vec::new(), Msb));
    for (turn, step) in textbook::move_words_to_front(raw).unwrap().iter().enumerate() {
        let [classes, spelled] = &mut parts.as_chunks_mut().0[turn % 2];
        let number = step.rank.map_or(0, |rank| rank as u64 + 1);
        let bits = (0..).find(|bits| number >> bits < 8).unwrap();
        classes.push((4 * bits + (number >> bits)) as u8);
        low_bits.write_bits(number % (1 << bits), bits as u32).unwrap();
        if number == 0 {
            spelled.extend(step.token.iter().chain([&b" a"[turn % 2]]));
        }
    }
    let mut body = Vec::new();
    for part in parts {
        let mut size = [0; varint::MAX_BYTES];
        let size_bytes = varint::write(part.len() as u64, &mut size);
        body.extend(&size[..size_bytes]);
        body.extend(block::Encoder::new(WHOLE).code_to_vec(&part).unwrap());
    }
    [body, low_bits.finish()].concat()
}

#[test]
fn keeps_the_laws() {
    Laws::new(|| Encoder::new(WHOLE), || Decoder::new(WHOLE))
        .with_flush()
        .with_sample_bytes(70_000)
        .with_heap_bytes(16 << 20)
        .assert();
}

#[test]
fn a_block_is_laid_out_as_documented() {
    let raw = b"to be ".repeat(10);
    let words: &[u8] = &[20, 40, 4, 2, 0, 18, 2, 0];
    let separators: &[u8] = &[20, 40, 4, 1, 0, 19, 1, 0];
    let block =
        [&[120, 30], words, b"\x06\x0dto be \0", separators, b"\x02\x05 a\0", &[0]].concat();
    assert_eq!(Encoder::new(WHOLE).code_to_vec(&raw).unwrap(), block);

    for (place, byte, reason) in [
        (8, 3, "past the end of its list"),
        (8, 255, "past the end of its list"),
        (17, b'x', "a new token has no end"),
        (2, 21, "the wrong size"),
        (0, 114, "more than its text needs"),
        (0, 116, "past the end of its block"),
        (0, 122, "end before its text"),
    ] {
        let mut damaged = block.clone();
        damaged[place] = byte;
        let error = Decoder::new(WHOLE).code_to_vec(&damaged).unwrap_err();
        assert!(error.kind() == ErrorKind::Corrupt && error.reason().contains(reason), "{error}");
    }
}

#[test]
fn ranks_are_the_textbooks() {
    let letters: Vec<u8> = random(4000, 26, 0).iter().map(|letter| b'a' + letter).collect();
    for raw in [prose(60_000), random(3000, 256, 0).repeat(9), letters.repeat(3), vec![0; 5000]] {
        let packed = Encoder::new(WHOLE).code_to_vec(&raw).unwrap();
        assert!(packed.ends_with(&[plain_body(&raw), vec![0]].concat()));
        assert!(Decoder::new(WHOLE).code_to_vec(&packed).unwrap() == raw);
    }
}

/// Each new word is cut, so its spelling is longer than the text.
#[test]
fn a_text_of_one_endless_word_comes_back() {
    let word = |number: u32| format!("{number:032}").into_bytes();
    let raw: Vec<u8> = (0..40_000).flat_map(word).collect();
    let packed = Encoder::new(WHOLE).code_to_vec(&raw).unwrap();
    assert!(packed.len() < raw.len() && Decoder::new(WHOLE).code_to_vec(&packed).unwrap() == raw);
}
