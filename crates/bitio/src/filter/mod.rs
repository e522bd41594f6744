//! Filters that make machine code and samples easier to compress. Each keeps the size, takes any
//! bytes, and is the filter of that name in .xz and 7z.
//!
//! A call instruction holds the distance to its target, so two calls of one function look unlike.
//! A branch filter (BCJ) turns distances into addresses, which repeat. The delta filter turns
//! samples that change slowly into small differences.
//!
//! ```
//! use bitio::filter::{Architecture, Filter};
//!
//! let mut code = [0xe8, 0x1b, 0, 0, 0, 0xe8, 0x16, 0, 0, 0];
//! Filter::branch(Architecture::X86).encode(&mut code);
//! assert_eq!(code, [0xe8, 0x20, 0, 0, 0, 0xe8, 0x20, 0, 0, 0]);
//!
//! let mut samples = [10, 200, 11, 202, 12, 204];
//! Filter::delta(2)?.encode(&mut samples);
//! assert_eq!(samples, [10, 200, 1, 2, 1, 2]);
//! # Ok::<(), bitio::Error>(())
//! ```

mod branch;
mod delta;
mod riscv;
mod stream;
mod x86;

use crate::Error;
use alloc::format;
pub use stream::{Decoder, Encoder};

/// An instruction set that has a branch filter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Architecture {
    /// x86 and x86-64: the E8/E9 filter.
    X86,
    /// 32-bit ARM.
    Arm,
    /// ARM Thumb and Thumb-2.
    ArmThumb,
    /// ARM64.
    Arm64,
    /// Big-endian PowerPC.
    PowerPc,
    /// SPARC.
    Sparc,
    /// Itanium.
    Ia64,
    /// RISC-V.
    RiscV,
}

impl Architecture {
    /// Every architecture.
    pub const ALL: &[Self] = &[
        Self::X86,
        Self::Arm,
        Self::ArmThumb,
        Self::Arm64,
        Self::PowerPc,
        Self::Sparc,
        Self::Ia64,
        Self::RiscV,
    ];

    /// Every instruction starts at a multiple of this.
    pub const fn alignment_bytes(self) -> u32 {
        match self {
            Self::X86 => 1,
            Self::ArmThumb | Self::RiscV => 2,
            Self::Arm | Self::Arm64 | Self::PowerPc | Self::Sparc => 4,
            Self::Ia64 => 16,
        }
    }
}

/// How far back the delta filter looks: the size of a sample, from 1 to 256 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stride(u8);

impl Stride {
    /// The stride that .xz and 7z record as `byte`, which is one less.
    pub const fn from_byte(byte: u8) -> Self {
        Self(byte)
    }

    /// The byte that records it.
    pub const fn to_byte(self) -> u8 {
        self.0
    }

    /// The size of a sample.
    pub const fn bytes(self) -> usize {
        self.0 as usize + 1
    }
}

/// One filter, with its setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Filter {
    /// Each byte less the one a stride before it.
    Delta(Stride),
    /// Relative branch targets made absolute.
    #[doc(alias = "BCJ")]
    Branch {
        /// Whose instructions to look for.
        architecture: Architecture,
        /// The address of the first byte, nearly always 0. It is rounded down to the alignment.
        start: u32,
    },
}

impl Filter {
    /// The delta filter for samples of `stride_bytes`.
    ///
    /// # Errors
    /// `BadOption`, unless that is from 1 to 256.
    pub fn delta(stride_bytes: usize) -> Result<Self, Error> {
        u8::try_from(stride_bytes.wrapping_sub(1)).map(|byte| Self::Delta(Stride(byte))).map_err(
            |_| Error::bad_option(format!("a delta stride is from 1 to 256, not {stride_bytes}")),
        )
    }

    /// The branch filter for code that starts at address 0.
    pub const fn branch(architecture: Architecture) -> Self {
        Self::Branch { architecture, start: 0 }
    }

    /// Filters `bytes`, which are a whole stream, in place.
    pub fn encode(self, bytes: &mut [u8]) {
        Stage::new(self).convert(Direction::Encode, bytes);
    }

    /// Undoes [`encode`](Self::encode).
    pub fn decode(self, bytes: &mut [u8]) {
        Stage::new(self).convert(Direction::Decode, bytes);
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Direction {
    Encode,
    Decode,
}

impl Direction {
    /// What to add to a target: the instruction's address, or its negative.
    #[inline(always)]
    fn shift(self, address: u32) -> u32 {
        match self {
            Self::Encode => address,
            Self::Decode => address.wrapping_neg(),
        }
    }
}

/// A filter, part-way through a stream.
#[derive(Clone)]
struct Stage {
    filter: Filter,
    /// How many bytes are converted, modulo 4 GiB.
    position: u32,
    skipped: x86::Skipped,
    last_sample: delta::Sample,
}

impl Stage {
    fn new(filter: Filter) -> Self {
        Self { filter, position: 0, skipped: x86::Skipped::default(), last_sample: [0; 256] }
    }

    /// Converts a prefix of `bytes`, and returns its size. The rest, under 16 bytes, may be the
    /// start of an instruction: give it again with what follows, or leave it if nothing does.
    fn convert(&mut self, direction: Direction, bytes: &mut [u8]) -> usize {
        let count = match self.filter {
            Filter::Delta(stride) => {
                delta::convert(direction, &mut self.last_sample[..stride.bytes()], bytes);
                bytes.len()
            }
            Filter::Branch { architecture, start } => {
                let start = start - start % architecture.alignment_bytes();
                let address = start.wrapping_add(self.position);
                match architecture {
                    Architecture::X86 => x86::convert(direction, address, bytes, &mut self.skipped),
                    Architecture::Arm => branch::arm(direction, address, bytes),
                    Architecture::ArmThumb => branch::thumb(direction, address, bytes),
                    Architecture::Arm64 => branch::arm64(direction, address, bytes),
                    Architecture::PowerPc => branch::powerpc(direction, address, bytes),
                    Architecture::Sparc => branch::sparc(direction, address, bytes),
                    Architecture::Ia64 => branch::ia64(direction, address, bytes),
                    Architecture::RiscV => riscv::convert(direction, address, bytes),
                }
            }
        };
        self.position = self.position.wrapping_add(count as u32);
        count
    }
}
