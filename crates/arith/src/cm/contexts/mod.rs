//! The contexts: the views of the past under which bits are counted.

mod followers;
mod records;
mod text;

use super::layout::{Kind, Layout};
use super::window::Window;
use crate::Error;
use followers::Followers;
use records::Rows;
use text::Text;

/// The first contexts are the latest bytes, this many of each.
pub(super) const ORDERS: [u32; 6] = [0, 1, 2, 3, 4, 6];
/// The next are the layout's own, and the last two are indirect.
const OWN_CONTEXTS: usize = 12;
pub(super) const DIRECT_CONTEXTS: usize = ORDERS.len() + OWN_CONTEXTS;
pub(super) const CONTEXTS: usize = DIRECT_CONTEXTS + 2;

#[inline]
pub(super) const fn hash(seed: u64, value: u64) -> u64 {
    let product =
        (seed.rotate_left(23) ^ value).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 32
}

/// A number below `count`, from the high half of `hash`.
#[inline]
pub(super) fn reduce(hash: u64, count: usize) -> usize {
    (((hash >> 32) * count as u64) >> 32) as usize
}

/// The contexts of one byte that need no table to be read.
pub(super) struct View {
    pub(super) hashes: [u64; DIRECT_CONTEXTS],
    /// Small contexts that choose the mixer's weights.
    pub(super) choices: [u8; 2],
}

#[derive(Clone, Default)]
pub(super) struct Contexts {
    /// The last eight bytes, latest lowest.
    recent: u64,
    text: Text,
    followers: Followers,
}

impl Contexts {
    pub(super) fn restart(&mut self, followers_bytes: usize) -> Result<(), Error> {
        (self.recent, self.text) = (0, Text::default());
        self.followers.restart(followers_bytes)
    }

    #[inline(always)]
    pub(super) fn advance(&mut self, kind: Kind, byte: u8) {
        self.recent = self.recent << 8 | u64::from(byte);
        let key = match kind {
            Kind::Text => {
                self.text.advance(byte);
                self.text.latest_word()
            }
            Kind::Records => byte.into(),
        };
        self.followers.advance(byte, [self.recent & 0xffff, key]);
    }

    #[inline(always)]
    pub(super) fn direct(&self, layout: Layout, window: &Window, expected: u64) -> View {
        let recent = self.recent;
        let (own, choices) = match layout {
            Layout::Text => (self.text.contexts(recent, window), self.text.choices(recent)),
            Layout::Records { stride_bytes } => {
                let rows = Rows { window, stride_bytes: stride_bytes.get().into() };
                (rows.contexts(recent, expected), rows.choices(recent))
            }
        };
        let mut hashes = [0; DIRECT_CONTEXTS];
        for (value, order) in hashes.iter_mut().zip(ORDERS) {
            *value = recent & ((1 << (8 * order)) - 1);
        }
        hashes[ORDERS.len()..].copy_from_slice(&own);
        for (value, &seed) in hashes.iter_mut().zip(&SEEDS[layout.kind() as usize]) {
            *value = hash(seed, *value);
        }
        View { hashes, choices }
    }

    /// The hashes of the rest. They wait on a table, so it pays to ask for them last.
    #[inline(always)]
    pub(super) fn indirect(&self, kind: Kind) -> [u64; CONTEXTS - DIRECT_CONTEXTS] {
        let ([of_pair, of_key], latest) = (self.followers.get(), self.recent & 0xff);
        let of_key = if kind == Kind::Text { of_key } else { of_key << 8 | latest };
        let [.., pair_seed, key_seed] = SEEDS[kind as usize];
        [hash(pair_seed, of_pair << 8 | latest), hash(key_seed, of_key)]
    }
}

/// Keep the contexts apart, and the two kinds of segment, whose questions differ.
static SEEDS: [[u64; CONTEXTS]; 2] = {
    let mut seeds = [[0; CONTEXTS]; 2];
    let mut number = 0;
    while number < 2 * CONTEXTS {
        seeds[number / CONTEXTS][number % CONTEXTS] = hash(0, number as u64);
        number += 1;
    }
    seeds
};
