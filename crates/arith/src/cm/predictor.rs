//! Codes one byte: for each question it predicts the answer, is told it, and learns.

use super::apm::Apm;
use super::binarization::Binarization;
use super::context_map::{self, ContextMap};
use super::contexts::{Contexts, DIRECT_CONTEXTS, ORDERS, hash};
use super::history::is_unanimous;
use super::layout::{Kind, Layout};
use super::matcher::Matcher;
use super::mixer::{INPUTS, Kernel, Mixer, Row, SELECTORS};
use super::table::Table;
use super::window::Window;
use crate::Error;
use crate::context_model::Side;
use crate::context_model::logistic::{miss, squash};

/// How many bytes each match model looks up.
const LONG_KEY_BYTES: u32 = 12;
const SHORT_KEY_BYTES: u32 = 4;
/// An input that is always there, so that the mixer can lean one way.
const BIAS: i16 = 256;
/// Each APM's share of the final probability, in sixteenths. The rest is the mixer's.
const APM_SHARE: u32 = 6;
/// A prediction that missed by less, in 1/65536, leaves the histories' counters as they are.
const MIN_COUNTER_MISS: i32 = 256;

/// The sizes of the tables that grow with the input.
pub(super) struct Sizes {
    pub(super) table_bytes: usize,
    pub(super) window_bytes: usize,
    /// For each of the two.
    pub(super) matcher_bytes: usize,
    pub(super) followers_bytes: usize,
}

#[derive(Clone)]
pub(super) struct Predictor {
    layout: Layout,
    window: Window,
    contexts: Contexts,
    /// The contexts' choices of the mixer's weights, for this byte.
    choices: [u8; 2],
    table: Table,
    context_map: ContextMap,
    long_match: Matcher,
    short_match: Matcher,
    inputs: Row,
    mixer: Mixer,
    apms: [Apm; 2],
}

impl Default for Predictor {
    fn default() -> Self {
        Self {
            layout: Layout::default(),
            window: Window::default(),
            contexts: Contexts::default(),
            choices: [0; 2],
            table: Table::default(),
            context_map: ContextMap::default(),
            long_match: Matcher::new(LONG_KEY_BYTES),
            short_match: Matcher::new(SHORT_KEY_BYTES),
            inputs: Row([0; INPUTS]),
            mixer: Mixer::default(),
            apms: Default::default(),
        }
    }
}

impl Predictor {
    /// Forgets everything.
    pub(super) fn restart(&mut self, sizes: Sizes) -> Result<(), Error> {
        self.context_map.restart();
        self.mixer.restart()?;
        self.apms.iter_mut().try_for_each(Apm::restart)?;
        self.window.restart(sizes.window_bytes)?;
        self.contexts.restart(sizes.followers_bytes)?;
        self.long_match.restart(sizes.matcher_bytes)?;
        self.short_match.restart(sizes.matcher_bytes)?;
        self.table.restart(sizes.table_bytes)
    }

    /// Starts a segment.
    pub(super) fn set_layout(&mut self, layout: Layout) {
        self.layout = layout;
        self.prepare();
    }

