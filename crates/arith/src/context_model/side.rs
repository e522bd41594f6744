//! The range encoder and decoder behind one trait, so that a model is written once for both.

use crate::range::{Decoder, Encoder, Span};

/// One end of a stream. Each call takes what the encoder knows and returns what both then know:
/// a decoder ignores the answer that it is handed.
pub(crate) trait Side {
    /// Whether the answers count. If not, a model need not work them out.
    const IS_ENCODER: bool;

    fn bit(&mut self, answer: bool, chance_of_one: u16) -> bool;

    /// A value of `bits` bits, all values being equally likely.
    fn uniform(&mut self, answer: u32, bits: u32) -> u32;

    /// Whether the next symbol surely lies below `end` of `total`. An encoder is not asked.
    fn is_below(&mut self, end: u32, total: u32) -> bool;

    /// Where in `0..total` the next symbol lies. An encoder is not asked.
    fn point(&mut self, total: u32) -> u32;

    /// The symbol that owns `span` of `total`. A decoder must have found it by its point.
    fn symbol(&mut self, span: Span, total: u32);
}

impl Side for Encoder<&mut [u8]> {
    const IS_ENCODER: bool = true;

    #[inline(always)]
    fn bit(&mut self, answer: bool, chance_of_one: u16) -> bool {
        self.encode_bit(answer, chance_of_one);
        answer
    }

    #[inline(always)]
    fn uniform(&mut self, answer: u32, bits: u32) -> u32 {
        self.encode_uniform(answer, bits);
        answer
    }

    #[inline(always)]
    fn is_below(&mut self, _: u32, _: u32) -> bool {
        false
    }

    #[inline(always)]
    fn point(&mut self, _: u32) -> u32 {
        0
    }

    #[inline(always)]
    fn symbol(&mut self, span: Span, total: u32) {
        self.encode_span(span, total);
    }
}

impl Side for Decoder<'_> {
    const IS_ENCODER: bool = false;

    #[inline(always)]
    fn bit(&mut self, _: bool, chance_of_one: u16) -> bool {
        self.decode_bit(chance_of_one)
    }

    #[inline(always)]
    fn uniform(&mut self, _: u32, bits: u32) -> u32 {
        self.decode_uniform(bits)
    }

    #[inline(always)]
    fn is_below(&mut self, end: u32, total: u32) -> bool {
        Decoder::is_below(self, end, total)
    }

    #[inline(always)]
    fn point(&mut self, total: u32) -> u32 {
        Decoder::point(self, total)
    }

    #[inline(always)]
    fn symbol(&mut self, span: Span, _: u32) {
        self.consume(span);
    }
}
