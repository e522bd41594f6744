//! The shared LZ parts, against the plainest code that does their job.

use bitio::ErrorKind;
use bitio::lz::{self, Chains, History, Match, Search, Tree};
use proptest::{collection::vec, prelude::*};

const SEARCH: Search =
    Search { window_bytes: 100, hash_bits: 6, key_bytes: 3, depth: 1000, nice_bytes: 1000 };

/// The nearest of the longest matches, by trying every distance.
fn best(bytes: &[u8], position: usize) -> Option<Match> {
    let at = |distance: usize| {
        let pairs = bytes[position - distance..].iter().zip(&bytes[position..]);
        Match {
            length: pairs.take_while(|(a, b)| a == b).count() as u32,
            distance: distance as u32,
        }
    };
    let all = (1..=position.min(SEARCH.window_bytes)).rev().map(at);
    all.filter(|found| found.length >= 3).max_by_key(|found| found.length)
}

proptest! {
    #[test]
    fn both_prefixes_end_at_the_first_difference(
        a in vec(any::<u8>(), 0..50), b_bytes in 0..50usize, changed in 0..60usize,
    ) {
        let mut b = a[..b_bytes.min(a.len())].to_vec();
        b.iter_mut().skip(changed).for_each(|byte| *byte ^= 0x80);
        let right = changed.min(b.len());
        prop_assert_eq!((lz::common_prefix(&a, &b), lz::short_common_prefix(&b, &a)), (right, right));
    }

    #[test]
    fn both_copies_repeat_byte_by_byte(
        bytes in vec(any::<u8>(), 300), distance in 1..=100usize, length in 0..150usize,
    ) {
        let (mut right, mut exact, mut loose) = (bytes.clone(), bytes.clone(), bytes);
        (100..100 + length).for_each(|index| right[index] = right[index - distance]);
        lz::copy_match(&mut exact, 100, distance, length);
        lz::copy_match_with_slack(&mut loose[..100 + length + lz::SLACK_BYTES], 100, distance, length);
        prop_assert_eq!(&exact, &right);
        prop_assert_eq!(&loose[..100 + length], &right[..100 + length]);
    }

    #[test]
    fn both_finders_find_the_best_match_as_stamps_near_their_end(bytes in vec(0..3u8, 0..400)) {
        let (mut chains, mut tree) = (Chains::default(), Tree::default());
        for _stream in 0..4 {
            chains.start(SEARCH).unwrap();
            tree.start(SEARCH).unwrap();
            chains.slide((1 << 31) - 150);
            tree.slide((1 << 31) - 150);
            let mut start = 0;
            for position in 0..bytes.len() {
                if position == 300 {
                    start = 200;
                    chains.slide(start);
                    tree.slide(start);
                }
                let (right, mut last) = (best(&bytes, position), None);
                for _again in 0..2 {
                    prop_assert_eq!(chains.longest(&bytes[start..], position - start, 3), right);
                }
                tree.find(&bytes[start..], position - start, 3, |found| last = Some(found));
                prop_assert_eq!(last, right);
            }
        }
    }

    #[test]
    fn a_history_always_holds_its_window(pieces in vec((0..=20usize, 0..=20usize), 0..60)) {
        let (mut history, mut all) = (History::default(), Vec::new());
        history.start(50, 20, 50);
        for (a, b) in pieces {
            let (written, view) = (a.min(b), history.view(a.max(b)).unwrap());
            let held = [view.older, &view.bytes[..view.position]].concat();
            prop_assert!(all.ends_with(&held) && held.len() >= all.len().min(50));
            view.bytes[view.position..].fill(0xee);
            for byte in &mut view.bytes[view.position..][..written] {
                *byte = all.len() as u8;
                all.push(*byte);
            }
            history.advance(written);
        }
    }
}

#[test]
fn a_window_is_refused_only_once_it_is_needed() {
    let mut history = History::default();
    history.start(1 << 30, 100, 1000);
    history.extend(&[7; 1000]).unwrap();
    let error = history.extend(&[7; 200]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.reason().contains("1073741824"), "{error}");
}
