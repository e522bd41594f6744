//! The proof tokens, and hints that make plain code faster and never change what it does.

use super::level::{IS_ARM, IS_X86, Level, level};

macro_rules! token {
    ($name:ident, $can_exist:expr, $condition:meta, $features:literal) => {
        #[doc = concat!("Proof that the CPU has [`Level::", stringify!($name), "`].")]
        #[derive(Clone, Copy, Debug)]
        pub struct $name(());

        impl $name {
            /// The token, if this thread may use these instructions.
            #[inline]
            pub fn detect() -> Option<Self> {
                ($can_exist && level() >= Level::$name).then_some(Self(()))
            }

            /// Runs `work` as compiled for these instructions. Only what is `#[inline(always)]`,
            /// the closure included, gains anything.
            #[inline(always)]
            pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
                #[cfg(all(feature = "simd", $condition))]
                {
                    #[target_feature(enable = $features)]
                    fn enabled<T>(work: impl FnOnce() -> T) -> T {
                        work()
                    }
                    // SAFETY: a token exists only on a CPU that has every feature enabled above.
                    unsafe { enabled(work) }
                }
                #[cfg(not(all(feature = "simd", $condition)))]
                work()
            }
        }
    };
}

token!(
    Avx2,
    IS_X86,
    all(target_arch = "x86_64", target_feature = "sse2"),
    "avx2,bmi1,bmi2,lzcnt,popcnt"
);
token!(
    Avx512,
    IS_X86,
    all(target_arch = "x86_64", target_feature = "sse2"),
    "avx2,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512bw,avx512cd,avx512dq,avx512vl,avx512vbmi,\
     avx512vbmi2,avx512vpopcntdq,avx512bitalg,gfni"
);
token!(Neon, IS_ARM, all(target_arch = "aarch64", target_feature = "neon"), "neon");

impl From<Avx512> for Avx2 {
    #[inline]
    fn from(_: Avx512) -> Self {
        Self(())
    }
}

/// Runs `work` through [`Avx2::run`], for its wider stores and better shifts, if this thread may.
#[inline(always)]
pub fn with_best_instructions<T>(work: impl FnOnce() -> T) -> T {
    crate::dispatch! {
        Avx2(cpu) => cpu.run(work),
        _ => work(),
    }
}

/// Starts to bring `items[index]` into the cache. Any index will do.
#[inline(always)]
pub fn prefetch<T: Copy>(items: &[T], index: usize) {
    #[cfg(all(feature = "simd", target_arch = "x86_64", target_feature = "sse"))]
    {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: SSE is enabled, and a prefetch never faults, whatever its address.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(index).cast()) }
    }
    #[cfg(all(feature = "simd", target_arch = "aarch64", not(miri)))]
    // SAFETY: every such CPU has this prefetch, which never faults and changes nothing.
    unsafe {
        core::arch::asm!(
            "prfm pldl1keep, [{}]",
            in(reg) items.as_ptr().wrapping_add(index),
            options(readonly, nostack, preserves_flags),
        );
    }
    #[cfg(not(any(
        all(feature = "simd", target_arch = "x86_64", target_feature = "sse"),
        all(feature = "simd", target_arch = "aarch64", not(miri)),
    )))]
    // A load that nothing waits for overlaps with the next ones nearly as well.
    core::hint::black_box(items.get(index).copied());
}
