//! What a lenient decoder does to a page.

/// The rows that a [`lenient`](super::Decoder::lenient) decoder has repaired.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repairs {
    /// Rows that ran past the width, and were clipped to it.
    pub long_rows: u64,
    /// Rows that an EOL, the end marker or the end of the input cut short. Their runs are kept,
    /// and the rest is white.
    pub short_rows: u64,
    /// White rows that were added to reach the stated [rows](super::Options::with_rows).
    pub missing_rows: u64,
}
