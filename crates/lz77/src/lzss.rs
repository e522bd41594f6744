//! LZSS with no entropy coder: each token is a flag bit and plain fields.
//!
//! It is here to show what matching alone gains. Deflate finds the same matches and makes smaller
//! output of them. A stream is [`bitio::block`]s of up to 256 KiB, each on its own. A block's
//! tokens are packed low bit first:
//!
//! | Token | Fields, with their bits |
//! | --- | --- |
//! | literal | 0 (1), the byte (8) |
//! | match | 1 (1), `n - 1` zeros and a one, `length - 1 - 2^n` (`n`), `k` (4), `distance - 2^k` (`k`) |
//!
//! ```
//! use lz77::{Coder, lzss};
//! let packed = lzss::Encoder::new().code_to_vec(&b"to be or not ".repeat(9))?;
//! assert!(packed.len() < 24);
//! assert_eq!(lzss::Decoder::new().code_to_vec(&packed)?, b"to be or not ".repeat(9));
//! # Ok::<(), lz77::Error>(())
//! ```

use crate::search::{Effort, Keys, Matcher, Method, Tokens, Window, Worth};
use bitio::lz::{SLACK_BYTES, copy_match, copy_match_with_slack};
use bitio::{BitRead, BitReader, BitWriter, Error, Input, Lsb, block, memory};

/// How far back the encoder looks for a match: 32 KiB.
pub const WINDOW_BYTES: usize = crate::WINDOW_BYTES;

const BLOCK_BYTES: usize = 256 << 10;
const EFFORT: Effort = Effort {
    method: Method::Lazy(8),
    depths: [32, 16, 0],
    long_keys: Keys { text_bytes: 5, binary_bytes: 4 },
    worth: Some(Worth::LZSS),
};
/// The most zeros that start a length.
const MAX_LENGTH_ZEROS: u32 = 7;
const DISTANCE_WIDTH_BITS: u32 = 4;

bitio::wrap_coder! {
    /// Writes an LZSS stream. A flush ends the block.
    #[derive(Clone)]
    pub struct Encoder(block::Encoder<Packer>);

    /// Reads an LZSS stream.
    #[derive(Clone)]
    pub struct Decoder(block::Decoder<Unpacker>);
}

impl Encoder {
    /// An encoder. It has no options.
    pub fn new() -> Self {
        Self(block::Encoder::new(Packer {
            window: Window::new(WINDOW_BYTES, BLOCK_BYTES),
            matcher: Matcher::default(),
            tokens: Tokens::default(),
        }))
    }
}

impl Decoder {
    /// A decoder.
    pub fn new() -> Self {
        Self(block::Decoder::new(Unpacker))
    }
}

bitio::impl_default!(Encoder, Decoder);

#[derive(Clone)]
struct Packer {
    window: Window,
    matcher: Matcher,
    tokens: Tokens,
}

impl block::Encode for Packer {
    fn block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        memory::or_panic(self.try_encode(raw, packed))
    }

    fn try_encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Result<Option<usize>, Error> {
        self.window.reset();
        self.window.fill(&mut Input::new(raw))?;
        self.matcher.restart();
        self.tokens.clear();
        self.matcher.parse(&self.window, EFFORT, None, &mut self.tokens)?;
        let mut bits = BitWriter::new(packed, Lsb);
        for token in self.tokens.as_slice() {
            if token.raw_bytes() == 1 {
                bits.put((token.head() as u64) << 1, 9);
            } else {
                let (length, distance) = (token.length() as u64 - 1, u64::from(token.gap()) + 1);
                let (length_bits, distance_bits) = (length.ilog2(), distance.ilog2());
                bits.put(1 | 1 << length_bits, length_bits + 1);
                bits.put(length - (1 << length_bits), length_bits);
                bits.put(distance_bits.into(), DISTANCE_WIDTH_BITS);
                bits.put(distance - (1 << distance_bits), distance_bits);
            }
            bits.spill();
        }
        Ok(bits.finish())
    }
}

#[derive(Clone)]
struct Unpacker;

impl block::Decode for Unpacker {
    fn max_block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error> {
        let mut bits = BitReader::new(packed, Lsb);
        let fault = |reason: &'static str, position_bits: u64| {
            Err(Error::corrupt(reason).at((position_bits / 8).min(packed.len() as u64)))
        };
        let mut position = 0;
        while position < raw.len() {
            bits.refill();
            if bits.take(1) == 0 {
                raw[position] = bits.take(8) as u8;
                position += 1;
                continue;
            }
            let length_bits = bits.peek(MAX_LENGTH_ZEROS + 1).trailing_zeros() + 1;
            if length_bits > MAX_LENGTH_ZEROS + 1 {
                return fault("a match is longer than 512 bytes", bits.position_bits());
            }
            bits.consume(length_bits);
            let length = (1 << length_bits) + bits.take(length_bits) as usize + 1;
            let distance_bits = bits.take(DISTANCE_WIDTH_BITS) as u32;
            let distance = (1 << distance_bits) + bits.take(distance_bits) as usize;
            if distance > position || length > raw.len() - position {
                return fault("a match reaches outside its block", bits.position_bits());
            }
            if position + length + SLACK_BYTES <= raw.len() {
                copy_match_with_slack(raw, position, distance, length);
            } else {
                copy_match(raw, position, distance, length);
            }
            position += length;
        }
        if bits.overran() || bits.remaining_bits() >= 8 {
            return fault("a block's tokens do not end where it does", bits.position_bits());
        }
        Ok(())
    }
}
