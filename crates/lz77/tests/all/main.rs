//! The crate's tests, in one binary.

mod blocks;
mod gzip;
mod heapless;
mod interop;
mod laws;
mod levels;
mod lzss;
mod protocols;
mod support;
mod textbook;
mod websocket;
mod zlib;
