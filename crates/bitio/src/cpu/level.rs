//! What the CPU has, and how much of it this thread may use.

use core::cmp::Ordering;

/// A set of instructions. They are ordered `Portable`, `Neon`, `Avx2`, `Avx512`, and each includes
/// the lower ones of its architecture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Any CPU.
    Portable,
    /// x86-64 with `avx2,bmi1,bmi2,lzcnt,popcnt`.
    Avx2,
    /// x86-64 with `avx512f,avx512bw,avx512cd,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,`
    /// `avx512vpopcntdq,avx512bitalg,gfni` too: Ice Lake, Zen 4 and later.
    Avx512,
    /// Little-endian 64-bit ARM with `neon`.
    Neon,
}

impl Level {
    #[inline]
    const fn register_bits(self) -> u32 {
        match self {
            Self::Portable => 64,
            Self::Neon => 128,
            Self::Avx2 => 256,
            Self::Avx512 => 512,
        }
    }
}

impl Ord for Level {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.register_bits().cmp(&other.register_bits())
    }
}

impl PartialOrd for Level {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Soft-float targets, as for kernels and firmware, lack `sse2` and must not touch vector registers.
pub(super) const IS_X86: bool =
    cfg!(all(feature = "simd", target_arch = "x86_64", target_feature = "sse2"));
pub(super) const IS_ARM: bool = cfg!(all(
    feature = "simd",
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little"
));

/// The levels of this architecture, lowest first.
const LEVELS: &[Level] = match (IS_X86, IS_ARM) {
    (true, _) => &[Level::Portable, Level::Avx2, Level::Avx512],
    (_, true) => &[Level::Portable, Level::Neon],
    _ => &[Level::Portable],
};

#[inline]
fn detect() -> Level {
    #[cfg(all(feature = "std", target_arch = "x86_64"))]
    macro_rules! has {
        ($($name:tt),+) => { $(std::is_x86_feature_detected!($name))&&+ };
    }
    #[cfg(not(all(feature = "std", target_arch = "x86_64")))]
    macro_rules! has {
        ($($name:tt),+) => { cfg!(all($(target_feature = $name),+)) };
    }
    if IS_ARM {
        Level::Neon
    } else if !IS_X86 || !has!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt") {
        Level::Portable
    } else if !has!("avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl") {
        Level::Avx2
    } else if has!("avx512vbmi", "avx512vbmi2", "avx512vpopcntdq", "avx512bitalg", "gfni") {
        Level::Avx512
    } else {
        Level::Avx2
    }
}

#[cfg(feature = "std")]
std::thread_local! {
    static LEVEL: core::cell::Cell<Level> = core::cell::Cell::new(detect());
}

/// The best level that this thread may use. It is never above what the CPU has, so a kernel's
/// safety may rest on it. Cheap enough to call for each block.
#[inline]
pub fn level() -> Level {
    #[cfg(feature = "std")]
    return LEVEL.get();
    #[cfg(not(feature = "std"))]
    detect()
}

/// Every level that this thread may use, lowest first.
pub fn levels() -> impl Iterator<Item = Level> {
    let best = level();
    LEVELS.iter().copied().filter(move |&level| level <= best)
}

/// Runs `work` with this thread's [`level`] at most `limit`: to hold a kernel equal to its safe
/// twin, or to measure the portable path. Code that starts a thread passes the limit on, by calling
/// this there with the [`level`] of the thread that started it.
#[cfg(feature = "std")]
pub fn with_limit<T>(limit: Level, work: impl FnOnce() -> T) -> T {
    struct Restore(Level);
    impl Drop for Restore {
        fn drop(&mut self) {
            LEVEL.set(self.0);
        }
    }
    let allowed = levels().filter(|&level| level <= limit).last();
    let _restore = Restore(LEVEL.replace(allowed.unwrap_or(Level::Portable)));
    work()
}
