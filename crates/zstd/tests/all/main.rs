//! The tests of `zstd`, as one program.

mod dictionaries;
mod frames;
mod interop;
mod laws;
mod levels;
mod support;
