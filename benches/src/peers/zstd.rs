//! The peers of the `zstd` crate.

use super::Peer;

pub(super) const PEERS: &[Peer] = &[];
