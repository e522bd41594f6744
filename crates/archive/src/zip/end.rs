//! Finding the central directory, from the end of the file.

use super::{CENTRAL, END, END_64, LOCAL, LOCATOR, split};
use crate::{MAX_OUTSIDE_BYTES, fields::Fields, source::Source};
use std::{io, ops::Range};

const END_BYTES: usize = 22;
const END_64_BYTES: usize = 56;
const LOCATOR_BYTES: usize = 20;
const SEARCH_BYTES: u64 = 32 << 10;

/// What the end records say.
pub(crate) struct End {
    /// The place in the file from which the archive's offsets count.
    pub base: u64,
    pub directory: Range<u64>,
    pub entries: u64,
    /// Whether other data follows the comment.
    pub is_followed: bool,
}

/// The fields that both kinds of end record have.
struct Record {
    position: u64,
    disk: u32,
    entries: u64,
    directory_bytes: u64,
    directory_offset: u64,
}

impl End {
    /// The last end record that leads to a directory. Its signature may also occur by chance, in
    /// a comment, or in an archive that is stored in this one. `start` is the file's first bytes.
    pub(crate) fn find(source: &dyn Source, start: &[u8]) -> io::Result<Option<Self>> {
        let floor = source.size_bytes().saturating_sub(MAX_OUTSIDE_BYTES + (1 << 17));
        let mut high = source.size_bytes();
        while high > floor {
            let low = high.saturating_sub(SEARCH_BYTES);
            let bytes = source.peek(low, (high - low) as usize + END_BYTES - 1)?;
            for (at, record) in bytes.windows(END_BYTES).enumerate().rev() {
                if record.starts_with(&END)
                    && let Some(end) = Self::read(source, low + at as u64, Fields(&record[4..]))?
                {
                    // That is an inner archive, and the outer one has lost its end.
                    let is_inner = end.base > 0 && end.is_followed && start.starts_with(&LOCAL);
                    if !is_inner {
                        return Ok(Some(end));
                    }
                }
            }
            high = low;
        }
        Ok(None)
    }

    fn read(
        source: &dyn Source,
        position: u64,
        mut fields: Fields<'_>,
    ) -> io::Result<Option<Self>> {
        let disk = fields.u16()?.into();
        fields.take(4)?; // the directory's first disk, and the entries on this one
        let (entries, directory_bytes) = (fields.u16()?.into(), fields.u32()?.into());
        let directory_offset = fields.u32()?.into();
        let end = position + END_BYTES as u64 + u64::from(fields.u16()?);
        let short = Record { position, disk, entries, directory_bytes, directory_offset };
        let record = Record::zip64(source, position)?.unwrap_or(short);
        if record.disk != 0 {
            return if end == source.size_bytes() { Err(split().into()) } else { Ok(None) };
        }

        // The directory ends where the record begins. If its stated offset is less than that
        // gives, data has been put in front; or else there is a gap after it.
        let Some(latest) = record.position.checked_sub(record.directory_bytes) else {
            return Ok(None);
        };
        let stated = record.directory_offset;
        for start in [latest, stated].into_iter().filter(|_| stated <= latest) {
            let is_there = match record.directory_bytes {
                0 => latest == stated && record.entries == 0,
                _ => source.peek(start, CENTRAL.len())? == CENTRAL,
            };
            if is_there {
                return Ok(Some(Self {
                    base: start - stated,
                    directory: start..start + record.directory_bytes,
                    entries: record.entries,
                    is_followed: end < source.size_bytes(),
                }));
            }
        }
        Ok(None)
    }
}

impl Record {
    /// The Zip64 record, if its locator stands before the end record at `end`.
    fn zip64(source: &dyn Source, end: u64) -> io::Result<Option<Self>> {
        let Some(locator) = end.checked_sub(LOCATOR_BYTES as u64) else { return Ok(None) };
        let bytes = source.peek(locator, LOCATOR_BYTES)?;
        let Some(fields) = bytes.strip_prefix(&LOCATOR) else { return Ok(None) };
        let stated = Fields(&fields[4..]).u64()?;
        // With data in front the stated offset is wrong, but the record is nearly always adjacent.
        for position in [locator.saturating_sub(END_64_BYTES as u64), stated] {
            let bytes = source.peek(position, END_64_BYTES)?;
            if bytes.len() == END_64_BYTES && bytes.starts_with(&END_64) {
                let mut fields = Fields(&bytes[16..]);
                let disk = fields.u32()?;
                fields.take(12)?; // as in the short record
                let (entries, directory_bytes) = (fields.u64()?, fields.u64()?);
                let directory_offset = fields.u64()?;
                return Ok(Some(Self {
                    position,
                    disk,
                    entries,
                    directory_bytes,
                    directory_offset,
                }));
            }
        }
        Ok(None)
    }
}
