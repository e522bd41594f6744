//! The kernels in vector instructions. [`Portable`](super::kernel) is their safe twin.

/// Implements [`Kernel`](super::kernel::Kernel) for a token, each method by a function that is
/// compiled for some of its features.
macro_rules! kernel {
    (
        $token:ty, $features:literal;
        $(fn $name:ident($($argument:ident: $kind:ty),+) $(-> $result:ty)? $body:block)+
    ) => {
        impl crate::vector::kernel::Kernel for $token {$(
            fn $name(&self, $($argument: $kind),+) $(-> $result)? {
                #[target_feature(enable = $features)]
                fn $name($($argument: $kind),+) $(-> $result)? $body
                // SAFETY: `self` proves these features.
                unsafe { $name($($argument),+) }
            }
        )+}
    };
}

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(target_arch = "aarch64")]
mod neon;
mod shuffles;
