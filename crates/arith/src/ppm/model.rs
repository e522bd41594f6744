//! Codes a byte: try the longest context, and escape to shorter ones until one knows it.

use super::arena::{Context, ROOT};
use super::escape::Estimator;
use super::features::{self, Recent};
use super::kernel::{Kernel, Portable};
use super::list::{Entry, List, Weights, Window};
use super::tree::{GAIN, Tree};
use crate::Error;
use crate::context_model::{self, Memory, Side};
use crate::range::{self, Span};
use alloc::boxed::Box;
use bitio::dispatch;

const ORDER_BITS: u32 = super::MAX_ORDER.ilog2();
/// While an entry weighs less than this, the same byte gains `SUFFIX_GAIN` in the suffix too.
const YOUNG_WEIGHT: u16 = 40;
const SUFFIX_GAIN: u16 = 4;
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
    /// Whether the tree is still that of an earlier stream.
    is_new: bool,
    max_order: u8,
    /// The longest context that the latest bytes have, and its length.
    current: u32,
    order: u8,
    recent: Recent,
    estimators: Box<Estimators>,
}

/// Codes which of a list's entries is the byte, by their `weights`. Only an encoder knows `index`.
#[inline(always)]
fn choose<S: Side>(
    kernel: impl Kernel,
    side: &mut S,
    weights: &Weights,
    total: u32,
    index: u8,
) -> u8 {
    let first = u16::from_ne_bytes(weights[0]).into();
    let (index, span) = if S::IS_ENCODER {
        let size = u16::from_ne_bytes(weights[usize::from(index)]);
        (index, Span::new(kernel.start(weights, index), size.into()))
    } else if side.is_below(first, total) {
        // A branch here is right often enough: the CPU goes on to the next context meanwhile.
        (0, Span::new(0, first))
    } else {
        kernel.owner(weights, side.point(total))
    };
    side.symbol(span, total);
    index
}

impl Model {
    /// Codes a byte and returns it. A decoder's `byte` is ignored, and `left` is scratch.
    #[inline(always)]
    fn code(
        &mut self,
        kernel: impl Kernel,
        side: &mut impl Side,
        left: &mut Weights,
        byte: u8,
    ) -> u8 {
        if self.tree.is_full() {
            self.tree.clear();
            (self.current, self.order) = (ROOT, 0);
        }
        let longest = self.tree.arena.context(self.current);
        let found = self.code_in_longest(kernel, side, longest, byte);
        self.recent.escapes = self.recent.escapes << 1 | u8::from(found.is_none());
        let (context, index) = match found {
            Some(index) => (longest, index),
            None => self.code_in_shorter(kernel, side, longest, left, byte),
        };

        let entry = self.tree.arena.list(context).entry(index);
        self.tree.prefetch_link(entry.link);
        let is_longest = self.order == self.max_order;
        self.tree.push_text(entry.byte);
        if (entry.weight < YOUNG_WEIGHT) & (context.at != ROOT) & !is_longest {
            let suffix = self.tree.arena.context(context.suffix);
            let index = self.tree.position(kernel, suffix, entry.byte);
            // That entry leads to the next context's suffix.
            self.tree.prefetch_link(self.tree.arena.list(suffix).link(index));
            self.tree.reward(suffix, index, SUFFIX_GAIN);
        }
        let index = self.tree.reward(context, index, GAIN);
        (self.current, self.order) =
            match self.tree.follow(kernel, context, index, entry, is_longest) {
                Some(next) => (next, self.order + u8::from(!is_longest)),
                None => (ROOT, 0),
            };
        self.recent.byte = entry.byte;
        entry.byte
    }

    /// The index of `byte` in `list`, and whether the list lacks it. Only an encoder looks; a decoder
    /// takes the first entry for the likeliest. Either sends for the context after that entry.
    #[inline(always)]
    fn locate<S: Side>(&self, kernel: impl Kernel, list: List<&Window>, byte: u8) -> (u8, bool) {
        let index = if S::IS_ENCODER { kernel.find(list, byte) } else { 0 };
        self.tree.prefetch_link(list.link(index.min(list.last.into()) as u8));
        (index as u8, index > list.last.into())
    }

