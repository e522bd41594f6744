//! The x86-64 kernels.
//!
//! Each does as much as it can in whole vectors and returns how many symbols that was. Its safe
//! twin, in `codes` or `dna::bases`, goes on from there, and does it all on other machines.
//! No load or store here needs alignment.

pub(crate) mod bases;
pub(crate) mod codes;
