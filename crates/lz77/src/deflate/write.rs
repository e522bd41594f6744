//! Writes a block as whichever of the three types is smallest.

use super::codes::{Header, Lengths, words};
use super::histogram::Histogram;
use crate::Level;
use crate::kernel::Portable;
use crate::search::Token;
use crate::symbols::{
    DISTANCE_SLOTS, DISTANCES, DYNAMIC, END_OF_BLOCK, FIRST_LENGTH, FIXED, LENGTH_INDEXES, LENGTHS,
    LITLEN_SLOTS, MIN_MATCH_BYTES, STORED,
};
use bitio::dispatch;
use bitio::{Backlog, BitWriter, Carry, Lsb, SliceSink};

pub(super) type Bits<'a> = BitWriter<SliceSink<'a>, Lsb>;

const MAX_STORED_BYTES: usize = u16::MAX as usize;
/// Room beyond a block's own bytes: carried bits, its type, padding, and the writer's wide stores.
const SLACK_BYTES: usize = 16;

/// Where a block stands in its stream.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    Inner,
    Last,
}

pub(super) struct Writer {
    choose_lengths: fn(&Histogram) -> Lengths,
    /// The bits after the last whole byte.
    carry: Carry,
}

impl Writer {
    pub(super) fn new(level: Level) -> Self {
        let choose_lengths = if level.get() >= 9 { Lengths::polished } else { Lengths::of };
        Self { choose_lengths, carry: Carry::default() }
    }

    pub(super) fn reset(&mut self) {
        self.carry = Carry::default();
    }

    /// Writes a block of `raw`, which `tokens` stand for and `counts` count.
    pub(super) fn write(
        &mut self,
        raw: &[u8],
        tokens: &[Token],
        counts: &Histogram,
        position: Position,
        out: &mut Backlog,
    ) {
        let lengths = (self.choose_lengths)(counts);
        let header = Header::new(&lengths);
        let dynamic_bits = header.bits() + lengths.word_bits(counts);
        let fixed_bits = Lengths::FIXED.word_bits(counts);
        let size_bytes = (dynamic_bits.min(fixed_bits) + counts.extra_bits()) as usize / 8;
        if size_bytes >= raw.len() + 5 * (raw.len() / MAX_STORED_BYTES) + 4 {
            return self.write_stored(raw, position, out);
        }
        let (kind, lengths) =
            if fixed_bits <= dynamic_bits { (FIXED, &Lengths::FIXED) } else { (DYNAMIC, &lengths) };
        self.frame(kind, position, size_bytes, out, |mut bits| {
            if kind == DYNAMIC {
                header.write(&mut bits);
            }
            dispatch!(|_| write_tokens(tokens, lengths, bits), else Portable)
        });
    }

    /// Writes `raw` as stored blocks: one, if it is empty.
    pub(super) fn write_stored(&mut self, mut raw: &[u8], position: Position, out: &mut Backlog) {
        loop {
            let (piece, rest) = raw.split_at(raw.len().min(MAX_STORED_BYTES));
            let position = if rest.is_empty() { position } else { Position::Inner };
            self.frame(STORED, position, 4, out, |mut bits| {
                bits.pad();
                bits.put(piece.len() as u64, 16);
                bits.put((!(piece.len() as u16)).into(), 16);
                bits
            });
            out.push(piece);
            if rest.is_empty() {
                return;
            }
            raw = rest;
        }
    }

    /// Writes a block's first three bits, and then its `body`, of about `size_bytes`.
    fn frame(
        &mut self,
        kind: u64,
        position: Position,
        size_bytes: usize,
        out: &mut Backlog,
        body: impl FnOnce(Bits<'_>) -> Bits<'_>,
    ) {
        let mut bits = Bits::resume(self.carry, out.room(size_bytes + SLACK_BYTES), Lsb);
        bits.put(kind << 1 | u64::from(position == Position::Last), 3);
        bits.spill();
        let mut bits = body(bits);
        if position == Position::Last {
            bits.pad();
        }
        let (written_bytes, carry) = bits.suspend().expect("the block's size was computed");
        out.advance(written_bytes);
        self.carry = carry;
    }
}

/// Writes `tokens` and the end of the block. A literal's distance has no bits, so that it takes the
/// same path as a match.
#[inline(always)]
fn write_tokens<'a>(tokens: &[Token], lengths: &Lengths, bits: Bits<'a>) -> Bits<'a> {
    let litlen: [u16; LITLEN_SLOTS] = words(lengths.litlen());
    let (mut head_values, mut head_bits) = ([0u32; Token::HEADS], [0u8; Token::HEADS]);
    for byte in 0..256 {
        (head_values[byte], head_bits[byte]) = (litlen[byte].into(), lengths.litlen()[byte]);
    }
    for (slot, index) in LENGTH_INDEXES.into_iter().map(usize::from).enumerate() {
        let (span, word_bits) = (LENGTHS[index], lengths.litlen()[FIRST_LENGTH + index]);
        let extra = (slot + MIN_MATCH_BYTES) as u32 - u32::from(span.base);
        head_values[256 + slot] = u32::from(litlen[FIRST_LENGTH + index]) | extra << word_bits;
        head_bits[256 + slot] = word_bits + span.extra_bits;
    }
    // A distance's bits are `bias + gap * scale`: its word, and above that the gap less the least.
    let distance_words: [u16; DISTANCE_SLOTS] = words(lengths.distances());
    let mut distances = [(0u32, 0u16, 0u8); DISTANCE_SLOTS];
    for (symbol, span) in DISTANCES.iter().enumerate() {
        let word_bits = lengths.distances()[symbol];
        let least = u32::from(span.base - 1) << word_bits;
        let bias = u32::from(distance_words[symbol]).wrapping_sub(least);
        distances[symbol] = (bias, 1 << word_bits, word_bits + span.extra_bits);
    }
    let mut bits = bits;
    for token in tokens {
        let (bias, scale, far_bits) = distances[token.distance_symbol()];
        let far = u64::from(bias.wrapping_add(token.gap() * u32::from(scale)));
        let (head, near_bits) = (head_values[token.head()], u32::from(head_bits[token.head()]));
        bits.put(u64::from(head) | far << (near_bits & 63), near_bits + u32::from(far_bits));
        bits.spill();
    }
    bits.put(litlen[END_OF_BLOCK].into(), lengths.litlen()[END_OF_BLOCK].into());
    bits
}
