//! A block is its order in one byte, and then the coders' streams. Each order has a model, which
//! lives on from block to block.

use super::{Order, kernel::Portable, kernel::TOTAL_BITS, order0, order1};
use crate::interleaved::{Bounds, CODERS, MAX_BLOCK_BYTES, MAX_TOTAL_BITS, Scratch};
use alloc::format;
use bitio::{Error, block, dispatch, memory};

const BLOCK_BYTES: usize = 1 << 15;
const _: () = assert!(TOTAL_BITS <= MAX_TOTAL_BITS && BLOCK_BYTES <= MAX_BLOCK_BYTES);

#[derive(Clone, Default)]
struct Models {
    zero: order0::Model,
    one: order1::Model,
}

impl Models {
    fn reset(&mut self) {
        self.zero = order0::Model::default();
        self.one.reset();
    }
}

/// Calls a method of the model of an order, with the CPU's best kernel as its first argument.
/// It returns early if there is no memory for the model.
macro_rules! with_model {
    ($models:expr, $order:expr, $method:ident($($argument:expr),+)) => {
        match $order {
            Order::Zero => {
                dispatch!(|kernel| $models.zero.$method(kernel, $($argument),+), else Portable)
            }
            Order::One => {
                let contexts = $models.one.contexts()?;
                dispatch!(|kernel| order1::$method(kernel, contexts, $($argument),+), else Portable)
            }
        }
    };
}

#[derive(Clone)]
pub(super) struct BlockEncoder {
    order: Order,
    models: Models,
    scratch: Scratch,
}

impl BlockEncoder {
    pub(super) fn new(order: Order) -> Self {
        Self { order, models: Models::default(), scratch: Scratch::default() }
    }
}

impl block::Encode for BlockEncoder {
    fn block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        memory::or_panic(self.try_encode(raw, packed))
    }

    fn try_encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Result<Option<usize>, Error> {
        let Some((order, streams)) = packed.split_first_mut() else { return Ok(None) };
        *order = self.order as u8;
        let (coders, scratch) = self.scratch.start(raw.len() / CODERS + raw.len() % CODERS)?;
        let coders = with_model!(self.models, self.order, encode(coders, raw, scratch));
        Ok(self.scratch.finish(coders, streams).map(|size| 1 + size))
    }

    fn reset(&mut self) {
        self.models.reset();
    }
}

#[derive(Clone, Default)]
pub(super) struct BlockDecoder {
    models: Models,
}

impl block::Decode for BlockDecoder {
    fn max_block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error> {
        let (order, streams) = match packed {
            [0, streams @ ..] => (Order::Zero, streams),
            [1, streams @ ..] => (Order::One, streams),
            [order, ..] => return Err(Error::corrupt(format!("there is no order {order}"))),
            [] => return Err(Error::corrupt("a block is empty")),
        };
        let bounds = Bounds::read(streams).map_err(|error| error.within(1))?;
        let coders = bounds.decoders(streams);
        let coders = with_model!(self.models, order, decode(coders, streams, raw));
        bounds.finish(coders, streams).map_err(|error| error.within(1))
    }

    fn reset(&mut self) {
        self.models.reset();
    }
}
