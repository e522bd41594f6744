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
mod simd;
mod states;
mod table;

use alloc::boxed::Box;
use bitio::{Error, block, dispatch};
use portable::{Slots, Steps};
pub use table::Table;

const BLOCK_BYTES: usize = 1 << 17;
const TOTAL_BITS: u32 = 12;
const TOTAL: usize = 1 << TOTAL_BITS;
/// A state is at least this and below 2^28, so that its quotient by the total fits in 16 bits.
const MIN_STATE: u32 = 1 << TOTAL_BITS;
const _: () = assert!(TOTAL_BITS == 12, "a slot and a split state have fields of 12 bits");
const WORD_BYTES: usize = 2;
/// The AVX2 and NEON kernels take rounds of any multiple of this.
const MIN_VECTOR_STATES: usize = 32;
const MAX_STATES: usize = 128;

/// Calls a function with the number of states of a block of `raw_bytes`. Byte `i` belongs to state
/// `i % N`. More states keep a vector unit busier, and each costs two bytes. The sizes are part of
/// the format.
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

type Frequencies = crate::frequencies::Frequencies<TOTAL_BITS>;

bitio::wrap_coder! {
    /// Encodes `rans`.
    #[derive(Clone, Default)]
    pub struct Encoder(block::Encoder<BlockEncoder>);
    /// Decodes `rans`.
    #[derive(Clone, Default)]
    pub struct Decoder(block::Decoder<BlockDecoder>);
}

impl Encoder {
    /// An encoder at the start of a stream.
    pub fn new() -> Self {
        Self::default()
    }

    /// An encoder at the start of a stream, whose blocks all use `table` and hold none.
    #[must_use]
    pub fn with_table(self, table: &Table) -> Self {
        Self(block::Encoder::new(BlockEncoder { shared: Some(table.clone()) }))
    }
}

impl Decoder {
    /// A decoder at the start of a stream.
    pub fn new() -> Self {
        Self::default()
    }

    /// A decoder at the start of a stream that was encoded with `table`.
    #[must_use]
    pub fn with_table(self, table: &Table) -> Self {
        Self(block::Decoder::new(BlockDecoder { shared: Some(table.clone()), slots: None }))
    }
}

#[derive(Clone, Default)]
struct BlockEncoder {
    shared: Option<Table>,
}

impl block::Encode for BlockEncoder {
    fn block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    /// With this margin, a kernel runs out of room only for a block that would be stored anyway.
    fn room_bytes(&self, raw_bytes: usize) -> usize {
        raw_bytes + states::max_bytes(MAX_STATES)
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        if let Some(Table(shared)) = &self.shared {
            let (table, steps) = (&shared.frequencies, Some(&shared.steps));
            return with_states!(raw.len(), encode_body(table, steps, raw, packed));
        }
        let table = Frequencies::of(raw);
        let table_bytes = table.write(packed)?;
        let body = &mut packed[table_bytes..];
        let body_bytes = match table.lone_byte() {
            Some(_) => 0,
            None => with_states!(raw.len(), encode_body(&table, None, raw, body))?,
        };
        Some(table_bytes + body_bytes)
    }
}

#[derive(Clone, Default)]
struct BlockDecoder {
    shared: Option<Table>,
    /// Kept between blocks, to save clearing it.
    slots: Option<Box<Slots>>,
}

impl block::Decode for BlockDecoder {
    fn max_block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error> {
        let damaged = |start| Error::corrupt("a block's rANS data is damaged").at(start as u64);
        if let Some(Table(shared)) = &self.shared {
            let (table, slots) = (&shared.frequencies, || &*shared.slots);
            return with_states!(raw.len(), decode_body(table, slots, packed, raw))
                .ok_or_else(|| damaged(0));
        }
        let mut table = Frequencies::EMPTY;
        let table_bytes = table.read(packed)?;
        if let Some(byte) = table.lone_byte() {
            raw.fill(byte);
            return Ok(());
        }
        let (kept, body) = (&mut self.slots, &packed[table_bytes..]);
        with_states!(raw.len(), decode_body(&table, || Slots::refill(kept, &table), body, raw))
            .ok_or_else(|| damaged(table_bytes))
    }
}

/// `steps` are those of `table`, if they have been made.
fn encode_body<const N: usize>(
    table: &Frequencies,
    steps: Option<&Steps>,
    raw: &[u8],
    body: &mut [u8],
) -> Option<usize> {
    let (rounds, rest) = raw.as_chunks::<N>();
    let states = &mut [MIN_STATE; N];
    let end = body.len().checked_sub(states::max_bytes(N))?;
    let start = portable::encode_rest(table, rest, states, &mut body[..end])?;
    let room = &mut body[..start];
    let scalar = |states: &mut _, room: &mut _| match steps {
        Some(steps) => portable::encode(steps, rounds, states, room),
        None => portable::encode(&portable::steps(table), rounds, states, room),
    };
    let start = match N {
        ..MIN_VECTOR_STATES => scalar(states, room),
        _ => dispatch! {
            Avx512(cpu) => match N {
                simd::avx512::GROUP.. => simd::avx512::encode(cpu, table, rounds, states, room),
                _ => simd::avx2::encode(cpu.into(), table, rounds, states, room),
            },
            Avx2(cpu) => simd::avx2::encode(cpu, table, rounds, states, room),
            Neon(cpu) => simd::neon::encode(cpu, table, rounds, states, room),
            _ => scalar(states, room),
        },
    }?;
    body.copy_within(start..end, 0);
    Some(end - start + states::write(states, &mut body[end - start..])?)
}

/// `slots` gives those of `table`, which not every kernel needs.
fn decode_body<'a, const N: usize>(
    table: &Frequencies,
    slots: impl FnOnce() -> &'a Slots,
    body: &[u8],
    raw: &mut [u8],
) -> Option<()> {
    let (rounds, rest) = raw.as_chunks_mut::<N>();
    let states = &mut [0; N];
    let end = states::read(body, states)?;
    let mut used = match N {
        ..MIN_VECTOR_STATES => portable::decode(slots(), body, states, rounds),
        _ => dispatch! {
            Avx512(cpu) => match N {
                simd::avx512::GROUP.. => simd::avx512::decode(cpu, table, body, states, rounds),
                _ => simd::avx2::decode(cpu.into(), slots(), body, states, rounds),
            },
            Avx2(cpu) => simd::avx2::decode(cpu, slots(), body, states, rounds),
            Neon(cpu) => simd::neon::decode(cpu, slots(), body, states, rounds),
            _ => portable::decode(slots(), body, states, rounds),
        },
    }?;
    used += portable::decode_rest(table, body.get(used..)?, states, rest)?;
    (used == end && *states == [MIN_STATE; N]).then_some(())
}
