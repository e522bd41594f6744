//! The peers of the `bwt` crate: libbz2 and its translation to Rust, at level 9.
//!
//! Neither can reset a stream, so each pass makes a new one, as their users must.

use super::{Kind, Peer};
use anyhow::ensure;

/// The two crates have one interface, in types of their own.
macro_rules! peer {
    ($name:literal, $library:ident, $kind:expr) => {
        Peer {
            name: $name,
            rivals: &["bzip2", "bwt"],
            encoder: || {
                pass!(
                    $library,
                    BZ2_bzCompressInit(9, 0, 0),
                    BZ2_bzCompress($library::BZ_FINISH),
                    BZ2_bzCompressEnd
                )
            },
            decoder: || {
                pass!($library, BZ2_bzDecompressInit(0, 0), BZ2_bzDecompress(), BZ2_bzDecompressEnd)
            },
            kind: $kind,
        }
    };
}

macro_rules! pass {
    ($library:ident, $start:ident($($option:expr),*), $run:ident($($action:expr)?), $end:ident) => {
        Ok(Box::new(|input, output| {
            let room_bytes = u32::try_from(output.len()).unwrap_or(u32::MAX);
            let input_bytes = u32::try_from(input.len())?;
            // SAFETY: a stream starts as zeros, and stays in place from its start to its end. The
            // library only reads `input`, and keeps within the sizes given for both slices.
            #[allow(unsafe_code)]
            let (status, left_bytes) = unsafe {
                let mut stream: $library::bz_stream = std::mem::zeroed();
                ensure!($library::$start(&raw mut stream, $($option),*) == $library::BZ_OK);
                (stream.next_in, stream.avail_in) = (input.as_ptr() as _, input_bytes);
                (stream.next_out, stream.avail_out) = (output.as_mut_ptr().cast(), room_bytes);
                let status = $library::$run(&raw mut stream, $($action)?);
                $library::$end(&raw mut stream);
                (status, stream.avail_out)
            };
            ensure!(status == $library::BZ_STREAM_END, "libbz2 gave {status}");
            Ok((room_bytes - left_bytes) as usize)
        }))
    };
}

pub(super) const PEERS: &[Peer] =
    &[peer!("libbz2-9", bzip2_sys, Kind::C), peer!("libbz2-rs-9", libbz2_rs_sys, Kind::Rust)];
