//! Any bytes, read as a ZIP or 7z archive, give errors or just the content that they describe.
#![no_main]

use archive::{Archive, Format, Limits};
use std::io::{Cursor, Read};

const MEMORY_BYTES: u64 = 32 << 20;
/// No more than this is read, since a few bytes can rightly stand for gigabytes.
const OUTPUT_BYTES: u64 = 256 << 10;

/// Makes the two CRCs at the start of a 7z archive right, or no change would reach its parser. The
/// header is taken to run to the end.
fn reseal(bytes: &mut [u8]) -> Option<()> {
    let (start, rest) = bytes.split_at_mut_checked(32)?;
    let offset = u64::from_le_bytes(start[12..20].try_into().ok()?);
    let header = rest.get(offset.try_into().ok()?..)?;
    start[20..28].copy_from_slice(&(header.len() as u64).to_le_bytes());
    start[28..].copy_from_slice(&crc32fast::hash(header).to_le_bytes());
    let crc = crc32fast::hash(&start[12..]);
    start[8..12].copy_from_slice(&crc.to_le_bytes());
    Some(())
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut bytes = data.to_vec();
    if Format::detect(data) == Some(Format::SevenZip) {
        reseal(&mut bytes);
    }
    let limits = Limits::default().with_max_memory_bytes(MEMORY_BYTES);
    let Ok(archive) = Archive::with_limits(Cursor::new(bytes), limits) else { return };
    let (mut reader, mut left_bytes) = (archive.reader(), OUTPUT_BYTES);
    for (index, entry) in archive.entries().iter().enumerate() {
        let Some(rest_bytes) = left_bytes.checked_sub(entry.raw_bytes()) else { return };
        let (mut content, _) = (Vec::new(), entry.modified());
        if reader.open(index).and_then(|mut it| it.read_to_end(&mut content)).is_ok() {
            assert_eq!(content.len() as u64, entry.raw_bytes());
            assert!(entry.crc32().is_none_or(|crc| crc == crc32fast::hash(&content)));
        }
        left_bytes = rest_bytes;
    }
});
