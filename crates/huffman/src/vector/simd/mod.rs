//! The passes in vector instructions. [`Portable`](super::kernel::Portable) is their safe twin.

mod avx512;
