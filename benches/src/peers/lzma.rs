//! The peers of the `lzma` crate.

use super::Peer;

pub(super) const PEERS: &[Peer] = &[];
