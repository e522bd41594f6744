//! Code lengths against brute force, and canonical words against RFC 1951.

use bitio::ErrorKind;
use bitio::prefix::{self, Fill, LongCode};
use proptest::{collection::vec, prelude::*};
use std::{cmp::Reverse, collections::BinaryHeap};

/// The size of the coded symbols, once the code is known to be complete and within its limit.
fn cost(method: fn(&[u32], u32, &mut [u8]), counts: &[u32], max_bits: u32) -> u64 {
    let mut lengths = vec![99; counts.len()];
    method(counts, max_bits, &mut lengths);
    let pairs = || counts.iter().zip(&lengths);
    assert!(pairs().all(|(&count, &bits)| (count > 0) == (bits > 0) && bits <= max_bits as u8));
    let words = lengths.iter().filter(|&&bits| bits > 0);
    assert_eq!(words.map(|bits| 1 << (16 - bits)).sum::<u32>(), 1 << 16, "{lengths:?}");
    pairs().map(|(&count, &bits)| u64::from(count) * u64::from(bits)).sum()
}

/// The least cost of all ascending lengths for descending `counts`, in `space` longest words.
fn brute_force(counts: &[u32], min_bits: u32, max_bits: u32, space: u32) -> Option<u64> {
    let Some((&count, rest)) = counts.split_first() else { return Some(0) };
    let with_length = |bits: u32| {
        let space = space.checked_sub(1u32 << (max_bits - bits))?;
        Some(u64::from(count) * u64::from(bits) + brute_force(rest, bits, max_bits, space)?)
    };
    (min_bits..=max_bits).filter_map(with_length).min()
}

/// The cost of Huffman's code, and a length that its words do not pass.
fn by_heap(counts: &[u32]) -> (u64, u32) {
    let leaves = counts.iter().filter(|&&count| count > 0);
    let mut heap = BinaryHeap::from_iter(leaves.map(|&count| Reverse((u64::from(count), 0))));
    let (mut cost, mut height) = (0, 0);
    while let (Some(Reverse(a)), Some(Reverse(b))) = (heap.pop(), heap.pop()) {
        (cost, height) = (cost + a.0 + b.0, a.1.max(b.1) + 1);
        heap.push(Reverse((a.0 + b.0, height)));
    }
    (cost, height)
}

/// Counts of every magnitude up to `2^bits`, none of them 0.
fn count(bits: u32) -> impl Strategy<Value = u32> {
    (any::<u32>(), 32 - bits..32).prop_map(|(count, shift)| (count >> shift).max(1))
}

proptest! {
    #[test]
    fn lengths_cost_what_brute_force_finds(counts in vec(count(14), 2..13), spare_bits in 0..4u32) {
        let max_bits = counts.len().next_power_of_two().ilog2() + spare_bits;
        let mut sorted = counts.clone();
        sorted.sort_by_key(|&count| Reverse(count));
        let least = brute_force(&sorted, 1, max_bits, 1 << max_bits).unwrap();
        prop_assert_eq!(cost(prefix::lengths, &counts, max_bits), least);
        prop_assert!(cost(prefix::quick_lengths, &counts, max_bits) >= least);
    }

    #[test]
    fn large_alphabets_get_complete_codes_that_are_huffmans_where_it_fits(
        mut counts in (1..=32u32).prop_flat_map(|bits| vec(count(bits), 3..=prefix::MAX_SYMBOLS)),
        max_bits in 9..=prefix::MAX_BITS,
    ) {
        counts.iter_mut().step_by(5).for_each(|count| *count = 0);
        let (least, height) = by_heap(&counts);
        let optimal = cost(prefix::lengths, &counts, max_bits);
        let quick = cost(prefix::quick_lengths, &counts, max_bits);
        prop_assert!(least <= optimal && optimal <= quick);
        prop_assert!(height > max_bits || quick == least);
    }
}

#[test]
fn quick_lengths_are_close_to_optimal_on_counts_like_those_of_text() {
    for symbols in [90, 150, 256] {
        let counts = Vec::from_iter((3..symbols + 3).map(|rank| 100_000 / (rank * rank) + 1));
        let (optimal, quick) =
            (cost(prefix::lengths, &counts, 9), cost(prefix::quick_lengths, &counts, 9));
        assert!(by_heap(&counts).1 > 9 && quick <= optimal + optimal / 100, "{quick} {optimal}");
    }
}

#[test]
fn no_symbol_gets_no_word_and_a_lone_one_gets_a_bit() {
    for method in [prefix::lengths, prefix::quick_lengths] {
        let mut lengths = [9; 3];
        method(&[0, 0, 0], 15, &mut lengths);
        assert_eq!(lengths, [0, 0, 0]);
        method(&[0, u32::MAX, 0], 1, &mut lengths);
        assert_eq!(lengths, [0, 1, 0]);
    }
}

#[test]
fn words_are_those_of_the_example_in_rfc_1951() {
    let mut words = [0; 8];
    assert_eq!(prefix::codes(&[3, 3, 3, 3, 3, 2, 4, 4], &mut words), Ok(Fill::Complete));
    assert_eq!(words, [0b010, 0b011, 0b100, 0b101, 0b110, 0b00, 0b1110, 0b1111]);
    assert_eq!(prefix::reverse(0b1110, 4), 0b0111);
    assert_eq!((prefix::reverse(1, 16), prefix::reverse(0, 0)), (0x8000, 0));
}

#[test]
fn lengths_that_do_not_fill_the_space_exactly_are_told_apart() {
    let fill = |lengths: [u8; 3]| prefix::codes(&lengths, &mut [0; 3]).map_err(|e| e.kind());
    assert_eq!(fill([0, 0, 0]), Ok(Fill::Incomplete));
    assert_eq!(fill([1, 2, 16]), Ok(Fill::Incomplete));
    assert_eq!(fill([1, 1, 16]), Err(ErrorKind::Corrupt));
    assert_eq!(fill([1, 2, 17]), Err(ErrorKind::Corrupt));
}

#[test]
fn a_long_code_has_words_of_every_length() {
    let lengths: Vec<u8> = (1..=32).chain([32]).collect();
    let code = LongCode::new(&lengths).unwrap();
    for ones in 0..32 {
        assert_eq!(code.find(!(u32::MAX >> ones)), Some((ones as u16, ones + 1)));
    }
    assert_eq!(code.find(u32::MAX), Some((32, 32)));
    assert_eq!(LongCode::new(&[33]).unwrap_err().kind(), ErrorKind::Corrupt);
    assert_eq!(LongCode::new(&[0, 0]).unwrap().find(0), None);
}

proptest! {
    /// Most of these codes are over-subscribed, and some are incomplete.
    #[test]
    fn a_long_code_and_its_table_hand_out_the_space_in_order(lengths in vec(0..=10u8, 0..30)) {
        let mut words: Vec<(u32, u16)> = lengths.iter().map(|&bits| bits.into()).zip(0..).collect();
        words.retain(|&(bits, _)| bits > 0);
        words.sort();
        let mut space = words.iter().flat_map(|&(bits, symbol)| vec![(symbol, bits); 1024 >> bits]);
        let (code, mut table) = (LongCode::new(&lengths).unwrap(), [Some((0, 0)); 64]);
        code.fill(&mut table, None, |symbol, bits| Some((symbol, bits)));
        for window in 0..1024 {
            let word = space.next();
            prop_assert_eq!(code.find(window << 22), word);
            prop_assert_eq!(table[window as usize / 16], word.filter(|&(_, bits)| bits <= 6));
        }
    }
}
