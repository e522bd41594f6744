//! The codecs of the `zstd` crate.

use crate::catalog::Codec;

pub(super) const CODECS: &[Codec] = &[];
