//! The peers of the `bwt` crate.

use super::Peer;

pub(super) const PEERS: &[Peer] = &[];
