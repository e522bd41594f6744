//! Compression methods, and the decoder of each.

use crate::source::{Packed, Raw};
use crate::{Error, unsupported};
#[allow(unused_imports, reason = "it has no use if no method is compiled")]
use bitio::Coder;
use std::{fmt, io};

/// How an entry is compressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Not at all.
    #[doc(alias = "Copy")]
    Store,
    /// PKZIP 1's LZW.
    Shrink,
    /// PKZIP 1's LZ77 with Shannon-Fano codes.
    Implode,
    /// Deflate.
    Deflate,
    /// Deflate with a 64 KiB window.
    Deflate64,
    /// bzip2.
    Bzip2,
    /// LZMA.
    Lzma,
    /// LZMA2.
    Lzma2,
    /// An .xz file.
    Xz,
    /// Zstandard.
    Zstd,
    /// PPMd, variant H.
    Ppmd,
    /// One that is not read here, by its name.
    Other(&'static str),
    /// One that is not known, by its number in the format.
    Unknown(u64),
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Store => "store",
            Self::Shrink => "shrink",
            Self::Implode => "implode",
            Self::Deflate => "deflate",
            Self::Deflate64 => "deflate64",
            Self::Bzip2 => "bzip2",
            Self::Lzma => "lzma",
            Self::Lzma2 => "lzma2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
            Self::Ppmd => "ppmd",
            Self::Other(name) => name,
            Self::Unknown(number @ ..=0xffff) => return f.pad(&number.to_string()),
            Self::Unknown(number) => return f.pad(&format!("{number:#x}")),
        })
    }
}

/// What a decoder must be told.
#[derive(Clone, Copy)]
#[allow(dead_code, reason = "each field is for some methods only")]
pub(crate) struct Setup<'a> {
    /// As 7z records them. For Implode, the low byte of ZIP's flags.
    pub properties: &'a [u8],
    pub raw_bytes: u64,
    pub max_memory_bytes: u64,
}

impl Setup<'_> {
    pub(crate) fn properties<const N: usize>(&self) -> Result<[u8; N], Error> {
        let properties = self.properties.first_chunk().copied();
        properties.ok_or_else(|| Error::corrupt("a method's properties are too short"))
    }
}

impl Method {
    /// What `packed` decodes to. The caller checks the size.
    #[allow(unused_variables, reason = "each is for some methods only")]
    pub(crate) fn decode<'a>(self, packed: Packed<'a>, setup: Setup<'_>) -> io::Result<Raw<'a>> {
        let size = Some(setup.raw_bytes);
        let memory = usize::try_from(setup.max_memory_bytes).unwrap_or(usize::MAX);
        Ok(match self {
            Self::Store => packed,
            #[cfg(feature = "legacy")]
            Self::Shrink => crate::zip::shrink::decode(packed, setup.raw_bytes),
            #[cfg(feature = "legacy")]
            Self::Implode => crate::zip::implode::decode(packed, setup)?,
            #[cfg(feature = "deflate")]
            Self::Deflate => Box::new(lz77::Decoder::new().reader(packed)),
            #[cfg(feature = "deflate")]
            Self::Deflate64 => Box::new(lz77::deflate64::Decoder::new().reader(packed)),
            #[cfg(feature = "bzip2")]
            Self::Bzip2 => {
                Box::new(bwt::bzip2::Decoder::new().with_max_memory_bytes(memory).reader(packed))
            }
            #[cfg(feature = "lzma")]
            Self::Lzma => {
                let decoder = lzma::bare::Decoder::from_header(setup.properties()?, size)?;
                Box::new(decoder.with_max_memory_bytes(memory).reader(packed))
            }
            #[cfg(feature = "lzma")]
            Self::Lzma2 => {
                let [byte] = setup.properties()?;
                let decoder = lzma::lzma2::Decoder::new(lzma::lzma2::dictionary_bytes(byte)?);
                Box::new(decoder.with_max_memory_bytes(memory).reader(packed))
            }
            #[cfg(feature = "lzma")]
            Self::Xz => {
                Box::new(lzma::xz::Decoder::new().with_max_memory_bytes(memory).reader(packed))
            }
            #[cfg(feature = "zstd")]
            Self::Zstd => {
                Box::new(zstd::Decoder::new().with_max_memory_bytes(memory).reader(packed))
            }
            #[cfg(feature = "ppmd")]
            Self::Ppmd => {
                let options = arith::ppmd::Options::from_properties(setup.properties()?)?;
                let decoder = arith::ppmd::Decoder::new(options, size)?;
                Box::new(decoder.with_max_memory_bytes(memory).reader(packed))
            }
            Self::Other(_) | Self::Unknown(_) => {
                return Err(
                    unsupported(format!("it needs method {self}, which is not read")).into()
                );
            }
            #[allow(unreachable_patterns, reason = "with every feature, no method is left")]
            _ => return Err(unsupported(format!("this build leaves out method {self}")).into()),
        })
    }
}
