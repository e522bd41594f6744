//! Which streams to freeze: each codec, each extreme of each option, and each layout.

use crate::fixtures::{self, Kind};
use anyhow::Result;
use bitpress::catalog::{self, Spec};

const DEFAULT_SAMPLE_BYTES: usize = 12_000;
const VARIANT_SAMPLE_BYTES: usize = 700;

/// Inputs that reach what a format of our own does only at some size, or on some data. Other
/// people's formats are held by their programs and specifications instead.
const LAYOUTS: &[(&str, Kind, &[usize])] = &[
    // One, five and thirty streams, and a second block.
    ("huffman", Kind::Skewed, &[200, 2000, 66_000]),
    ("huffman", Kind::Constant, &[70_000]),
    ("huffman-vector", Kind::Skewed, &[200, 66_000]),
    ("huffman-vector", Kind::Constant, &[70_000]),
    ("arith", Kind::Skewed, &[34_000]),
    ("arith:order=1", Kind::Skewed, &[70_000]),
    ("arith-static", Kind::Skewed, &[200, 66_000]),
    ("arith-static", Kind::Constant, &[70_000]),
    // Each number of states.
    ("rans", Kind::Skewed, &[200, 4200, 17_000, 132_000]),
    ("rans", Kind::Constant, &[70_000]),
    ("ppm", Kind::Repeats, &[1_060_000]),
    // The model fills its memory, and starts again.
    ("ppm:order=32,memory=1M", Kind::Prose, &[100_000]),
    ("cm", Kind::Repeats, &[1_060_000]),
    ("cm", Kind::Calls, &[20_000]),
    ("cm:memory=8M", Kind::Prose, &[30_000]),
    // Three chains, and then a longer stride.
    ("bwt", Kind::Repeats, &[70_000, 1_100_000]),
    ("bwt", Kind::Calls, &[5000]),
    ("bwt", Kind::NoiseThenRepeats, &[40_000]),
    ("bwt:block=1K", Kind::Prose, &[3000]),
    ("mtf", Kind::Skewed, &[66_000]),
    // The table fills.
    ("lzw:max-bits=9,when-full=adaptive", Kind::Repeats, &[20_000]),
    ("lzw:max-bits=9,when-full=reset", Kind::Prose, &[3000]),
    ("lzw:max-bits=9,when-full=freeze", Kind::Prose, &[3000]),
    ("lz78", Kind::Constant, &[1_060_000]),
    ("lzss", Kind::Repeats, &[270_000]),
    ("rle", Kind::Constant, &[70_000]),
    ("pack", Kind::Constant, &[70_000]),
    ("pack", Kind::Skewed, &[2000]),
    ("dna", Kind::Fasta, &[270_000]),
    ("dna", Kind::Prose, &[1000]),
    // Each method and filter, copies, and a second chunk that copies from the first.
    ("auto", Kind::Calls, &[20_000]),
    ("auto", Kind::NoiseThenRepeats, &[40_000]),
    ("auto:level=4", Kind::Calls, &[5000]),
    ("auto:level=5", Kind::Repeats, &[2_200_000]),
    ("lzmw", Kind::Repeats, &[1_060_000]),
    ("mtf-words", Kind::Constant, &[1_060_000]),
];

/// A stream to freeze.
pub(super) struct Case {
    pub(super) file: String,
    pub(super) spec: Spec,
    pub(super) raw: Vec<u8>,
}

pub(super) fn all() -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    let name = |spec: &Spec| spec.to_string().replace([':', ','], "_").replace('=', "-");
    for codec in catalog::codecs().filter(|codec| codec.encodes()) {
        for (index, spec) in Spec::new(codec).variants().into_iter().enumerate() {
            let size_bytes = if index == 0 { DEFAULT_SAMPLE_BYTES } else { VARIANT_SAMPLE_BYTES };
            // Some extremes have no encoder, or no input of a sensible size.
            if let Ok((raw, _)) = fixtures::sample_for(&spec, size_bytes)
                && (1..=2 * size_bytes).contains(&raw.len())
            {
                cases.push(Case { file: format!("{}.bin", name(&spec)), spec, raw });
            }
        }
    }
    for &(spec, kind, sizes) in LAYOUTS {
        let spec: Spec = spec.parse()?;
        for &size_bytes in sizes {
            let file = format!("{}.{kind:?}-{size_bytes}.bin", name(&spec)).to_lowercase();
            cases.push(Case { file, spec: spec.clone(), raw: kind.generate(size_bytes) });
        }
    }
    Ok(cases)
}
