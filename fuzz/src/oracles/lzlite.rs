//! The oracles of `lzlite`.

use super::Oracle;

pub(super) const ORACLES: &[Oracle] = &[];
