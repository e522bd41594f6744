//! The oracles of `lzma`.

use super::Oracle;

pub(super) const ORACLES: &[Oracle] = &[];
