//! A model's allowance of memory, and allocation that fails with an error.

use crate::{Error, range};
use alloc::{format, vec::Vec};
use bitio::memory;

const MIB: usize = 1 << 20;
/// The width of the field that holds the allowance in MiB, less 1.
const FIELD_BITS: u32 = 10;
pub(crate) const MAX_MEMORY_BYTES: usize = MIB << FIELD_BITS;

/// The most that a model may hold: whole MiB, from the model's least to [`MAX_MEMORY_BYTES`].
#[derive(Clone, Copy)]
pub(crate) struct Memory(usize);

impl Memory {
    pub(super) fn new(bytes: usize, min_bytes: usize) -> Result<Self, Error> {
        if !(min_bytes..=MAX_MEMORY_BYTES).contains(&bytes) {
            return Err(Error::bad_option(format!(
                "memory must be from {} to {} MiB, not {bytes} bytes",
                min_bytes / MIB,
                MAX_MEMORY_BYTES / MIB
            )));
        }
        Ok(Self(bytes / MIB * MIB))
    }

    pub(crate) fn bytes(self) -> usize {
        self.0
    }

    pub(super) fn write(self, coder: &mut range::Encoder<&mut [u8]>) {
        coder.encode_uniform((self.0 / MIB - 1) as u32, FIELD_BITS);
    }

    pub(super) fn read(coder: &mut range::Decoder<'_>, min_bytes: usize) -> Result<Self, Error> {
        Self::new((coder.decode_uniform(FIELD_BITS) as usize + 1) * MIB, min_bytes)
            .map_err(|_| Error::corrupt("the stream names less memory than its model needs"))
    }
}

/// Gives `items` room for `count` in all.
pub(crate) fn reserve<T>(items: &mut Vec<T>, count: usize) -> Result<(), Error> {
    memory::reserve_exact(items, count.saturating_sub(items.len()))
}

/// Makes `items` hold `count` copies of `value`. Too small an allocation is freed first.
pub(crate) fn refill<T: Clone>(items: &mut Vec<T>, count: usize, value: T) -> Result<(), Error> {
    items.clear();
    if items.capacity() < count {
        *items = Vec::new();
    }
    reserve(items, count)?;
    items.resize(count, value);
    Ok(())
}
