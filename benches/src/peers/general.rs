//! libzstd, of which two levels are in every table: it is what a reader would otherwise use.

use super::{Kind, Peer};
use crate::Pass;
use anyhow::Result;
use libzstd::bulk::{Compressor, Decompressor};

pub(super) const PEERS: &[Peer] = &[
    Peer { name: "zstd-1", rivals: &[], encoder: || encoder(1), decoder, kind: Kind::C },
    Peer { name: "zstd-19", rivals: &[], encoder: || encoder(19), decoder, kind: Kind::C },
];

/// With a checksum, as the `zstd` command and our codec write by default.
pub(super) fn encoder(level: i32) -> Result<Pass> {
    let mut context = Compressor::new(level)?;
    context.include_checksum(true)?;
    Ok(Box::new(move |raw, packed| Ok(context.compress_to_buffer(raw, packed)?)))
}

pub(super) fn decoder() -> Result<Pass> {
    let mut context = Decompressor::new()?;
    Ok(Box::new(move |packed, raw| Ok(context.decompress_to_buffer(packed, raw)?)))
}
