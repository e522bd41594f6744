//! What the kernels of each instruction set share.

pub(crate) mod avx512;
