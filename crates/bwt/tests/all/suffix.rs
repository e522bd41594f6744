//! The suffix array, against sorting by comparison and against its definition.

use crate::common::{all_texts, hard_texts, prose, random};
use bwt::suffix_array;
use proptest::prelude::*;

fn by_comparison(text: &[u8]) -> Vec<u32> {
    let mut starts: Vec<u32> = (0..text.len() as u32).collect();
    starts.sort_by_key(|&start| &text[start as usize..]);
    starts
}

/// In linear time: neighbours are ordered by their first byte, and then by the row of the rest.
fn is_suffix_array(text: &[u8], order: &[u32]) -> bool {
    let mut rows = vec![None; text.len() + 1];
    for (row, &start) in order.iter().enumerate() {
        rows[start as usize] = Some(row);
    }
    let key = |&start: &u32| (text[start as usize], rows[start as usize + 1]);
    order.len() == text.len() && order.is_sorted_by(|a, b| key(a) < key(b))
}

#[test]
fn mississippi_has_its_known_order() {
    assert_eq!(suffix_array(b"mississippi").unwrap(), [10, 7, 4, 1, 0, 9, 8, 6, 3, 5, 2]);
}

#[test]
fn every_short_text_sorts_as_by_comparison() {
    for text in all_texts(2, 13).chain(all_texts(3, 8)) {
        assert_eq!(suffix_array(&text).unwrap(), by_comparison(&text), "{text:?}");
    }
}

/// A quadratic case would not end.
#[test]
fn long_repeats_are_sorted() {
    for size_bytes in [255, 256, 257, 4099, 600_000] {
        for (name, text) in hard_texts(size_bytes) {
            let mut order = suffix_array(&text).unwrap();
            assert!(is_suffix_array(&text, &order), "{name}, {size_bytes} bytes");
            order.swap(size_bytes / 2, size_bytes / 2 + 1);
            assert!(!is_suffix_array(&text, &order));
        }
    }
}

/// Its reduced texts have many names that occur once, and the larger is past the cache.
#[test]
fn prose_with_noise_is_sorted() {
    for size_bytes in [3000, 100_000, 2_000_000] {
        let text = [prose(size_bytes), random(size_bytes / 4, 256, 0), prose(500)].concat();
        assert!(is_suffix_array(&text, &suffix_array(&text).unwrap()));
    }
}

#[test]
fn sorting_takes_at_most_six_bytes_a_byte() {
    for (name, text) in hard_texts(100_000) {
        let heap = allocation_counter::measure(|| drop(suffix_array(&text)));
        assert!(heap.bytes_max <= 600_000, "{name}: {}", heap.bytes_max);
    }
}

proptest! {
    #[test]
    fn repeated_words_sort_as_by_comparison(
        words in prop::collection::vec(
            (prop::collection::vec(prop::sample::select(&[0, 1, 2, 254, 255u8]), 1..12), 1..40usize),
            0..20,
        )
    ) {
        let text: Vec<u8> = words.iter().flat_map(|(word, times)| word.repeat(*times)).collect();
        prop_assert_eq!(suffix_array(&text).unwrap(), by_comparison(&text));
    }
}
