//! The codecs of the `lzma` crate.

use crate::catalog::Codec;

pub(super) const CODECS: &[Codec] = &[];
