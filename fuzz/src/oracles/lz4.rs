//! The oracles of `lz4`.

use super::Oracle;

pub(super) const ORACLES: &[Oracle] = &[];
