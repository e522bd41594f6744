//! A cheap look at a chunk: what sort of bytes it holds.

use bitio::Histogram;
use bitio::filter::Architecture;

/// The look takes a patch of this size from each stretch of [`STRIDE_BYTES`].
const PATCH_BYTES: usize = 1 << 10;
const STRIDE_BYTES: usize = 16 << 10;

// Tuned on compilers, interpreters and libraries for both CPUs, against text, images and tables.
/// Compiled x86 has a near call in every 30 to 100 bytes, and noise one in 32,768.
const BYTES_PER_X86_CALL: usize = 600;
/// Compiled ARM64 has a near call in every 50 to 150 bytes.
const BYTES_PER_ARM_CALL: usize = 600;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    /// With the padding of a tar file, and the markup of any script.
    Text,
    Code(Architecture),
    #[default]
    Other,
}

pub(super) fn kind(raw: &[u8]) -> Kind {
    let (mut seen, mut controls, mut x86_calls, mut arm_calls) = (0, 0, 0, 0);
    for stretch in raw.chunks(STRIDE_BYTES) {
        let patch = &stretch[..stretch.len().min(PATCH_BYTES)];
        seen += patch.len();
        controls += patch.iter().filter(|byte| matches!(byte, 1..=6 | 14..=26 | 28..=31)).count();
        // A distance under 16 MiB, that is not the mere neighbour of zeros.
        let is_near_call = |it: &&[u8]| it[0] == 0xe8 && matches!(it[4], 0 | 0xff) && it[2] != 0;
        x86_calls += patch.windows(5).filter(is_near_call).count();
        // `bl`, under 32 MiB either way. Noise has one in 128 words, so its returns count too.
        let words = || patch.as_chunks::<4>().0.iter().map(|word| u32::from_le_bytes(*word));
        if words().any(|word| word == 0xd65f_03c0) {
            arm_calls += words().filter(|word| matches!(word >> 23, 0x128 | 0x12f)).count();
        }
    }
    if arm_calls * BYTES_PER_ARM_CALL > seen && arm_calls > x86_calls {
        Kind::Code(Architecture::Arm64)
    } else if x86_calls * BYTES_PER_X86_CALL > seen {
        Kind::Code(Architecture::X86)
    } else if controls * 100 <= seen {
        Kind::Text
    } else {
        Kind::Other
    }
}

/// Whether no model of ours would gain on `bytes`, which have no long repeats.
///
/// In each stretch, both the bytes and the differences of neighbours must be as even as chance
/// makes them. For n random bytes, n times the shortfall of their entropy from 8 bits is a
/// chi-squared variable of 255 degrees over 2 ln 2: 184 bits, give or take 16, whatever n is.
pub(super) fn is_noise(bytes: &[u8]) -> bool {
    const STRETCH_BYTES: usize = 32 << 10;
    /// Under 0.12% of a stretch, and what a model pays to learn that is more.
    const MAX_SHORTFALL_BITS: f64 = 300.0;
    let is_even = |bytes: &[u8]| {
        (8.0 - Histogram::of(bytes).entropy_bits()) * (bytes.len() as f64) < MAX_SHORTFALL_BITS
    };
    let mut differences = [0; STRETCH_BYTES];
    bytes.len() >= STRETCH_BYTES
        && bytes.chunks(STRETCH_BYTES).all(|stretch| {
            let differences = &mut differences[..stretch.len() - 1];
            let pairs = differences.iter_mut().zip(stretch.windows(2));
            pairs.for_each(|(difference, pair)| *difference = pair[1].wrapping_sub(pair[0]));
            is_even(stretch) && is_even(differences)
        })
}
