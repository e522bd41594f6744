//! The oracles of `v42bis`.

use super::Oracle;

pub(super) const ORACLES: &[Oracle] = &[];
