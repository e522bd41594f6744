//! Secondary escape estimation: what escapes have really cost, in contexts like this one.

use super::tree::{Context, State};
use core::array::from_fn;

/// A binary context's chance is out of 2 to this power.
pub(super) const CHANCE_BITS: u32 = 14;
/// Estimates settle at moving one part in 2 to this power.
const PERIOD_BITS: u8 = 7;
const FIRST_ESCAPES: [u16; 8] = [0x3cdd, 0x1f3f, 0x59bf, 0x48f3, 0x64a1, 0x5abc, 0x6632, 0x6051];
/// The escape's frequency when a binary context gains a state, by the top bits of its chance.
const NEW_ESCAPES: [u8; 16] = [25, 14, 9, 7, 5, 5, 4, 4, 4, 3, 3, 3, 2, 2, 2, 2];

/// The chance that a binary context's byte comes next.
#[derive(Clone, Copy)]
pub(super) struct Chance(pub(super) u16);

impl Chance {
    #[inline(always)]
    pub(super) fn learn(&mut self, is_hit: bool) {
        self.0 = self.0 - ((self.0 + 32) >> PERIOD_BITS) + (u16::from(is_hit) << PERIOD_BITS);
    }

    #[inline(always)]
    pub(super) fn new_escape(self) -> u32 {
        NEW_ESCAPES[usize::from(self.0 >> (CHANCE_BITS - 4)) % 16].into()
    }
}

/// An average of escapes' frequencies, as `sum >> shift`.
#[derive(Clone, Copy)]
pub(super) struct Mean {
    sum: u16,
    shift: u8,
    /// How many more hits make `shift` grow.
    hits_left: u8,
}

impl Mean {
    /// Takes the escape's frequency out of the sum.
    #[inline(always)]
    pub(super) fn take(&mut self) -> u32 {
        let mean = self.sum >> self.shift;
        self.sum -= mean;
        mean.max(1).into()
    }

    #[inline(always)]
    pub(super) fn learn_escape(&mut self, total: u32) {
        self.sum = self.sum.wrapping_add(total as u16);
    }

    #[inline(always)]
    pub(super) fn learn_hit(&mut self) {
        if self.shift < PERIOD_BITS {
            self.hits_left -= 1;
            if self.hits_left == 0 {
                let Self { sum, shift, .. } = *self;
                *self = Self { sum: sum << 1, shift: shift + 1, hits_left: 3 << shift };
            }
        }
    }
}

/// What is remembered of the latest bytes.
#[derive(Clone, Copy, Default)]
pub(super) struct Recent {
    pub(super) byte: u8,
    /// Whether that byte was its first context's clear favourite.
    pub(super) was_likely: bool,
    /// It is negative after an escape, and counts up with each likely byte.
    pub(super) run: i32,
}

#[derive(Clone)]
pub(super) struct See {
    chances: [[Chance; 64]; 128],
    means: [[Mean; 16]; 25],
}

/// Whether a byte is past ASCII's digits and most of its punctuation.
#[inline(always)]
fn is_high(byte: u8) -> usize {
    usize::from(byte >= 0x40)
}

impl See {
    /// Estimates that hold nothing until [`restart`](Self::restart).
    pub(super) const BLANK: Self = Self {
        chances: [[Chance(0); _]; _],
        means: [[Mean { sum: 0, shift: 0, hits_left: 0 }; _]; _],
    };

    pub(super) fn restart(&mut self) {
        for (divisor, row) in (2..).zip(&mut self.chances) {
            let firsts = FIRST_ESCAPES.map(|escape| Chance((1 << CHANCE_BITS) - escape / divisor));
            *row = from_fn(|column| firsts[column % firsts.len()]);
        }
        for (number, row) in (0..).zip(&mut self.means) {
            let shift = PERIOD_BITS - 4;
            row.fill(Mean { sum: (5 * number + 10) << shift, shift, hits_left: 4 });
        }
    }

    /// The estimate for a binary context.
    #[inline(always)]
    pub(super) fn chance(&mut self, only: State, suffix: &Context, recent: Recent) -> &mut Chance {
        let breadth = [1, 2, 11].map(|count| usize::from(suffix.count > count));
        let column = usize::from(recent.was_likely)
            + 2 * breadth.iter().sum::<usize>()
            + 8 * is_high(recent.byte)
            + 16 * is_high(only.byte)
            + (recent.run.cast_unsigned() >> 26 & 32) as usize;
        &mut self.chances[usize::from(only.frequency - 1)][column]
    }

    /// The estimate for a context of which `masked` states are ruled out.
    #[inline(always)]
    pub(super) fn mean(
        &mut self,
        context: &Context,
        suffix: &Context,
        masked: u32,
        recent: Recent,
    ) -> &mut Mean {
        /// For each count of states, less 1. From the fourth on, each row serves one more count.
        static ROWS: [u8; 256] = {
            let (mut rows, mut index, mut row, mut served) = ([0; 256], 0, 0u8, 0);
            while index < rows.len() {
                rows[index] = row;
                (index, served) = (index + 1, served + 1);
                if served + 2 >= row {
                    (row, served) = (row + 1, 0);
                }
            }
            rows
        };
        let left = context.count - masked;
        let column = usize::from(left < suffix.count.wrapping_sub(context.count))
            + 2 * usize::from(context.total < 11 * context.count)
            + 4 * usize::from(masked > left)
            + 8 * is_high(recent.byte);
        &mut self.means[usize::from(ROWS[left as usize - 1])][column]
    }
}
