//! Streams that we do not write, and that `bzip2` reads.

use super::{craft::Craft, encoder};
use crate::common::{cycle, prose, random};
use bwt::bitio::laws::{self, Split};
use bwt::bzip2::{Decoder, compress, decompress};
use bwt::{Coder, ErrorKind, textbook};

/// Checks the fast loops and the careful ones, and that `bzip2` agrees.
#[track_caller]
fn assert_reads(craft: &Craft, raw: &[u8]) {
    let packed = craft.bytes();
    for split in [Split::WHOLE, Split::new(&[1], &[1])] {
        let outcome = laws::run(&mut Decoder::new(), &packed, split, raw.len()).unwrap();
        assert_eq!(outcome.result, Ok(packed.len()));
        assert!(outcome.output == raw);
    }
    assert!(super::commands::run("bzip2 -d", &packed).is_none_or(|theirs| theirs == raw));
}

fn with_text(text: &[u8], raw: &[u8]) -> Craft {
    let sorted = bwt::transform(text).unwrap();
    Craft::new(b"a", raw).with_column(&sorted.last, sorted.row)
}

#[test]
fn words_may_have_20_bits_and_leave_space_unused() {
    let raw = random(2000, 200, 0);
    let mut craft = Craft::new(&raw, &raw);
    craft.tables[0].iter_mut().zip((10..=20).cycle()).for_each(|(length, bits)| *length = bits);
    assert_reads(&craft, &raw);
}

#[test]
fn a_table_may_be_over_subscribed_where_that_is_not_used() {
    let mut craft = Craft::new(b"banana", b"banana");
    craft.tables[1].fill(1);
    assert_reads(&craft, b"banana");
}

#[test]
fn selectors_may_be_far_too_many() {
    let selectors = (0..32_767).map(|index| u32::from(index > 0)).collect();
    assert_reads(&Craft { selectors, ..Craft::new(b"banana", b"banana") }, b"banana");
}

#[test]
fn a_count_may_be_255_and_be_followed_by_the_same_byte() {
    let (text, raw) =
        (b"aaaa\xffaaaa\xfcab".repeat(30), [&[b'a'; 259 + 256 + 1][..], b"b"].concat().repeat(30));
    assert_reads(&with_text(&text, &raw), &raw);
}

#[test]
fn a_randomised_block_has_bits_flipped() {
    let text = cycle(b"ace", 2000);
    let mut raw = text.clone();
    for place in [617, 1337, 1464, 1945] {
        raw[place] ^= 1;
    }
    assert_reads(&Craft { is_randomised: true, ..with_text(&text, &raw) }, &raw);
}

/// Its links have several cycles, whose sizes do not divide its own.
#[test]
fn a_column_that_is_no_transform_is_followed_from_its_origin() {
    for (seed, rows) in [(0, 300), (1, 5000), (2, 20_000)] {
        let last = random(rows, 250, seed);
        let raw = textbook::inverse(&last, 77).unwrap();
        assert_reads(&Craft::new(b"a", &raw).with_column(&last, 77), &raw);
    }
}

#[test]
fn streams_may_be_joined_and_be_of_any_level() {
    let (small, large) = (encoder(1).code_to_vec(b"one ").unwrap(), prose(150_000));
    let file = [small, compress(b"").unwrap(), vec![0; 5], compress(&large).unwrap()].concat();
    assert!(decompress(&file).unwrap() == [b"one ", &large[..]].concat());
    assert_eq!(Decoder::single_stream().code_to_vec(&file).unwrap(), b"one ");
}

#[test]
fn bytes_after_the_last_stream_are_left() {
    let stream = compress(b"data").unwrap();
    let cases = [
        (&b"\0\0\0"[..], 3, None),
        (b"text", 0, Some(0)),
        (b"\0BZip", 3, Some(1)),
        (b"BZh0", 3, Some(0)),
    ];
    for (after, taken_bytes, trailing) in cases {
        let (file, mut decoder) = ([&stream, after].concat(), Decoder::new());
        let outcome = laws::run(&mut decoder, &file, Split::new(&[1], &[1]), 4).unwrap();
        assert_eq!(
            (&outcome.output[..], outcome.result),
            (&b"data"[..], Ok(stream.len() + taken_bytes))
        );
        let offset = trailing.map(|start: u64| stream.len() as u64 + start);
        assert_eq!(decoder.trailing_offset(), offset);
        assert_eq!(
            decoder.strict().code_to_vec(&file).err().and_then(|error| error.offset()),
            offset
        );
    }
    let error = decompress(&[&stream[..], b"BZ"].concat()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Truncated);
}
