//! The codec that chooses among the others.

use crate::auto::{Decoder, Encoder, levels::Level};
use crate::catalog::{Codec, Param, Spec, param::Kind};

const LEVEL: Param = Param::new(
    "level",
    "effort: 1 to 4 are Zstandard, 5 to 8 block sorting or LZMA, and 9 context mixing",
    Kind::Number { min: 1, max: Level::MAX as u64, default: Some(Level::DEFAULT as u64) },
);

pub(super) const CODECS: &[Codec] = &[Codec::new(
    "auto",
    "A codec and a filter for each chunk, and repeats found far apart",
    |spec| Ok(Box::new(Encoder::new(level(spec)))),
    |spec| Ok(Box::new(Decoder::new(spec.max_memory_bytes() as u64))),
)
.with_params(&[LEVEL])
.with_chunk_bytes(|spec| level(spec).look_bytes())
.with_window_bytes(|spec| {
    Some(level(spec).header().window_bytes().max(level(spec).look_bytes() / 4) as u64)
})];

fn level(spec: &Spec) -> Level {
    Level::new(spec.value(&LEVEL) as u8)
}

impl Spec {
    /// Its level, if it is `auto`, whose stream is a whole `.bp` file already.
    pub(crate) fn auto_level(&self) -> Option<Level> {
        (self.codec().name() == CODECS[0].name()).then(|| level(self))
    }
}
