//! The codecs of the `lzlite` crate.

use crate::catalog::Codec;

pub(super) const CODECS: &[Codec] = &[];
