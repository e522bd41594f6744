//! Code lengths from counts.
//!
//! A lighter symbol never has a shorter word, so a code is known once we know how many words have
//! each length: the sorted symbols then take the lengths in order, longest first.
//!
//! **Huffman's algorithm** merges the two lightest trees until one is left. Each merge weighs at
//! least as much as the one before, so the merged trees form a second sorted queue beside the
//! leaves, and the lightest two are always at the queues' fronts. Trees leave their queue in the
//! order they were made, so those of one depth are a run in it. If `w` trees are at one depth and
//! `b` at the next, the other `2w - b` children are leaves. That counts the words of each length
//! from the root down, with no pointer to a parent.
//!
//! **A limit** of `L` bits is the Kraft inequality in whole numbers: a word of `n` bits takes
//! `2^(L - n)` of the `2^L` units of code space. If Huffman's code passes the limit:
//!
//! - *Package-merge* is optimal. Think of each symbol as having a coin at each level from 1 to `L`,
//!   worth `2^-level` and costing its weight. A word of `n` bits is its first `n` coins, worth
//!   `1 - 2^-n`, so a complete code of `s` symbols is worth `s - 1`. To pay that most cheaply, pair
//!   the deepest level's coins in order, merge the pairs into the level above, repeat, and take the
//!   cheapest `2s - 2` at the top.
//! - *The greedy way* cuts the long words to `L` bits, which over-subscribes the space. Lengthening
//!   a word of `n` bits frees `2^(L - n - 1)` units and costs its weight, so it lengthens the word
//!   with the least `weight * 2^n` until the excess is gone.

use super::{MAX_BITS, MAX_SYMBOLS};

/// How to shorten a Huffman code that passes its limit.
#[derive(Clone, Copy)]
pub(super) enum Limiter {
    Optimal,
    Greedy,
}

/// The number of words of each length.
type LengthCounts = [usize; MAX_BITS as usize + 1];

/// Ends each queue. It is above every weight, and two of it do not overflow.
const END: u64 = 1 << 62;
/// Alphabets up to this size get small arrays, which are quicker to clear, and a comparison sort.
/// It is the size of Deflate's distance alphabet.
const FEW_SYMBOLS: usize = 32;
/// Arrays of this size serve bytes, and Deflate's literals and lengths.
const USUAL_SYMBOLS: usize = 288;
const SYMBOL_BITS: u32 = 16;
const _: () = {
    // Symbols, and places in a queue or a level's list, are kept in 16 bits.
    assert!(2 * MAX_SYMBOLS <= 1 << SYMBOL_BITS && SYMBOL_BITS == u16::BITS);
    // No tree, package or cost reaches `END`.
    assert!(((MAX_SYMBOLS as u64) << (u32::BITS + MAX_BITS)) < END);
};

pub(super) fn assign(counts: &[u32], max_bits: u32, lengths: &mut [u8], limiter: Limiter) {
    assert!(counts.len() == lengths.len() && counts.len() <= MAX_SYMBOLS);
    assert!((1..=MAX_BITS).contains(&max_bits));
    if counts.len() <= FEW_SYMBOLS {
        assign_within::<{ FEW_SYMBOLS + 2 }>(counts, max_bits as usize, lengths, limiter);
    } else if counts.len() <= USUAL_SYMBOLS {
        assign_within::<{ USUAL_SYMBOLS + 2 }>(counts, max_bits as usize, lengths, limiter);
    } else {
        assign_within::<{ MAX_SYMBOLS + 2 }>(counts, max_bits as usize, lengths, limiter);
    }
}

/// `N` leaves room for two `END`s after the symbols. Not inlined, so that small alphabets take
/// little stack.
#[inline(never)]
fn assign_within<const N: usize>(
    counts: &[u32],
    max_bits: usize,
    lengths: &mut [u8],
    limiter: Limiter,
) {
    // Each key is a count above its symbol, so that sorting the keys sorts both.
    let (mut keys, mut weights) = ([0u64; N], [0u64; N]);
    let mut used = 0;
    for (symbol, &count) in counts.iter().enumerate() {
        keys[used] = u64::from(count) << SYMBOL_BITS | symbol as u64;
        used += usize::from(count > 0);
    }
    assert!(used <= 1 << max_bits, "too many symbols for words of {max_bits} bits");
    let keys = &mut keys[..used];
    sort(keys, &mut weights[..used]);
    weights.iter_mut().zip(&*keys).for_each(|(weight, key)| *weight = key >> SYMBOL_BITS);
    weights[used..used + 2].fill(END);

    let mut length_counts = LengthCounts::default();
    if used <= 2 {
        length_counts[1] = used;
    } else if !huffman(&weights, used, &mut length_counts[..=max_bits]) {
        match limiter {
            Limiter::Optimal => {
                package_merge::<N>(&weights[..used], &mut length_counts[..=max_bits])
            }
            Limiter::Greedy => lengthen_greedily(&weights[..used], &mut length_counts[..=max_bits]),
        }
    }
    lengths.fill(0);
    let mut keys = keys.iter();
    for bits in (1..=max_bits).rev() {
        for &key in keys.by_ref().take(length_counts[bits]) {
            lengths[usize::from(key as u16)] = bits as u8;
        }
    }
}

