//! The central directory: one header for each entry, with its name and extra fields.

use super::{Block, CENTRAL, EXTRA_UNIX_TIME, EXTRA_ZIP64, End, FLAG_UTF8, HOST_UNIX, METHODS};
use crate::directory::{Blocks, Directory};
use crate::entry::{DOS_FOLDER, Place};
use crate::{
    Entry, Error, Kind, Method, fields::Fields, limits::Budget, source::Source, time::Time,
};
use std::io::{self, BufRead, Read};

const HEADER_BYTES: usize = 46;
/// A digital signature may end the directory.
const SIGNED: [u8; 4] = *b"PK\x05\x05";
const FLAG_ENCRYPTED: u16 = 1;
const HOST_MAC_OS: u8 = 19;
const EXTRA_NTFS: u16 = 0x000a;
const EXTRA_OLD_UNIX: u16 = 0x5855;
const EXTRA_UNICODE_NAME: u16 = 0x7075;

/// Memory is taken for the headers that are there, and never for the stated count.
pub(crate) fn read(source: &dyn Source, end: &End, budget: &mut Budget) -> io::Result<Directory> {
    let mut stream = source.buffered(end.directory.clone());
    let (mut entries, mut blocks, mut header) = (Vec::new(), Vec::new(), Vec::new());
    while !stream.fill_buf()?.is_empty() {
        header.clear();
        stream.by_ref().take(HEADER_BYTES as u64).read_to_end(&mut header)?;
        if header.starts_with(&SIGNED) {
            break;
        }
        if header.len() < HEADER_BYTES || !header.starts_with(&CENTRAL) {
            let reason =
                format!("the central directory is damaged after {} entries", entries.len());
            return Err(Error::corrupt(reason).into());
        }
        let mut lengths = Fields(&header[28..]);
        let rest_bytes =
            [lengths.u16()?, lengths.u16()?, lengths.u16()?].map(u64::from).iter().sum();
        stream.by_ref().take(rest_bytes).read_to_end(&mut header)?;
        let (entry, block) = parse(Fields(&header[5..]), entries.len(), end)?;
        budget.take(block.raw_name.as_ref().map_or(0, |name| name.len() as u64))?;
        budget.push_entry(&mut entries, entry)?;
        budget.push(&mut blocks, block)?;
    }
    // Writers without Zip64 let the count wrap, or stop at its largest value.
    let found = entries.len() as u64;
    if ![found, found & 0xffff, found.min(0xffff)].contains(&end.entries) {
        let reason = format!("the directory has {found} entries, and its end says {}", end.entries);
        return Err(Error::corrupt(reason).into());
    }
    fence(&mut blocks)?;
    Ok(Directory { entries, blocks: Blocks::Zip(blocks) })
}

/// Ends each entry's room where the next begins, so that no byte is decoded for two of them.
fn fence(blocks: &mut [Block]) -> Result<(), Error> {
    let mut order = Vec::new();
    bitio::memory::reserve_exact(&mut order, blocks.len())?;
    order.extend(
        blocks.iter().enumerate().map(|(index, it)| (it.room.start, std::cmp::Reverse(index))),
    );
    order.sort_unstable();
    for pair in order.windows(2) {
        let room = &mut blocks[pair[0].1.0].room;
        room.end = room.end.min(pair[1].0);
    }
    Ok(())
}

