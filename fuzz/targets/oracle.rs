//! Tries [`fuzz::oracle`].
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| fuzz::with_spec(input, fuzz::oracle));
