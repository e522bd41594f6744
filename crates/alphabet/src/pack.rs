//! The default format: blocks that each hold their alphabet, and then their codes.
//!
//! | Field | Form |
//! | --- | --- |
//! | the number of symbols, less one | one byte |
//! | up to 32 symbols | a byte each, in the order of their codes |
//! | or more | 32 bytes, with bit `s % 8` of byte `s / 8` set for each symbol `s`; codes rise |
//! | the codes | high bit first, with zeros to fill the last byte |

use crate::{Alphabet, codes};
use bitio::{Error, block};

/// Small enough that a stray byte widens few codes, and large enough to pay for its alphabet: the
/// longest, 33 bytes, is 0.05% of it. Decoders refuse a larger block.
const BLOCK_BYTES: usize = 64 << 10;
const BITMAP_BYTES: usize = 32;
/// How much of a block is read for a first guess at its alphabet: enough to meet 16 equally likely
/// symbols all but always. A wrong guess costs time only.
const SAMPLE_BYTES: usize = 1 << 10;

bitio::wrap_coder! {
    /// Writes the default format. It takes any bytes, and has a flush. A block with more than 128
    /// distinct bytes is stored.
    #[derive(Clone)]
    pub struct Encoder(block::Encoder<Blocks>);

    /// Reads the default format.
    #[derive(Clone)]
    pub struct Decoder(block::Decoder<Blocks>);
}

impl Encoder {
    /// An encoder at the start of a stream.
    pub fn new() -> Self {
        Self(block::Encoder::new(Blocks))
    }
}

impl Decoder {
    /// A decoder at the start of a stream.
    pub fn new() -> Self {
        Self(block::Decoder::new(Blocks))
    }
}

bitio::impl_default!(Encoder, Decoder);

#[derive(Clone)]
struct Blocks;

impl block::Encode for Blocks {
    fn block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        // A small alphabet shows itself early, and packing tells if it has missed a byte.
        let guess = Alphabet::of(&raw[..raw.len().min(SAMPLE_BYTES)])?;
        match put_block(&guess, raw, packed) {
            Err(Misfit::MissingSymbol) => put_block(&Alphabet::of(raw)?, raw, packed).ok(),
            result => result.ok(),
        }
    }
}

/// Why an alphabet does not serve for a block.
enum Misfit {
    NoGain,
    MissingSymbol,
}

/// Writes a block, and returns its size.
fn put_block(alphabet: &Alphabet, raw: &[u8], packed: &mut [u8]) -> Result<usize, Misfit> {
    let symbols = alphabet.symbols();
    let header_bytes = 1 + symbols.len().min(BITMAP_BYTES);
    let size = header_bytes + alphabet.packed_bytes(raw.len());
    if size >= raw.len() {
        return Err(Misfit::NoGain);
    }
    let (header, body) = packed.split_at_mut(header_bytes);
    header[0] = (symbols.len() - 1) as u8;
    if symbols.len() <= BITMAP_BYTES {
        header[1..].copy_from_slice(symbols);
    } else {
        header[1..].fill(0);
        symbols.iter().for_each(|&symbol| header[1 + usize::from(symbol / 8)] |= 1 << (symbol % 8));
    }
    codes::pack(alphabet, raw, body).map(|()| size).map_err(|_| Misfit::MissingSymbol)
}

impl block::Decode for Blocks {
    fn max_block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error> {
        let (alphabet, body) = read_alphabet(packed)
            .ok_or_else(|| Error::corrupt("a block's alphabet is not valid"))?;
        if body.len() != alphabet.packed_bytes(raw.len()) {
            return Err(Error::corrupt("a block's size does not suit its alphabet"));
        }
        codes::unpack(&alphabet, body, raw)
            .map_err(|at| alphabet.bad_code(at as u64).within((packed.len() - body.len()) as u64))
    }
}

fn read_alphabet(packed: &[u8]) -> Option<(Alphabet, &[u8])> {
    let (&last_code, rest) = packed.split_first()?;
    let count = usize::from(last_code) + 1;
    let (field, body) = rest.split_at_checked(count.min(BITMAP_BYTES))?;
    let alphabet = if count <= BITMAP_BYTES {
        Alphabet::new(field).ok()?
    } else {
        Alphabet::matching(|byte| field[usize::from(byte / 8)] >> (byte % 8) & 1 == 1)?
    };
    (alphabet.count == count).then_some((alphabet, body))
}
