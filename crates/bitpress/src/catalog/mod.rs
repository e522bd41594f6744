//! Every codec by name. The command, the benchmark, the snapshots and the fuzzer all read this.

mod codec;
mod detect;
mod families;
mod file;
mod param;
mod spec;

pub use codec::{BoxCoder, Codec};
pub use detect::{Detected, Extent, detect};
pub use file::FileFormat;
pub use param::Param;
pub use spec::Spec;

/// Every codec, family by family, each family's default first.
pub fn codecs() -> impl Iterator<Item = &'static Codec> {
    families::ALL.iter().flat_map(|&(_, codecs)| codecs)
}
