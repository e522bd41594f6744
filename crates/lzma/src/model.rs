//! What encoder and decoder both learn: a probability for every decision, and the recent past.
//!
//! A stream is a series of packets, each told by its first decisions:
//!
//! | Decisions | Packet | Then |
//! | --- | --- | --- |
//! | 0 | literal | 8 bits |
//! | 1 0 | match | a length and a distance |
//! | 1 1 0 0 | short rep: one byte at the latest distance | |
//! | 1 1 0 1 | rep 0: a match at the latest distance | a length |
//! | 1 1 1 0, 1 1 1 1 0, 1 1 1 1 1 | rep 1, 2 or 3 | a length |
//!
//! A field of several bits is a tree: node 1 is the root, and bit `b` leads from `n` to `2n + b`.
//! Distances are kept as the format codes them: one less than the bytes back.

use crate::{Properties, probability::Probability};
use alloc::vec::Vec;
use bitio::{Error, memory};

const EVEN: Probability = Probability::EVEN;
/// A range below this takes another byte.
pub(crate) const MIN_RANGE: u32 = 1 << 24;

pub(crate) const MIN_LENGTH: usize = 2;
pub(crate) const MAX_LENGTH: usize = 273;
pub(crate) const MAX_POSITION_STATES: usize = 16;
/// Lengths 2, 3, 4 and the rest each have their own tree of slots.
pub(crate) const LENGTH_STATES: usize = 4;
/// Slots below this are the distance itself.
pub(crate) const FIRST_FOOTER_SLOT: u32 = 4;
/// Slots from this on have direct bits in their footer, and then `ALIGN_BITS` modelled ones.
pub(crate) const FIRST_DIRECT_SLOT: u32 = 14;
pub(crate) const ALIGN_BITS: u32 = 4;
/// The distance that ends a stream.
pub(crate) const END_MARKER: u32 = u32::MAX;

/// The low `bits` of `value`, at most 5, in reverse: footers go through their trees low bit first.
#[inline(always)]
pub(crate) fn reversed(value: u32, bits: u32) -> u32 {
    const REVERSED: [u8; 32] = {
        let (mut table, mut index) = ([0; 32], 0);
        while index < 32 {
            table[index] = (index as u8).reverse_bits() >> 3;
            index += 1;
        }
        table
    };
    REVERSED[(value << (5 - bits)) as usize % 32].into()
}

/// The kinds of the last few packets, as one of 12 states.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct State(u8);

impl State {
    /// Tables have this many rows, so that an index needs a mask and no check.
    pub(crate) const ROWS: usize = 16;

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        usize::from(self.0) % Self::ROWS
    }

    #[inline(always)]
    pub(crate) fn follows_literal(self) -> bool {
        self.0 < 7
    }

    #[inline(always)]
    pub(crate) fn after_literal(self) -> Self {
        Self([0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 4, 5, 0, 0, 0, 0][self.index()])
    }

    #[inline(always)]
    pub(crate) fn after_match(self) -> Self {
        Self(if self.follows_literal() { 7 } else { 10 })
    }

    #[inline(always)]
    pub(crate) fn after_rep(self) -> Self {
        Self(if self.follows_literal() { 8 } else { 11 })
    }

    #[inline(always)]
    pub(crate) fn after_short_rep(self) -> Self {
        Self(if self.follows_literal() { 9 } else { 11 })
    }
}

/// The decisions that tell a packet's kind, in one state.
#[derive(Clone, Copy)]
pub(crate) struct Kinds {
    pub is_match: [Probability; MAX_POSITION_STATES],
    pub is_rep: Probability,
    /// Whether the rep is past 0, past 1, and past 2.
    pub is_past: [Probability; 3],
    pub is_long: [Probability; MAX_POSITION_STATES],
}

/// Lengths 2 to 9 are `0` and the low tree, 10 to 17 are `1 0` and the middle one, and the rest are
/// `1 1` and the high one.
#[derive(Clone, Copy)]
pub(crate) struct Lengths {
    pub is_past: [Probability; 2],
    pub low: [[Probability; 8]; MAX_POSITION_STATES],
    pub middle: [[Probability; 8]; MAX_POSITION_STATES],
    pub high: [Probability; 256],
}

/// A distance is a slot, which gives its top two bits and their place, and a footer with the rest.
#[derive(Clone, Copy)]
pub(crate) struct Distances {
    pub slots: [[Probability; 64]; LENGTH_STATES],
    /// A tree for each slot from `FIRST_FOOTER_SLOT` up to `FIRST_DIRECT_SLOT`.
    pub footers: [[Probability; 32]; (FIRST_DIRECT_SLOT - FIRST_FOOTER_SLOT) as usize],
    pub align: [Probability; 1 << ALIGN_BITS],
}

