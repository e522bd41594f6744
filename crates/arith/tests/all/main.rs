//! The crate's tests, one module a topic.

mod cm;
mod codecs;
mod column;
mod context_models;
mod formats;
mod model;
mod notation;
mod ppm;
mod ppmd;
mod range;
mod reference;
mod table;
#[cfg(feature = "textbook")]
mod textbook;
