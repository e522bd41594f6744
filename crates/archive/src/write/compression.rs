//! The methods that are written, and their encoders.

use crate::{Error, Kind, Method};
use bitio::Coder;
use std::io::{self, BufRead, Write};

/// A coder, and the bytes that ZIP puts before its stream.
type Prefixed<'a> = (&'a mut dyn Coder, &'a [u8]);

/// Deflate is cut into pieces of this size, each of which sees the window before it. A cut costs
/// some tens of bytes and the time to index that window.
const DEFLATE_PIECE_BYTES: u64 = 512 << 10;
/// Other methods are not cut. An entry of up to this size is packed in memory, on any thread.
const WHOLE_BYTES: u64 = 16 << 20;

/// A method that can be written, and its level. Only the first two are read by every program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// None.
    Store,
    /// Deflate.
    #[cfg(feature = "deflate")]
    Deflate(lz77::Level),
    /// bzip2.
    #[cfg(feature = "bzip2")]
    Bzip2(bwt::bzip2::Level),
    /// LZMA.
    #[cfg(feature = "lzma")]
    Lzma(lzma::Level),
    /// xz.
    #[cfg(feature = "lzma")]
    Xz(lzma::Level),
    /// Zstandard.
    #[cfg(feature = "zstd")]
    Zstd(zstd::Level),
}

/// Deflate at level 6.
#[cfg(feature = "deflate")]
impl Default for Compression {
    fn default() -> Self {
        Self::Deflate(lz77::Level::DEFAULT)
    }
}

impl Compression {
    pub(super) fn method(self) -> Method {
        match self {
            Self::Store => Method::Store,
            #[cfg(feature = "deflate")]
            Self::Deflate(_) => Method::Deflate,
            #[cfg(feature = "bzip2")]
            Self::Bzip2(_) => Method::Bzip2,
            #[cfg(feature = "lzma")]
            Self::Lzma(_) => Method::Lzma,
            #[cfg(feature = "lzma")]
            Self::Xz(_) => Method::Xz,
            #[cfg(feature = "zstd")]
            Self::Zstd(_) => Method::Zstd,
        }
    }

    /// Whether threads can share one entry.
    pub(super) fn is_cut(self) -> bool {
        matches!(self.method(), Method::Store | Method::Deflate)
    }

    pub(super) fn piece_bytes(self) -> u64 {
        if self.is_cut() { DEFLATE_PIECE_BYTES } else { WHOLE_BYTES }
    }
}

enum Encoder {
    None,
    #[cfg(feature = "deflate")]
    Deflate(Box<lz77::Encoder>),
    /// With the bytes that ZIP puts before its stream.
    #[allow(dead_code, reason = "it has no use if no such method is compiled")]
    Other(Box<dyn Coder + Send>, Vec<u8>),
}

impl Encoder {
    fn new(compression: Compression) -> Result<Self, Error> {
        Ok(match compression {
            Compression::Store => Self::None,
            #[cfg(feature = "deflate")]
            Compression::Deflate(level) => Self::Deflate(Box::new(lz77::Encoder::new(
                lz77::Options::default().with_level(level),
            )?)),
            #[cfg(feature = "bzip2")]
            Compression::Bzip2(level) => {
                let options = bwt::bzip2::Options::default().with_level(level);
                Self::Other(Box::new(bwt::bzip2::Encoder::new(options)?), Vec::new())
            }
            #[cfg(feature = "lzma")]
            Compression::Lzma(level) => {
                let encoder = lzma::bare::Encoder::new(lzma::Options::default().with_level(level))?;
                // A version of the LZMA SDK, and the size of the properties.
                let prefix = [&[9, 20, 5, 0][..], &encoder.header()].concat();
                Self::Other(Box::new(encoder), prefix)
            }
            #[cfg(feature = "lzma")]
            Compression::Xz(level) => {
                let options = lzma::xz::Options::default().with_level(level);
                Self::Other(Box::new(lzma::xz::Encoder::new(options)?), Vec::new())
            }
            #[cfg(feature = "zstd")]
            Compression::Zstd(level) => {
                let options = zstd::Options::default().with_level(level).with_checksum(false);
                Self::Other(Box::new(zstd::Encoder::new(options)?), Vec::new())
            }
        })
    }
}

