//! Tests of bitio, a module for each topic.

mod adapters;
mod asynchronous;
mod bits;
mod block;
mod broken;
mod common;
mod cpu;
mod filter;
mod histogram;
mod lz;
mod prefix;
mod varint;
mod walks;
