//! Packs blocks apart from their stream, and frames them.

use crate::xz::header::{STREAM_END_BYTES, stream_header};
use crate::xz::index::{Index, Record};
use crate::xz::{Check, Options, write_block::BlockWriter};
use crate::{decode::Progress, encode::Sink};
use alloc::vec::Vec;
use bitio::{Error, Input, Then};

/// Packs one block at a time. Keep it for the next, to keep its tables.
#[derive(Clone)]
pub struct Packer(BlockWriter);

/// A whole block, with both sizes in its header.
#[derive(Clone)]
pub struct Packed {
    bytes: Vec<u8>,
    record: Record,
    check: Check,
}

impl Packer {
    /// A packer with these options, but for their block size.
    ///
    /// # Errors
    /// Those of [`Encoder::new`](crate::xz::Encoder::new).
    pub fn new(options: &Options) -> Result<Self, Error> {
        BlockWriter::new(&options.clone().with_block_bytes(u64::MAX)).map(Self)
    }

    /// Makes one block of all of `raw`.
    ///
    /// # Errors
    /// If there is no memory.
    pub fn pack(&mut self, raw: &[u8]) -> Result<Packed, Error> {
        let (mut input, mut bytes) = (Input::new(raw), Vec::new());
        self.0.reset();
        while self.0.advance(&mut input, Then::Finish, &mut bytes)? != Progress::Ended {}
        Ok(Packed { bytes, record: self.0.record(), check: self.0.check })
    }
}

/// Makes what stands before and after a stream's blocks.
#[derive(Clone)]
pub struct Framer {
    check: Check,
    index: Index,
}

impl Framer {
    /// The framer of blocks that are packed with these options.
    pub fn new(options: &Options) -> Self {
        Self { check: options.check, index: Index::default() }
    }

    /// The bytes before the first block.
    pub fn header(&self) -> [u8; STREAM_END_BYTES] {
        stream_header(self.check)
    }

    /// Lists the next block, and returns its bytes.
    ///
    /// # Errors
    /// If it has another kind of check than the stream, or there is no memory.
    pub fn add<'a>(&mut self, packed: &'a Packed) -> Result<&'a [u8], Error> {
        if packed.check != self.check {
            return Err(Error::bad_option("the block has another kind of check than its stream"));
        }
        self.index.add(packed.record)?;
        Ok(&packed.bytes)
    }

    /// The bytes after the last block: the index and the footer.
    ///
    /// # Errors
    /// If there is no memory, or the index passes 16 GiB.
    pub fn end(&self) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.index.write(self.check, &mut bytes)?;
        Ok(bytes)
    }
}
