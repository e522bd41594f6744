//! The oracles of `bwt`.

use super::Oracle;

pub(super) const ORACLES: &[Oracle] = &[];
