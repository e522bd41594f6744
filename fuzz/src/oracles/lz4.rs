//! liblz4, for blocks and frames.
#![allow(unsafe_code)]

use super::{Difference, Oracle, Refuser, Verdict};
use lz4_sys::{BlockChecksum, BlockMode, BlockSize, ContentChecksum, LZ4FPreferences};
use std::ffi::{CStr, c_int};
use std::ptr;

unsafe extern "C" {
    fn LZ4F_compressFrame(
        packed: *mut u8,
        room_bytes: usize,
        raw: *const u8,
        raw_bytes: usize,
        preferences: *const LZ4FPreferences,
    ) -> usize;
}

const ZERO_DISTANCE: Difference = Difference {
    refuser: Refuser::Ours,
    reason: "a distance of 0",
    why: "the format forbids it, and liblz4 writes zeros to save a check",
};
/// What [`decode_block`] says when a block is sound but for its last bytes.
const ENDS_IN_A_MATCH: &str = "a match is too near the end";

pub(super) const ORACLES: &[Oracle] = &[
    Oracle {
        name: "liblz4",
        specs: &[
            "lz4-block",
            "lz4-block:level=-3",
            "lz4-block:level=2",
            "lz4-block:level=3",
            "lz4-block:level=9",
            "lz4-block:level=12",
        ],
        is_available: || true,
        encode: encode_block,
        decode: decode_block,
        differences: &[
            ZERO_DISTANCE,
            Difference {
                refuser: Refuser::Theirs,
                reason: ENDS_IN_A_MATCH,
                why: "the rules for a block's last bytes serve fast decoders, and ours needs none",
            },
        ],
    },
    Oracle {
        name: "liblz4",
        specs: &[
            "lz4",
            "lz4:block-size=64K,linked,checksums=both",
            "lz4:level=9,block-size=64K,linked,checksums=none",
            "lz4:level=4,block-size=256K,checksums=blocks",
        ],
        is_available: || true,
        encode: encode_frame,
        decode: decode_frames,
        differences: &[
            ZERO_DISTANCE,
            Difference {
                refuser: Refuser::Theirs,
                reason: "ERROR_decompressionFailed",
                why: "a match too near a block's end, as the oracle of blocks tells apart",
            },
            Difference {
                refuser: Refuser::Ours,
                reason: "the input ends in a frame's header",
                why: "the last bytes are the start of a magic number",
            },
        ],
    },
];

fn encode_block(raw: &[u8], knobs: u64) -> Vec<u8> {
    // Levels 10 to 12 subtract from the end's address, which wraps for an empty `Vec`'s.
    let raw = if raw.is_empty() { &b"any"[..0] } else { raw };
    let mut room = vec![0u8; 2 * raw.len() + 100];
    let (from, to) = (raw.as_ptr().cast(), room.as_mut_ptr().cast());
    let (raw_bytes, room_bytes, level) =
        (raw.len() as c_int, room.len() as c_int, (knobs % 16) as c_int - 3);
    // SAFETY: each size is its slice's.
    let size = unsafe {
        match level {
            ..=1 => lz4_sys::LZ4_compress_fast(from, to, raw_bytes, room_bytes, 2 - level),
            _ => lz4_sys::LZ4_compress_HC(from, to, raw_bytes, room_bytes, level),
        }
    };
    room[..size as usize].to_vec()
}

fn decode_block(packed: &[u8], max_bytes: usize) -> Verdict {
    let decode = |packed: &[u8], room_bytes: usize| {
        let mut raw = vec![0u8; room_bytes];
        let (from, to) = (packed.as_ptr().cast(), raw.as_mut_ptr().cast());
        // SAFETY: each size is its slice's.
        let size = unsafe {
            lz4_sys::LZ4_decompress_safe(from, to, packed.len() as c_int, room_bytes as c_int)
        };
        raw.truncate(usize::try_from(size).ok()?);
        Some(raw)
    };
    // It does not say why it fails, so give it room for any block, and then one that ends well.
    let room_bytes = 255 * packed.len() + 100;
    match decode(packed, max_bytes).or_else(|| decode(packed, room_bytes)) {
        Some(raw) if raw.len() > max_bytes => Verdict::TooLarge,
        Some(raw) => Verdict::Read(raw),
        None => {
            let mended = [packed, b"\x01\x00\xf0\x00fifteen letters"].concat();
            let extended = [packed, b"\x01\x00\x00\xf0\x00fifteen letters"].concat();
            let is_sound =
                [mended, extended].iter().any(|packed| decode(packed, room_bytes).is_some());
            Verdict::Refused(if is_sound { ENDS_IN_A_MATCH } else { "corrupt" }.into())
        }
    }
}

fn encode_frame(raw: &[u8], knobs: u64) -> Vec<u8> {
    let [level, flags, ..] = knobs.to_le_bytes();
    let mut room = vec![0; 2 * raw.len() + 100];
    // SAFETY: zeros are liblz4's defaults.
    let mut preferences: LZ4FPreferences = unsafe { std::mem::zeroed() };
    preferences.compression_level = (level % 13).into();
    let (info, has) = (&mut preferences.frame_info, |bit: u8| flags >> bit & 1 == 1);
    info.block_size_id = if has(0) { BlockSize::Max64KB } else { BlockSize::Max256KB };
    info.block_mode = if has(1) { BlockMode::Linked } else { BlockMode::Independent };
    info.content_size = if has(2) { raw.len() as u64 } else { 0 };
    if has(3) {
        info.content_checksum_flag = ContentChecksum::ChecksumEnabled;
    }
    if has(4) {
        info.block_checksum_flag = BlockChecksum::BlockChecksumEnabled;
    }
    // SAFETY: each size is its slice's.
    let size = unsafe {
        LZ4F_compressFrame(room.as_mut_ptr(), room.len(), raw.as_ptr(), raw.len(), &preferences)
    };
    room[..size].to_vec()
}

fn decode_frames(mut packed: &[u8], max_bytes: usize) -> Verdict {
    let (mut raw, mut written) = (vec![0; max_bytes], 0);
    let mut context = lz4_sys::LZ4FDecompressionContext(ptr::null_mut());
    // SAFETY: the context is made first and freed last, each size is its slice's, and an error's
    // name is a static string.
    unsafe {
        assert_eq!(
            lz4_sys::LZ4F_createDecompressionContext(&mut context, lz4_sys::LZ4F_VERSION),
            0
        );
        let verdict = loop {
            let room = &mut raw[written..];
            let (mut wrote, mut read) = (room.len(), packed.len());
            let wanted = lz4_sys::LZ4F_decompress(
                context,
                room.as_mut_ptr(),
                &mut wrote,
                packed.as_ptr(),
                &mut read,
                ptr::null(),
            );
            if lz4_sys::LZ4F_isError(wanted) != 0 {
                break Verdict::Refused(
                    CStr::from_ptr(lz4_sys::LZ4F_getErrorName(wanted)).to_string_lossy().into(),
                );
            }
            (written, packed) = (written + wrote, &packed[read..]);
            match packed {
                _ if wanted != 0 && written == max_bytes => break Verdict::TooLarge,
                _ if wanted != 0 => break Verdict::Refused("cut".into()),
                [0x04, 0x22, 0x4d, 0x18, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {}
                _ => break Verdict::Read(raw[..written].to_vec()),
            }
        };
        lz4_sys::LZ4F_freeDecompressionContext(context);
        verdict
    }
}
