//! The context-modelling codecs of the `arith` crate.

use crate::catalog::{Codec, Param, Spec, param::Kind};
use arith::{cm, ppm};

const fn memory(min_bytes: usize, max_bytes: usize) -> Param {
    let kind = Kind::Size { min: min_bytes as u64, max: max_bytes as u64, default: 256 << 20 };
    Param::new("memory", "the most that the model holds, on either side", kind)
}

const ORDER: Param = Param::new(
    "order",
    "bytes in the longest context",
    Kind::Number { min: 1, max: ppm::MAX_ORDER as u64, default: Some(8) },
);
const PPM_MEMORY: Param = memory(ppm::MIN_MEMORY_BYTES, ppm::MAX_MEMORY_BYTES);
const CM_MEMORY: Param = memory(cm::MIN_MEMORY_BYTES, cm::MAX_MEMORY_BYTES);

/// Each piece starts from nothing, and by this size the default memory is about full.
const CHUNK_BYTES: usize = 16 << 20;
/// The models fade or start again when memory is full, so their window is a rule of thumb.
const MEMORY_PER_WINDOW_BYTE: u64 = 16;

pub(super) const CODECS: &[Codec] = &[
    Codec::new(
        "ppm",
        "Prediction by partial matching: small, for text above all",
        |spec| {
            let options = ppm::Options::default()
                .with_order(spec.value(&ORDER) as u32)
                .with_memory_bytes(spec.value(&PPM_MEMORY) as usize);
            Ok(Box::new(ppm::Encoder::new(options)?))
        },
        |spec| Ok(Box::new(ppm::Decoder::with_max_memory_bytes(limit(spec, &PPM_MEMORY)))),
    )
    .with_params(&[ORDER, PPM_MEMORY])
    .with_memory_bytes(|spec, _| spec.value(&PPM_MEMORY) + (4 << 20))
    .with_window_bytes(|spec| Some(spec.value(&PPM_MEMORY) / MEMORY_PER_WINDOW_BYTE))
    .with_chunk_bytes(|_| CHUNK_BYTES),
    Codec::new(
        "cm",
        "Context mixing: the smallest, and the slowest",
        |spec| {
            let options = cm::Options::default().with_memory_bytes(spec.value(&CM_MEMORY) as usize);
            Ok(Box::new(cm::Encoder::new(options)?))
        },
        |spec| Ok(Box::new(cm::Decoder::with_max_memory_bytes(limit(spec, &CM_MEMORY)))),
    )
    .with_params(&[CM_MEMORY])
    .with_memory_bytes(|spec, _| spec.value(&CM_MEMORY))
    .with_window_bytes(|spec| Some(spec.value(&CM_MEMORY) / MEMORY_PER_WINDOW_BYTE))
    .with_chunk_bytes(|_| CHUNK_BYTES),
];

/// A stream states its own memory. The option, where it is given, is the most that it may state.
fn limit(spec: &Spec, memory: &Param) -> usize {
    spec.stated(memory).map_or(usize::MAX, |bytes| bytes as usize).min(spec.max_memory_bytes())
}
