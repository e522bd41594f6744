//! The kernels of each architecture, and the loop over raw pointers that they share.

mod execute;
mod literals;
#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(target_arch = "x86_64")]
mod x86;

use crate::kernel::Kernel;

/// A kernel that can rearrange the bytes of a vector.
trait Shuffle: Kernel {
    /// For each of `indices`, which are under 16, that one of `bytes`.
    fn shuffle(self, bytes: [u8; 16], indices: &[u8; 16]) -> [u8; 16];
}
