//! All of the crate's `unsafe`: the two hot loops again, on pointers. The laws hold each equal to
//! its safe twin.

pub(crate) mod decode;
#[cfg(target_arch = "x86_64")]
pub(crate) mod greedy;

/// Returns `pointer`, and hides from the compiler how it was made. That stops it from unrolling a
/// loop that seldom turns twice, from merging branches, and from moving a sum into a critical chain.
#[inline(always)]
fn opaque(#[allow(unused_mut)] mut pointer: *const u8) -> *const u8 {
    #[cfg(not(miri))]
    #[allow(clippy::pointers_in_nomem_asm_block)]
    // SAFETY: there is no instruction.
    unsafe {
        core::arch::asm!("/* {} */", inout(reg) pointer, options(nomem, nostack, preserves_flags));
    }
    pointer
}

/// As [`opaque`], for a number.
#[inline(always)]
fn opaque_count(count: usize) -> usize {
    opaque(core::ptr::without_provenance(count)).addr()
}

/// Copies at least `count` bytes, in steps that each load before they store.
///
/// # Safety
/// Both pointers must have `count + STEP` bytes after them.
#[inline(always)]
unsafe fn copy_steps<const STEP: usize>(from: *const u8, to: *mut u8, count: usize) {
    let mut done = 0;
    loop {
        // SAFETY: `done` is 0, or less than `count`.
        unsafe { core::ptr::copy(from.add(done), to.add(done), STEP) };
        done = opaque_count(done + STEP);
        if done >= count {
            return;
        }
    }
}
