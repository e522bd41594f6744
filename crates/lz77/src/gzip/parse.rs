//! Reads a gzip header that may arrive in pieces.

use super::MAGIC;
use super::header::{
    DEFLATE_METHOD, HAS_COMMENT, HAS_CRC, HAS_EXTRA, HAS_NAME, Header, RESERVED_FLAGS,
};
use crate::checksum::Checksum;
use crate::field::Field;
use crate::inflate::{ReadHeader, Start};
use alloc::{format, vec::Vec};
use bitio::{Error, Input};
use core::mem;

#[derive(Clone, Default)]
pub(crate) struct HeaderReader {
    pub header: Header,
    fixed: Field<10>,
    /// The flags of the optional fields that are still to come.
    awaited: u8,
    extra_size: Field<2>,
    crc: crc32fast::Hasher,
    stated_crc: Field<2>,
    pub is_whole: bool,
}

impl HeaderReader {
    /// Reads all that the header's CRC covers, and says whether that is whole.
    fn read_fields(&mut self, input: &mut Input<'_>) -> Result<bool, Error> {
        let header = &mut self.header;
        if self.fixed.bytes().len() < 10 {
            let fixed = self.fixed.fill(input);
            if self.fixed.bytes().iter().zip(MAGIC).any(|(&byte, right)| byte != right) {
                return Err(Error::corrupt("this is not gzip, which starts with 1f 8b"));
            }
            let Some([_, _, method, flags, time @ .., _, system]) = fixed else { return Ok(false) };
            if method != DEFLATE_METHOD {
                return Err(Error::corrupt(format!("gzip method {method} is not Deflate")).at(2));
            }
            if flags & RESERVED_FLAGS != 0 {
                return Err(Error::corrupt("the gzip header sets a reserved flag").at(3));
            }
            (header.flags, header.system, self.awaited) = (flags, system, flags);
            header.modified = u32::from_le_bytes(time);
        }
        if self.awaited & HAS_EXTRA != 0 {
            let Some(size) = self.extra_size.fill(input) else { return Ok(false) };
            let size_bytes = usize::from(u16::from_le_bytes(size));
            let missing_bytes = size_bytes - header.extra.len();
            header.extra.reserve_exact(missing_bytes);
            header.extra.extend(input.take(missing_bytes));
            if header.extra.len() < size_bytes {
                return Ok(false);
            }
            self.awaited &= !HAS_EXTRA;
        }
        for (flag, text) in [(HAS_NAME, &mut header.name), (HAS_COMMENT, &mut header.comment)] {
            if self.awaited & flag != 0 && !read_text(input, text) {
                return Ok(false);
            }
            self.awaited &= !flag;
        }
        Ok(true)
    }
}

/// Reads up to and past a NUL, and says whether it came.
fn read_text(input: &mut Input<'_>, text: &mut Vec<u8>) -> bool {
    while let Some(byte) = input.take_byte() {
        if byte == 0 {
            return true;
        }
        if text.len() < Header::MAX_TEXT_BYTES {
            text.push(byte);
        }
    }
    false
}

impl ReadHeader for HeaderReader {
    fn read(&mut self, input: &mut Input<'_>, _: u32) -> Result<Option<Start>, Error> {
        let before = input.rest();
        if !self.read_fields(input)? {
            self.crc.update(before);
            return Ok(None);
        }
        if self.awaited & HAS_CRC != 0 {
            self.crc.update(&before[..before.len() - input.rest().len()]);
            let Some(stated) = self.stated_crc.fill(input) else { return Ok(None) };
            if u16::from_le_bytes(stated) != self.crc.clone().finalize() as u16 {
                return Err(Error::corrupt("the gzip header does not match its own checksum"));
            }
        }
        self.is_whole = true;
        Ok(Some(Start::new(Checksum::crc())))
    }

    fn reset(&mut self) {
        let mut header = mem::take(&mut self.header);
        [&mut header.extra, &mut header.name, &mut header.comment].into_iter().for_each(Vec::clear);
        *self = Self { header, ..Self::default() };
    }
}
