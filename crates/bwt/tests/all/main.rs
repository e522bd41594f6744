//! The crate's tests, one module a topic.

mod block;
mod bzip2;
mod common;
mod mtf;
mod suffix;
mod textbook;
mod transform;
mod words;
