//! The checks that a block's data can carry.

use alloc::format;
use bitio::{Error, ErrorKind};
use sha2::Digest as _;

/// How each block's data is checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Check {
    /// Not at all.
    None = 0,
    /// CRC-32, the only check that the Linux kernel's decoder verifies.
    Crc32 = 1,
    /// CRC-64.
    #[default]
    Crc64 = 4,
    /// SHA-256.
    Sha256 = 10,
}

pub(super) const MAX_CHECK_BYTES: usize = 32;

impl Check {
    pub(super) fn from_id(id: u8) -> Result<Self, Error> {
        [Self::None, Self::Crc32, Self::Crc64, Self::Sha256]
            .into_iter()
            .find(|&check| check as u8 == id)
            .ok_or_else(|| Error::new(ErrorKind::Unsupported, format!("check {id} is not defined")))
    }

    pub(super) fn bytes(self) -> usize {
        match self {
            Self::None => 0,
            Self::Crc32 => 4,
            Self::Crc64 => 8,
            Self::Sha256 => MAX_CHECK_BYTES,
        }
    }
}

/// A check, part-way through its data.
#[derive(Clone)]
pub(super) enum Hasher {
    None,
    Crc32(crc32fast::Hasher),
    Crc64(u64),
    Sha256(sha2::Sha256),
}

impl Hasher {
    pub(super) fn new(check: Check) -> Self {
        match check {
            Check::None => Self::None,
            Check::Crc32 => Self::Crc32(crc32fast::Hasher::new()),
            Check::Crc64 => Self::Crc64(u64::MAX),
            Check::Sha256 => Self::Sha256(sha2::Sha256::new()),
        }
    }

    pub(super) fn update(&mut self, raw: &[u8]) {
        match self {
            _ if raw.is_empty() => {}
            Self::None => {}
            Self::Crc32(hasher) => hasher.update(raw),
            Self::Crc64(state) => *state = crc64(*state, raw),
            Self::Sha256(hasher) => hasher.update(raw),
        }
    }

    /// The check as it is stored, and zeros after it.
    pub(super) fn finish(&self) -> [u8; MAX_CHECK_BYTES] {
        let value = match self.clone() {
            Self::None => 0,
            Self::Crc32(hasher) => hasher.finalize().into(),
            Self::Crc64(state) => !state,
            Self::Sha256(hasher) => return hasher.finalize().into(),
        };
        let mut bytes = [0; MAX_CHECK_BYTES];
        bytes[..8].copy_from_slice(&value.to_le_bytes());
        bytes
    }
}

#[cfg(feature = "std")]
fn crc64(state: u64, raw: &[u8]) -> u64 {
    let mut digest = crc_fast::Digest::new_with_init_state(crc_fast::CrcAlgorithm::Crc64Xz, state);
    digest.update(raw);
    digest.get_state()
}

/// `crc-fast` also builds as a C library, which fails without `std` for want of a panic handler.
#[cfg(not(feature = "std"))]
fn crc64(state: u64, raw: &[u8]) -> u64 {
    static CRC: crc::Crc<u64> = crc::Crc::<u64>::new(&crc::CRC_64_XZ);
    let mut digest = CRC.digest_with_initial(state.reverse_bits());
    digest.update(raw);
    !digest.finalize()
}
