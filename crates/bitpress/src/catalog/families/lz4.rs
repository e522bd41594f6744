//! The codecs of the `lz4` crate.

use crate::catalog::Codec;

pub(super) const CODECS: &[Codec] = &[];
