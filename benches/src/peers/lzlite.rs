//! The peers of the `lzlite` crate.

use super::Peer;

pub(super) const PEERS: &[Peer] = &[];
