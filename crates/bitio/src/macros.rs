//! What every codec would otherwise write out for each of its coders.

/// Declares a named [`Coder`](crate::Coder) around another, so that a codec's wrapper stays private.
///
/// `wrap_coder! { /** Docs. */ pub struct Encoder(block::Encoder<Blocks>); }` gives the struct,
/// `Debug` and `Coder`. Its constructors are the caller's to write. The struct may have one type
/// parameter, with one bound.
#[macro_export]
macro_rules! wrap_coder {
    ($(
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident $(<$generic:ident: $bound:path>)? ($inner:ty);
    )+) => {$(
        $(#[$attribute])*
        $visibility struct $name $(<$generic>)? ($inner);

        impl $(<$generic>)? ::core::fmt::Debug for $name $(<$generic>)? {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.debug_struct(::core::stringify!($name)).finish_non_exhaustive()
            }
        }

        impl $(<$generic: $bound>)? $crate::Coder for $name $(<$generic>)? {
            fn step(
                &mut self,
                input: &mut $crate::Input<'_>,
                output: &mut $crate::Output<'_>,
                then: $crate::Then,
            ) -> ::core::result::Result<$crate::Status, $crate::Error> {
                $crate::Coder::step(&mut self.0, input, output, then)
            }

            fn reset(&mut self) {
                $crate::Coder::reset(&mut self.0);
            }

            $crate::forward_facts!(0);
        }
    )+};
}

/// Implements `Default` by calling `new`.
///
/// `impl_default!(Decoder)` calls `new()`. `impl_default!(Encoder(Options), Decoder(Options))`
/// calls a `new` that returns a `Result` with the default options, which it must accept.
#[macro_export]
macro_rules! impl_default {
    ($($name:ident $(($options:ty))?),+ $(,)?) => {$(
        impl ::core::default::Default for $name {
            fn default() -> Self {
                Self::new($(<$options as ::core::default::Default>::default())?)
                $(.expect(::core::concat!("the default ", ::core::stringify!($options), " are valid")))?
            }
        }
    )+};
}

/// Inside `impl Coder`, passes on to the coder in a field all that a coder says of itself:
/// `has_checksum`, `forgiven` and `max_output_bytes`.
#[macro_export]
macro_rules! forward_facts {
    ($field:tt) => {
        fn has_checksum(&self) -> bool {
            $crate::Coder::has_checksum(&self.$field)
        }

        fn forgiven(&self) -> ::core::option::Option<&$crate::Error> {
            $crate::Coder::forgiven(&self.$field)
        }

        fn max_output_bytes(&self, input_bytes: u64) -> ::core::option::Option<u64> {
            $crate::Coder::max_output_bytes(&self.$field, input_bytes)
        }
    };
}
