//! The oracles of `zstd`.

use super::Oracle;

pub(super) const ORACLES: &[Oracle] = &[];
