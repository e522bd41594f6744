//! Codes a byte, in one decision for each context that is tried.
//!
//! The longest context either holds the byte or escapes. After an escape its bytes are masked, and
//! the next suffix that has any others decides. An escape from the root is the end marker.

use super::Options;
use super::arena::{Arena, Class, Full};
use super::see::{Recent, See};
use super::tree::{Context, NOWHERE, Record, State};
use crate::Error;
use alloc::boxed::Box;

/// What a hit adds to a frequency. Past the most, a context's frequencies are halved.
pub(super) const GAIN: u8 = 4;
pub(super) const MAX_FREQUENCY: u8 = 124;
const MAX_BINARY_FREQUENCY: u8 = 128;

/// The range encoder or decoder. A decision leaves at least 8 bits of range.
pub(super) trait Side {
    /// Codes whether `byte`, which has this chance, is the one.
    fn is_hit(&mut self, byte: u8, chance: u16) -> bool;

    /// Starts a choice among spans of `total`, which is below 2^16.
    fn divide(&mut self, total: u32);

    /// Whether the choice is `byte`, whose span stops at `end`, given that it is no earlier one.
    fn is_chosen(&self, byte: u8, end: u32) -> bool;

    fn narrow(&mut self, start: u32, size: u32);
}

pub(super) enum Decision {
    Byte(u8),
    Escape,
    EndMarker,
}

#[derive(Clone)]
pub(super) struct Model {
    pub(super) arena: Arena,
    max_order: u32,
    /// The longest context that the latest bytes have.
    pub(super) longest: u32,
    /// The context that last escaped, if this byte has had an escape.
    escaped: Option<Context>,
    /// How much shorter than the order the context at hand is.
    pub(super) order_fall: u32,
    /// The escape's frequency, should the binary context that last escaped gain a state.
    pub(super) new_escape: u32,
    recent: Recent,
    /// After an escape, 0 for each byte that is ruled out, and otherwise all ones.
    allowed: [u8; 256],
    see: Box<See>,
}

impl Model {
    /// The model that a stream starts with. It takes over the memory of an `old` one.
    pub(super) fn start(old: &mut Option<Self>, options: &Options) -> Result<(), Error> {
        let model = match old {
            Some(model) => model,
            None => old.insert(Self {
                arena: Arena::new(options.memory_bytes)?,
                max_order: options.order,
                longest: NOWHERE,
                escaped: None,
                order_fall: 0,
                new_escape: 0,
                recent: Recent::default(),
                allowed: [0; 256],
                see: Box::new(See::BLANK),
            }),
        };
        model.restart();
        Ok(())
    }

    #[cold]
    fn restart(&mut self) {
        self.arena.clear();
        let (Ok(at), Ok(list)) = (self.arena.take_context(), self.arena.take(Class::of(128)))
        else {
            unreachable!("the least memory holds the root")
        };
        let root = Context { at, count: 256, total: 257, list, suffix: NOWHERE };
        self.arena.set_context(root);
        for byte in 0..=u8::MAX {
            let state = State { byte, frequency: 1, successor: NOWHERE };
            self.arena.set_state(root.state(byte.into()), state);
        }
        (self.longest, self.escaped, self.order_fall) = (at, None, self.max_order);
        self.recent = Recent { run: self.first_run(), ..Recent::default() };
        self.see.restart();
    }

    #[inline(always)]
    fn first_run(&self) -> i32 {
        -1 - self.max_order.min(12).cast_signed()
    }

    /// Codes the next decision.
    #[inline(always)]
    pub(super) fn decide(&mut self, side: &mut impl Side) -> Decision {
        if let Some(escaped) = self.escaped {
            return self.decide_masked(side, escaped);
        }
        let context = self.arena.context(self.longest);
        if context.is_binary() {
            self.decide_binary(side, context)
        } else {
            self.decide_unmasked(side, context)
        }
    }

    #[inline(always)]
    fn decide_binary(&mut self, side: &mut impl Side, context: Context) -> Decision {
        let (only, suffix) = (self.arena.state(context.only()), self.arena.context(context.suffix));
        self.arena.prefetch(only.successor);
        let chance = self.see.chance(only, &suffix, self.recent);
        let is_hit = side.is_hit(only.byte, chance.0);
        chance.learn(is_hit);
        self.recent.was_likely = is_hit;
        if is_hit {
            self.recent.run = self.recent.run.wrapping_add(1);
            let frequency = only.frequency + u8::from(only.frequency < MAX_BINARY_FREQUENCY);
            self.arena.set_frequency(context.only(), frequency);
            return self.advance(context.at, context.only());
        }
        self.new_escape = chance.new_escape();
        self.allowed = [u8::MAX; 256];
        self.allowed[usize::from(only.byte)] = 0;
        self.escaped = Some(context);
        Decision::Escape
    }