/// The first distance of a slot that has a footer, and the footer's size in bits.
#[inline(always)]
pub(crate) fn slot_range(slot: u32) -> (u32, u32) {
    let footer_bits = slot / 2 - 1;
    ((2 | slot & 1) << footer_bits, footer_bits)
}

/// The probabilities of one context: a tree, and twice as many more. After a match, a literal is
/// coded against the byte that the match would have gone on with. For as long as the two agree, a
/// bit's probability is at 256 plus the node to which that byte's next bit leads.
pub(crate) type Literals = [Probability; 3 * 256];

/// Every probability but the literals'.
#[derive(Clone, Copy)]
pub(crate) struct Packets {
    pub kinds: [Kinds; State::ROWS],
    pub match_lengths: Lengths,
    pub rep_lengths: Lengths,
    pub distances: Distances,
}

impl Packets {
    const NEW: Self = {
        let kinds =
            Kinds { is_match: [EVEN; _], is_rep: EVEN, is_past: [EVEN; _], is_long: [EVEN; _] };
        let (low, middle) = ([[EVEN; _]; _], [[EVEN; _]; _]);
        let lengths = Lengths { is_past: [EVEN; _], low, middle, high: [EVEN; _] };
        let distances =
            Distances { slots: [[EVEN; _]; _], footers: [[EVEN; _]; _], align: [EVEN; _] };
        Self { kinds: [kinds; _], match_lengths: lengths, rep_lengths: lengths, distances }
    };
}

/// How a position, and the byte before it, choose probabilities.
#[derive(Clone, Copy, Default)]
pub(crate) struct Contexts {
    position_mask: usize,
    literal_mask: usize,
    literal_shift: u32,
}

impl Contexts {
    fn new(properties: Properties) -> Self {
        Self {
            position_mask: (1 << properties.pb()) - 1,
            literal_mask: (1 << (properties.lc() + properties.lp())) - 1,
            literal_shift: 8 - properties.lc(),
        }
    }

    #[inline(always)]
    pub(crate) fn position_state(self, position: usize) -> usize {
        position & self.position_mask & (MAX_POSITION_STATES - 1)
    }

    #[inline(always)]
    pub(crate) fn literal(self, position: usize, previous: u8) -> usize {
        (position << 8 | usize::from(previous)) >> self.literal_shift & self.literal_mask
    }
}

/// All that a state reset forgets.
#[derive(Clone)]
pub(crate) struct Model {
    pub packets: Packets,
    pub literals: Vec<Literals>,
    pub contexts: Contexts,
    pub state: State,
    /// The last four distances, the latest first.
    pub reps: [u32; 4],
}

impl Model {
    /// A model that must be reset before it is used.
    pub(crate) fn new() -> Self {
        let (contexts, state) = Default::default();
        Self { packets: Packets::NEW, literals: Vec::new(), contexts, state, reps: [0; 4] }
    }

    /// The memory that the literals' probabilities take: up to 6 MiB.
    pub(crate) fn literal_bytes(properties: Properties) -> u64 {
        (size_of::<Literals>() as u64) << (properties.lc() + properties.lp())
    }

    pub(crate) fn reset(&mut self, properties: Properties) -> Result<(), Error> {
        self.packets = Packets::NEW;
        (self.contexts, self.state, self.reps) = (Contexts::new(properties), State(0), [0; 4]);
        self.literals.clear();
        memory::resize(&mut self.literals, self.contexts.literal_mask + 1, [EVEN; _])
    }
}

/// Gives `visit` each decision of a literal that is being coded or priced: the index of its probability, and its bit.
#[inline(always)]
pub(crate) fn literal_path(byte: u8, expected: Option<u8>, mut visit: impl FnMut(usize, bool)) {
    let leaf = 256 + usize::from(byte);
    let Some(expected) = expected.map(|expected| 256 + usize::from(expected)) else {
        for below in (0..8).rev() {
            visit(leaf >> below >> 1, leaf >> below & 1 != 0);
        }
        return;
    };
    for below in (0..8).rev() {
        let node = leaf >> below >> 1;
        let agrees = node == expected >> below >> 1;
        let index = core::hint::select_unpredictable(agrees, 256 + (expected >> below), node);
        visit(index, leaf >> below & 1 != 0);
    }
}

/// The slot of a distance.
#[inline(always)]
pub(crate) fn slot_of(distance: u32) -> u32 {
    let footer_bits = (distance | 2).ilog2() - 1;
    2 * footer_bits + (distance >> footer_bits)
}
