//! Codes a byte: try the longest context, and escape to shorter ones until one knows it.

use super::escape::Estimator;
use super::features::{self, Recent};
use super::tree::{Entry, GAIN, ROOT, Tree};
use crate::context_model::{self, Memory, Side};
use crate::range::{self, Span};
use crate::{Error, with_best_instructions};
use alloc::boxed::Box;

const ORDER_BITS: u32 = super::MAX_ORDER.ilog2();
/// While an entry weighs less than this, the same byte gains `SUFFIX_GAIN` in the suffix too.
const YOUNG_WEIGHT: u16 = 40;
const SUFFIX_GAIN: u16 = 4;
/// The least weight of a new entry, and the most that it adds to that by inheritance.
const MIN_NEW_WEIGHT: u32 = 4;
const MAX_INHERITED_WEIGHT: u32 = 14;
/// How many bytes are decoded between two looks at whether the stream has run out.
const STRETCH_BYTES: usize = 4096;

#[derive(Clone, Default)]
struct Estimators {
    lone: Estimator<5>,
    several: Estimator<4>,
    later: Estimator<4>,
}

#[derive(Clone, Default)]
pub(super) struct Model {
    tree: Tree,
    max_order: u8,
    /// The longest context that the latest bytes have, and its length.
    current: u32,
    order: u8,
    recent: Recent,
    estimators: Box<Estimators>,
}

/// The index and span of `byte` among `entries`. Only an encoder looks.
#[inline(always)]
fn locate<S: Side>(
    entries: &[Entry],
    byte: u8,
    weight: impl Fn(&Entry) -> u32,
) -> Option<(usize, Span)> {
    if !S::IS_ENCODER {
        return None;
    }
    let mut start = 0;
    for (index, entry) in entries.iter().enumerate() {
        if entry.byte == byte {
            return Some((index, Span::new(start, entry.weight.into())));
        }
        start += weight(entry);
    }
    None
}

impl Model {
    /// Codes a byte and returns it. A decoder's `byte` is ignored.
    #[inline(always)]
    fn code(&mut self, side: &mut impl Side, byte: u8) -> u8 {
        if self.tree.is_full() {
            self.tree.clear();
            (self.current, self.order) = (ROOT, 0);
        }
        let found = self.code_in_longest(side, byte);
        self.recent.escapes = self.recent.escapes << 1 | u8::from(found.is_none());
        let (id, index) = match found {
            Some(index) => (self.current, index),
            None => self.code_in_shorter(side, byte),
        };

        let context = self.tree.context(id);
        let (Entry { byte, weight, .. }, suffix) =
            (self.tree.entries(context)[index], context.suffix);
        self.tree.prefetch_next(&self.tree.entries(context)[index]);
        let is_longest = self.order == self.max_order;
        self.tree.push_text(byte);
        if weight < YOUNG_WEIGHT && id != ROOT && !is_longest {
            let index = self.tree.position(suffix, byte);
            // That entry leads to the next context's suffix.
            self.tree.prefetch_next(&self.tree.entries(self.tree.context(suffix))[index]);
            self.tree.reward(suffix, index, SUFFIX_GAIN);
        }
        let index = self.tree.reward(id, index, GAIN);
        (self.current, self.order) = match self.tree.follow(id, index, is_longest) {
            Some(next) => (next, self.order + u8::from(!is_longest)),
            None => (ROOT, 0),
        };
        self.recent.byte = byte;
        byte
    }

    /// Codes the byte's index in the current context, or an escape.
    #[inline(always)]
    fn code_in_longest<S: Side>(&mut self, side: &mut S, byte: u8) -> Option<usize> {
        let context = self.tree.context(self.current);
        let suffix = self.tree.context(context.suffix);
        self.tree.prefetch_list(suffix);
        if context.count == 1 {
            self.tree.prefetch_next(&context.only);
            let evidence = features::lone(context, suffix, self.order, self.recent);
            let escapes = self.estimators.lone.code(side, context.only.byte != byte, evidence);
            return (!escapes).then_some(0);
        }
        let entries = self.tree.entries(context);
        let weight = |entry: &Entry| entry.weight.into();
        let answer = locate::<S>(entries, byte, weight);
        self.tree.prefetch_next(&entries[answer.map_or(0, |(index, _)| index)]);
        let evidence = features::several(context, suffix, entries[0].byte, self.recent);
        if !context.knows_all() && self.estimators.several.code(side, answer.is_none(), evidence) {
            return None;
        }
        Some(side.choice(
            answer.unwrap_or_default(),
            entries.iter().map(weight),
            context.total.into(),
        ))
    }

