//! The parser of levels 3 and 4 for long matches. It has
//! a table of long keys, and one of short keys.
//!
//! A candidate from the first is nearly sure to have eight bytes, so choosing needs no comparing.
//! In order of preference: the latest offset at the next position, a long key here, a long key at
//! the next position, a short key here. One branch asks whether there is any here, and the choice
//! is then made without branches.

use super::fast::take_repeats;
use super::slots::{MAX_DISTANCE, Slots, is_within};
use super::{Found, MIN_BYTES, Text, chunk, starts_with, word};
use crate::kernel::Kernel;
use core::hint::select_unpredictable;

pub(super) const LONG_KEY_BYTES: u32 = 8;
/// The step grows by one for each 2 to this power literals.
const SKIP_BITS: u32 = 8;

/// Returns whether it stopped early, with `quota` sequences found.
#[inline(always)]
pub(super) fn parse(
    kernel: impl Kernel,
    text: Text,
    found: &mut Found,
    long: &mut Slots,
    short: &mut Slots,
    quota: usize,
) -> bool {
    let (bytes, reach) = (text.bytes, text.window_bytes.min(MAX_DISTANCE));
    let (mut long, mut short) = (long.view(), short.view());
    found.with_repeats(
        text,
        #[inline(always)]
        |found, repeats| {
            let (mut position, enough) = (found.anchor, found.count.saturating_add(quota));
            while let Some(ahead) = chunk::<10>(bytes, position) {
                let [here, next, after] = [0, 1, 2].map(|at| word(ahead, at).unwrap_or_default());
                let (long_here, short_here) =
                    (long.swap(here, position), short.swap(here, position));
                let is_repeat = starts_with(bytes, position + 1 - repeats[0], next);
                let nearest = long_here.wrapping_sub(1).min(short_here.wrapping_sub(1));
                if select_unpredictable(is_repeat, 0, nearest) < reach {
                    let long_next = long.swap(next, position + 1);
                    let mut choice = select_unpredictable(
                        is_within(long_next, reach),
                        (long_next, 1),
                        (short_here, 0),
                    );
                    choice =
                        select_unpredictable(is_within(long_here, reach), (long_here, 0), choice);
                    let (offset, delay) = select_unpredictable(is_repeat, (repeats[0], 1), choice);
                    let at = position + delay;
                    let length = text.length(kernel, at, offset);
                    if length >= MIN_BYTES {
                        let end = at + length;
                        found.push(text.extend_back(at, offset, found.anchor), end, offset);
                        *repeats =
                            [offset, select_unpredictable(is_repeat, repeats[1], repeats[0])];
                        long.swap(after, position + 2);
                        short.swap(after, position + 2);
                        if let Some(last) = chunk::<9>(bytes, end - 2) {
                            long.swap(word(last, 0).unwrap_or_default(), end - 2);
                            short.swap(word(last, 1).unwrap_or_default(), end - 1);
                        }
                        position = take_repeats(kernel, text, found, repeats);
                        if found.count >= enough {
                            return true;
                        }
                        continue;
                    }
                }
                position += 1 + ((position - found.anchor) >> SKIP_BITS);
            }
            false
        },
    )
}
