//! The loops over a list's entries. Most lists are short, and where such a loop stops is what a CPU
//! cannot guess. A vector kernel does sixteen entries with no branch.

use super::escape::{Term, Terms};
use super::list::{List, Weights, Window};
use crate::range::Span;

pub(super) trait Kernel: Copy {
    /// The index of `byte` in a list. It is past the last if the list lacks it.
    fn find(self, list: List<&Window>, byte: u8) -> usize;

    /// The sum of the weights before `index`.
    fn start(self, weights: &Weights, index: u8) -> u32;

    /// The index and span of the weight that holds `point`, which is below their total.
    fn owner(self, weights: &Weights, point: u32) -> (u8, Span);

    /// Copies a list's weights to `left`, with 0 for the bytes of `excluded`. Returns their total.
    fn exclude(self, list: List<&Window>, excluded: List<&Window>, left: &mut Weights) -> u32;

    /// Has the chosen term of each table [learn](Term::learn).
    fn learn(self, tables: &mut [Terms; 4], chosen: [u8; 4], miss: i32);
}

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Kernel for Portable {
    /// Eight bytes at a time: the lowest zero byte of a word is the lowest that borrows.
    #[inline(always)]
    fn find(self, list: List<&Window>, byte: u8) -> usize {
        const ONES: u64 = u64::from_le_bytes([1; 8]);
        let words = &list.bytes().as_chunks().0[..=usize::from(list.last / 8)];
        for (number, &word) in words.iter().enumerate() {
            let differences = u64::from_le_bytes(word) ^ (ONES * u64::from(byte));
            let zeros = differences.wrapping_sub(ONES) & !differences & ONES << 7;
            if zeros != 0 {
                return 8 * number + zeros.trailing_zeros() as usize / 8;
            }
        }
        256
    }

    #[inline(always)]
    fn start(self, weights: &Weights, index: u8) -> u32 {
        weights[..index.into()].iter().map(|&weight| u32::from(u16::from_ne_bytes(weight))).sum()
    }

    #[inline(always)]
    fn owner(self, weights: &Weights, point: u32) -> (u8, Span) {
        let (mut index, mut start) = (0, 0);
        loop {
            let size = u16::from_ne_bytes(weights[usize::from(index)]).into();
            if point < start + size {
                return (index, Span::new(start, size));
            }
            (index, start) = (index + 1, start + size);
        }
    }

    #[inline(always)]
    fn exclude(self, list: List<&Window>, excluded: List<&Window>, left: &mut Weights) -> u32 {
        let (mut masks, mut total) = ([-1i8; 256], 0);
        for &byte in &excluded.bytes()[..=excluded.last.into()] {
            masks[usize::from(byte)] = 0;
        }
        let entries = list.bytes()[..usize::from(list.last) + 1].iter().zip(list.weights());
        for ((&byte, &weight), left) in entries.zip(left) {
            let weight = u16::from_ne_bytes(weight) & masks[usize::from(byte)] as u16;
            *left = weight.to_ne_bytes();
            total += u32::from(weight);
        }
        total
    }

    #[inline(always)]
    fn learn(self, tables: &mut [Terms; 4], chosen: [u8; 4], miss: i32) {
        for (terms, index) in tables.iter_mut().zip(chosen) {
            Term::learn(&mut terms[usize::from(index)], miss);
        }
    }
}