    /// Goes on after an escape, and returns the context that knew the byte and its index there.
    /// The contexts that did not are taught it.
    #[inline(always)]
    fn code_in_shorter<S: Side>(&mut self, side: &mut S, byte: u8) -> (u32, usize) {
        // Exclusion: the byte is none of those that the longer contexts know.
        let mut allowed = [u16::MAX; 256];
        let mut id = self.current;
        let mut context = self.tree.context(id);
        let index = loop {
            for entry in self.tree.entries(context) {
                allowed[usize::from(entry.byte)] = 0;
            }
            let excluded = context.count;
            while context.count == excluded {
                (id, self.order) = (context.suffix, self.order - 1);
                context = self.tree.context(id);
            }
            let entries = self.tree.entries(context);
            let weight = |entry: &Entry| u32::from(entry.weight & allowed[usize::from(entry.byte)]);
            let total = entries.iter().map(weight).sum();
            let answer = locate::<S>(entries, byte, weight);
            if let Some((index, _)) = answer {
                self.tree.prefetch_next(&entries[index]);
            }
            let (suffix, left) = (self.tree.context(context.suffix), context.count - excluded);
            self.tree.prefetch_list(suffix);
            let evidence = features::later(context, suffix, left, total, self.recent);
            if context.knows_all() || !self.estimators.later.code(side, answer.is_none(), evidence)
            {
                let weights = entries.iter().map(weight);
                break side.choice(answer.unwrap_or_default(), weights, total);
            }
        };

        // A new entry inherits weight: more, the likelier the byte was where it was found.
        let Entry { byte, weight, .. } = self.tree.entries(context)[index];
        let (weight, rivals) = (u32::from(weight), u32::from(context.total - weight));
        let mut longer = self.current;
        while longer != id {
            let context = self.tree.context(longer);
            let (total, suffix) = (u32::from(context.total), context.suffix);
            let inherited = weight * (3 * total / 2 + 16) / (rivals + total + 1);
            self.tree.add(
                longer,
                byte,
                (MIN_NEW_WEIGHT + inherited.min(MAX_INHERITED_WEIGHT)) as u16,
            );
            longer = suffix;
        }
        (id, index)
    }
}

impl context_model::Model for Model {
    /// The order.
    type Settings = u8;
    const MIN_MEMORY_BYTES: usize = super::MIN_MEMORY_BYTES;

    fn write_settings(order: u8, coder: &mut range::Encoder<&mut [u8]>) {
        coder.encode_uniform((order - 1).into(), ORDER_BITS);
    }

    fn read_settings(coder: &mut range::Decoder<'_>) -> u8 {
        coder.decode_uniform(ORDER_BITS) as u8 + 1
    }

    fn restart(&mut self, memory: Memory, order: u8) {
        self.tree.restart(memory.bytes(), order);
        (self.max_order, self.current, self.order) = (order, ROOT, 0);
        self.recent = Recent::default();
        *self.estimators = Estimators::default();
    }

    fn encode(&mut self, coder: &mut range::Encoder<&mut [u8]>, raw: &[u8]) -> Result<(), Error> {
        self.tree.reserve(raw.len())?;
        with_best_instructions(
            #[inline(always)]
            || {
                for &byte in raw {
                    self.code(coder, byte);
                }
            },
        );
        Ok(())
    }

    fn decode(&mut self, coder: &mut range::Decoder<'_>, raw: &mut [u8]) -> Result<(), Error> {
        self.tree.reserve(raw.len())?;
        for stretch in raw.chunks_mut(STRETCH_BYTES) {
            if coder.overran() {
                break;
            }
            with_best_instructions(
                #[inline(always)]
                || {
                    for byte in stretch {
                        *byte = self.code(coder, 0);
                    }
                },
            );
        }
        Ok(())
    }
}
