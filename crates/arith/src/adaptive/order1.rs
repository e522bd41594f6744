//! The model of order 1. It codes each byte as two nibbles, whose sixteen ends are one vector.
//!
//! Each coder has a quarter of the block, so that it knows the byte before. A round is one byte of
//! each, and the model learns only between rounds, which leaves a round's bytes independent. Bytes
//! left over go to the last coder, one a round.

use super::kernel::{Kernel, LAST_END, Row, TOTAL_BITS};
use crate::interleaved::{CODERS, StreamDecoder, StreamEncoder};
use crate::range::Span;
use alloc::vec::Vec;
use bitio::{Error, memory};
use core::array::from_fn;

/// In 32,768ths: just below a quarter.
const FIRST_RATE: i16 = 8191;

/// Sixteen learning rates and then sixteen ends, in one cache line.
///
/// The last end never moves, so its rate is zero: and that zero is also the first symbol's start.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Nibble([Row; 2]);

#[repr(align(32))]
struct Goals([Row; 16]);

/// For each symbol, the ends that it pulls towards: those that leave the others one point each.
static GOALS: Goals = {
    let mut goals = [[0; 16]; 16];
    let mut index = 0;
    while index < 256 {
        let (symbol, end) = (index / 16, index % 16);
        goals[symbol][end] = end as i16 + if end < symbol { 1 } else { LAST_END - 15 };
        index += 1;
    }
    Goals(goals)
};

impl Nibble {
    /// All symbols equally likely.
    const NEW: Self = {
        let mut new = [[0; 16], [LAST_END; 16]];
        let mut symbol = 0;
        while symbol < 15 {
            new[0][symbol] = FIRST_RATE;
            new[1][symbol] = (symbol as i16 + 1) << (TOTAL_BITS - 4);
            symbol += 1;
        }
        Self(new)
    };

    #[inline(always)]
    fn span(&self, symbol: usize) -> Span {
        let at = |index: usize| u32::from(self.0.as_flattened()[index + symbol] as u16);
        Span::new(at(15), at(16) - at(15))
    }

    #[inline(always)]
    fn decode(&self, kernel: impl Kernel, coder: &mut StreamDecoder) -> usize {
        let symbol = kernel.find(&self.0[1], coder.point(TOTAL_BITS) as i16);
        coder.narrow(self.span(symbol), TOTAL_BITS);
        symbol
    }

    /// The rate falls from 1/n to about 1/(n + 1), until rounding stops it near 1/256.
    #[inline(always)]
    fn learn(&mut self, kernel: impl Kernel, symbol: usize) {
        kernel.learn(&mut self.0, &GOALS.0[symbol]);
    }
}

/// What is known of the bytes that follow one byte value.
#[derive(Clone, Copy)]
pub(super) struct Context {
    high: Nibble,
    /// One for each high nibble.
    low: [Nibble; 16],
}

/// Empty until it is used, and after a reset.
#[derive(Clone, Default)]
pub(super) struct Model(Vec<Context>);

impl Model {
    pub(super) fn reset(&mut self) {
        self.0.clear();
    }

    pub(super) fn contexts(&mut self) -> Result<&mut [Context; 256], Error> {
        memory::resize(&mut self.0, 256, Context { high: Nibble::NEW, low: [Nibble::NEW; 16] })?;
        Ok(self.0.first_chunk_mut().expect("resized above"))
    }
}

#[inline(always)]
pub(super) fn encode(
    kernel: impl Kernel,
    contexts: &mut [Context; 256],
    mut coders: [StreamEncoder; CODERS],
    raw: &[u8],
    scratch: &mut [u8],
) -> [StreamEncoder; CODERS] {
    let (mut rounds, count, mut before) =
        (Rounds { kernel, contexts }, raw.len() / CODERS, [0; CODERS]);
    let quarters: [_; CODERS] = from_fn(|coder| &raw[coder * count..][..count]);
    for round in 0..count {
        let bytes = quarters.map(|quarter| usize::from(quarter[round]));
        rounds.encode(&mut coders, before, bytes, scratch);
        before = bytes;
    }
    let (mut last, mut before) = ([coders[CODERS - 1]], [before[CODERS - 1]]);
    for &byte in &raw[count * CODERS..] {
        rounds.encode(&mut last, before, [byte.into()], scratch);
        before = [byte.into()];
    }
    [coders[CODERS - 1]] = last;
    coders
}

#[inline(always)]
pub(super) fn decode(
    kernel: impl Kernel,
    contexts: &mut [Context; 256],
    mut coders: [StreamDecoder; CODERS],
    streams: &[u8],
    raw: &mut [u8],
) -> [StreamDecoder; CODERS] {
    let (mut rounds, count, mut before) =
        (Rounds { kernel, contexts }, raw.len() / CODERS, [0; CODERS]);
    for round in 0..count {
        before = rounds.decode(&mut coders, before, streams);
        for (coder, byte) in before.into_iter().enumerate() {
            raw[coder * count + round] = byte as u8;
        }
    }
    let (mut last, mut before) = ([coders[CODERS - 1]], [before[CODERS - 1]]);
    for byte in &mut raw[count * CODERS..] {
        before = rounds.decode(&mut last, before, streams);
        *byte = before[0] as u8;
    }
    [coders[CODERS - 1]] = last;
    coders
}

/// Codes one byte for each of `N` coders, given the byte before it. Bytes are held as indices,
/// which keeps the compiler from packing a round's into one register.
struct Rounds<'a, K> {
    kernel: K,
    contexts: &'a mut [Context; 256],
}

impl<K: Kernel> Rounds<'_, K> {
    #[inline(always)]
    fn encode<const N: usize>(
        &mut self,
        coders: &mut [StreamEncoder; N],
        before: [usize; N],
        bytes: [usize; N],
        scratch: &mut [u8],
    ) {
        for (index, coder) in coders.iter_mut().enumerate() {
            let (context, byte) = (&self.contexts[before[index]], bytes[index]);
            coder.narrow(context.high.span(byte / 16), TOTAL_BITS, scratch);
            coder.narrow(context.low[byte / 16].span(byte % 16), TOTAL_BITS, scratch);
            coder.shift(scratch);
        }
        for (before, byte) in before.into_iter().zip(bytes) {
            self.contexts[before].high.learn(self.kernel, byte / 16);
            self.contexts[before].low[byte / 16].learn(self.kernel, byte % 16);
        }
    }

    #[inline(always)]
    fn decode<const N: usize>(
        &mut self,
        coders: &mut [StreamDecoder; N],
        before: [usize; N],
        streams: &[u8],
    ) -> [usize; N] {
        let (mut highs, mut lows) = ([0; N], [0; N]);
        for (index, coder) in coders.iter_mut().enumerate() {
            highs[index] = self.contexts[before[index]].high.decode(self.kernel, coder);
        }
        for index in 0..N {
            self.contexts[before[index]].high.learn(self.kernel, highs[index]);
        }
        for (index, coder) in coders.iter_mut().enumerate() {
            lows[index] = self.contexts[before[index]].low[highs[index]].decode(self.kernel, coder);
            coder.shift(streams);
        }
        for index in 0..N {
            self.contexts[before[index]].low[highs[index]].learn(self.kernel, lows[index]);
        }
        from_fn(|index| 16 * highs[index] + lows[index])
    }
}
