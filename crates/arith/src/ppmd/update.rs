//! Learns a byte: teaches it to the contexts that escaped, and builds the context that comes next.

use super::MAX_ORDER;
use super::arena::{Class, Full};
use super::model::{GAIN, MAX_FREQUENCY, Model};
use super::tree::{Context, NOWHERE, Record, STATE_BYTES, State};

/// A state below this passes some of its gain on to the suffix.
const YOUNG_FREQUENCY: u8 = MAX_FREQUENCY / 4;

impl Model {
    /// Learns the byte of the state at `found`, which is in the context `at`.
    #[inline(never)]
    pub(super) fn update(&mut self, at: u32, found: u32) -> Result<(), Full> {
        let (context, state) = (self.arena.context(at), self.arena.state(found));
        self.arena.prefetch(state.successor);
        if state.frequency < YOUNG_FREQUENCY && context.suffix != NOWHERE {
            self.reward_suffix(self.arena.context(context.suffix), state.byte);
        }
        if self.order_fall == 0 {
            self.longest = self.build_successors(context, found)?;
            self.arena.set_successor(found, self.longest);
            return Ok(());
        }

        self.arena.push_text(state.byte)?;
        let (mut new_successor, mut next) = (self.arena.text_end, state.successor);
        if next == NOWHERE {
            self.arena.set_successor(found, new_successor);
            next = at;
        } else {
            if next <= self.arena.text_end {
                next = self.build_successors(context, found)?;
            }
            self.order_fall -= 1;
            if self.order_fall == 0 {
                // The context that escaped has the same successor, and needs no text.
                new_successor = next;
                self.arena.text_end -= u32::from(self.longest != at);
            }
        }
        let mut longer = core::mem::replace(&mut self.longest, next);
        while longer != at {
            let escaped = self.arena.context(longer);
            self.add_state(escaped, &context, State { successor: new_successor, ..state })?;
            longer = escaped.suffix;
        }
        Ok(())
    }

    #[inline(always)]
    fn reward_suffix(&mut self, suffix: Context, byte: u8) {
        let mut at = self.arena.find(&suffix, byte);
        let state = self.arena.state(at);
        if suffix.is_binary() {
            self.arena.set_frequency(at, state.frequency + u8::from(state.frequency < 32));
            return;
        }
        if at != suffix.list {
            let before = self.arena.state(at - STATE_BYTES);
            if state.frequency >= before.frequency {
                self.arena.set_state(at, before);
                at -= STATE_BYTES;
                self.arena.set_state(at, state);
            }
        }
        if state.frequency < MAX_FREQUENCY - 9 {
            self.arena.set_frequency(at, state.frequency + 2);
            self.arena.set_total(&suffix, suffix.total + 2);
        }
    }

    /// Gives a context that escaped the state that `source` had. It inherits a frequency: more,
    /// the likelier the byte was there.
    #[inline(always)]
    fn add_state(&mut self, mut to: Context, source: &Context, state: State) -> Result<(), Full> {
        if to.is_binary() {
            let mut only = self.arena.state(to.only());
            only.frequency = match only.frequency {
                young if young < YOUNG_FREQUENCY - 1 => 2 * young,
                _ => MAX_FREQUENCY - GAIN,
            };
            to.list = self.arena.take(Class::of(1))?;
            self.arena.set_state(to.list, only);
            to.total = u32::from(only.frequency) + self.new_escape + u32::from(source.count > 3);
        } else {
            if to.count.is_multiple_of(2) {
                to.list = self.arena.grow(to.list, to.count / 2)?;
            }
            let is_sparse = 4 * to.count <= source.count && to.total <= 8 * to.count;
            to.total += u32::from(2 * to.count < source.count) + 2 * u32::from(is_sparse);
        }
        let own = 2 * (to.total + 6) * u32::from(state.frequency);
        let rivals = source.total + 1 - source.count - u32::from(state.frequency) + to.total;
        let steps = [4, 6, 9, 12, 15].map(|ratio| u8::from(own >= ratio * rivals));
        let frequency = 1 + u8::from(own > rivals) + steps.iter().sum::<u8>();
        self.arena.set_state(to.state(to.count as usize), State { frequency, ..state });
        (to.count, to.total) = (to.count + 1, to.total + u32::from(frequency.max(3)));
        self.arena.set_context(to);
        Ok(())
    }

    /// Builds the context after the state at `found`, whose successor is in the text, and those
    /// of its suffixes that are missing: their states point to the same text.
    #[inline(always)]
    fn build_successors(&mut self, mut context: Context, found: u32) -> Result<u32, Full> {
        let State { byte, successor: in_text, .. } = self.arena.state(found);
        // At the full order, the successor is that of the suffix's state.
        let (mut waiting, mut count) = ([0; MAX_ORDER as usize], usize::from(self.order_fall != 0));
        waiting[0] = found;
        let mut base = context.at;
        while context.suffix != NOWHERE {
            context = self.arena.context(context.suffix);
            let at = self.arena.find(&context, byte);
            base = self.arena.state(at).successor;
            if base != in_text {
                break;
            }
            (base, waiting[count]) = (context.at, at);
            count += 1;
        }
        if count == 0 {
            return Ok(base);
        }

        let ([byte], parent) = (self.arena.get(in_text), self.arena.context(base));
        let mut frequency = self.arena.state(self.arena.find(&parent, byte)).frequency;
        if !parent.is_binary() {
            let own = u32::from(frequency) - 1;
            let rivals = parent.total - parent.count - own;
            frequency = match 2 * own <= rivals {
                true => 1 + u8::from(5 * own > rivals),
                false => 2 + ((2 * own + rivals - 1) / (2 * rivals)) as u8,
            };
        }
        for &at in waiting[..count].iter().rev() {
            let built = self.arena.take_context()?;
            let only = State { byte, frequency, successor: in_text + 1 };
            self.arena.set_binary_context(built, only, base);
            self.arena.set_successor(at, built);
            base = built;
        }
        Ok(base)
    }

    /// Moves a state to the front, halves all the frequencies and sorts the rest by them. At the
    /// full order they round down, and states left with none are dropped. Returns where the first
    /// state then is.
    #[cold]
    pub(super) fn rescale(&mut self, mut context: Context, index: usize) -> u32 {
        let (list, rounding) = (self.arena.list_mut(&context), u8::from(self.order_fall != 0));
        let sum = |list: &[Record]| list.iter().map(|state| u32::from(state[1])).sum::<u32>();
        let mut escape = context.total - sum(list);
        list[..=index].rotate_right(1);
        list[0][1] += GAIN;
        for last in 0..list.len() {
            list[last][1] = (list[last][1] + rounding) / 2;
            let mut at = last;
            while at > 0 && list[at][1] > list[at - 1][1] {
                list.swap(at, at - 1);
                at -= 1;
            }
        }
        let kept = list.iter().take_while(|state| state[1] > 0).count() as u32;
        escape += context.count - kept;
        context.total = sum(list) + escape.div_ceil(2);

        let units = context.count.div_ceil(2);
        if kept == 1 {
            let mut only = self.arena.state(context.list);
            for _ in 0..escape.max(2).ilog2() {
                only.frequency = only.frequency.div_ceil(2);
            }
            self.arena.release(context.list, Class::of(units));
            self.arena.set_binary_context(context.at, only, context.suffix);
            return context.only();
        }
        (context.list, context.count) =
            (self.arena.shrink(context.list, units, kept.div_ceil(2)), kept);
        self.arena.set_context(context);
        context.list
    }
}
