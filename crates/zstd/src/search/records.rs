//! The parser of levels up to 4 where there is a dictionary.
//!
//! It is [`super::double`] with the dictionary's two tables beside its own. All four are asked at
//! once, so their cache misses overlap, and where both texts have a match the longer is taken. A small record has no use for its own table of long keys.

use super::attached::Attached;
use super::fast::take_repeats;
use super::slots::{MAX_DISTANCE, Slots, is_within};
use super::{Found, MIN_BYTES, Text, chunk, common_prefix, starts_with, word};
use crate::kernel::Kernel;
use core::hint::select_unpredictable;

/// The step grows by one for each 2 to this power literals.
const SKIP_BITS: u32 = 7;
/// A match in the input is as good as one in the dictionary that is this much longer.
const NEARNESS_BYTES: usize = 1;

#[inline(always)]
pub(super) fn parse(
    kernel: impl Kernel,
    text: Text,
    found: &mut Found,
    dictionary: Attached,
    short: &mut Slots,
    long: Option<&mut Slots>,
) {
    let (own_text, text) =
        (Text { dictionary: None, ..text }, Text { dictionary: Some(dictionary), ..text });
    let (mut short, mut long) = (short.view(), long.map(Slots::view));
    let ([their_long, their_short], their_bytes) = (dictionary.readers(), dictionary.bytes.len());
    found.with_repeats(
        text,
        #[inline(always)]
        |found, repeats| {
            let mut position = found.anchor;
            while let Some(ahead) = chunk::<10>(text.bytes, position) {
                let [here, next, after] = [0, 1, 2].map(|at| word(ahead, at).unwrap_or_default());
                let reach = position.min(MAX_DISTANCE);
                let mut own = short.swap(here, position);
                if let Some(long) = &mut long {
                    let own_long = long.swap(here, position);
                    own = select_unpredictable(is_within(own_long, reach), own_long, own);
                }
                let (back_long, back_short) = (their_long(here), their_short(here));
                let (bytes, source) = text.source(position + 1, repeats[0]);
                let (at, offset, length) = if starts_with(bytes, source, next) {
                    (position + 1, repeats[0], text.length(kernel, position + 1, repeats[0]))
                } else if is_within(back_long.min(back_short), their_bytes) {
                    let back_next = their_long(next);
                    let choice = select_unpredictable(
                        is_within(back_next, their_bytes),
                        (position + 1, back_next),
                        (position, back_short),
                    );
                    let (at, back) = select_unpredictable(
                        is_within(back_long, their_bytes),
                        (position, back_long),
                        choice,
                    );
                    let length = common_prefix(
                        kernel,
                        dictionary.bytes,
                        their_bytes.wrapping_sub(back),
                        text.bytes,
                        at,
                    );
                    let mut best = (at, at.wrapping_add(back), length);
                    if is_within(own, reach) {
                        let length = own_text.length(kernel, position, own);
                        best = select_unpredictable(
                            length + NEARNESS_BYTES >= best.2 && length >= MIN_BYTES,
                            (position, own, length),
                            best,
                        );
                    }
                    best
                } else if is_within(own, reach) {
                    (position, own, own_text.length(kernel, position, own))
                } else {
                    position += 1 + ((position - found.anchor) >> SKIP_BITS);
                    continue;
                };
                if length < MIN_BYTES {
                    position += 1;
                    continue;
                }
                let end = at + length;
                found.push(text.extend_back(at, offset, found.anchor), end, offset);
                *repeats =
                    [offset, select_unpredictable(offset == repeats[0], repeats[1], repeats[0])];
                short.swap(after, position + 2);
                short.insert(text.bytes, end - 1);
                if let Some(long) = &mut long {
                    long.swap(after, position + 2);
                    long.insert(text.bytes, end - 2);
                }
                position = take_repeats(kernel, text, found, repeats);
            }
        },
    );
}
