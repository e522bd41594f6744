//! The peers of the `lz77` crate. All write the zlib format, so all pay for an Adler-32.

use super::{Kind, Peer};
use crate::Pass;
use anyhow::{Result, anyhow, ensure};
use libdeflater::{CompressionLvl, Compressor, Decompressor};
use zlib_rs::{Deflate, DeflateFlush, Inflate, InflateFlush, Status};

const RIVALS: &[&str] = &["deflate", "zlib", "gzip"];
const WINDOW_BITS: u8 = 15;

pub(super) const PEERS: &[Peer] = &[
    Peer {
        name: "zlib-rs-6",
        rivals: RIVALS,
        encoder: zlib_rs_encoder,
        decoder: zlib_rs_decoder,
        kind: Kind::Rust,
    },
    libdeflate::<1>("libdeflate-1"),
    libdeflate::<6>("libdeflate-6"),
    libdeflate::<9>("libdeflate-9"),
    libdeflate::<12>("libdeflate-12"),
    #[cfg(feature = "isal")]
    isal::peer::<1>("isal-1"),
    #[cfg(feature = "isal")]
    isal::peer::<3>("isal-3"),
];

fn zlib_rs_encoder() -> Result<Pass> {
    let mut stream = Deflate::new(6, true, WINDOW_BITS);
    Ok(Box::new(move |raw, packed| {
        stream.reset();
        let status = stream.compress(raw, packed, DeflateFlush::Finish);
        ensure!(status == Ok(Status::StreamEnd), "zlib-rs gave {status:?}");
        Ok(stream.total_out() as usize)
    }))
}

fn zlib_rs_decoder() -> Result<Pass> {
    let mut stream = Inflate::new(true, WINDOW_BITS);
    Ok(Box::new(move |packed, raw| {
        stream.reset(true);
        let status = stream.decompress(packed, raw, InflateFlush::Finish);
        ensure!(status == Ok(Status::StreamEnd), "zlib-rs gave {status:?}");
        Ok(stream.total_out() as usize)
    }))
}

const fn libdeflate<const LEVEL: i32>(name: &'static str) -> Peer {
    Peer {
        name,
        rivals: RIVALS,
        encoder: || {
            let level = CompressionLvl::new(LEVEL).map_err(|error| anyhow!("{error:?}"))?;
            let mut compressor = Compressor::new(level);
            Ok(Box::new(move |raw, packed| Ok(compressor.zlib_compress(raw, packed)?)))
        },
        decoder: || {
            let mut decompressor = Decompressor::new();
            Ok(Box::new(move |packed, raw| Ok(decompressor.zlib_decompress(packed, raw)?)))
        },
        kind: Kind::C,
    }
}

/// ISA-L, which picks its own kernels. It is called directly, since the crate's functions set up a
/// new context each time.
#[cfg(feature = "isal")]
#[allow(unsafe_code)]
mod isal {
    use super::{Kind, Pass, Peer, RIVALS, Result, ensure};
    use isal::isal_sys::igzip_lib as sys;

    pub(super) const fn peer<const LEVEL: u32>(name: &'static str) -> Peer {
        Peer { name, rivals: RIVALS, encoder: encoder::<LEVEL>, decoder, kind: Kind::C }
    }

    fn encoder<const LEVEL: u32>() -> Result<Pass> {
        let size = if LEVEL == 1 { sys::ISAL_DEF_LVL1_DEFAULT } else { sys::ISAL_DEF_LVL3_DEFAULT };
        let mut tables = vec![0u8; size as usize];
        // SAFETY: it is a C struct of numbers and pointers, for which zeros are valid.
        let mut stream: Box<sys::isal_zstream> = unsafe { Box::new_zeroed().assume_init() };
        Ok(Box::new(move |raw, packed| {
            // SAFETY: `stream` is a whole struct.
            unsafe { sys::isal_deflate_stateless_init(&mut *stream) };
            (stream.level, stream.level_buf, stream.level_buf_size) =
                (LEVEL, tables.as_mut_ptr(), size);
            (stream.gzip_flag, stream.end_of_stream) = (sys::IGZIP_ZLIB as _, 1);
            (stream.next_in, stream.avail_in) = (raw.as_ptr().cast_mut(), raw.len().try_into()?);
            (stream.next_out, stream.avail_out) = (packed.as_mut_ptr(), packed.len().try_into()?);
            // SAFETY: its three pointers are to live buffers of the sizes beside them, and the
            // input is only read.
            let status = unsafe { sys::isal_deflate_stateless(&mut *stream) };
            ensure!(status == 0, "ISA-L gave {status}");
            Ok(stream.total_out as usize)
        }))
    }

    fn decoder() -> Result<Pass> {
        // SAFETY: it is a C struct of numbers and pointers, for which zeros are valid.
        let mut state: Box<sys::inflate_state> = unsafe { Box::new_zeroed().assume_init() };
        Ok(Box::new(move |packed, raw| {
            // SAFETY: `state` is a whole struct.
            unsafe { sys::isal_inflate_init(&mut *state) };
            state.crc_flag = sys::ISAL_ZLIB;
            (state.next_in, state.avail_in) =
                (packed.as_ptr().cast_mut(), packed.len().try_into()?);
            (state.next_out, state.avail_out) = (raw.as_mut_ptr(), raw.len().try_into()?);
            // SAFETY: both pointers are to live buffers of the sizes beside them, and the input is
            // only read.
            let status = unsafe { sys::isal_inflate_stateless(&mut *state) };
            ensure!(status == 0, "ISA-L gave {status}");
            Ok(state.total_out as usize)
        }))
    }
}
