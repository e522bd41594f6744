//! Tests of the lzma crate, a module for each topic.

mod bare;
mod blocks;
mod encoders;
mod interop;
mod laws;
mod lzip;
mod memory;
mod support;
mod textbook;
mod xz;
