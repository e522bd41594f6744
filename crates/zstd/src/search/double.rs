//! The parser of the default level: a table of long keys, and one of short keys.
//!
//! A candidate from the first is nearly sure to have eight bytes, so choosing needs no comparing.
//! In order of preference: the latest offset at the next position, a long key here, a long key at
//! the next position, a short key here. The choice is made without branches, and one branch then
//! asks whether there was any.

use super::fast::take_repeats;
use super::slots::{MAX_DISTANCE, Slots, is_within};
use super::{Found, MIN_BYTES, Text, chunk, starts_with, word};
use crate::kernel::Kernel;
use core::hint::select_unpredictable;

pub(super) const LONG_KEY_BYTES: u32 = 8;
/// The step grows by one for each 2 to this power literals.
const SKIP_BITS: u32 = 8;
/// In place of an offset that was not found.
pub(super) const NONE: usize = 0;

#[inline(always)]
pub(super) fn parse(
    kernel: impl Kernel,
    text: Text,
    found: &mut Found,
    long: &mut Slots,
    short: &mut Slots,
) {
    let (bytes, reach) = (text.bytes, text.window_bytes.min(MAX_DISTANCE));
    let (mut long, mut short) = (long.view(), short.view());
    found.with_repeats(
        text,
        #[inline(always)]
        |found, repeats| {
            let mut position = found.anchor;
            while let Some(ahead) = chunk::<10>(bytes, position) {
                let words = [0, 1, 2].map(|at| word(ahead, at).unwrap_or_default());
                let next = position + 1;
                let mut long_here = long.swap(words[0], position);
                let mut short_here = short.swap(words[0], position);
                let mut long_next = long.get(words[1], next);
                let mut reach = reach;
                if let Some(dictionary) = text.dictionary {
                    let or = |own, other| {
                        select_unpredictable(is_within(own, position.min(reach)), own, other)
                    };
                    long_here = or(long_here, dictionary.long_key(words[0], position));
                    short_here = or(short_here, dictionary.short_key(words[0], position));
                    long_next = or(long_next, dictionary.long_key(words[1], next));
                    reach = text.reach(position);
                }
                let (source_bytes, source) = text.source(next, repeats[0]);
                let is_repeat = starts_with(source_bytes, source, words[1]);
                let mut choice = (
                    select_unpredictable(is_within(short_here, reach), short_here, NONE),
                    position,
                );
                choice =
                    select_unpredictable(is_within(long_next, reach), (long_next, next), choice);
                choice = select_unpredictable(
                    is_within(long_here, reach),
                    (long_here, position),
                    choice,
                );
                let (offset, at) = select_unpredictable(is_repeat, (repeats[0], next), choice);
                if offset != NONE {
                    let end = at + text.length(kernel, at, offset);
                    if end >= at + MIN_BYTES {
                        found.push(text.extend_back(at, offset, found.anchor), end, offset);
                        *repeats =
                            [offset, select_unpredictable(is_repeat, repeats[1], repeats[0])];
                        long.swap(words[1], next);
                        long.swap(words[2], position + 2);
                        short.swap(words[2], position + 2);
                        long.insert(bytes, end - 2);
                        short.insert(bytes, end - 1);
                        position = take_repeats(kernel, text, found, repeats);
                        continue;
                    }
                }
                position += 1 + ((position - found.anchor) >> SKIP_BITS);
            }
        },
    );
}