    #[inline(always)]
    fn decide_unmasked(&mut self, side: &mut impl Side, context: Context) -> Decision {
        self.arena.prefetch(context.suffix);
        side.divide(context.total);
        let (list, mut end) = (self.arena.list_mut(&context), 0);
        let chosen = list.iter().position(|&[byte, frequency, ..]| {
            end += u32::from(frequency);
            side.is_chosen(byte, end)
        });
        let Some(mut index) = chosen else {
            side.narrow(end, context.total - end);
            self.allowed = [u8::MAX; 256];
            list.iter().for_each(|state| self.allowed[usize::from(state[0])] = 0);
            (self.escaped, self.recent.was_likely) = (Some(context), false);
            return Decision::Escape;
        };
        let frequency = list[index][1];
        side.narrow(end - u32::from(frequency), frequency.into());
        self.recent.was_likely = index == 0 && 2 * u32::from(frequency) > context.total;
        self.recent.run = self.recent.run.wrapping_add(self.recent.was_likely.into());

        // A state that passes the one before it moves up. Only then, or in front, can it be too
        // frequent.
        let frequency = frequency + GAIN;
        list[index][1] = frequency;
        let leads = index == 0 || frequency > list[index - 1][1];
        if leads && index > 0 {
            list.swap(index, index - 1);
            index -= 1;
        }
        self.reward(context, index, leads && frequency > MAX_FREQUENCY)
    }

    #[inline(always)]
    fn decide_masked(&mut self, side: &mut impl Side, escaped: Context) -> Decision {
        let mut context = escaped;
        while context.count == escaped.count {
            if context.suffix == NOWHERE {
                return Decision::EndMarker;
            }
            context = self.arena.context(context.suffix);
            self.order_fall += 1;
        }
        let mut mean = (context.count < 256).then(|| {
            self.see.mean(&context, &self.arena.context(context.suffix), escaped.count, self.recent)
        });
        let escape = mean.as_mut().map_or(1, |mean| mean.take());
        let (list, allowed) = (self.arena.list_mut(&context), &mut self.allowed);
        let weight = |state: &Record| u32::from(state[1] & allowed[usize::from(state[0])]);
        let (sum, mut end) = (list.iter().map(weight).sum::<u32>(), 0);
        side.divide(sum + escape);
        let chosen = list.iter().position(|state| {
            end += weight(state);
            side.is_chosen(state[0], end)
        });
        let Some(index) = chosen else {
            side.narrow(sum, escape);
            mean.into_iter().for_each(|mean| mean.learn_escape(sum + escape));
            list.iter().for_each(|state| allowed[usize::from(state[0])] = 0);
            self.escaped = Some(context);
            return Decision::Escape;
        };
        let frequency = list[index][1];
        side.narrow(end - u32::from(frequency), frequency.into());
        mean.into_iter().for_each(|mean| mean.learn_hit());
        list[index][1] = frequency + GAIN;
        (self.escaped, self.recent.run) = (None, self.first_run());
        self.reward(context, index, frequency + GAIN > MAX_FREQUENCY)
    }

    /// Goes on after a state of a list has gained.
    #[inline(always)]
    fn reward(&mut self, mut context: Context, index: usize, is_too_frequent: bool) -> Decision {
        context.total += u32::from(GAIN);
        self.arena.set_total(&context, context.total);
        let found = match is_too_frequent {
            true => self.rescale(context, index),
            false => context.state(index),
        };
        self.advance(context.at, found)
    }

    /// Moves past the byte of the state at `found`, in `context`.
    #[inline(always)]
    fn advance(&mut self, context: u32, found: u32) -> Decision {
        let State { byte, successor, .. } = self.arena.state(found);
        self.recent.byte = byte;
        if self.order_fall == 0 && successor > self.arena.text_end {
            self.longest = successor;
        } else if let Err(Full) = self.update(context, found) {
            self.restart();
        }
        Decision::Byte(byte)
    }
}
