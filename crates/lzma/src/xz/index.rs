//! The index, which lists the sizes of a stream's blocks.

use super::header::{MAX_NUMBER_BYTES, parse_number, stream_footer, write_number};
use super::{Check, check::Hasher, padding_bytes};
use crate::decode::{Field, Progress};
use crate::encode::append;
use alloc::{format, vec::Vec};
use bitio::{Error, Input};

/// What the index says of a block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Record {
    /// Its header, data and check, without the zeros before the check.
    pub unpadded_bytes: u64,
    pub raw_bytes: u64,
}

/// The index of a stream that is being written.
#[derive(Clone, Default)]
pub(super) struct Index {
    count: u64,
    records: Vec<u8>,
}

impl Index {
    pub(super) fn add(&mut self, record: Record) -> Result<(), Error> {
        self.count += 1;
        write_number(record.unpadded_bytes, &mut self.records)?;
        write_number(record.raw_bytes, &mut self.records)
    }

    pub(super) fn clear(&mut self) {
        self.count = 0;
        self.records.clear();
    }

    /// Appends the index and the stream's footer.
    pub(super) fn write(&self, check: Check, out: &mut Vec<u8>) -> Result<(), Error> {
        let start = out.len();
        append(out, &[0])?;
        write_number(self.count, out)?;
        append(out, &self.records)?;
        append(out, &[0; 3][..padding_bytes((out.len() - start) as u64)])?;
        let crc = crc32fast::hash(&out[start..]);
        append(out, &crc.to_le_bytes())?;
        let footer = stream_footer(check, (out.len() - start) as u64)
            .ok_or_else(|| Error::limit("the index passes 16 GiB; larger blocks avoid that"))?;
        append(out, &footer)
    }
}

/// A list of records in constant memory: enough to tell whether two lists are the same.
#[derive(Clone)]
pub(super) struct Summary {
    pub count: u64,
    hasher: Hasher,
}

impl Summary {
    pub(super) fn new() -> Self {
        Self { count: 0, hasher: Hasher::new(Check::Sha256) }
    }

    pub(super) fn add(&mut self, record: Record) {
        self.count += 1;
        self.hasher
            .update([record.unpadded_bytes, record.raw_bytes].map(u64::to_le_bytes).as_flattened());
    }
}

/// Reads an index, and holds it to the blocks that came before it.
#[derive(Clone)]
pub(super) struct Verifier {
    field: Field<MAX_NUMBER_BYTES>,
    next: Next,
    listed: Summary,
    crc: crc32fast::Hasher,
    /// How much has been read, in whole fields.
    pub size_bytes: u64,
}

#[derive(Clone, Copy)]
enum Next {
    Indicator,
    Count,
    UnpaddedSize,
    RawSize { unpadded_bytes: u64 },
    End,
}

impl Verifier {
    pub(super) fn new() -> Self {
        let (field, listed, crc) = (Field::new(), Summary::new(), crc32fast::Hasher::new());
        Self { field, next: Next::Indicator, listed, crc, size_bytes: 0 }
    }

    pub(super) fn read(
        &mut self,
        input: &mut Input<'_>,
        seen: &Summary,
    ) -> Result<Progress, Error> {
        while !matches!(self.next, Next::End) {
            if !self.field.fill(input, self.field.bytes().len() + 1) {
                return Ok(Progress::Starved);
            }
            let Some((number, count)) = parse_number(self.field.bytes())? else { continue };
            self.crc.update(self.field.bytes());
            (self.field, self.size_bytes) = (Field::new(), self.size_bytes + count as u64);
            self.next = match self.next {
                Next::Indicator => Next::Count,
                Next::Count if number != seen.count => {
                    let reason = format!("it lists {number} blocks of the {}", seen.count);
                    return Err(Error::corrupt(reason));
                }
                Next::UnpaddedSize => Next::RawSize { unpadded_bytes: number },
                last => {
                    if let Next::RawSize { unpadded_bytes } = last {
                        self.listed.add(Record { unpadded_bytes, raw_bytes: number });
                    }
                    if self.listed.count < seen.count { Next::UnpaddedSize } else { Next::End }
                }
            };
        }
        let padding_bytes = padding_bytes(self.size_bytes);
        let Some(end) = self.field.take_slice(input, padding_bytes + 4) else {
            return Ok(Progress::Starved);
        };
        let (padding, stored) = end.split_at(padding_bytes);
        self.crc.update(padding);
        self.size_bytes += end.len() as u64;
        if self.crc.clone().finalize().to_le_bytes() != stored {
            Err(Error::corrupt("it fails its CRC-32"))
        } else if padding.iter().any(|&byte| byte != 0) {
            Err(Error::corrupt("its padding is not zero"))
        } else if self.listed.hasher.finish() != seen.hasher.finish() {
            Err(Error::corrupt("its sizes are not those of the blocks"))
        } else {
            Ok(Progress::Ended)
        }
    }
}
