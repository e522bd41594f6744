//! The `Genome` format of Sedgewick and Wayne's *Algorithms*, section 5.5, byte for byte.
//!
//! The stream is a 32-bit count, high byte first, and then two bits for each base. It takes A, C,
//! G and T alone, not even a last newline: for real sequence files use [`dna`](crate::dna).
//!
//! ```
//! use alphabet::{Coder, algs4};
//!
//! let packed = algs4::Encoder::default().code_to_vec(b"GATTACA")?;
//! assert_eq!(packed, [0, 0, 0, 7, 0b10_00_11_11, 0b00_01_00_00]);
//! assert_eq!(algs4::Decoder::default().code_to_vec(&packed)?, b"GATTACA");
//! # Ok::<(), alphabet::Error>(())
//! ```

use crate::{Alphabet, codes, fixed::Unpacking};
use bitio::{Backlog, Coder, Error, Input, Latch, Output, Status, Then, whole};

const COUNT_BYTES: usize = 4;
const _: () = assert!(whole::MAX_RAW_BYTES <= i32::MAX as usize, "the count is signed");

/// Options for [`Encoder`] and [`Decoder`]. Both sides must agree on them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    order: [u8; 4],
}

impl Default for Options {
    fn default() -> Self {
        Self { order: *b"ACGT" }
    }
}

impl Options {
    /// Sets the four letters, in the order of their codes. The default is `ACGT`. Before July 2016
    /// the book's program had `ACTG`, and the lectures have `ATCG` too.
    #[must_use]
    pub fn with_order(self, order: [u8; 4]) -> Self {
        Self { order }
    }
}

bitio::wrap_coder! {
    /// Writes the format. The count comes first, so it holds all input until the end: at most
    /// [`whole::MAX_RAW_BYTES`]. Any byte but the four is an error that names it and its offset.
    #[derive(Clone)]
    pub struct Encoder(whole::Encoder<Genome>);

    /// Reads the format, as a stream.
    #[derive(Clone)]
    pub struct Decoder(Counted);
}

impl Encoder {
    /// An encoder, or a `BadOption` error if a letter comes twice.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self(whole::Encoder::new(Genome(Alphabet::new(&options.order)?))))
    }
}

impl Decoder {
    /// A decoder, or a `BadOption` error if a letter comes twice.
    pub fn new(options: Options) -> Result<Self, Error> {
        let bases = Unpacking::new(Alphabet::new(&options.order)?, 0);
        Ok(Self(Counted { bases, count_bytes: 0, failure: Latch::new() }))
    }
}

bitio::impl_default!(Encoder(Options), Decoder(Options));

#[derive(Clone)]
struct Genome(Alphabet);

impl whole::Encode for Genome {
    fn encode(&mut self, raw: &[u8], packed: &mut Backlog) -> Result<(), Error> {
        let size = COUNT_BYTES + self.0.packed_bytes(raw.len());
        let (count, bases) = packed.try_room(size)?.split_at_mut(COUNT_BYTES);
        count.copy_from_slice(&(raw.len() as u32).to_be_bytes());
        codes::pack(&self.0, raw, bases).map_err(|at| self.0.refuse(raw[at], at as u64))?;
        packed.advance(size);
        Ok(())
    }

    fn max_packed_bytes(&self, raw_bytes: u64) -> Option<u64> {
        Some(COUNT_BYTES as u64 + raw_bytes.div_ceil(4))
    }
}

#[derive(Clone)]
struct Counted {
    bases: Unpacking,
    /// How much of the count has been read.
    count_bytes: usize,
    /// What was wrong with the count.
    failure: Latch,
}

impl Coder for Counted {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        while self.count_bytes < COUNT_BYTES && !self.failure.has_ended() {
            match input.take_byte() {
                Some(0x80..) if self.count_bytes == 0 => {
                    self.failure.end(Err(Error::corrupt("the count of bases is negative").at(0)));
                }
                Some(byte) => {
                    self.bases.count = self.bases.count << 8 | u64::from(byte);
                    self.count_bytes += 1;
                }
                None if then == Then::Finish => {
                    let error = Error::truncated("the stream ends inside its count");
                    self.failure.end(Err(error.at(self.count_bytes as u64)));
                }
                None => return Ok(Status::NeedInput),
            }
        }
        if let Some(failure) = self.failure.get() {
            return failure;
        }
        self.bases.step(input, output, then).map_err(|error| error.within(COUNT_BYTES as u64))
    }

    fn reset(&mut self) {
        self.bases.reset();
        (self.bases.count, self.count_bytes, self.failure) = (0, 0, Latch::new());
    }
}
