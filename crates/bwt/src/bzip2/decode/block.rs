//! Takes one block through its stages, from just after its magic number to its checked raw bytes.

use super::{Block, bits::Bits, column::Column, header::Header};
use super::{randomised, runs::Expander, walk::Walk};
use crate::bzip2::{Level, MAGIC_BITS, crc};
use alloc::{format, vec::Vec};
use bitio::{Error, ErrorKind, Input, Output, memory};

/// Decodes blocks, and keeps its memory between them. Its errors call the block "it".
#[derive(Clone)]
pub(super) struct Stages {
    stage: Stage,
    header: Header,
    column: Column,
    walk: Walk,
    text: Vec<u8>,
    expander: Expander,
    /// Of the raw bytes so far.
    crc: u32,
}

#[derive(Clone, Copy)]
enum Stage {
    Header,
    Symbols,
    /// The text came from elsewhere, and this much of the block is still to be passed over.
    Skip {
        left_bits: u64,
    },
    Text,
}

impl Stages {
    pub(super) fn new(max_memory_bytes: usize) -> Self {
        Self {
            stage: Stage::Header,
            header: Header::new(),
            column: Column::new(max_memory_bytes),
            walk: Walk::default(),
            text: Vec::new(),
            expander: Expander::default(),
            crc: 0,
        }
    }

    pub(super) fn restart(&mut self) {
        (self.stage, self.expander, self.crc) = (Stage::Header, Expander::default(), 0);
        self.header.restart();
    }

    /// Gives up the text that has been read.
    pub(super) fn take(&mut self, size_bits: u64) -> Block {
        Block { text: core::mem::take(&mut self.text), crc: self.header.crc, size_bits }
    }

    /// Takes up `block` in place of the one that is about to be read.
    pub(super) fn adopt(&mut self, block: Block) {
        self.stage = Stage::Skip { left_bits: block.size_bits - u64::from(MAGIC_BITS) };
        (self.text, self.header.crc) = (block.text, block.crc);
    }

    /// Reads a block of at most `level`'s size. Returns `None` if the input runs out first.
    pub(super) fn read(
        &mut self,
        level: Level,
        bits: &mut Bits,
        input: &mut Input<'_>,
    ) -> Result<Option<()>, Error> {
        loop {
            self.stage = match &mut self.stage {
                Stage::Header => {
                    let Some(()) = self.header.read(bits, input)? else { return Ok(None) };
                    self.column.restart(&self.header, level)?;
                    Stage::Symbols
                }
                Stage::Symbols => {
                    let Some(()) = self.column.read(&self.header, bits, input)? else {
                        return Ok(None);
                    };
                    self.invert()?;
                    Stage::Text
                }
                Stage::Skip { left_bits } => {
                    let Some(()) = bits.skip(input, left_bits) else { return Ok(None) };
                    Stage::Text
                }
                Stage::Text => return Ok(Some(())),
            }
        }
    }

    fn invert(&mut self) -> Result<(), Error> {
        let Self { header: Header { origin, .. }, column: Column { rows, .. }, .. } = *self;
        if origin >= rows {
            return Err(Error::corrupt(format!("its origin is row {origin} of {rows}")));
        }
        let (text, column) = (&mut self.text, &mut self.column);
        memory::reserve_exact(text, rows.saturating_sub(text.len()))?;
        text.resize(rows, 0);
        self.walk.invert(&mut column.links.slots, &column.next_links, origin, text)?;
        if self.header.is_randomised {
            randomised::undo(text);
        }
        Ok(())
    }

    /// Writes the block that has been read. Returns its CRC, or `None` if the output fills up
    /// first.
    pub(super) fn write(&mut self, output: &mut Output<'_>) -> Result<Option<u32>, Error> {
        let start = output.position();
        let ended = self.expander.expand(&self.text, output)?;
        self.crc = crc::extend(self.crc, &output.written()[start..]);
        ended.map(|()| check_crc(self.crc, self.header.crc).map(|()| self.crc)).transpose()
    }
}

pub(super) fn check_crc(found: u32, stated: u32) -> Result<(), Error> {
    if found != stated {
        let reason = format!("its CRC is {found:08x}, but should be {stated:08x}");
        return Err(Error::new(ErrorKind::BadChecksum, reason));
    }
    Ok(())
}
