//! Bare fixed-length codes for an alphabet of the caller's.
//!
//! The stream is each symbol's code, high bit first, with zeros to fill the last byte. It holds
//! neither the alphabet nor the number of symbols, so the decoder is told both.
//!
//! ```
//! use alphabet::{Alphabet, Coder, fixed};
//!
//! let bases = Alphabet::new(b"actg")?;
//! let packed = fixed::Encoder::new(&bases).code_to_vec(b"actacagatga")?;
//! assert_eq!(packed, [0b0001_1000, 0b0100_1100, 0b1011_0000]);
//! assert_eq!(fixed::Decoder::new(&bases, 11).code_to_vec(&packed)?, b"actacagatga");
//! # Ok::<(), alphabet::Error>(())
//! ```

use crate::Alphabet;
use crate::codes::{self, GROUP};
use alloc::{format, vec::Vec};
use bitio::{Backlog, Coder, Error, Input, Output, Status, Then};

bitio::wrap_coder! {
    /// Writes codes. A byte outside the alphabet is an error that names it and its offset. There
    /// is no flush.
    #[derive(Clone)]
    pub struct Encoder(Packing);

    /// Reads a known number of codes.
    #[derive(Clone)]
    pub struct Decoder(Unpacking);
}

impl Encoder {
    /// An encoder at the start of a stream.
    pub fn new(alphabet: &Alphabet) -> Self {
        let (staged, backlog) = Default::default();
        Self(Packing { alphabet: alphabet.clone(), staged, done: 0, backlog })
    }
}

impl Decoder {
    /// A decoder of `count` symbols.
    pub fn new(alphabet: &Alphabet, count: u64) -> Self {
        Self(Unpacking::new(alphabet.clone(), count))
    }
}

#[derive(Clone)]
struct Packing {
    alphabet: Alphabet,
    /// The start of a group that came in parts.
    staged: Vec<u8>,
    /// Symbols packed so far.
    done: u64,
    backlog: Backlog,
}

impl Coder for Packing {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        let Self { alphabet, staged, done, backlog } = self;
        let bits = alphabet.code_bits() as usize;
        loop {
            if let Some(result) = backlog.deliver(output) {
                return result;
            }
            let fitting = output.room_bytes().checked_div(bits).unwrap_or(usize::MAX);
            let groups = (input.rest().len() / GROUP).min(fitting);
            let is_direct = staged.is_empty() && groups > 0;
            let (raw, room) = if is_direct {
                (input.take(groups * GROUP), output.room())
            } else {
                staged.extend_from_slice(input.take(GROUP - staged.len()));
                if staged.len() < GROUP && then != Then::Finish {
                    return Ok(Status::NeedInput);
                }
                (&staged[..], backlog.room(bits))
            };
            let result = codes::pack(alphabet, raw, room);
            let size =
                alphabet.packed_bytes(result.map_or_else(|at| at / GROUP * GROUP, |()| raw.len()));
            match result {
                Err(at) => backlog.end(Err(alphabet.refuse(raw[at], *done + at as u64))),
                Ok(()) if raw.len() < GROUP => backlog.end(Ok(())),
                Ok(()) => *done += raw.len() as u64,
            }
            if is_direct {
                output.advance(size)
            } else {
                backlog.advance(size)
            }
            staged.clear();
        }
    }

    fn reset(&mut self) {
        self.staged.clear();
        self.backlog.clear();
        self.done = 0;
    }

    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        Some(input_bytes.checked_mul(self.alphabet.code_bits().into())?.div_ceil(8))
    }
}

#[derive(Clone)]
pub(crate) struct Unpacking {
    alphabet: Alphabet,
    pub(crate) count: u64,
    /// The start of a group that came in parts.
    staged: Vec<u8>,
    /// Symbols unpacked so far.
    done: u64,
    backlog: Backlog,
}

impl Unpacking {
    pub(crate) fn new(alphabet: Alphabet, count: u64) -> Self {
        Self { alphabet, count, staged: Vec::new(), done: 0, backlog: Backlog::new() }
    }
}

impl Coder for Unpacking {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        let Self { alphabet, count, staged, done, backlog } = self;
        let bits = alphabet.code_bits() as usize;
        loop {
            if *done == *count {
                backlog.end(Ok(()));
            }
            if let Some(result) = backlog.deliver(output) {
                return result;
            }
            let left = usize::try_from(*count - *done).unwrap_or(usize::MAX);
            let at_hand = input.rest().len().checked_div(bits).unwrap_or(usize::MAX);
            let groups = (left.min(output.room_bytes()) / GROUP).min(at_hand);
            let is_direct = staged.is_empty() && groups > 0;
            let mut cut = None;
            let (packed, raw) = if is_direct {
                (input.take(groups * bits), &mut output.room()[..groups * GROUP])
            } else {
                let mut symbols = left.min(GROUP);
                staged.extend_from_slice(input.take(alphabet.packed_bytes(symbols) - staged.len()));
                if staged.len() < alphabet.packed_bytes(symbols) {
                    if then != Then::Finish {
                        return Ok(Status::NeedInput);
                    }
                    symbols = staged.len() * 8 / bits;
                    cut = Some(*done / GROUP as u64 * bits as u64 + staged.len() as u64);
                }
                (&staged[..], backlog.room(symbols))
            };
            let result = codes::unpack(alphabet, packed, raw);
            let size = result.err().unwrap_or(raw.len());
            if is_direct {
                output.advance(size)
            } else {
                backlog.advance(size)
            }
            *done += size as u64;
            staged.clear();
            if result.is_err() {
                backlog.end(Err(alphabet.bad_code(*done)));
            } else if let Some(offset) = cut {
                let reason = format!("the stream holds {done} of its {count} symbols");
                backlog.end(Err(Error::truncated(reason).at(offset)));
            }
        }
    }

    fn reset(&mut self) {
        self.staged.clear();
        self.backlog.clear();
        self.done = 0;
    }
}
