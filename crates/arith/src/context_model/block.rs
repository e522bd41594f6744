//! Makes a block codec of a model that goes on learning from block to block.
//!
//! A block's body is one range-coded stream. The first, and each after a stored block, opens with
//! the model's settings.

use super::{MAX_MEMORY_BYTES, Memory};
use crate::{Error, range};
use bitio::block::{Decode, Encode};
use bitio::memory;

pub(crate) const BLOCK_BYTES: usize = 1 << 20;

/// A model, which is the same on both sides of a stream.
pub(crate) trait Model: Default {
    /// What a stream records besides the memory.
    type Settings: Copy;
    const MIN_MEMORY_BYTES: usize;

    fn write_settings(settings: Self::Settings, coder: &mut range::Encoder<&mut [u8]>);
    fn read_settings(coder: &mut range::Decoder<'_>) -> Self::Settings;

    /// Forgets everything.
    fn restart(&mut self, memory: Memory, settings: Self::Settings);

    fn encode(&mut self, coder: &mut range::Encoder<&mut [u8]>, raw: &[u8]) -> Result<(), Error>;

    /// It may stop early once the coder has overrun.
    fn decode(&mut self, coder: &mut range::Decoder<'_>, raw: &mut [u8]) -> Result<(), Error>;
}

#[derive(Clone)]
pub(crate) struct BlockEncoder<M: Model> {
    model: M,
    memory: Memory,
    settings: M::Settings,
    has_started: bool,
}

impl<M: Model> BlockEncoder<M> {
    pub(crate) fn new(memory_bytes: usize, settings: M::Settings) -> Result<Self, Error> {
        let memory = Memory::new(memory_bytes, M::MIN_MEMORY_BYTES)?;
        Ok(Self { model: M::default(), memory, settings, has_started: false })
    }
}

impl<M: Model> Encode for BlockEncoder<M> {
    fn block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        memory::or_panic(self.try_encode(raw, packed))
    }

    fn try_encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Result<Option<usize>, Error> {
        let mut coder = range::Encoder::new(packed);
        if !self.has_started {
            self.memory.write(&mut coder);
            M::write_settings(self.settings, &mut coder);
            self.model.restart(self.memory, self.settings);
            self.has_started = true;
        }
        self.model.encode(&mut coder, raw)?;
        coder.fits().then(|| coder.finish()).transpose()
    }

    fn reset(&mut self) {
        self.has_started = false;
    }
}

#[derive(Clone)]
pub(crate) struct BlockDecoder<M> {
    model: M,
    max_memory_bytes: usize,
    has_started: bool,
}

impl<M: Model> BlockDecoder<M> {
    pub(crate) fn new(max_memory_bytes: usize) -> Self {
        Self { model: M::default(), max_memory_bytes, has_started: false }
    }

    fn start(&mut self, coder: &mut range::Decoder<'_>) -> Result<(), Error> {
        let memory = Memory::read(coder, M::MIN_MEMORY_BYTES)?;
        memory::check("the model", memory.bytes() as u64, self.max_memory_bytes as u64)?;
        self.model.restart(memory, M::read_settings(coder));
        Ok(())
    }
}

impl<M: Model> Default for BlockDecoder<M> {
    fn default() -> Self {
        Self::new(MAX_MEMORY_BYTES)
    }
}

impl<M: Model> Decode for BlockDecoder<M> {
    fn max_block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error> {
        let mut coder = range::Decoder::new(packed);
        if !self.has_started {
            self.start(&mut coder)?;
            self.has_started = true;
        }
        self.model.decode(&mut coder, raw)?;
        coder.finish_exact()
    }

    fn reset(&mut self) {
        self.has_started = false;
    }
}
