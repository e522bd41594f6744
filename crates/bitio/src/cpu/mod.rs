//! Which kernels this CPU can run, and the one way to choose among them.
//!
//! A token ([`Avx2`], [`Avx512`], [`Neon`]) is proof that the CPU has a set of instructions. A
//! kernel's safe entry takes one, and [`dispatch!`](crate::dispatch) hands out the best there is.
//!
//! With `std` the CPU is asked at run time. Without it, only features enabled at compile time
//! count. Without `simd`, and on targets with no vector registers, the level is always
//! [`Level::Portable`].

mod level;
#[cfg_attr(feature = "simd", allow(unsafe_code))]
mod simd;

#[cfg(feature = "std")]
pub use level::with_limit;
pub use level::{Level, level, levels};
pub use simd::{Avx2, Avx512, Neon, prefetch, with_best_instructions};

/// Marks the path that calls it as rarely taken.
#[cold]
#[inline(always)]
pub const fn cold_path() {}

/// Evaluates the first arm whose instructions this thread may use, with their token.
///
/// An arm is compiled only where its instructions can exist and the calling crate's `simd` feature
/// is on. The modules that it names need the same condition:
///
/// | Arm | Condition, with `feature = "simd"` |
/// | --- | --- |
/// | `Avx512`, `Avx2` | `target_arch = "x86_64", target_feature = "sse2"` |
/// | `Neon` | `target_arch = "aarch64", target_feature = "neon", target_endian = "little"` |
///
/// ```
/// #[inline(always)]
/// fn ones(words: &[u64]) -> u32 {
///     words.iter().map(|word| word.count_ones()).sum()
/// }
/// let count = bitio::dispatch! {
///     Avx2(cpu) => cpu.run(#[inline(always)] || ones(&[7, 1])),
///     _ => ones(&[7, 1]),
/// };
/// assert_eq!(count, 4);
/// ```
///
/// The form `dispatch!(|kernel| work, else Portable)` compiles generic `work` once with each of
/// the tokens `Avx2` and `Neon` as `kernel`, inside its `run`, and once with the value after `else`.
#[macro_export]
macro_rules! dispatch {
    (|$kernel:pat_param| $work:expr, else $portable:expr $(,)?) => {
        $crate::dispatch! {
            Avx2(cpu) => cpu.run(#[inline(always)] || { let $kernel = cpu; $work }),
            Neon(cpu) => cpu.run(#[inline(always)] || { let $kernel = cpu; $work }),
            _ => { let $kernel = $portable; $work },
        }
    };
    (_ => $portable:expr $(,)?) => { $portable };
    (Neon($token:pat) => $work:expr, $($rest:tt)+) => {
        match $crate::cpu::Neon::detect() {
            #[cfg(all(
                feature = "simd",
                target_arch = "aarch64",
                target_feature = "neon",
                target_endian = "little"
            ))]
            ::core::option::Option::Some($token) => $work,
            _ => $crate::dispatch!($($rest)+),
        }
    };
    ($x86:ident($token:pat) => $work:expr, $($rest:tt)+) => {
        match $crate::cpu::$x86::detect() {
            #[cfg(all(feature = "simd", target_arch = "x86_64", target_feature = "sse2"))]
            ::core::option::Option::Some($token) => $work,
            _ => $crate::dispatch!($($rest)+),
        }
    };
}
