//! Reading 7z, as `7zFormat.txt` in the LZMA SDK gives it.
//!
//! ```text
//! magic, version, CRC of the next 20 bytes, the header's offset, size and CRC     32 bytes
//! packed streams
//! the header, or a small one that says how the real one is packed
//! ```
//!
//! The header describes blocks, which the format calls folders. Each is a tree of coders with
//! packed streams at its leaves, and its output is the content of some files, end to end.

mod bcj2;
mod block;
mod files;
mod streams;
mod syntax;

pub(crate) use block::Block;

use crate::directory::{Blocks, Directory};
use crate::{
    Error, MAX_OUTSIDE_BYTES, checked::Checked, fields::Fields, limits::Budget, source::Source,
    unsupported,
};
use std::io::{self, Read};
use streams::Streams;
use syntax::id;

pub(crate) const MAGIC: [u8; 6] = *b"7z\xbc\xaf\x27\x1c";
const START_BYTES: usize = 32;
const SEARCH_BYTES: usize = 64 << 10;

fn is_start(bytes: &[u8]) -> bool {
    bytes.starts_with(&MAGIC) && bytes[8..12] == crc32fast::hash(&bytes[12..]).to_le_bytes()
}

/// Where the archive starts in a self-extracting program.
pub(crate) fn find(source: &dyn Source) -> io::Result<Option<u64>> {
    for offset in (0..source.size_bytes().min(MAX_OUTSIDE_BYTES + 1)).step_by(SEARCH_BYTES) {
        let bytes = source.peek(offset, SEARCH_BYTES + START_BYTES - 1)?;
        if let Some(at) = bytes.windows(START_BYTES).position(is_start) {
            return Ok(Some(offset + at as u64));
        }
    }
    Ok(None)
}

pub(crate) fn read(source: &dyn Source, offset: u64, budget: &mut Budget) -> io::Result<Directory> {
    let cut = || Error::truncated("the archive is cut short, or is the first part of a split one");
    let start = source.peek(offset, START_BYTES)?;
    if start.len() < START_BYTES {
        return Err(cut().into());
    } else if !is_start(&start) {
        return Err(Error::corrupt("the start header fails its CRC").into());
    } else if start[6] != 0 {
        return Err(unsupported(format!("it is version {}.{} of 7z", start[6], start[7])).into());
    }
    let base = offset + START_BYTES as u64;
    let mut fields = Fields(&start[12..]);
    let (first, size_bytes, crc) =
        (base.saturating_add(fields.u64()?), fields.u64()?, fields.u32()?);
    let end =
        first.checked_add(size_bytes).filter(|&end| end <= source.size_bytes()).ok_or_else(cut)?;
    if size_bytes == 0 {
        return Ok(Directory { entries: Vec::new(), blocks: Blocks::SevenZip(Vec::new()) });
    }
    let mut header = load(Checked::new(source.section(first..end), size_bytes, Some(crc)), budget)?;

    if let Some(packed) = header.strip_prefix(&[id::PACKED_HEADER]) {
        let streams = Streams::read(&mut Fields(packed), base, budget)?;
        let ([block], [content]) = (&streams.blocks[..], &streams.contents[..]) else {
            return Err(Error::corrupt("the packed header is not one stream").into());
        };
        if block.is_encrypted() {
            return Err(unsupported("the archive is encrypted, names and all").into());
        }
        let stream = block.decode(source, budget.left_bytes())?;
        header = load(Checked::new(stream, content.raw_bytes, content.crc), budget)?;
    }
    Ok(parse(Fields(&header), base, budget)?)
}

/// Takes memory as bytes arrive, not as the header claims.
fn load(mut stream: impl Read, budget: &mut Budget) -> io::Result<Vec<u8>> {
    let (mut header, mut buffer) = (Vec::new(), vec![0; SEARCH_BYTES]);
    loop {
        let count = stream.read(&mut buffer).map_err(|error| match crate::fault(&error) {
            Some(fault) => fault.clone().in_part("the header").into(),
            None => error,
        })?;
        if count == 0 {
            return Ok(header);
        }
        budget.take(count as u64)?;
        bitio::memory::reserve(&mut header, count)?;
        header.extend_from_slice(&buffer[..count]);
    }
}

fn parse(mut fields: Fields<'_>, base: u64, budget: &mut Budget) -> Result<Directory, Error> {
    fields.expect(id::HEADER)?;
    if fields.accept(id::ARCHIVE_PROPERTIES) {
        while fields.property()?.is_some() {}
    }
    if fields.accept(id::MORE_STREAMS) {
        return Err(syntax::external());
    }
    let streams = match fields.accept(id::MAIN_STREAMS) {
        true => Streams::read(&mut fields, base, budget)?,
        false => Streams::default(),
    };
    let entries = files::read(&mut fields, &streams, budget)?;
    fields.expect(id::END)?;
    Ok(Directory { entries, blocks: Blocks::SevenZip(streams.blocks) })
}
