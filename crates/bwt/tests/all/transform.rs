//! The transform and its inverse, against the textbook's.

use crate::common::{all_texts, cycle, hard_texts, prose, random};
use bwt::{ErrorKind, inverse, textbook, transform};

#[test]
fn every_short_text_transforms_as_in_the_textbook() {
    let longer = hard_texts(300).into_iter().map(|(_, text)| text);
    for text in all_texts(2, 12).chain(all_texts(3, 7)).chain(longer) {
        let sorted = transform(&text).unwrap();
        assert_eq!(sorted, textbook::transform(&text), "{text:?}");
        assert_eq!(inverse(&sorted.last, sorted.row).unwrap(), text);
    }
}

/// Up to 1 KiB the sort is by comparison, and from there it is induced.
#[test]
fn texts_of_about_1_kib_transform_as_in_the_textbook() {
    let noise = (0..200).map(|seed| random(1020 + seed % 20, 2 + seed as u32 % 5, seed as u64));
    for text in hard_texts(1025).into_iter().map(|(_, text)| text).chain(noise) {
        assert_eq!(transform(&text).unwrap(), textbook::transform(&text));
    }
}

#[test]
fn long_repeats_come_back() {
    for (name, text) in hard_texts(240_000) {
        let sorted = transform(&text).unwrap();
        assert!(inverse(&sorted.last, sorted.row).unwrap() == text, "{name}");
    }
}

/// Past 2 MiB the passes look ahead.
#[test]
fn a_large_text_comes_back() {
    let text = [prose(2_000_000), random(300_000, 256, 0)].concat();
    let sorted = transform(&text).unwrap();
    assert!(inverse(&sorted.last, sorted.row).unwrap() == text);
}

#[test]
fn any_column_inverts_as_in_the_textbook() {
    for seed in 0..50 {
        let (last, row) = (random(200, 5, seed), seed as usize * 4);
        assert_eq!(inverse(&last, row), textbook::inverse(&last, row));
    }
}

/// Past this size a link has no room for its byte.
#[test]
fn a_column_of_over_16_mib_inverts() {
    let times = (1 << 24) / 6 + 1;
    let last = b"nnbaaa".map(|byte| vec![byte; times]).concat();
    assert!(inverse(&last, 3 * times).unwrap() == cycle(b"banana", 6 * times));
}

#[test]
fn a_row_past_the_last_is_corrupt() {
    assert_eq!(inverse(b"nnbaaa", 6).unwrap_err().kind(), ErrorKind::Corrupt);
    assert_eq!(inverse(b"", 1).unwrap_err().kind(), ErrorKind::Corrupt);
}
