//! Reading blocks: known answers, damage, and the textbook's decoder as the oracle.

use crate::support::{outcome, random};
use lz4::textbook::{self, Match, Sequence};
use lz4::{Coder, ErrorKind, bitio::cpu, block, heapless};
use proptest::{collection::vec, prelude::*};

#[test]
fn lengths_are_written_as_the_format_describes() {
    // Its examples: 48 literals are 15 and 33, 280 are 15, 255 and 10, and 15 are 15 and 0.
    for (count, start) in
        [(0, &b"\0"[..]), (48, b"\xf0\x21"), (280, b"\xf0\xff\x0a"), (15, b"\xf0\0")]
    {
        let raw = random(1, count);
        assert_eq!(block::compress(&raw), [start, &raw].concat());
    }
    assert_eq!(block::compress(&[0; 12]), b"\xc0\0\0\0\0\0\0\0\0\0\0\0\0");
    assert_eq!(block::compress(&[0; 13]), b"\x13\0\x01\0\x50\0\0\0\0\0");
    assert_eq!(block::compress(&[0; 280]), b"\x1f\0\x01\0\xff\0\x50\0\0\0\0\0");
}

#[test]
fn a_fault_says_what_and_where_after_the_good_bytes() {
    for (packed, good, message) in [
        (&b""[..], &b""[..], "truncated input at byte 0"),
        (b"\x30ab", b"ab", "truncated input at byte 3"),
        (b"\x10a\x01\0", b"aaaaa", "truncated input at byte 4"),
        (b"\x10a\0\0\0", b"a", "corrupt input at byte 4: a match has a distance of 0"),
        (b"\x10a\x02\0\0", b"a", "corrupt input at byte 4: a match starts 2 bytes back"),
    ] {
        let outcome = outcome(block::Decoder::new(), packed);
        assert_eq!(outcome.output, good);
        let error = outcome.result.unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn a_known_size_passes_over_padding_and_notices_a_cut() {
    let sized = |packed: &[u8]| block::Decoder::new().with_size(3).code_to_vec(packed);
    assert_eq!(sized(b"\x30abc\0\0\0\0").unwrap(), b"abc");
    assert_eq!(sized(b"\x20ab").unwrap_err().kind(), ErrorKind::Truncated);
}

/// Counts on both sides of every limit in the decoder.
fn counts() -> impl Strategy<Value = usize> {
    prop_oneof![20 => 0..17usize, 5 => 0..80usize, 1 => 260..280usize, 1 => 0..1500usize]
}

proptest! {
    #[test]
    fn every_kernel_agrees_with_the_textbook(
        parts in vec((counts(), prop_oneof![counts(), 0..70_000usize], counts()), 0..400),
        dictionary_bytes in prop_oneof![Just(0), 0..3000usize],
        damage in proptest::option::of(any::<(prop::sample::Index, u8)>()),
        spare_bytes in prop_oneof![Just(0), 0..700usize],
    ) {
        let (pool, dictionary) = (random(2, 2000), random(3, dictionary_bytes));
        let (mut sequences, mut position) = (Vec::new(), dictionary_bytes);
        for (index, (literals, distance, length)) in parts.into_iter().enumerate() {
            let literals = &pool[index..][..literals.max(usize::from(position == 0))];
            position += literals.len();
            let distance = 1 + (distance % position.min(65_535)) as u16;
            sequences.push(Sequence { literals, repeat: Some(Match { distance, length: length + 4 }) });
            position += length + 4;
        }
        sequences.push(Sequence { literals: &pool[..position % 20], repeat: None });
        let mut packed = textbook::write(&sequences);
        if let Some((index, byte)) = damage {
            *index.get_mut(&mut packed) = byte;
        }

        let right = textbook::read(&packed).and_then(|read| {
            let preset = Sequence { literals: &dictionary, repeat: None };
            Ok(textbook::decode(&[&[preset], &read[..]].concat())?.split_off(dictionary_bytes))
        });
        let room_bytes = right.as_ref().map_or(position, Vec::len) + spare_bytes;
        for level in cpu::levels() {
            let mut guarded = vec![0xa5; room_bytes + 100];
            let (room, guard) = guarded.split_at_mut(room_bytes);
            let size = cpu::with_limit(level, || heapless::decompress_block(&packed, &dictionary, room));
            prop_assert_eq!(size.ok().map(|size| &room[..size]), right.as_deref().ok());
            prop_assert_eq!(guard, [0xa5; 100]);
        }
        let decoder = block::Decoder::with_dictionary(&lz4::Dictionary::new(&dictionary).unwrap());
        let streamed = outcome(decoder, &packed);
        prop_assert_eq!(streamed.result.ok().map(|_| streamed.output), right.ok());
    }
}
