//! What can be wrong with a stream, told without the heap.

use alloc::string::ToString;
use bitio::{Error, ErrorKind};
use core::fmt;

/// An [`Error`] that needs no allocation. It converts to one.
///
/// ```
/// let fault = lz4::heapless::decompress_block(b"\x10a\x02\0", &[], &mut [0; 9]).unwrap_err();
/// assert_eq!((fault.kind(), fault.offset()), (lz4::ErrorKind::Corrupt, 4));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    cause: Cause,
    offset: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// The input ends within this part.
    Cut(&'static str),
    CutChecksum,
    ZeroDistance,
    FarDistance(u16),
    SequencePassesBlock,
    NoMagic,
    Version(u8),
    ReservedBits,
    HeaderChecksum,
    LargePackedBlock {
        bytes: u32,
        max_bytes: u32,
    },
    LargeRawBlock {
        max_bytes: u32,
    },
    ContentSize {
        declared_bytes: u64,
    },
    Checksum {
        of: &'static str,
        stored: u32,
        computed: u32,
    },
    Dictionary {
        wanted: u32,
        given: Option<u32>,
    },
    NoRoom {
        bytes: usize,
    },
    Trailing,
}

impl Cause {
    pub(crate) fn at(self, offset: u64) -> Fault {
        Fault { cause: self, offset }
    }
}

impl Fault {
    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        match self.cause {
            Cause::Cut(_) => ErrorKind::Truncated,
            Cause::CutChecksum => ErrorKind::ShortChecksum,
            Cause::Version(_) => ErrorKind::Unsupported,
            Cause::Checksum { .. } => ErrorKind::BadChecksum,
            Cause::Dictionary { .. } => ErrorKind::BadOption,
            Cause::NoRoom { .. } => ErrorKind::Limit,
            _ => ErrorKind::Corrupt,
        }
    }

    /// How many bytes of the stream had been read when the fault was found.
    pub fn offset(&self) -> u64 {
        self.offset
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Cut(part) => write!(f, "the input ends in {part}"),
            Self::CutChecksum => f.write_str("the input ends in the frame's checksum"),
            Self::ZeroDistance => f.write_str("a match has a distance of 0"),
            Self::FarDistance(distance) => write!(
                f,
                "a match starts {distance} bytes back, before the data; \
                 if it was written with a dictionary, give that"
            ),
            Self::SequencePassesBlock => f.write_str("a block does not end with its literals"),
            Self::NoMagic => f.write_str("this is not an LZ4 frame: the magic number is wrong"),
            Self::Version(version) => write!(f, "the frame is of version {version}, not 1"),
            Self::ReservedBits => f.write_str("the frame's header has a reserved value"),
            Self::HeaderChecksum => f.write_str("the frame's header does not match its checksum"),
            Self::LargePackedBlock { bytes, max_bytes } => {
                write!(f, "a block has {bytes} bytes, and the frame allows {max_bytes}")
            }
            Self::LargeRawBlock { max_bytes } => {
                write!(f, "a block holds more than the {max_bytes} bytes that the frame allows")
            }
            Self::ContentSize { declared_bytes } => {
                write!(f, "the frame does not hold the {declared_bytes} bytes that it declares")
            }
            Self::Checksum { of, stored, computed } => {
                write!(f, "the xxHash of the {of} is {computed:08x}, not {stored:08x}")
            }
            Self::Dictionary { wanted, given: None } => {
                write!(f, "the frame needs the dictionary with ID {wanted}")
            }
            Self::Dictionary { wanted, given: Some(given) } => {
                write!(f, "the frame needs the dictionary with ID {wanted}, not {given}")
            }
            Self::NoRoom { bytes } => {
                write!(f, "the output needs more than the {bytes} bytes given")
            }
            Self::Trailing => f.write_str("other bytes follow the end of the stream"),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at byte {}: {}", self.kind(), self.offset, self.cause)
    }
}

impl core::error::Error for Fault {}

impl From<Fault> for Error {
    #[cold]
    fn from(fault: Fault) -> Self {
        Self::new(fault.kind(), fault.cause.to_string()).at(fault.offset)
    }
}