fn parse(mut fields: Fields<'_>, index: usize, end: &End) -> Result<(Entry, Block), Error> {
    let is_unix = [HOST_UNIX, HOST_MAC_OS].contains(&fields.u8()?);
    fields.u16()?; // the version needed
    let (flags, number, dos_time, crc) =
        (fields.u16()?, fields.u16()?, fields.u32()?, fields.u32()?);
    let (mut packed_bytes, mut raw_bytes) = (u64::from(fields.u32()?), u64::from(fields.u32()?));
    let (name_bytes, extra_bytes) = (fields.u16()?, fields.u16()?);
    fields.take(6)?; // the comment's length, the disk, and whether it is text
    let (attributes, mut offset) = (fields.u32()?, u64::from(fields.u32()?));
    let raw_name = fields.take(name_bytes.into())?;
    let extra = fields.take(extra_bytes.into())?;

    // The Zip64 field has only those values that did not fit.
    if let Some(mut wide) = find(extra, EXTRA_ZIP64) {
        for value in [&mut raw_bytes, &mut packed_bytes, &mut offset] {
            if *value == u32::MAX.into() {
                *value = wide.u64()?;
            }
        }
    }
    let mut name = name(raw_name, flags, extra);
    // On Unix a backslash is a letter like any other.
    if !is_unix && name.contains('\\') {
        name = name.replace('\\', "/");
    }
    let mode = Some(attributes >> 16).filter(|&mode| is_unix && mode != 0);
    let kind = match Kind::of_mode(mode) {
        _ if name.ends_with('/') || raw_bytes == 0 && attributes & DOS_FOLDER != 0 => Kind::Folder,
        Kind::Folder if raw_bytes > 0 => Kind::File,
        kind => kind,
    };
    let block = Block {
        room: end.base.saturating_add(offset)..end.directory.start,
        packed_bytes,
        flags,
        raw_name: (raw_name != name.as_bytes()).then(|| raw_name.into()),
    };
    let entry = Entry {
        name,
        kind,
        raw_bytes,
        packed_bytes: Some(packed_bytes),
        crc: Some(crc),
        method: METHODS
            .iter()
            .find(|it| it.0 == number)
            .map_or(Method::Unknown(number.into()), |it| it.1),
        is_encrypted: flags & FLAG_ENCRYPTED != 0,
        modified: Some(exact_time(extra, dos_time).unwrap_or(Time::Dos(dos_time))),
        mode,
        place: Some(Place { block: index, offset: 0 }),
    };
    Ok((entry, block))
}

/// The extra field with this tag. What is not a whole field is padding.
fn find(extra: &[u8], wanted: u16) -> Option<Fields<'_>> {
    let mut fields = Fields(extra);
    loop {
        let (tag, bytes) = (fields.u16().ok()?, fields.u16().ok()?);
        let field = fields.take(bytes.into()).ok()?;
        if tag == wanted {
            return Some(Fields(field));
        }
    }
}

fn name(raw: &[u8], flags: u16, extra: &[u8]) -> String {
    if flags & FLAG_UTF8 != 0 {
        return String::from_utf8_lossy(raw).into_owned();
    }
    // The field is stale if a program that does not know it has renamed the entry.
    let unicode = find(extra, EXTRA_UNICODE_NAME).and_then(|mut field| {
        let is_current = field.u8().ok()? == 1 && field.u32().ok()? == crc32fast::hash(raw);
        str::from_utf8(field.0).ok().filter(|name| is_current && !name.is_empty())
    });
    match unicode.or_else(|| str::from_utf8(raw).ok()) {
        Some(name) => name.to_owned(),
        None => {
            oem_cp::decode_string_complete_table(raw, &oem_cp::code_table::DECODING_TABLE_CP437)
        }
    }
}

fn exact_time(extra: &[u8], dos_time: u32) -> Option<Time> {
    let windows = || {
        let times = find(extra, EXTRA_NTFS)?.0.get(4..)?;
        find(times, 1)?.u64().ok().filter(|&ticks| ticks != 0).map(Time::Windows)
    };
    let unix = || {
        let mut field = find(extra, EXTRA_UNIX_TIME)?;
        let has_modified = field.u8().ok()? & 1 != 0;
        field.u32().ok().filter(|_| has_modified)
    };
    let old_unix = || Fields(find(extra, EXTRA_OLD_UNIX)?.0.get(4..)?).u32().ok();
    windows().or_else(|| Some(Time::unix(unix().or_else(old_unix)?, dos_time)))
}