/// Sorts keys that are in the order of their symbols: by radix, in as few passes as their counts
/// allow.
fn sort(keys: &mut [u64], spare: &mut [u64]) {
    if keys.len() <= FEW_SYMBOLS {
        return keys.sort_unstable();
    }
    let count_bits = keys.iter().fold(0, |all, key| all | key).ilog2() + 1 - SYMBOL_BITS;
    let passes = count_bits.div_ceil(8).next_multiple_of(2);
    let digit_bits = count_bits.div_ceil(passes);
    let (mut from, mut to) = (keys, spare);
    for pass in 0..passes {
        let (shift, mask) = (SYMBOL_BITS + pass * digit_bits, u8::MAX >> (8 - digit_bits));
        let digit = |key: u64| usize::from((key >> shift) as u8 & mask);
        let mut places = [0u32; 256];
        from.iter().for_each(|&key| places[digit(key)] += 1);
        let mut total = 0;
        for place in &mut places[..=usize::from(mask)] {
            (*place, total) = (total, total + *place);
        }
        for &key in &*from {
            let place = &mut places[digit(key)];
            to[*place as usize] = key;
            *place += 1;
        }
        (from, to) = (to, from);
    }
}

/// Huffman's algorithm on the first `used` of `leaves`, which ascend. Merged trees come out
/// ascending too, so two queues do the work of a heap.
///
/// Returns whether the code fits `length_counts`. If not, its last entry counts the longer words
/// too.
fn huffman<const N: usize>(leaves: &[u64; N], used: usize, length_counts: &mut [usize]) -> bool {
    let mut trees = [END; N];
    // How many trees had been taken when each was made.
    let mut taken = [0u16; N];
    let (mut leaf, mut tree) = (0, 0);
    for parent in 0..used - 1 {
        // The lightest two are two leaves, two trees or one of each: no branch has to guess which.
        let (a, b, c, d) = (leaves[leaf], leaves[leaf + 1], trees[tree], trees[tree + 1]);
        let leaf_count = usize::from(b <= c) + usize::from(a <= d);
        (trees[parent], taken[parent]) = (a.min(d) + b.min(c), tree as u16);
        (leaf, tree) = (leaf + leaf_count, tree + 2 - leaf_count);
    }
    // The trees of one depth are a run, which ends where that of their parents starts.
    let (mut start, mut width, mut left) = (used - 2, 1, used);
    for words in &mut length_counts[1..] {
        let below = start - usize::from(taken[start]);
        *words = 2 * width - below;
        (start, width, left) = (start - below, below, left - *words);
    }
    length_counts[length_counts.len() - 1] += left;
    left == 0
}

/// Mends a code whose longest words were cut to the limit, and so take too much code space: one by
/// one, it lengthens the word that frees space most cheaply.
fn lengthen_greedily(weights: &[u64], length_counts: &mut [usize]) {
    let max_bits = length_counts.len() - 1;
    let space = |bits: usize| 1 << (max_bits - bits);
    let mut excess =
        (1..=max_bits).map(|bits| length_counts[bits] * space(bits)).sum::<usize>() - space(0);
    while excess > 0 {
        let (mut best_cost, mut best_bits) = (u64::MAX, 0);
        let mut lightest = length_counts[max_bits];
        for bits in (1..max_bits).rev() {
            if best_bits > 0 && space(bits + 1) > excess {
                break;
            }
            let cost = if length_counts[bits] > 0 { weights[lightest] << bits } else { u64::MAX };
            (best_cost, best_bits) = (best_cost, best_bits).min((cost, bits));
            lightest += length_counts[bits];
        }
        length_counts[best_bits] -= 1;
        length_counts[best_bits + 1] += 1;
        // What is freed beyond the excess shortens some of the longest words. They are enough: they
        // outnumber the excess, and by a multiple of the space that the lengthened word had.
        let surplus = space(best_bits + 1).saturating_sub(excess);
        length_counts[max_bits] -= surplus;
        length_counts[max_bits - 1] += surplus;
        excess = excess.saturating_sub(space(best_bits + 1));
    }
}

/// Package-merge: each level's list is the leaves merged with pairs from the level below, and a
/// leaf's length is the number of levels at which it is among those chosen.
#[inline(never)]
fn package_merge<const N: usize>(weights: &[u64], length_counts: &mut [usize]) {
    // leaves_before[level][n] is the number of leaves among that level's first n items.
    let mut leaves_before = [[[0u16; N]; 2]; MAX_BITS as usize];
    let levels = &mut leaves_before[..length_counts.len() - 1];
    let (mut items, mut pairs) = ([[0; N]; 2], [END; N]);
    let (items, mut pair_count) = (items.as_flattened_mut(), 0);
    for level in levels.iter_mut().rev() {
        let (level, item_count) = (level.as_flattened_mut(), weights.len() + pair_count);
        let mut leaf = 0;
        for item in 0..item_count {
            let (leaf_weight, pair_weight) =
                (*weights.get(leaf).unwrap_or(&END), pairs[item - leaf]);
            items[item] = leaf_weight.min(pair_weight);
            leaf += usize::from(leaf_weight <= pair_weight);
            level[item + 1] = leaf as u16;
        }
        pair_count = item_count / 2;
        for (pair, [left, right]) in pairs.iter_mut().zip(items[..item_count].as_chunks().0) {
            *pair = left + right;
        }
    }
    let mut chosen = 2 * weights.len() - 2;
    for (shorter, level) in levels.iter().enumerate() {
        let leaves = usize::from(level.as_flattened()[chosen]);
        length_counts[shorter] = length_counts[shorter].saturating_sub(leaves);
        length_counts[shorter + 1] = leaves;
        chosen = 2 * (chosen - leaves);
    }
}
