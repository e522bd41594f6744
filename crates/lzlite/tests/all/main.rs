//! The tests of the `lzlite` crate.

mod examples;
mod interop;
mod laws;
