//! Filters that make machine code and samples easier to compress.
