//! What a match is worth, to a parser that has no code to price it with.
//!
//! A match saves its literals, and costs the logarithm of its distance and a few bits more. On most
//! data fixed figures serve. But where literals are cheap, as in digits, hexadecimal or DNA, short
//! matches come by chance and cost more than they save. So the figures are lowered to what the last
//! tokens suggest. Taking such matches makes literals rare, and so dear, which would keep the habit
//! going: so the entropy of the bytes bounds what a literal is taken to cost.

use super::Token;
use crate::entropy::{log2, mean_bits};
use crate::symbols::MIN_MATCH_BYTES;

/// Figures are in this many parts of a bit.
pub(super) const SCALE: i32 = 8;
/// How many bytes, and how many tokens, an estimate is made from. With fewer, none is.
const SAMPLE: usize = 1024;

#[derive(Clone, Copy)]
pub(super) struct Match {
    pub length: usize,
    pub distance: usize,
}

/// The figures for Deflate are tuned on the Calgary corpus, and on Python, HTML, JSON, a program,
/// lists of hashes and of numbers, and random DNA.
#[derive(Clone, Copy)]
pub(crate) struct Worth {
    /// What a match saves for each byte of its length.
    pub byte: i32,
    /// What it costs beyond the logarithm of its distance.
    pub fixed: i32,
    /// How much more a match must gain to be worth waiting one byte for, and two.
    pub waits: [i32; 2],
}

impl Worth {
    pub(super) const BINARY: Self =
        Self { byte: 5 * SCALE, fixed: SCALE, waits: [SCALE, 5 * SCALE] };
    /// In LZSS a literal always has nine bits.
    pub(crate) const LZSS: Self =
        Self { byte: 8 * SCALE, fixed: 8 * SCALE, waits: [SCALE, 5 * SCALE] };
    const TEXT: Self = Self { byte: 5 * SCALE, fixed: 4 * SCALE, waits: [2 * SCALE, 5 * SCALE] };

    /// For the text `raw`, which comes after `tokens`.
    #[inline(always)]
    pub(super) fn of_text(raw: &[u8], tokens: &[Token]) -> Self {
        if raw.len() < SAMPLE {
            return Self::TEXT;
        }
        let mut counts = [0; 128];
        let bytes = raw.iter().step_by((raw.len() / SAMPLE - 1) | 1).take(SAMPLE);
        bytes.for_each(|&byte| counts[usize::from(byte) % 128] += 1);
        // The more kinds of byte there are, the more matches share the code with the literals.
        let mut literal_bits = 1.4 * mean_bits(&counts) - 0.8;
        let mut match_bits = 8.0;
        if let Some(tokens) = tokens.last_chunk::<SAMPLE>() {
            // A literal counts in the first half and a match in the second, each far more than
            // the 1 that keeps every logarithm finite.
            let mut counts = [1; 256];
            for token in tokens {
                counts[token.head() % 128 + token.head() / 256 * 128] += 8;
            }
            let (literals, lengths) = counts.split_at(128);
            let total_bits = log2(counts.iter().sum());
            literal_bits =
                literal_bits.min(mean_bits(literals) + total_bits - log2(literals.iter().sum()));
            match_bits = 6.5 + total_bits - log2(lengths.iter().sum());
        }
        let byte = ((literal_bits * SCALE as f32) as i32).clamp(SCALE, Self::TEXT.byte);
        // The two lines meet at the length where the choice is usually close.
        let fixed = ((match_bits - 4.0 * literal_bits) * SCALE as f32) as i32 + 4 * byte;
        Self { byte, fixed: fixed.max(Self::TEXT.fixed), ..Self::TEXT }
    }

    /// Roughly what a match saves. It is worth taking if that is above 0.
    #[inline(always)]
    pub(super) fn gain(&self, found: Match) -> i32 {
        let cost = (found.distance as u32 | 1).ilog2() as i32 * SCALE + self.fixed;
        let gain = self.byte * found.length as i32 - cost;
        core::hint::select_unpredictable(found.length >= MIN_MATCH_BYTES, gain, 0)
    }
}
