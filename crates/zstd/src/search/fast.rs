//! The fastest parser: one table, and the first match found.
//!
//! Each turn tries two positions in the table and the next at the latest offset, and takes one
//! branch on all three. The step grows with the literals, so data with no matches passes quickly.

use super::slots::{MAX_DISTANCE, Slots, is_within};
use super::{Found, MIN_BYTES, Text, chunk, starts_with, word};
use crate::kernel::Kernel;
use core::hint::select_unpredictable;

/// The step grows by one for each 2 to this power literals.
const SKIP_BITS: u32 = 7;

/// Returns whether it stopped early, with `quota` sequences found.
#[inline(always)]
pub(super) fn parse(
    kernel: impl Kernel,
    text: Text,
    found: &mut Found,
    table: &mut Slots,
    step: usize,
    quota: usize,
) -> bool {
    let (bytes, reach, mut table) = (text.bytes, text.window_bytes.min(MAX_DISTANCE), table.view());
    found.with_repeats(
        text,
        #[inline(always)]
        |found, repeats| {
            let (mut position, enough) = (found.anchor, found.count.saturating_add(quota));
            while let Some(ahead) = chunk::<10>(bytes, position) {
                let words = [0, 1, 2].map(|at| word(ahead, at).unwrap_or_default());
                let first = table.swap(words[0], position);
                let second = table.swap(words[1], position + 1);
                let is_repeat = starts_with(bytes, position + 2 - repeats[0], words[2]);
                let is_first = is_within(first, reach);
                let mut offset = select_unpredictable(is_first, first, second);
                offset = select_unpredictable(is_repeat, repeats[0], offset);
                if is_within(offset, reach) {
                    let at = position + select_unpredictable(is_repeat, 2, usize::from(!is_first));
                    let end = at + text.length(kernel, at, offset);
                    if end >= at + MIN_BYTES {
                        found.push(text.extend_back(at, offset, found.anchor), end, offset);
                        *repeats =
                            [offset, select_unpredictable(is_repeat, repeats[1], repeats[0])];
                        table.swap(words[2], position + 2);
                        table.insert(bytes, end - 2);
                        position = take_repeats(kernel, text, found, repeats);
                        if found.count >= enough {
                            return true;
                        }
                        continue;
                    }
                }
                position += step + ((position - found.anchor) >> SKIP_BITS);
            }
            false
        },
    )
}

/// Takes the matches at the second latest offset that follow at once, and returns where they end.
#[inline(always)]
pub(super) fn take_repeats(
    kernel: impl Kernel,
    text: Text,
    found: &mut Found,
    repeats: &mut [usize; 2],
) -> usize {
    loop {
        let (position, offset) = (found.anchor, repeats[1]);
        let (bytes, source) = text.source(position, offset);
        if !word(text.bytes, position).is_some_and(|word| starts_with(bytes, source, word)) {
            return position;
        }
        found.push(position, position + text.length(kernel, position, offset), offset);
        *repeats = [offset, repeats[0]];
    }
}
