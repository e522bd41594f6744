//! Contexts and their states, as they lie in the arena.
//!
//! | Record | Bytes, little-endian |
//! | --- | --- |
//! | State | the byte, its frequency, and 4 of successor |
//! | Context | 2 of count, 2 of total, 4 for where its states are, and 4 of suffix |
//! | Binary context | a count of 1, its one state, and the suffix |
//!
//! A successor is the context after that byte. Until that context occurs a second time, it is
//! instead the place in the text of what followed the first time, or 0 for a byte not yet seen.

use super::arena::Arena;

pub(super) const STATE_BYTES: u32 = 6;
/// The root's suffix, and the successor of a byte that has not been seen.
pub(super) const NOWHERE: u32 = 0;
const TOTAL: u32 = 2;
const SUFFIX: u32 = 8;

/// A state's bytes. The first two are the byte and its frequency.
pub(super) type Record = [u8; STATE_BYTES as usize];

/// A byte that has followed a context.
#[derive(Clone, Copy)]
pub(super) struct State {
    pub(super) byte: u8,
    pub(super) frequency: u8,
    pub(super) successor: u32,
}

impl State {
    #[inline(always)]
    fn record(self) -> Record {
        let [a, b, c, d] = self.successor.to_le_bytes();
        [self.byte, self.frequency, a, b, c, d]
    }
}

/// A copy of a context's fields.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    pub(super) at: u32,
    /// How many states it has.
    pub(super) count: u32,
    /// Their frequencies and the escape's. A binary context has none.
    pub(super) total: u32,
    /// Where its list of states is. A binary context has none.
    pub(super) list: u32,
    pub(super) suffix: u32,
}

impl Context {
    #[inline(always)]
    pub(super) fn is_binary(&self) -> bool {
        self.count == 1
    }

    /// Where a binary context's state is.
    #[inline(always)]
    pub(super) fn only(&self) -> u32 {
        self.at + TOTAL
    }

    /// Where a state of its list is.
    #[inline(always)]
    pub(super) fn state(&self, index: usize) -> u32 {
        self.list + index as u32 * STATE_BYTES
    }
}

impl Arena {
    #[inline(always)]
    pub(super) fn context(&self, at: u32) -> Context {
        let [a, b, c, d, e, f, g, h, suffix @ ..] = self.get::<12>(at);
        Context {
            at,
            count: u16::from_le_bytes([a, b]).into(),
            total: u16::from_le_bytes([c, d]).into(),
            list: u32::from_le_bytes([e, f, g, h]),
            suffix: u32::from_le_bytes(suffix),
        }
    }

    /// Writes a context that has a list.
    #[inline(always)]
    pub(super) fn set_context(&mut self, context: Context) {
        let fields = [context.total << 16 | context.count, context.list, context.suffix];
        self.slice_mut(context.at, 12).copy_from_slice(fields.map(u32::to_le_bytes).as_flattened());
    }

    #[inline(always)]
    pub(super) fn set_binary_context(&mut self, at: u32, state: State, suffix: u32) {
        let unit = self.slice_mut(at, 12);
        unit[..TOTAL as usize].copy_from_slice(&1u16.to_le_bytes());
        unit[TOTAL as usize..SUFFIX as usize].copy_from_slice(&state.record());
        unit[SUFFIX as usize..].copy_from_slice(&suffix.to_le_bytes());
    }

    #[inline(always)]
    pub(super) fn set_total(&mut self, context: &Context, total: u32) {
        self.set(context.at + TOTAL, (total as u16).to_le_bytes());
    }

    #[inline(always)]
    pub(super) fn list(&self, context: &Context) -> &[Record] {
        self.slice(context.list, context.count as usize * size_of::<Record>()).as_chunks().0
    }

    #[inline(always)]
    pub(super) fn list_mut(&mut self, context: &Context) -> &mut [Record] {
        self.slice_mut(context.list, context.count as usize * size_of::<Record>()).as_chunks_mut().0
    }

    /// Where a context that has `byte` keeps its state.
    #[inline(always)]
    pub(super) fn find(&self, context: &Context, byte: u8) -> u32 {
        if context.is_binary() {
            return context.only();
        }
        let index = self.list(context).iter().position(|state| state[0] == byte);
        context.state(index.expect("a suffix has every byte that its context has"))
    }

    #[inline(always)]
    pub(super) fn state(&self, at: u32) -> State {
        let [byte, frequency, successor @ ..]: Record = self.get(at);
        State { byte, frequency, successor: u32::from_le_bytes(successor) }
    }

    #[inline(always)]
    pub(super) fn set_state(&mut self, at: u32, state: State) {
        self.set(at, state.record());
    }

    #[inline(always)]
    pub(super) fn set_frequency(&mut self, state: u32, frequency: u8) {
        self.set(state + 1, [frequency]);
    }

    #[inline(always)]
    pub(super) fn set_successor(&mut self, state: u32, successor: u32) {
        self.set(state + 2, successor.to_le_bytes());
    }
}
