//! Other people's codecs, held against ours both ways: one file for each of our crates.

mod bwt;
mod lz4;
mod lz77;
mod lzlite;
mod lzma;
mod lzw;
mod v42bis;
mod zstd;

mod compare;

pub use compare::{decode, encode, seeded_run};

/// An independent implementation of one of our formats.
#[derive(Clone, Copy, Debug)]
pub struct Oracle {
    /// What to call it in a report.
    pub name: &'static str,
    /// Our codec, with each choice of options to try. Streams are decoded with the first.
    pub specs: &'static [&'static str],
    /// Whether it can run here, since some are loaded at run time.
    pub is_available: fn() -> bool,
    /// Its stream for `raw`, with options that it takes from the bits of `knobs`.
    pub encode: fn(raw: &[u8], knobs: u64) -> Vec<u8>,
    /// What it makes of `packed`, leaving alone any bytes after the stream.
    pub decode: fn(packed: &[u8], max_bytes: usize) -> Verdict,
    /// Where one of us refuses what the other reads, and why that is right.
    pub differences: &'static [Difference],
}

/// What an oracle makes of a stream.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It is sound, and holds these bytes.
    Read(Vec<u8>),
    /// It is cut or corrupt, for this reason.
    Refused(String),
    /// It holds more than `max_bytes`, or needs more memory than is sensible to give.
    TooLarge,
}

/// A known case in which only one side refuses a stream.
#[derive(Clone, Copy, Debug)]
pub struct Difference {
    /// The side that refuses.
    pub refuser: Refuser,
    /// Part of that side's message.
    pub reason: &'static str,
    /// Why we keep our behaviour.
    pub why: &'static str,
}

/// Us or the oracle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refuser {
    /// Our decoder.
    Ours,
    /// The oracle's.
    Theirs,
}

/// Every oracle.
pub fn all() -> impl Iterator<Item = &'static Oracle> {
    [
        lz77::ORACLES,
        lzw::ORACLES,
        v42bis::ORACLES,
        lz4::ORACLES,
        zstd::ORACLES,
        bwt::ORACLES,
        lzma::ORACLES,
        lzlite::ORACLES,
    ]
    .into_iter()
    .flatten()
}
