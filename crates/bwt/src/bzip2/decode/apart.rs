//! Finds and unpacks blocks apart from their stream.

use super::{bits::Bits, block::Stages, block::check_crc, runs::Expander};
use crate::bzip2::{BLOCK_MAGIC, Level, MAGIC_BITS, crc};
use alloc::{boxed::Box, vec::Vec};
use bitio::{Error, Input, Output, memory};
use core::fmt;

/// The first place at or after `from_bits` where `packed` has a block's whole magic number, in bits
/// from its start.
pub fn find(packed: &[u8], from_bits: u64) -> Option<u64> {
    /// Whether a byte can come second in the magic number, wherever that starts in the first.
    static IS_SECOND: [bool; 256] = {
        let (mut is_second, mut shift) = ([false; 256], 0);
        while shift < 8 {
            is_second[(BLOCK_MAGIC >> (32 + shift)) as u8 as usize] = true;
            shift += 1;
        }
        is_second
    };
    let from = usize::try_from(from_bits / 8).ok()?;
    let seconds = (from..).zip(packed.get(from..)?.get(1..)?);
    seconds.filter(|&(_, &second)| IS_SECOND[usize::from(second)]).find_map(|(first, _)| {
        let window =
            u64::from_be_bytes(core::array::from_fn(|at| *packed.get(first + at).unwrap_or(&0)));
        let shift = (0..8).find(|shift| window << shift >> (64 - MAGIC_BITS) == BLOCK_MAGIC)?;
        Some(8 * first as u64 + shift).filter(|&start_bits| start_bits >= from_bits)
    })
}

/// A block that has been through all but its last and quickest stage. It holds at most 900,000
/// bytes, however many it stands for.
#[derive(Clone)]
pub struct Block {
    pub(super) text: Vec<u8>,
    pub(super) crc: u32,
    pub(super) size_bits: u64,
}

impl Block {
    /// How much of its file it takes, from the start of its magic number.
    pub fn size_bits(&self) -> u64 {
        self.size_bits
    }

    /// Adds its raw bytes to `raw`: up to 46.62 MB.
    ///
    /// # Errors
    /// `BadChecksum` or `Corrupt`, if they are damaged. `Limit`, if there is no memory. Either way,
    /// nothing is added.
    pub fn append_raw(&self, raw: &mut Vec<u8>) -> Result<(), Error> {
        let (start, mut end, mut expander) = (raw.len(), raw.len(), Expander::default());
        let mut expand = || loop {
            memory::resize(raw, end + self.text.len(), 0)?;
            let mut output = Output::new(&mut raw[end..]);
            let ended = expander.expand(&self.text, &mut output)?;
            end += output.position();
            if ended.is_some() {
                return check_crc(crc::extend(0, &raw[start..end]), self.crc);
            }
        };
        let result = expand();
        raw.truncate(if result.is_ok() { end } else { start });
        result
    }
}

impl fmt::Debug for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Block").field("size_bits", &self.size_bits).finish_non_exhaustive()
    }
}

/// Unpacks blocks of any level. It keeps its memory between them: at most 6.4 MB.
#[derive(Clone)]
pub struct Unpacker(Box<Stages>);

impl Unpacker {
    /// An unpacker. It takes its memory as blocks need it.
    pub fn new() -> Self {
        Self(Box::new(Stages::new(usize::MAX)))
    }

    /// The block whose magic number starts `start_bits` into `packed`.
    ///
    /// # Errors
    /// `Corrupt`, if there is none. `Truncated`, if `packed` ends inside it. `Limit`, if there is
    /// no memory.
    pub fn unpack(&mut self, packed: &[u8], start_bits: u64) -> Result<Block, Error> {
        let cut = || Error::truncated("the input ends inside the block").at(packed.len() as u64);
        let start = usize::try_from(start_bits / 8).ok().and_then(|start| packed.get(start..));
        let (mut input, mut bits) = (Input::new(start.ok_or_else(cut)?), Bits::default());
        let skipped_bits = start_bits % 8;
        let head = bits.read(&mut input, skipped_bits as u32 + MAGIC_BITS).ok_or_else(cut)?;
        let in_block = |error: Error| error.in_part("the block").at(start_bits / 8);
        if head % (1 << MAGIC_BITS) != BLOCK_MAGIC {
            return Err(in_block(Error::corrupt("its magic number is wrong")));
        }
        self.0.restart();
        self.0.read(Level::BEST, &mut bits, &mut input).map_err(in_block)?.ok_or_else(cut)?;
        let size_bits = 8 * input.position() as u64 - u64::from(bits.count()) - skipped_bits;
        Ok(self.0.take(size_bits))
    }
}

bitio::impl_default!(Unpacker);

impl fmt::Debug for Unpacker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Unpacker").finish_non_exhaustive()
    }
}
