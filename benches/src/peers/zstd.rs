//! The peers of `zstd`. Every stream has a checksum, and every decoder works it out.

use super::{Kind, Peer, general};
use crate::Pass;
use anyhow::{Result, anyhow};
#[cfg(feature = "structured-zstd")]
use structured_zstd::{decoding, encoding};

pub(super) const PEERS: &[Peer] = &[
    peer("zstd-3", || general::encoder(3), general::decoder, Kind::C),
    peer("zstd-9", || general::encoder(9), general::decoder, Kind::C),
    #[cfg(feature = "structured-zstd")]
    peer("structured-zstd-1", || structured_encoder(1), structured_decoder, Kind::Rust),
    #[cfg(feature = "structured-zstd")]
    peer("structured-zstd-3", || structured_encoder(3), structured_decoder, Kind::Rust),
    #[cfg(feature = "structured-zstd")]
    peer("structured-zstd-9", || structured_encoder(9), structured_decoder, Kind::Rust),
    peer("zrip-1", || zrip_encoder(1), zrip_decoder, Kind::Rust),
    peer("zrip-3", || zrip_encoder(3), zrip_decoder, Kind::Rust),
    peer("ruzstd", ruzstd_encoder, ruzstd_decoder, Kind::Rust),
];

type Maker = fn() -> Result<Pass>;

const fn peer(name: &'static str, encoder: Maker, decoder: Maker, kind: Kind) -> Peer {
    Peer { name, rivals: &["zstd"], encoder, decoder, kind }
}

#[cfg(feature = "structured-zstd")]
fn structured_encoder(level: i32) -> Result<Pass> {
    let mut context: encoding::FrameCompressor =
        encoding::FrameCompressor::new(encoding::CompressionLevel::from_level(level));
    context.set_content_checksum(true);
    let mut frame = Vec::new();
    Ok(Box::new(move |raw, packed| {
        frame.clear();
        context.compress_independent_frame_into(raw, &mut frame);
        let room = packed.get_mut(..frame.len()).ok_or_else(|| anyhow!("the output is full"))?;
        room.copy_from_slice(&frame);
        Ok(frame.len())
    }))
}

#[cfg(feature = "structured-zstd")]
fn structured_decoder() -> Result<Pass> {
    let mut context = decoding::FrameDecoder::new();
    context.set_content_checksum(decoding::ContentChecksum::Verify);
    Ok(Box::new(move |packed, raw| {
        context.decode_all(packed, raw).map_err(|error| anyhow!("{error}"))
    }))
}

fn zrip_encoder(level: i32) -> Result<Pass> {
    let mut context = zrip::CompressContext::new(level)?;
    Ok(Box::new(move |raw, packed| Ok(context.compress_into(raw, packed)?)))
}

fn zrip_decoder() -> Result<Pass> {
    let mut context = zrip::DecompressContext::new();
    Ok(Box::new(move |packed, raw| Ok(context.decompress_to_slice(packed, raw)?)))
}

/// Its one level that compresses.
fn ruzstd_encoder() -> Result<Pass> {
    Ok(Box::new(|raw, packed| {
        let (room_bytes, mut room) = (packed.len(), packed);
        ruzstd::encoding::compress(raw, &mut room, ruzstd::encoding::CompressionLevel::Fastest);
        Ok(room_bytes - room.len())
    }))
}

fn ruzstd_decoder() -> Result<Pass> {
    let mut context = ruzstd::decoding::FrameDecoder::new();
    Ok(Box::new(move |packed, raw| {
        context.decode_all(packed, raw).map_err(|error| anyhow!("{error}"))
    }))
}