    /// Codes the byte's index in the current context, or an escape.
    #[inline(always)]
    fn code_in_longest<S: Side>(
        &mut self,
        kernel: impl Kernel,
        side: &mut S,
        context: Context,
        byte: u8,
    ) -> Option<u8> {
        let (arena, recent) = (&self.tree.arena, self.recent);
        let (list, suffix) = (arena.list(context), arena.context(context.suffix));
        arena.prefetch_list(suffix);
        arena.prefetch(suffix.suffix);
        let first = list.bytes()[0];
        if context.last == 0 {
            self.tree.prefetch_link(list.link(0));
            let evidence = features::lone(context, suffix, first, self.order, recent);
            return (!self.estimators.lone.code(kernel, side, first != byte, evidence))
                .then_some(0);
        }
        let (index, is_new) = self.locate::<S>(kernel, list, byte);
        let evidence = features::several(context, suffix, first, recent);
        if !context.knows_all() && self.estimators.several.code(kernel, side, is_new, evidence) {
            return None;
        }
        Some(choose(kernel, side, list.weights(), context.total.into(), index))
    }

    /// Goes on after an escape from `longest`, and returns the context that knew the byte and its
    /// index there. The contexts that did not are taught it.
    #[inline(always)]
    fn code_in_shorter<S: Side>(
        &mut self,
        kernel: impl Kernel,
        side: &mut S,
        longest: Context,
        left: &mut Weights,
        byte: u8,
    ) -> (Context, u8) {
        let (arena, mut context) = (&self.tree.arena, longest);
        let index = loop {
            // Exclusion: the byte is none of those that the longer contexts know.
            let excluded = arena.list(context);
            while context.last == excluded.last {
                (context, self.order) = (arena.context(context.suffix), self.order - 1);
            }
            let (list, suffix) = (arena.list(context), arena.context(context.suffix));
            arena.prefetch_list(suffix);
            let (index, is_new) = self.locate::<S>(kernel, list, byte);
            let (count, total) =
                (context.last - excluded.last, kernel.exclude(list, excluded, left));
            let evidence = features::later(context, suffix, count.into(), total, self.recent);
            if context.knows_all() || !self.estimators.later.code(kernel, side, is_new, evidence) {
                break choose(kernel, side, left, total, index);
            }
        };

        let Entry { byte, weight, link } = arena.list(context).entry(index);
        self.tree.prefetch_link(link);
        let mut longer = longest;
        while longer.at != context.at {
            self.tree.add(longer, byte, weight, context.total - weight);
            longer = self.tree.arena.context(longer.suffix);
        }
        (context, index)
    }

    #[inline(always)]
    fn encode_with(
        &mut self,
        kernel: impl Kernel,
        coder: &mut range::Encoder<&mut [u8]>,
        raw: &[u8],
    ) {
        let left = &mut [[0; 2]; 256];
        for &byte in raw {
            self.code(kernel, coder, left, byte);
        }
    }

    #[inline(always)]
    fn decode_with(&mut self, kernel: impl Kernel, coder: &mut range::Decoder<'_>, raw: &mut [u8]) {
        let left = &mut [[0; 2]; 256];
        for stretch in raw.chunks_mut(STRETCH_BYTES) {
            if coder.overran() {
                break;
            }
            for byte in stretch {
                *byte = self.code(kernel, coder, left, 0);
            }
        }
    }

    /// Gets ready for a block.
    fn make_room(&mut self, block_bytes: usize) -> Result<(), Error> {
        self.tree.reserve(block_bytes)?;
        if core::mem::take(&mut self.is_new) {
            self.tree.clear();
        }
        Ok(())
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
        (self.is_new, self.recent) = (true, Recent::default());
        *self.estimators = Estimators::default();
    }

    fn encode(&mut self, coder: &mut range::Encoder<&mut [u8]>, raw: &[u8]) -> Result<(), Error> {
        self.make_room(raw.len())?;
        dispatch! {
            Avx2(cpu) => cpu.run(#[inline(always)] || self.encode_with(cpu, coder, raw)),
            _ => self.encode_with(Portable, coder, raw),
        }
        Ok(())
    }

    fn decode(&mut self, coder: &mut range::Decoder<'_>, raw: &mut [u8]) -> Result<(), Error> {
        self.make_room(raw.len())?;
        dispatch! {
            Avx2(cpu) => cpu.run(#[inline(always)] || self.decode_with(cpu, coder, raw)),
            _ => self.decode_with(Portable, coder, raw),
        }
        Ok(())
    }
}
