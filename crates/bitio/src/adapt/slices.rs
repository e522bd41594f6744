//! Whole streams in memory.

use super::Totals;
use crate::{Coder, Error, Input, Output, Status, Then, memory};
use alloc::{format, vec::Vec};

/// The most that [`decode_all`], and so each crate's `decompress`, will write: 1 GiB.
///
/// For another limit, call [`Coder::with_limit`] on the crate's `Decoder`.
pub const DEFAULT_LIMIT_BYTES: u64 = 1 << 30;

const FIRST_ROOM_BYTES: usize = 256;
/// Room is zeroed just before it is written, a piece at a time, so that little is zeroed in vain.
const MAX_ROOM_BYTES: usize = 4 << 20;

/// Decodes `packed`, which must be exactly one stream, to at most [`DEFAULT_LIMIT_BYTES`].
pub fn decode_all(decoder: impl Coder, packed: &[u8]) -> Result<Vec<u8>, Error> {
    let mut raw = Vec::new();
    let totals = decoder.with_limit(DEFAULT_LIMIT_BYTES).code_append(packed, &mut raw)?;
    match packed.len() as u64 - totals.read_bytes {
        0 => Ok(raw),
        extra => Err(Error::corrupt(format!("{extra} bytes follow the end of the stream"))
            .at(totals.read_bytes)),
    }
}

pub(crate) fn append<C: Coder + ?Sized>(
    coder: &mut C,
    input: &[u8],
    vec: &mut Vec<u8>,
) -> Result<Totals, Error> {
    coder.reset();
    let start = vec.len();
    let mut room_bytes = input.len().saturating_mul(2).saturating_add(FIRST_ROOM_BYTES);
    let mut input = Input::new(input);
    loop {
        room_bytes = room_bytes.min(MAX_ROOM_BYTES);
        let filled = vec.len();
        memory::resize(vec, filled + room_bytes, 0)?;
        let mut output = Output::new(&mut vec[filled..]);
        let result = coder.step(&mut input, &mut output, Then::Finish);
        let end = filled + output.position();
        vec.truncate(end);
        match result? {
            Status::NeedOutput => room_bytes *= 2,
            Status::NeedInput => return Err(unfinished()),
            Status::Done => return Ok(Totals::of(input.position(), end - start)),
        }
    }
}

pub(crate) fn to_slice<C: Coder + ?Sized>(
    coder: &mut C,
    input: &[u8],
    output: &mut [u8],
) -> Result<Totals, Error> {
    coder.reset();
    let (mut input, mut output) = (Input::new(input), Output::new(output));
    match coder.step(&mut input, &mut output, Then::Finish)? {
        Status::Done => Ok(Totals::of(input.position(), output.position())),
        Status::NeedInput => Err(unfinished()),
        Status::NeedOutput => Err(Error::limit(format!(
            "the output needs more than the {} bytes given",
            output.position()
        ))),
    }
}

/// For a coder that asks for input after [`Then::Finish`], which would otherwise loop for ever.
pub(super) fn unfinished() -> Error {
    Error::truncated("the coder wants more input after the last")
}
