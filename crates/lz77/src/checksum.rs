//! The trailers of zlib and gzip, which check the raw bytes.

use crate::field::Field;
use alloc::{format, vec::Vec};
use bitio::{Error, ErrorKind, Input};
use simd_adler32::Adler32;

pub(crate) type Trailer = Field<8>;

/// A running check.
#[derive(Clone)]
pub(crate) enum Checksum {
    None,
    Adler(Adler32),
    /// A CRC-32, and the size modulo 4 GiB.
    Crc(crc32fast::Hasher, u32),
}

impl Checksum {
    pub(crate) fn adler() -> Self {
        Self::Adler(Adler32::new())
    }

    pub(crate) fn crc() -> Self {
        Self::Crc(crc32fast::Hasher::new(), 0)
    }

    pub(crate) fn reset(&mut self) {
        match self {
            Self::None => {}
            Self::Adler(adler) => adler.reset(),
            Self::Crc(..) => *self = Self::crc(),
        }
    }

    pub(crate) fn update(&mut self, raw: &[u8]) {
        match self {
            Self::None => {}
            Self::Adler(adler) => adler.write(raw),
            Self::Crc(crc, size_bytes) => {
                crc.update(raw);
                *size_bytes = size_bytes.wrapping_add(raw.len() as u32);
            }
        }
    }

    pub(crate) fn trailer_bytes(&self) -> usize {
        match self {
            Self::None => 0,
            Self::Adler(_) => 4,
            Self::Crc(..) => 8,
        }
    }

    /// The bytes that state it.
    pub(crate) fn trailer(&self) -> Trailer {
        let value = match self {
            Self::None => 0,
            Self::Adler(adler) => adler.finish().swap_bytes().into(),
            Self::Crc(crc, size) => u64::from(*size) << 32 | u64::from(crc.clone().finalize()),
        };
        let mut trailer = Trailer::EMPTY;
        trailer.fill_to(self.trailer_bytes(), &mut Input::new(&value.to_le_bytes()));
        trailer
    }

    /// Holds as much of a trailer as was read against the data.
    pub(crate) fn verify(&self, stated: &[u8]) -> Result<(), Error> {
        let right = self.trailer();
        if right.bytes().starts_with(stated) {
            return Ok(());
        }
        let hex = |bytes: &[u8]| bytes.iter().map(|b| format!("{b:02x}")).collect::<Vec<_>>();
        let (stated, right) = (hex(stated).concat(), hex(right.bytes()).concat());
        let reason = format!("the trailer is {stated}, but the data gives {right}");
        Err(Error::new(ErrorKind::BadChecksum, reason))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn size_wraps_at_4_gib() {
        let mut check = Checksum::Crc(crc32fast::Hasher::new(), u32::MAX - 3);
        check.update(b"123456789");
        assert_eq!(check.trailer().bytes(), [0x26, 0x39, 0xf4, 0xcb, 5, 0, 0, 0]);
    }
}
