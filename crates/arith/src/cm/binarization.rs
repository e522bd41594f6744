//! The binarization: the yes-or-no questions that spell a byte.
//!
//! Each bit that the model predicts answers "is the byte at least this *cut*?". Halving the range
//! of values each time gives the byte's own eight bits. Halving the *occurrences* instead spells a
//! letter of text in about five, which saves a third of the time and keeps neighbours together.

use super::layout::Kind;
use crate::Error;
use crate::context_model::Side;
use core::num::NonZeroU8;

/// From this depth on no cut is chosen, so no byte takes more than 16 questions.
const CHOSEN_DEPTH: u8 = 8;
/// A chosen cut costs about a byte. It is worth that if it is asked this often...
const MIN_ASKED: u32 = 256;
/// ...and for one byte in this many.
const MIN_ASKED_SHARE: u32 = 64;
/// How much imbalance, in 1/256, is accepted for one more trailing zero bit in a cut. Round cuts
/// keep the classes of ASCII whole.
const ROUNDNESS: u32 = 10;
/// Records ask "is it zero?" first if one byte in this many is.
const MIN_ZERO_SHARE: u32 = 6;

/// The byte values that the answers so far leave.
#[derive(Clone, Copy)]
struct Range {
    first: u8,
    last: u8,
}

impl Range {
    /// The cut at the highest bit in which the ends differ.
    fn middle(self) -> u8 {
        self.last & u8::MAX << (self.first ^ self.last).ilog2()
    }
}

/// A search tree over the byte values. Each cut from 1 to 255 is in it once.
#[derive(Clone)]
pub(super) struct Binarization {
    first: u8,
    /// The cut to ask after each cut and answer, if the byte is not known by then.
    next: [[Option<NonZeroU8>; 2]; 256],
}

impl Binarization {
    /// Codes a tree. The encoder fits it to `counts`, of the bytes in segments of this `kind`.
    pub(super) fn code(
        side: &mut impl Side,
        kind: Kind,
        counts: &[u32; 256],
    ) -> Result<Self, Error> {
        let mut questions = Self { first: 0, next: [[None; 2]; 256] };
        let choose = |range| match kind {
            Kind::Text => balanced_cut(counts, range),
            Kind::Records => zero_cut(counts, range),
        };
        questions.first =
            questions.grow(side, &choose, Range { first: 0, last: 255 }, CHOSEN_DEPTH)?;
        Ok(questions)
    }

    /// Codes the part of the tree over `range`, and returns its cut, or 0 for a lone value.
    fn grow(
        &mut self,
        side: &mut impl Side,
        choose: &impl Fn(Range) -> Option<u8>,
        range: Range,
        choices_left: u8,
    ) -> Result<u8, Error> {
        let Range { first, last } = range;
        if first == last {
            return Ok(0);
        }
        let may_choose = choices_left > 0 && last - first > 1;
        let choice = if may_choose { choose(range) } else { None };
        let (cut, choices_left) = if may_choose && side.uniform(choice.is_some().into(), 1) == 1 {
            let offset = choice.map_or(0, |cut| cut - first - 1);
            let offset = side.uniform(offset.into(), (last - first - 1).ilog2() + 1) as u8;
            if offset >= last - first {
                return Err(Error::corrupt("a question's cut lies outside its range"));
            }
            (first + 1 + offset, choices_left - 1)
        } else {
            (range.middle(), 0)
        };
        let below = self.grow(side, choose, Range { first, last: cut - 1 }, choices_left)?;
        let above = self.grow(side, choose, Range { first: cut, last }, choices_left)?;
        self.next[usize::from(cut)] = [below, above].map(NonZeroU8::new);
        Ok(cut)
    }

    #[inline]
    pub(super) fn first(&self) -> u8 {
        self.first
    }

    /// The next cut. With none, the byte is `cut` if it `is_above`, and otherwise one less.
    #[inline]
    pub(super) fn after(&self, cut: u8, is_above: bool) -> Option<u8> {
        self.next[usize::from(cut)][usize::from(is_above)].map(NonZeroU8::get)
    }
}

/// The cut that about halves the occurrences in `range`.
fn balanced_cut(counts: &[u32; 256], Range { first, last }: Range) -> Option<u8> {
    let count = |byte: u8| counts[usize::from(byte)];
    let asked: u32 = (first..=last).map(count).sum();
    if asked < MIN_ASKED.max(counts.iter().sum::<u32>() / MIN_ASKED_SHARE) {
        return None;
    }
    let mut below = 0;
    (first + 1..=last).min_by_key(|&cut| {
        below += count(cut - 1);
        let imbalance = (2 * below).abs_diff(asked) * 256 / asked;
        let is_beside_common_byte = count(cut).max(count(cut - 1)) * 16 >= asked;
        imbalance + ROUNDNESS * (8 - cut.trailing_zeros()) + u32::from(!is_beside_common_byte)
    })
}

/// Numbers are best told by their own bits, but for zero where it is common.
fn zero_cut(counts: &[u32; 256], range: Range) -> Option<u8> {
    (range.first == 0 && counts[0] * MIN_ZERO_SHARE > counts.iter().sum()).then_some(1)
}
