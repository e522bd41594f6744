//! The codec `arith-static`: count a block's bytes, send the table, and range-code them with it.
//!
//! ```
//! use arith::{Coder, two_pass};
//!
//! let raw = b"abracadabra ".repeat(100);
//! let packed = two_pass::Encoder::new().code_to_vec(&raw)?;
//! assert!(packed.len() < raw.len() / 3);
//! assert_eq!(two_pass::Decoder::new().code_to_vec(&packed)?, raw);
//! # Ok::<(), arith::Error>(())
//! ```

use crate::frequencies::Frequencies;
use crate::interleaved::{Bounds, MAX_BLOCK_BYTES, MAX_TOTAL_BITS, Scratch};
use crate::pairs::{self, Owners, ROUND_BYTES};
use crate::range::Span;
use crate::with_best_instructions;
use bitio::{Error, block, memory};

const BLOCK_BYTES: usize = 1 << 16;
const TOTAL_BITS: u32 = 14;
const TOTAL: usize = 1 << TOTAL_BITS;
const _: () = assert!(TOTAL_BITS <= MAX_TOTAL_BITS && BLOCK_BYTES <= MAX_BLOCK_BYTES);

bitio::wrap_coder! {
    /// Encodes `arith-static`.
    #[derive(Clone, Default)]
    pub struct Encoder(block::Encoder<BlockEncoder>);
    /// Decodes `arith-static`.
    #[derive(Clone)]
    pub struct Decoder(block::Decoder<BlockDecoder>);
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
        Self(block::Decoder::new(BlockDecoder))
    }
}

bitio::impl_default!(Decoder);

fn spans(table: &Frequencies<TOTAL_BITS>) -> [Span; 256] {
    let mut spans = [Span::default(); 256];
    for entry in table.entries() {
        spans[usize::from(entry.byte)] = Span::new(entry.start.into(), entry.size.into());
    }
    spans
}

#[derive(Clone, Default)]
struct BlockEncoder(Scratch);

impl block::Encode for BlockEncoder {
    fn block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        memory::or_panic(self.try_encode(raw, packed))
    }

    fn try_encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Result<Option<usize>, Error> {
        let table = Frequencies::of(raw);
        let Some(table_bytes) = table.write(packed) else { return Ok(None) };
        if table.lone_byte().is_some() {
            return Ok(Some(table_bytes));
        }
        let spans = spans(&table);
        let (coders, scratch) = self.0.start(raw.len().div_ceil(ROUND_BYTES))?;
        let coders = with_best_instructions(
            #[inline(always)]
            || pairs::encode::<TOTAL_BITS>(coders, |byte| spans[usize::from(byte)], raw, scratch),
        );
        Ok(self.0.finish(coders, &mut packed[table_bytes..]).map(|size| table_bytes + size))
    }
}

#[derive(Clone)]
struct BlockDecoder;

impl block::Decode for BlockDecoder {
    fn max_block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error> {
        let mut table = Frequencies::EMPTY;
        let table_bytes = table.read(packed)?;
        if let Some(byte) = table.lone_byte() {
            raw.fill(byte);
            return Ok(());
        }
        let mut lookup = Lookup { owners: [0; TOTAL], spans: spans(&table) };
        for entry in table.entries() {
            lookup.owners[entry.start.into()..][..entry.size.into()].fill(entry.byte);
        }
        let streams = &packed[table_bytes..];
        let result = Bounds::read(streams).and_then(|bounds| {
            let coders = with_best_instructions(
                #[inline(always)]
                || pairs::decode(bounds.decoders(streams), &mut lookup, streams, raw),
            );
            bounds.finish(coders, streams)
        });
        result.map_err(|error| error.within(table_bytes as u64))
    }
}

struct Lookup {
    /// The byte that owns each point.
    owners: [u8; TOTAL],
    spans: [Span; 256],
}

impl Owners for Lookup {
    const BITS: u32 = TOTAL_BITS;

    #[inline(always)]
    fn owner(&mut self, point: u32) -> (u8, Span) {
        let byte = self.owners[point as usize % TOTAL];
        (byte, self.spans[usize::from(byte)])
    }
}
