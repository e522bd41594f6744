//! The tests of the `lz4` crate.

mod blocks;
mod command;
mod dictionary;
mod frames;
mod laws;
mod levels;
mod support;
