//! The peers of the `lzlite` crate. liblzo2 is under the GPL, so it is opened at run time.

#![allow(unsafe_code)]

use super::{Kind, Peer};
use crate::Pass;
use anyhow::{Context, Result, anyhow, ensure};
use libloading::Library;
use std::ffi::c_int;

pub(super) const PEERS: &[Peer] = &[
    Peer {
        name: "liblzo2",
        rivals: &["lzo"],
        encoder: || liblzo2("lzo1x_1_compress", |raw_bytes| raw_bytes + raw_bytes / 16 + 67),
        decoder: || liblzo2("lzo1x_decompress_safe", |_| 0),
        kind: Kind::C,
    },
    Peer {
        name: "lzokay",
        rivals: &["lzo"],
        encoder: || {
            let mut tables = lzokay::compress::Dict::new();
            Ok(Box::new(move |raw, packed| {
                lzokay::compress::compress_no_alloc(raw, packed, &mut tables)
                    .map_err(|error| anyhow!("{error:?}"))
            }))
        },
        decoder: || {
            Ok(Box::new(|packed, raw| {
                lzokay::decompress::decompress(packed, raw).map_err(|error| anyhow!("{error:?}"))
            }))
        },
        kind: Kind::Rust,
    },
    Peer {
        name: "lznt1",
        rivals: &["lznt1"],
        encoder: || {
            through_vec(|raw, packed| {
                lznt1::compress(raw, packed);
                Ok(())
            })
        },
        decoder: || {
            through_vec(|packed, raw| {
                lznt1::decompress(packed, raw).map_err(|error| anyhow!("{error:?}"))
            })
        },
        kind: Kind::Rust,
    },
    Peer {
        name: "lzjb",
        rivals: &["lzjb"],
        encoder: || Ok(Box::new(|raw, packed| copy(&lzjb::compress(raw), packed))),
        decoder: || Ok(Box::new(|packed, raw| copy(&lzjb::try_decompress(packed)?, raw))),
        kind: Kind::Rust,
    },
];

fn copy(bytes: &[u8], room: &mut [u8]) -> Result<usize> {
    room.get_mut(..bytes.len()).context("the peer's output does not fit")?.copy_from_slice(bytes);
    Ok(bytes.len())
}

fn through_vec(code: fn(&[u8], &mut Vec<u8>) -> Result<()>) -> Result<Pass> {
    let mut bytes = Vec::new();
    Ok(Box::new(move |input, room| {
        bytes.clear();
        code(input, &mut bytes)?;
        copy(&bytes, room)
    }))
}

/// One of its coders. An encoder does not check its room, so it needs `room_bytes` for an input.
fn liblzo2(name: &str, room_bytes: fn(usize) -> usize) -> Result<Pass> {
    type Code = unsafe extern "C" fn(*const u8, usize, *mut u8, *mut usize, *mut u64) -> c_int;
    let library = ["liblzo2.so.2".into(), libloading::library_filename("lzo2")]
        .iter()
        // SAFETY: loading liblzo2 runs nothing that has preconditions.
        .find_map(|file| unsafe { Library::new(file) }.ok())
        .context("liblzo2 is not installed (Debian: liblzo2-2)")?;
    // SAFETY: this is the type of all its coders.
    let code = *unsafe { Box::leak(Box::new(library)).get::<Code>(name.as_bytes()) }?;
    // LZO1X_1_MEM_COMPRESS: 16384 pointers.
    let mut work = vec![0u64; 16384];
    Ok(Box::new(move |input, room| {
        let mut size = room.len();
        ensure!(size >= room_bytes(input.len()), "liblzo2 needs more room");
        // SAFETY: each size is its slice's, and both the room and the work area are large enough.
        let status = unsafe {
            code(input.as_ptr(), input.len(), room.as_mut_ptr(), &mut size, work.as_mut_ptr())
        };
        ensure!(status == 0, "liblzo2 gave {status}");
        Ok(size)
    }))
}
