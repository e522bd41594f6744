//! The default format's kernels.

mod decode_avx512;
mod encode_avx512;

pub(super) use decode_avx512::read_all;
pub(super) use encode_avx512::append_steps;
