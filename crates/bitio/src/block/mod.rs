//! Block codecs, which work from slice to slice, and the wrapper that makes them [`Coder`]s.
//!
//! A stream is any number of blocks and then a zero byte. A block is:
//!
//! | Field | Form |
//! | --- | --- |
//! | `raw_bytes * 2 + stored` | a [varint](crate::varint); `raw_bytes` is at least 1 |
//! | `packed_bytes`, unless stored | little-endian, in the fewest bytes that could hold `raw_bytes`; less than `raw_bytes` |
//! | body | `packed_bytes` from the codec or, if stored, the raw bytes |
//!
//! Every block but the last, and those ended by a flush, is as large as the codec asks.
//!
//! [`Coder`]: crate::Coder

mod decode;
mod encode;
mod header;

use crate::Error;
use alloc::boxed::Box;
pub use decode::Decoder;
pub use encode::Encoder;

/// The encoding half of a block codec. [`Encoder`] makes a stream of it.
pub trait Encode {
    /// The size of a full block: at least 1, and the same on every call.
    fn block_bytes(&self) -> usize;

    /// The room that [`encode`](Self::encode) needs for a block of `raw_bytes`.
    fn room_bytes(&self, raw_bytes: usize) -> usize {
        raw_bytes
    }

    /// Packs `raw`, which holds from 1 to `block_bytes` bytes, into the start of `packed`, which
    /// holds exactly `room_bytes` of any content. Returns the packed size, or `None` to have the
    /// block stored. A block that does not shrink is stored too.
    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize>;

    /// As [`encode`](Self::encode), for a codec that can fail, as when it has no memory.
    /// [`Encoder`] calls only this. Such a codec's `encode` passes the result through
    /// [`memory::or_panic`](crate::memory::or_panic): it must never store a block instead.
    fn try_encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Result<Option<usize>, Error> {
        Ok(self.encode(raw, packed))
    }

    /// Forgets all earlier blocks. It follows every stored block, on both sides, which keeps a
    /// model that spans blocks in step.
    fn reset(&mut self) {}
}

/// The decoding half of a block codec. [`Decoder`] makes a stream of it.
pub trait Decode {
    /// The largest block to accept. It bounds what a stream can make the decoder allocate.
    fn max_block_bytes(&self) -> usize;

    /// Refuses a block by its size alone, as a memory limit does, before anything is allocated.
    fn admit(&self, _raw_bytes: usize) -> Result<(), Error> {
        Ok(())
    }

    /// Unpacks exactly one block into all of `raw`, which holds from 1 to `max_block_bytes`
    /// bytes of any content. An error's offset, if it has one, counts from the start of `packed`.
    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error>;

    /// Forgets all earlier blocks, as [`Encode::reset`] does.
    fn reset(&mut self) {}
}

impl<E: Encode + ?Sized> Encode for Box<E> {
    fn block_bytes(&self) -> usize {
        (**self).block_bytes()
    }

    fn room_bytes(&self, raw_bytes: usize) -> usize {
        (**self).room_bytes(raw_bytes)
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        (**self).encode(raw, packed)
    }

    fn try_encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Result<Option<usize>, Error> {
        (**self).try_encode(raw, packed)
    }

    fn reset(&mut self) {
        (**self).reset();
    }
}

impl<D: Decode + ?Sized> Decode for Box<D> {
    fn max_block_bytes(&self) -> usize {
        (**self).max_block_bytes()
    }

    fn admit(&self, raw_bytes: usize) -> Result<(), Error> {
        (**self).admit(raw_bytes)
    }

    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error> {
        (**self).decode(packed, raw)
    }

    fn reset(&mut self) {
        (**self).reset();
    }
}
