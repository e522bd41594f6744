//! The evidence for an escape, in each of the three situations that can code one.

use super::arena::Context;
use super::escape::Evidence;
use super::tree::GAIN;

/// How strongly a ratio of counts sways the first guess: logits for each eighth of a doubling.
const LONE_SLOPE: i32 = 20;
const SEVERAL_SLOPE: i32 = 24;
const LATER_SLOPE: i32 = 22;
/// The weight, as `log`, at which a lone entry is guessed to be right half the time.
const EVEN_LONE_WEIGHT: i32 = 20;

/// What the model remembers of the latest bytes.
#[derive(Clone, Copy, Default)]
pub(super) struct Recent {
    pub(super) byte: u8,
    /// A 1 for each that took an escape, latest lowest.
    pub(super) escapes: u8,
}

/// `8 * log2(value)`, rounded down, for values held to 4,095.
#[inline(always)]
fn log(value: u32) -> i32 {
    static LOGS: [u8; 4096] = {
        let (mut table, mut value) = ([0; 4096], 1);
        while value < table.len() {
            table[value] = (value as u128).pow(8).ilog2() as u8;
            value += 1;
        }
        table
    };
    LOGS[value.min(4095) as usize].into()
}

/// A count on a scale of 0 to 15: exact up to 6, and then in half doublings.
#[inline(always)]
fn grade(count: u16) -> u8 {
    static GRADES: [u8; 256] = {
        let (mut table, mut count) = ([15; 256], 0);
        while count < 128 {
            table[count] = if count < 6 { count as u8 } else { (count * count).ilog2() as u8 + 1 };
            count += 1;
        }
        table
    };
    GRADES[usize::from(count.min(255))]
}

/// Small letter, space, other part of a word, or anything else.
#[inline(always)]
fn class(byte: u8) -> u8 {
    static CLASSES: [u8; 256] = {
        let (mut table, mut byte) = ([0; 256], 0);
        while byte < table.len() {
            table[byte] = match byte as u8 {
                b'a'..=b'z' => 0,
                b' ' => 1,
                b'A'..=b'Z' | b'0'..=b'9' | 128.. => 2,
                _ => 3,
            };
            byte += 1;
        }
        table
    };
    CLASSES[usize::from(byte)]
}

/// The latest escapes, and the classes of the bytes before and likeliest next.
#[inline(always)]
fn trend(recent: Recent, likeliest: u8) -> u8 {
    (recent.escapes & 15) * 16 + class(likeliest) * 4 + class(recent.byte)
}

/// The longest context has met only one byte.
#[inline(always)]
pub(super) fn lone(
    context: Context,
    suffix: Context,
    byte: u8,
    order: u8,
    recent: Recent,
) -> Evidence<5> {
    let weight = log(context.total.into());
    Evidence {
        logit: (EVEN_LONE_WEIGHT - weight) * LONE_SLOPE,
        features: [
            (weight / 2) as u8,
            grade(suffix.count()) * 16 + order.min(15),
            trend(recent, byte),
            byte,
            recent.byte,
        ],
    }
}

/// The longest context has met several bytes, of which `first` is likely to be the commonest.
#[inline(always)]
pub(super) fn several(context: Context, suffix: Context, first: u8, recent: Recent) -> Evidence<4> {
    let novelty = log((context.count() * GAIN).into()) - log(context.total.into());
    Evidence {
        logit: novelty * SEVERAL_SLOPE,
        features: [
            grade(context.count()) * 16 + (3 - novelty / 3).clamp(0, 15) as u8,
            grade(suffix.count() - context.count()) * 16 + grade(context.count()),
            trend(recent, first),
            recent.byte,
        ],
    }
}

/// After an escape: `left` entries of this context are still possible, and weigh `weight`.
#[inline(always)]
pub(super) fn later(
    context: Context,
    suffix: Context,
    left: u16,
    weight: u32,
    recent: Recent,
) -> Evidence<4> {
    let novelty = log((context.count() * GAIN).into()) - log(weight);
    let novelty_grade = (6 - novelty / 4).clamp(0, 15) as u8;
    let lost = log(context.total.into()) - log(weight);
    Evidence {
        logit: novelty * LATER_SLOPE,
        features: [
            grade(left) * 16 + novelty_grade,
            grade(suffix.count() - context.count()) * 16 + grade(left),
            (lost / 3).min(15) as u8 * 16 + novelty_grade,
            recent.byte,
        ],
    }
}
