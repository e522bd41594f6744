//! The codec `rans`: a table for each block, and up to 128 interleaved rANS states.
//!
//! ```
//! use arith::{Coder, rans};
//!
//! let raw = b"abracadabra ".repeat(100);
//! let packed = rans::Encoder::new().code_to_vec(&raw)?;
//! assert!(packed.len() < raw.len() / 3);
//! assert_eq!(rans::Decoder::new().code_to_vec(&packed)?, raw);
//! # Ok::<(), arith::Error>(())
//! ```

// A block is its table, the 16-bit words in the order that the decoder wants them, and the states.
// The states come last so that a kernel can always load a whole round's worth of words.

mod portable;
#[cfg(all(feature = "simd", target_arch = "x86_64", target_feature = "sse2"))]
mod simd;
mod states;

use bitio::{Error, block, dispatch};

const BLOCK_BYTES: usize = 1 << 17;
const TOTAL_BITS: u32 = 12;
const TOTAL: usize = 1 << TOTAL_BITS;
/// A state is at least this and below 2^28, so that its quotient by the total fits in 16 bits.
const MIN_STATE: u32 = 1 << TOTAL_BITS;
const WORD_BYTES: usize = 2;
const MAX_STATES: usize = 128;

/// Calls a function with the number of states of a block of `raw_bytes`. Byte `i` belongs to state
/// `i % N`. More states keep a vector unit busier, and each costs two bytes.
macro_rules! with_states {
    ($raw_bytes:expr, $function:ident $arguments:tt) => {
        match $raw_bytes {
            ..4096 => $function::<4> $arguments,
            4096..16_384 => $function::<32> $arguments,
            16_384..65_536 => $function::<64> $arguments,
            65_536.. => $function::<MAX_STATES> $arguments,
        }
    };
}

type Table = crate::table::Table<TOTAL_BITS>;

bitio::wrap_coder! {
    /// Encodes `rans`.
    #[derive(Clone, Default)]
    pub struct Encoder(block::Encoder<Blocks>);
    /// Decodes `rans`.
    #[derive(Clone, Default)]
    pub struct Decoder(block::Decoder<Blocks>);
}

impl Encoder {
    /// An encoder at the start of a stream.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Decoder {
    /// A decoder at the start of a stream.
    pub fn new() -> Self {
        Self::default()
    }
}

#[derive(Clone, Default)]
struct Blocks;

impl block::Encode for Blocks {
    fn block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    /// With this margin, a kernel runs out of room only for a block that would be stored anyway.
    fn room_bytes(&self, raw_bytes: usize) -> usize {
        raw_bytes + states::max_bytes(MAX_STATES)
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        let table = Table::of(raw);
        let table_bytes = table.write(packed)?;
        let body = &mut packed[table_bytes..];
        let body_bytes = match table.lone_byte() {
            Some(_) => 0,
            None => with_states!(raw.len(), encode_body(&table, raw, body))?,
        };
        Some(table_bytes + body_bytes)
    }
}

impl block::Decode for Blocks {
    fn max_block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error> {
        let (table, table_bytes) = Table::read(packed)?;
        if let Some(byte) = table.lone_byte() {
            raw.fill(byte);
            return Ok(());
        }
        with_states!(raw.len(), decode_body(&table, &packed[table_bytes..], raw))
            .ok_or_else(|| Error::corrupt("a block's rANS data is damaged").at(table_bytes as u64))
    }
}

fn encode_body<const N: usize>(table: &Table, raw: &[u8], body: &mut [u8]) -> Option<usize> {
    let (rounds, rest) = raw.as_chunks::<N>();
    let mut states = [MIN_STATE; N];
    let end = body.len().checked_sub(states::max_bytes(N))?;
    let start = portable::encode_rest(table, rest, &mut states, &mut body[..end])?;
    let start = dispatch! {
        Avx512(cpu) => simd::avx512::encode(cpu, table, rounds, &mut states, &mut body[..start]),
        Avx2(cpu) => simd::avx2::encode(cpu, table, rounds, &mut states, &mut body[..start]),
        _ => portable::encode(table, rounds, &mut states, &mut body[..start]),
    }?;
    body.copy_within(start..end, 0);
    Some(end - start + states::write(&states, &mut body[end - start..])?)
}

fn decode_body<const N: usize>(table: &Table, body: &[u8], raw: &mut [u8]) -> Option<()> {
    let (rounds, rest) = raw.as_chunks_mut::<N>();
    let mut states = [0; N];
    let end = states::read(body, &mut states)?;
    let mut used = dispatch! {
        Avx512(cpu) => simd::avx512::decode(cpu, table, body, &mut states, rounds),
        Avx2(cpu) => simd::avx2::decode(cpu, table, body, &mut states, rounds),
        _ => portable::decode(table, body, &mut states, rounds),
    }?;
    used += portable::decode_rest(table, &body[used..], &mut states, rest)?;
    (used == end && states == [MIN_STATE; N]).then_some(())
}
