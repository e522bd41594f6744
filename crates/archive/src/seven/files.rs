//! The part of a header that names the files. It has one list for each property.

use super::streams::Streams;
use super::syntax::{Sparse, flags, id};
use crate::entry::DOS_FOLDER;
use crate::{
    Entry, Error, Kind, MAX_NAME_BYTES, Method, fields::Fields, limits::Budget, time::Time,
};

/// The attribute which says that the high 16 bits are a Unix mode.
const HAS_UNIX_MODE: u32 = 0x8000;
/// The name of an entry that has none, as when 7-Zip has read it from a pipe.
const NO_NAME: &str = "unnamed";

#[derive(Default)]
struct Lists<'a> {
    has_no_stream: &'a [u8],
    /// These two have a bit for each entry with no stream. An "anti" entry records a deletion.
    is_empty_file: &'a [u8],
    is_anti: &'a [u8],
    names: Option<&'a [[u8; 2]]>,
    modified: Sparse<'a>,
    attributes: Sparse<'a>,
}

impl<'a> Lists<'a> {
    fn read(fields: &mut Fields<'a>, count: usize) -> Result<Self, Error> {
        let mut lists = Self::default();
        while let Some((id, mut list)) = fields.property()? {
            match u8::try_from(id) {
                Ok(id::EMPTY_STREAM) => lists.has_no_stream = list.0,
                Ok(id::EMPTY_FILE) => lists.is_empty_file = list.0,
                Ok(id::ANTI) => lists.is_anti = list.0,
                Ok(id::NAMES) => {
                    lists.names = Some(list.internal().map(|()| list.0.as_chunks().0)?)
                }
                Ok(id::MODIFIED) => lists.modified = list.sparse(count, 8, Fields::internal)?,
                Ok(id::ATTRIBUTES) => lists.attributes = list.sparse(count, 4, Fields::internal)?,
                _ => {}
            }
        }
        Ok(lists)
    }

    /// Names are UTF-16, each with a zero after it.
    fn next_name(&mut self) -> Result<String, Error> {
        let Some(names) = &mut self.names else { return Ok(NO_NAME.into()) };
        let length = names.iter().position(|&unit| unit == [0, 0]);
        let length = length.ok_or_else(|| Error::corrupt("there are fewer names than files"))?;
        let units = names[..length].iter().map(|&unit| u16::from_le_bytes(unit));
        *names = &names[length + 1..];
        let letters = char::decode_utf16(units).map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER));
        let name = String::from_iter(letters.take(MAX_NAME_BYTES + 1));
        match name.len() {
            0 => Ok(NO_NAME.into()),
            1..=MAX_NAME_BYTES => Ok(name),
            _ => Err(Error::limit(format!("a name is longer than {MAX_NAME_BYTES} bytes"))),
        }
    }
}

pub(super) fn read(
    fields: &mut Fields<'_>,
    streams: &Streams,
    budget: &mut Budget,
) -> Result<Vec<Entry>, Error> {
    let (mut count, mut lists) = (0, Lists::default());
    if fields.accept(id::FILES) {
        count = usize::try_from(fields.number()?).unwrap_or(usize::MAX);
        lists = Lists::read(fields, count)?;
    }
    // Each round uses up a stream or a bit of the header, so a false count soon ends in an error.
    let mismatch = || Error::corrupt("the numbers of files and of streams differ");
    let (mut entries, mut contents) = (Vec::new(), streams.contents.iter());
    let mut streamless = flags(lists.is_empty_file).zip(flags(lists.is_anti));
    for has_no_stream in flags(lists.has_no_stream).take(count) {
        let mut name = lists.next_name()?;
        let modified = lists.modified.next().map(u64::from_le_bytes).map(Time::Windows);
        let attributes = lists.attributes.next().map_or(0, u32::from_le_bytes);
        let mode =
            Some(attributes >> 16).filter(|&mode| attributes & HAS_UNIX_MODE != 0 && mode != 0);
        if mode.is_none() {
            name = name.replace('\\', "/");
        }
        let (content, kind) = match has_no_stream.then(|| streamless.next()).flatten() {
            Some((_, true)) => continue,
            Some((true, _)) if attributes & DOS_FOLDER == 0 => (None, Kind::File),
            Some(_) => (None, Kind::Folder),
            None => {
                let kind = if Kind::of_mode(mode) == Kind::Link { Kind::Link } else { Kind::File };
                (Some(contents.next().ok_or_else(mismatch)?), kind)
            }
        };
        let block = content.map(|content| &streams.blocks[content.place.block]);
        let is_alone = content.is_none_or(|content| content.is_alone);
        let entry = Entry {
            name,
            kind,
            raw_bytes: content.map_or(0, |content| content.raw_bytes),
            packed_bytes: is_alone.then(|| block.map_or(0, |block| block.packed_bytes())),
            crc: content.and_then(|content| content.crc),
            method: block.map_or(Method::Store, |block| block.method()),
            is_encrypted: block.is_some_and(|block| block.is_encrypted()),
            modified,
            mode,
            place: content.map(|content| content.place),
        };
        budget.push_entry(&mut entries, entry)?;
    }
    contents.next().map_or(Ok(entries), |_| Err(mismatch()))
}
