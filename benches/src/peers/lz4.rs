//! The peers of the `lz4` crate, which write bare blocks or frames as their rivals do.
#![allow(unsafe_code)]

use super::{Kind, Peer};
use crate::Pass;
use anyhow::{Result, ensure};
use lz4_flex::block::{CompressTable, compress_into_with_table, decompress_into};
use std::ffi::{c_int, c_void};
use std::ptr;

type Compress = unsafe extern "C" fn(*mut c_void, *const u8, *mut u8, c_int, c_int, c_int) -> c_int;

// `lz4-sys` links these and does not declare them. They reuse a state without clearing it.
unsafe extern "C" {
    fn LZ4_sizeofStateHC() -> c_int;
    fn LZ4_initStream(state: *mut c_void, bytes: usize) -> *mut c_void;
    fn LZ4_initStreamHC(state: *mut c_void, bytes: usize) -> *mut c_void;
    fn LZ4_compress_fast_extState_fastReset(
        state: *mut c_void,
        raw: *const u8,
        packed: *mut u8,
        raw_bytes: c_int,
        room_bytes: c_int,
        acceleration: c_int,
    ) -> c_int;
    fn LZ4_compress_HC_extStateHC_fastReset(
        state: *mut c_void,
        raw: *const u8,
        packed: *mut u8,
        raw_bytes: c_int,
        room_bytes: c_int,
        level: c_int,
    ) -> c_int;
    fn LZ4F_compressFrame(
        packed: *mut u8,
        room_bytes: usize,
        raw: *const u8,
        raw_bytes: usize,
        preferences: *const lz4_sys::LZ4FPreferences,
    ) -> usize;
}

pub(super) const PEERS: &[Peer] = &[
    liblz4::<1>("liblz4"),
    liblz4::<9>("liblz4-9"),
    liblz4::<12>("liblz4-12"),
    Peer {
        name: "lz4_flex",
        rivals: &["lz4-block"],
        encoder: || {
            let mut table = CompressTable::default();
            Ok(Box::new(move |raw, packed| Ok(compress_into_with_table(raw, packed, &mut table)?)))
        },
        decoder: || Ok(Box::new(|packed, raw| Ok(decompress_into(packed, raw)?))),
        kind: Kind::Rust,
    },
    Peer {
        name: "liblz4-frame",
        rivals: &["lz4"],
        encoder: || Ok(Box::new(encode_frame)),
        decoder: frame_decoder,
        kind: Kind::C,
    },
];

const fn liblz4<const LEVEL: c_int>(name: &'static str) -> Peer {
    let decoder = || -> Result<Pass> { Ok(Box::new(decode_block)) };
    Peer { name, rivals: &["lz4-block"], encoder: || block_encoder(LEVEL), decoder, kind: Kind::C }
}

fn room_bytes(room: &[u8]) -> c_int {
    room.len().try_into().unwrap_or(c_int::MAX)
}

fn block_encoder(level: c_int) -> Result<Pass> {
    // SAFETY: it returns a constant, which is the larger of the two states' sizes.
    let state_bytes = unsafe { LZ4_sizeofStateHC() } as usize;
    let mut state = vec![0u64; state_bytes.div_ceil(8)];
    let start = state.as_mut_ptr().cast();
    // SAFETY: the state is aligned, and has that many bytes.
    let (ready, compress): (_, Compress) = unsafe {
        match level {
            1 => (LZ4_initStream(start, state_bytes), LZ4_compress_fast_extState_fastReset),
            _ => (LZ4_initStreamHC(start, state_bytes), LZ4_compress_HC_extStateHC_fastReset),
        }
    };
    ensure!(!ready.is_null(), "liblz4 refused its state");
    Ok(Box::new(move |raw, packed| {
        // Levels 10 to 12 subtract from the end's address, which wraps for an empty `Vec`'s.
        let raw = if raw.is_empty() { &b"any"[..0] } else { raw };
        let (state, raw_bytes) = (state.as_mut_ptr().cast(), raw.len().try_into()?);
        // SAFETY: the state is set up for this function, and each size is at most its slice's.
        let size = unsafe {
            compress(state, raw.as_ptr(), packed.as_mut_ptr(), raw_bytes, room_bytes(packed), level)
        };
        ensure!(size > 0, "liblz4 failed");
        Ok(size as usize)
    }))
}

fn decode_block(packed: &[u8], raw: &mut [u8]) -> Result<usize> {
    let (from, to, packed_bytes) =
        (packed.as_ptr().cast(), raw.as_mut_ptr().cast(), packed.len().try_into()?);
    // SAFETY: each size is at most its slice's.
    let size = unsafe { lz4_sys::LZ4_decompress_safe(from, to, packed_bytes, room_bytes(raw)) };
    ensure!(size >= 0, "liblz4 gave {size}");
    Ok(size as usize)
}

/// With the `lz4` command's defaults, which are ours.
fn encode_frame(raw: &[u8], packed: &mut [u8]) -> Result<usize> {
    // SAFETY: zeros are liblz4's defaults, and each size is its slice's.
    let size = unsafe {
        let mut preferences: lz4_sys::LZ4FPreferences = std::mem::zeroed();
        preferences.frame_info.block_size_id = lz4_sys::BlockSize::Max4MB;
        preferences.frame_info.block_mode = lz4_sys::BlockMode::Independent;
        preferences.frame_info.content_checksum_flag = lz4_sys::ContentChecksum::ChecksumEnabled;
        LZ4F_compressFrame(packed.as_mut_ptr(), packed.len(), raw.as_ptr(), raw.len(), &preferences)
    };
    ensure!(size <= packed.len(), "liblz4 failed");
    Ok(size)
}

struct Context(lz4_sys::LZ4FDecompressionContext);

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: it is null or liblz4's, and is not used again.
        unsafe { lz4_sys::LZ4F_freeDecompressionContext(self.0) };
    }
}

fn frame_decoder() -> Result<Pass> {
    let mut context = Context(lz4_sys::LZ4FDecompressionContext(ptr::null_mut()));
    // SAFETY: it only sets the context.
    let code =
        unsafe { lz4_sys::LZ4F_createDecompressionContext(&mut context.0, lz4_sys::LZ4F_VERSION) };
    ensure!(code == 0, "liblz4 has no memory");
    Ok(Box::new(move |packed, raw| {
        let (context, mut written, mut read) = (&context, raw.len(), packed.len());
        // SAFETY: the context is live, and each size is its slice's.
        let wanted = unsafe {
            lz4_sys::LZ4F_decompress(
                context.0,
                raw.as_mut_ptr(),
                &mut written,
                packed.as_ptr(),
                &mut read,
                ptr::null(),
            )
        };
        ensure!(wanted == 0, "liblz4 did not finish the frame");
        Ok(written)
    }))
}
