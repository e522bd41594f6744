//! Unpacks a block.

use super::{Chains, Options, collation::Collation};
use crate::back_end::Unpacker;
use crate::chains::{Inverter, MAX_CHAINS, Rows};
use bitio::{Error, Input, block, memory, varint};

/// A block as it came, as its column and as its text, and a link of four bytes for each byte.
const MEMORY_PER_BYTE: u64 = 7;

bitio::wrap_coder! {
    /// Reads what an [`Encoder`](crate::Encoder) wrote, with `B` the decoder of its back end.
    ///
    /// The format has no checksum, so damage may come out as wrong bytes.
    #[derive(Clone)]
    pub struct Decoder<B: block::Decode>(block::Decoder<Blocks<B>>);
}

impl<B: block::Decode> Decoder<B> {
    /// A decoder over `back_end`. It refuses blocks larger than `options` gives.
    ///
    /// # Errors
    /// `BadOption`, if the block size is out of range.
    pub fn new(options: Options, back_end: B) -> Result<Self, Error> {
        Self::with_max_memory_bytes(options, back_end, usize::MAX)
    }

    /// As [`new`](Self::new), but it refuses, with a `Limit` error, a block that needs more memory
    /// than this: 7 times its size, beside the back end.
    pub fn with_max_memory_bytes(
        options: Options,
        back_end: B,
        max_memory_bytes: usize,
    ) -> Result<Self, Error> {
        Ok(Self(block::Decoder::new(Blocks {
            max_memory_bytes: max_memory_bytes as u64,
            max_block_bytes: options.checked_block_bytes()?,
            inverter: Inverter::default(),
            back_end: Unpacker::new(back_end, options.block_bytes),
        })))
    }
}

impl<B: block::Decode + Default> Default for Decoder<B> {
    fn default() -> Self {
        Self::new(Options::default(), B::default()).expect("the default options are valid")
    }
}

#[derive(Clone)]
struct Blocks<B> {
    max_block_bytes: usize,
    max_memory_bytes: u64,
    inverter: Inverter,
    back_end: Unpacker<B>,
}

impl<B: block::Decode> block::Decode for Blocks<B> {
    fn max_block_bytes(&self) -> usize {
        self.max_block_bytes
    }

    fn admit(&self, raw_bytes: usize) -> Result<(), Error> {
        memory::check("a block", MEMORY_PER_BYTE * raw_bytes as u64, self.max_memory_bytes)
    }

    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error> {
        let mut input = Input::new(packed);
        let mut stored_bytes = 0;
        read_spans(&mut input, raw.len(), |_, span| stored_bytes += span.len())?;

        // The text is rebuilt at the end of `raw`, and moves down as the spans go in.
        let text = &mut raw[stored_bytes..];
        if text.is_empty() {
            return Err(Error::corrupt("a packed block holds only stored spans"));
        }
        let offset = input.position() as u64;
        let collation = Collation::from_number(read_bytes(&mut input, 1)?[0]);
        let collation = collation.map_err(|error| error.at(offset))?;
        let chains = Chains::of(text.len());
        let rows = read_rows(&mut input, chains, text.len())?;
        let offset = input.position() as u64;
        if self.back_end.unpack(&mut input, text)?.is_none() || !input.is_empty() {
            return Err(
                Error::corrupt("the last column does not match the size of its block").at(offset)
            );
        }
        self.inverter.invert(text, Rows::Suffixes, &rows[..chains.count], chains.stride_bytes)?;
        collation.undo(text);

        let (mut from, mut to) = (stored_bytes, 0);
        read_spans(&mut Input::new(packed), raw.len(), |gap_bytes, span| {
            raw.copy_within(from..from + gap_bytes, to);
            raw[to + gap_bytes..][..span.len()].copy_from_slice(span);
            (from, to) = (from + gap_bytes, to + gap_bytes + span.len());
        })
    }
}

/// Calls `visit` with each stored span, and the number of bytes between it and the one before.
fn read_spans(
    input: &mut Input<'_>,
    raw_bytes: usize,
    mut visit: impl FnMut(usize, &[u8]),
) -> Result<(), Error> {
    let mut left_bytes = raw_bytes;
    for _ in 0..read_size(input, raw_bytes)? {
        let gap_bytes = read_size(input, left_bytes)?;
        let span_bytes = read_size(input, left_bytes - gap_bytes)?;
        visit(gap_bytes, read_bytes(input, span_bytes)?);
        left_bytes -= gap_bytes + span_bytes;
    }
    Ok(())
}

fn read_rows(
    input: &mut Input<'_>,
    chains: Chains,
    text_bytes: usize,
) -> Result<[u32; MAX_CHAINS], Error> {
    let mut rows = [0; MAX_CHAINS];
    for row in &mut rows[..chains.count] {
        let offset = input.position() as u64;
        let field = read_bytes(input, chains.row_bytes)?;
        *row = field.iter().rev().fold(0, |row, &byte| row << 8 | u32::from(byte));
        crate::transform::check_row(*row as usize, text_bytes).map_err(|error| error.at(offset))?;
    }
    Ok(rows)
}

fn read_size(input: &mut Input<'_>, max: usize) -> Result<usize, Error> {
    match varint::read(input.rest()) {
        Ok(Some((size, size_bytes))) if size <= max as u64 => {
            input.advance(size_bytes);
            Ok(size as usize)
        }
        _ => {
            Err(Error::corrupt("a stored span lies outside its block").at(input.position() as u64))
        }
    }
}

fn read_bytes<'a>(input: &mut Input<'a>, size_bytes: usize) -> Result<&'a [u8], Error> {
    match input.take(size_bytes) {
        bytes if bytes.len() == size_bytes => Ok(bytes),
        _ => Err(Error::corrupt("a block ends inside its header").at(input.position() as u64)),
    }
}
