//! The kernels of each architecture, and the loop over raw pointers that they share.

mod execute;
mod literals;
#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(target_arch = "x86_64")]
mod x86;

use crate::decode::sequences::{Unpacked, unpack};
use crate::fse::decode::Cell;
use crate::kernel::Kernel;

/// As `bytes.get(position..)?.first_chunk()`, in one comparison with a bound that a loop can keep.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn chunk<const N: usize>(bytes: &[u8], position: usize) -> Option<&[u8; N]> {
    // SAFETY: `position + N - 1` is under the length.
    (position < bytes.len().saturating_sub(N - 1))
        .then(|| unsafe { &*bytes.as_ptr().add(position).cast() })
}

/// What [`execute`] needs of a kernel.
trait Executor: Kernel {
    /// For each of `indices`, which are under 16, that one of `bytes`.
    fn shuffle(self, bytes: [u8; 16], indices: &[u8; 16]) -> [u8; 16];

    /// As [`unpack`], for states that are pointers.
    ///
    /// # Safety
    /// Each state must point to a cell.
    #[inline(always)]
    unsafe fn unpack(self, fields: u64, states: &mut [*const Cell; 3]) -> Unpacked {
        // SAFETY: the caller's promise.
        let cells = states.map(|state| unsafe { &*state });
        unpack(self, fields, cells, |field, by| states[field] = states[field].wrapping_offset(by))
    }
}