/// Some or all of an entry's content, packed.
pub(super) struct Piece {
    pub method: Method,
    pub packed: Vec<u8>,
    pub raw_bytes: u64,
    pub crc: crc32fast::Hasher,
}

impl Piece {
    pub(super) fn new(method: Method, raw: &[u8], packed: Vec<u8>) -> Self {
        let mut crc = crc32fast::Hasher::new();
        crc.update(raw);
        Self { method, packed, raw_bytes: raw.len() as u64, crc }
    }
}

/// An encoder that is made at first use, and serves many entries.
pub(super) struct Packer {
    pub compression: Compression,
    encoder: Option<Encoder>,
}

impl Packer {
    pub(super) fn new(compression: Compression) -> Self {
        Self { compression, encoder: None }
    }

    fn encoder(&mut self) -> Result<&mut Encoder, Error> {
        let encoder = self.encoder.take().map_or_else(|| Encoder::new(self.compression), Ok)?;
        Ok(self.encoder.insert(encoder))
    }

    fn coder(&mut self) -> Result<Option<Prefixed<'_>>, Error> {
        Ok(match self.encoder()? {
            Encoder::None => None,
            #[cfg(feature = "deflate")]
            Encoder::Deflate(encoder) => Some((&mut **encoder, &[])),
            Encoder::Other(encoder, prefix) => Some((&mut **encoder, prefix)),
        })
    }

    /// Stores what does not shrink. Links are stored, as some readers need.
    pub(super) fn pack_whole(&mut self, raw: &[u8], kind: Kind) -> Result<Piece, Error> {
        let method = self.compression.method();
        if kind == Kind::File
            && !raw.is_empty()
            && let Some((coder, prefix)) = self.coder()?
        {
            let mut packed = prefix.to_vec();
            coder.code_append(raw, &mut packed)?;
            if packed.len() < raw.len() {
                return Ok(Piece::new(method, raw, packed));
            }
        }
        Ok(Piece::new(Method::Store, raw, raw.to_vec()))
    }

    pub(super) fn pack_stream(
        &mut self,
        raw: &mut dyn BufRead,
        sink: &mut dyn Write,
    ) -> io::Result<()> {
        let Some((coder, prefix)) = self.coder()? else { return io::copy(raw, sink).map(drop) };
        sink.write_all(prefix)?;
        coder.code_io(raw, sink).map(drop)
    }

    /// A piece of a Deflate stream, which ends on a byte. With no compression it is only summed.
    #[cfg(feature = "fs")]
    #[cfg_attr(not(feature = "deflate"), allow(unused_variables))]
    pub(super) fn pack_piece(
        &mut self,
        history: &[u8],
        raw: &[u8],
        then: bitio::Then,
    ) -> Result<Piece, Error> {
        #[cfg(feature = "deflate")]
        if let Encoder::Deflate(encoder) = self.encoder()? {
            encoder.reset();
            encoder.add_dictionary(history)?;
            let mut packed = bitio::memory::zeroed(raw.len() + raw.len() / 16 + 1024)?;
            let mut output = bitio::Output::new(&mut packed);
            let status = encoder.step(&mut bitio::Input::new(raw), &mut output, then)?;
            assert_ne!(status, bitio::Status::NeedOutput, "Deflate stores a block that would grow");
            let packed_bytes = output.position();
            packed.truncate(packed_bytes);
            return Ok(Piece::new(Method::Deflate, raw, packed));
        }
        Ok(Piece::new(Method::Store, raw, Vec::new()))
    }
}
