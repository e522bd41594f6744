//! Move-to-front over words (Bentley, Sleator, Tarjan and Wei, 1986), for any bytes.
//!
//! A text is words and separators in turn, and each kind has a list of its own. A token that is in
//! its list becomes its rank and moves to the front. A new one is spelled out, and goes to the
//! front. [`textbook::move_words_to_front`](crate::textbook::move_words_to_front) shows each step.
//!
//! A packed block, inside the framing of [`bitio::block`], is:
//!
//! | Field | Form |
//! | --- | --- |
//! | the words' classes, one byte each | their size as a varint, then a whole stream of the back end |
//! | the new words, each ended by a space | the same |
//! | the separators' classes | the same |
//! | the new separators, each ended by `a` | the same |
//! | the low bits of large ranks, in the order of the text | high bit first, then zeros to a byte |
//!
//! Class 0 is a new token. Any other stands for `rank + 1`: for itself up to 7, and from there for
//! a number's size and its three highest bits.

mod decode;
mod encode;
mod recency;

pub use decode::Decoder;
pub use encode::Encoder;

/// The size of a block. Both lists start empty in each.
const BLOCK_BYTES: usize = 1 << 20;
/// A longer stretch of one kind is cut, with an empty token of the other kind between the parts.
pub(crate) const MAX_TOKEN_BYTES: usize = 32;

/// What a token is made of. A text starts with a word, which may be empty.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Word,
    Separator,
}

impl Kind {
    pub(crate) const IN_TURN: [Self; 2] = [Self::Word, Self::Separator];

    /// Letters and digits make words. So do bytes over 127, which are UTF-8's other letters.
    #[inline]
    pub(crate) fn of(byte: u8) -> Self {
        if byte.is_ascii_alphanumeric() || byte >= 0x80 { Self::Word } else { Self::Separator }
    }

    /// Cuts a token of this kind off the start of `text`.
    #[inline]
    pub(crate) fn split_off<'a>(self, text: &mut &'a [u8]) -> &'a [u8] {
        let bytes = text.iter().take(MAX_TOKEN_BYTES);
        let (token, rest) =
            text.split_at(bytes.take_while(|&&byte| Self::of(byte) == self).count());
        *text = rest;
        token
    }

    /// The byte after a token that is spelled out. It is of the other kind.
    fn terminator(self) -> u8 {
        match self {
            Self::Word => b' ',
            Self::Separator => b'a',
        }
    }
}

/// The bits after a number's highest that its class tells.
const CLASS_BITS: u32 = 2;

/// The class of `number`, which is at least 1, and how many low bits that leaves out.
#[inline]
fn classify(number: u32) -> (u8, u32) {
    let low_bits = number.ilog2().saturating_sub(CLASS_BITS);
    (((low_bits << CLASS_BITS) + (number >> low_bits)) as u8, low_bits)
}

/// The high bits of a class's numbers, and how many low bits follow them.
#[inline]
fn unclassify(class: u8) -> (u64, u32) {
    let low_bits = (u32::from(class) >> CLASS_BITS).saturating_sub(1);
    (u64::from(u32::from(class) - (low_bits << CLASS_BITS)), low_bits)
}

/// The most tokens of one kind in `raw_bytes`: two in a row hold at least two bytes, but at the
/// ends.
fn max_tokens(raw_bytes: usize) -> usize {
    raw_bytes / 2 + 2
}

/// The most that tokens of one kind take to spell. A terminator stands in for a byte of the other
/// kind, except after a token that was cut.
const fn max_spelled_bytes(raw_bytes: usize) -> usize {
    raw_bytes + raw_bytes / MAX_TOKEN_BYTES + 2
}
