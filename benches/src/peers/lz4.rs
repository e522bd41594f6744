//! The peers of the `lz4` crate.

use super::Peer;

pub(super) const PEERS: &[Peer] = &[];
