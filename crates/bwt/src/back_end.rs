//! Runs a block coder's whole stream inside one block of another codec.

use bitio::{Coder, Error, ErrorKind, Input, Output, Status, Then, block};

/// Packs `raw` after what `output` holds. Returns `None` if it does not fit.
///
/// `code_to_slice` would make that a `Limit` error, which a lack of memory is too.
pub(crate) fn pack<B: block::Encode>(
    back_end: &mut block::Encoder<B>,
    raw: &[u8],
    output: &mut Output<'_>,
) -> Result<Option<()>, Error> {
    back_end.reset();
    let status = back_end.step(&mut Input::new(raw), output, Then::Finish)?;
    Ok((status == Status::Done).then_some(()))
}

/// Reads the streams that [`pack`] wrote.
#[derive(Clone)]
pub(crate) struct Unpacker<B>(block::Decoder<Bounded<B>>);

impl<B: block::Decode> Unpacker<B> {
    /// It refuses blocks over `max_bytes`, so that none can make it allocate more.
    pub(crate) fn new(back_end: B, max_bytes: usize) -> Self {
        Self(block::Decoder::new(Bounded { back_end, max_bytes }))
    }

    /// Fills `raw` from the next stream of `input`. Returns `None` if that is cut or has another
    /// size: the block around it is whole, so either is damage.
    pub(crate) fn unpack(
        &mut self,
        input: &mut Input<'_>,
        raw: &mut [u8],
    ) -> Result<Option<()>, Error> {
        let (start, mut output) = (input.position() as u64, Output::new(raw));
        self.0.reset();
        match self.0.step(input, &mut output, Then::Finish) {
            Ok(Status::Done) if output.is_full() => Ok(Some(())),
            Err(error) if error.kind() != ErrorKind::Truncated => Err(error.within(start)),
            _ => Ok(None),
        }
    }
}

#[derive(Clone)]
struct Bounded<B> {
    back_end: B,
    max_bytes: usize,
}

impl<B: block::Decode> block::Decode for Bounded<B> {
    fn max_block_bytes(&self) -> usize {
        self.back_end.max_block_bytes().min(self.max_bytes)
    }

    fn admit(&self, raw_bytes: usize) -> Result<(), Error> {
        self.back_end.admit(raw_bytes)
    }

    fn decode(&mut self, packed: &[u8], raw: &mut [u8]) -> Result<(), Error> {
        self.back_end.decode(packed, raw)
    }

    fn reset(&mut self) {
        self.back_end.reset();
    }
}
