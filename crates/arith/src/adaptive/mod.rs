//! The codec `arith`: a range coder with a model that learns as it goes, so no table is sent.

mod block;
mod kernel;
mod order0;
mod order1;
mod simd;

use bitio::Error;
use block::{BlockDecoder, BlockEncoder};

/// How many earlier bytes a prediction depends on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// None: it learns how often each byte occurs.
    #[default]
    Zero,
    /// One: it learns what follows each byte.
    One,
}

/// How an [`Encoder`] codes. The stream records this, so the decoder needs no options.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    order: Order,
}

impl Options {
    /// Sets the model's order, [`Order::Zero`] by default.
    #[must_use]
    pub fn with_order(mut self, order: Order) -> Self {
        self.order = order;
        self
    }
}

bitio::wrap_coder! {
    /// Encodes `arith`, the crate's default format.
    ///
    /// ```
    /// use arith::{Coder, Encoder, Options, Order};
    ///
    /// let raw = b"abcdefgh".repeat(500);
    /// let packed = Encoder::new(Options::default().with_order(Order::One))?.code_to_vec(&raw)?;
    /// assert!(packed.len() < arith::compress(&raw).len() / 10);
    /// assert_eq!(arith::decompress(&packed)?, raw);
    /// # Ok::<(), arith::Error>(())
    /// ```
    #[derive(Clone)]
    pub struct Encoder(bitio::block::Encoder<BlockEncoder>);
    /// Decodes `arith`, of either order.
    #[derive(Clone, Default)]
    pub struct Decoder(bitio::block::Decoder<BlockDecoder>);
}

impl Encoder {
    /// An encoder at the start of a stream.
    ///
    /// # Errors
    /// None at present: all options are valid.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self(bitio::block::Encoder::new(BlockEncoder::new(options.order))))
    }
}

bitio::impl_default!(Encoder(Options));

impl Decoder {
    /// A decoder at the start of a stream.
    pub fn new() -> Self {
        Self::default()
    }
}
