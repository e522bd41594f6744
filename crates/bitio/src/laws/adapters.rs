//! The law that an error survives every adapter.

use super::{Factory, samples};
use crate::{Coder, Error, ErrorKind};
use std::io::{self, Read, Write};
use std::{format, string::String, vec::Vec};

const DAMAGED_STREAMS: usize = 30;
/// What a damaged stream may write beyond the size of its sample.
const SURPLUS_BYTES: u64 = 20_000;

/// Each stream that a plain decoder refuses goes through each adapter.
pub(super) fn check(decoder: &Factory<'_>, raw: &[u8], packed: &[u8]) -> Result<(), String> {
    let size_bytes = raw.len() as u64;
    let mut decoder = decoder().with_limit(size_bytes + SURPLUS_BYTES);
    let cut = packed.split_last().map(|(_, cut)| cut.to_vec());
    for (index, stream) in samples::damaged(packed, DAMAGED_STREAMS).chain(cut).enumerate() {
        let mut good = Vec::new();
        let Err(error) = decoder.code_append(&stream, &mut good) else { continue };
        let size_may_pass = may_pass(&decoder, &error, &good, raw);
        let decoder = &mut decoder;
        let passed = [
            (
                "with_size",
                decoder.with_size(size_bytes).code_to_vec(&stream).is_ok() && !size_may_pass,
            ),
            ("with_strict_size", decoder.with_strict_size(size_bytes).code_to_vec(&stream).is_ok()),
            ("code_io", decoder.code_io(&mut &stream[..], &mut io::sink()).is_ok()),
            ("reader", decoder.reader(&stream[..]).read_to_end(&mut Vec::new()).is_ok()),
            ("writer", write(decoder, &stream).is_ok()),
        ];
        if let Some((adapter, _)) = passed.iter().find(|(_, passed)| *passed) {
            return Err(format!("{adapter} hid \"{error}\" in bad stream {index}"));
        }
    }
    Ok(())
}

/// Whether `with_size` is documented to pass `error`, which came after the bytes `good`.
fn may_pass(decoder: &impl Coder, error: &Error, good: &[u8], raw: &[u8]) -> bool {
    match decoder.has_checksum() {
        true => error.kind() == ErrorKind::ShortChecksum && good.len() == raw.len(),
        false => good.len() >= raw.len(),
    }
}

fn write(decoder: impl Coder, stream: &[u8]) -> io::Result<()> {
    let mut writer = decoder.writer(io::sink());
    writer.write_all(stream)?;
    writer.try_finish()
}
