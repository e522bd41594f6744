//! Searching many positions of a tree at once, against one at a time.

use bitio::cpu;
use bitio::lz::{Matches, Search, Tree};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

/// Few letters, so that trees are deep and positions wait for each other, and long copies.
fn sample(size_bytes: usize) -> Vec<u8> {
    let (mut random, mut bytes) = (Xoshiro256PlusPlus::seed_from_u64(1), vec![0]);
    while bytes.len() < size_bytes {
        bytes.extend((0..random.random_range(1..60)).map(|_| random.random_range(0..3)));
        let distance = random.random_range(1..=bytes.len().min(900));
        (0..random.random_range(0..120)).for_each(|_| bytes.push(bytes[bytes.len() - distance]));
    }
    bytes
}

fn each(search: Search, bytes: &[u8]) -> Vec<Matches> {
    let (mut tree, mut found) = (Tree::default(), vec![Matches::default(); bytes.len()]);
    tree.start(search).unwrap();
    for (index, stretch) in found.chunks_mut(1500).enumerate() {
        tree.find_each(bytes, 1500 * index, stretch);
    }
    found
}

#[test]
fn every_cpu_finds_what_one_search_at_a_time_does() {
    let bytes = sample(8000);
    for (key_bytes, depth, nice_bytes) in [(2, 99, 8), (3, 4, 32), (4, 99, 33), (6, 20, 100)] {
        let search = Search { window_bytes: 1 << 14, hash_bits: 8, key_bytes, depth, nice_bytes };
        for level in cpu::levels() {
            let mut tree = Tree::default();
            tree.start(search).unwrap();
            for (position, found) in
                cpu::with_limit(level, || each(search, &bytes)).iter().enumerate()
            {
                let mut right = Vec::new();
                tree.find(&bytes, position, key_bytes, |found| right.push(found));
                assert_eq!(found.as_slice(), &right[right.len().saturating_sub(Matches::MAX)..]);
            }
        }
    }
}

#[test]
fn matches_stay_true_and_in_the_window_as_the_ring_turns() {
    let bytes = sample(8000);
    for window_bytes in [1, 5, 512, 700] {
        let search = Search { window_bytes, hash_bits: 8, key_bytes: 3, depth: 30, nice_bytes: 40 };
        let found = each(search, &bytes);
        assert!(found.iter().any(|found| !found.as_slice().is_empty()) || window_bytes == 1);
        for (position, found) in found.iter().enumerate() {
            for found in found.as_slice() {
                let (length, distance) = (found.length as usize, found.distance as usize);
                assert!((1..=window_bytes).contains(&distance));
                assert_eq!(bytes[position - distance..][..length], bytes[position..][..length]);
            }
        }
    }
}