    /// Codes a byte and returns it. A decoder's `byte` is ignored.
    #[inline(always)]
    pub(super) fn code(
        &mut self,
        kernel: impl Kernel,
        side: &mut impl Side,
        questions: &Binarization,
        byte: u8,
    ) -> u8 {
        self.long_match.search(&self.window);
        self.short_match.search(&self.window);
        // `node` is a 1 and then the answers since the slots were loaded.
        let (mut cut, mut depth, mut node, mut bit) = (questions.first(), 0, 1, false);
        loop {
            if node == 1 {
                self.context_map.load(&self.table, bit);
            }
            let probability = self.predict(kernel, cut, depth, node);
            bit = side.bit(byte >= cut, probability);
            self.context_map.record(node, bit);
            self.long_match.learn(bit);
            self.short_match.learn(bit);

            // The next slots are sent for first, so that they travel while the rest learns.
            let (next, known) = (questions.after(cut, bit), cut - u8::from(!bit));
            (depth, node) = (depth + 1, node * 2 + usize::from(bit));
            if next.is_none() {
                self.advance(known);
            }
            if next.is_none() || node >= 16 {
                node = 1;
                self.context_map.store(&mut self.table);
            } else if node >= 8 {
                self.context_map.request_deeper(&self.table, node);
            }
            if miss(probability, bit).abs() >= MIN_COUNTER_MISS {
                self.context_map.learn(bit);
            }
            self.mixer.learn(kernel, &self.inputs, bit);
            self.apms.iter_mut().for_each(|apm| apm.learn(bit));
            match next {
                Some(next) => cut = next,
                None => return known,
            }
        }
    }

    /// The chance that the byte is at least `cut`, after `depth` answers.
    #[inline(always)]
    fn predict(&mut self, kernel: impl Kernel, cut: u8, depth: u8, node: usize) -> u16 {
        let [by_byte, by_match] = &mut self.apms;
        by_byte.choose(hash(self.window.back(1).into(), cut.into()));
        by_match.choose(hash(self.short_match.expectation(), cut.into()));

        let (of_contexts, rest) =
            self.inputs.0.split_first_chunk_mut::<{ context_map::INPUTS }>().expect("they fit");
        self.context_map.predict(node, depth == 0, of_contexts);
        let ([long_logit, long_confidence], [short_logit, _]) =
            (self.long_match.predict(cut), self.short_match.predict(cut));
        rest[..4].copy_from_slice(&[long_logit, long_confidence, short_logit, BIAS]);

        let logit = self.mixer.mix(kernel, &self.inputs, self.selectors(cut, depth));
        let corrected: u32 = self.apms.iter_mut().map(|each| each.correct(logit)).sum();
        let mixed = u32::from(squash(logit));
        ((mixed * (16 - 2 * APM_SHARE) + corrected * APM_SHARE) / 16).max(1) as u16
    }

    /// Which set of weights each of the mixer's selectors takes.
    #[inline(always)]
    fn selectors(&self, cut: u8, depth: u8) -> [u8; SELECTORS] {
        let histories = self.context_map.histories();
        let kind = u8::from(self.layout.kind() == Kind::Records) * 128;
        let orders = histories[1..ORDERS.len()].iter().filter(|&&history| history != 0).count();
        let certainty = [0, 3, 5, 6].into_iter().fold(0, |digits, context| {
            let history = histories[context];
            digits * 3 + u8::from(history != 0) + u8::from(!is_unanimous(history))
        });
        let expected = self.short_match.expected_bit().map_or(0, |bit| 1 + u8::from(bit));
        let grade = match self.long_match.expected_bit() {
            Some(_) => 16 + self.long_match.grade(),
            None if expected != 0 => self.short_match.grade(),
            None => 0,
        };
        [
            kind,
            kind + orders as u8 * 8 + depth.min(7),
            kind + certainty,
            kind + grade * 3 + expected,
            cut,
            self.window.back(1),
            self.choices[0],
            self.choices[1],
        ]
    }

    /// Moves past `byte`.
    #[inline(always)]
    fn advance(&mut self, byte: u8) {
        self.window.push(byte);
        self.contexts.advance(self.layout.kind(), byte);
        self.long_match.advance(&self.window);
        self.short_match.advance(&self.window);
        self.prepare();
    }

    /// Works out the next byte's contexts.
    #[inline(always)]
    fn prepare(&mut self) {
        let view = self.contexts.direct(self.layout, &self.window, self.long_match.expectation());
        self.context_map.request(&self.table, 0, &view.hashes);
        let indirect = self.contexts.indirect(self.layout.kind());
        self.context_map.request(&self.table, DIRECT_CONTEXTS, &indirect);
        self.choices = view.choices;
    }
}
