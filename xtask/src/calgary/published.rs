//! The table in Sedgewick and Wayne's lecture on data compression, and our codec for each row.

/// A published row, and the nearest codec that we have.
pub(super) struct Entry {
    pub(super) family: &'static str,
    pub(super) scheme: &'static str,
    /// Bits per character, as printed.
    pub(super) bits: f64,
    pub(super) codec: &'static str,
    pub(super) basis: Basis,
}

/// How far a published figure can be held against our mean.
#[derive(Clone, Copy)]
pub(super) enum Basis {
    Comparable,
    /// With something that a reader should know.
    Noted(&'static str),
    /// For this reason, it is no mean over the 14 files.
    Incomparable(&'static str),
}

const fn entry(
    family: &'static str,
    scheme: &'static str,
    bits: f64,
    codec: &'static str,
    basis: Basis,
) -> Entry {
    Entry { family, scheme, bits, codec, basis }
}

const ASCII: Basis = Basis::Incomparable("four of the files use all 8 bits, so 7 cannot hold them");
const HUFFMAN: Basis = Basis::Incomparable(
    "4.70 is below the mean of the files' order-0 entropies, 4.91, so it was averaged another way",
);
const MOVE_TO_FRONT: Basis = Basis::Noted("it ranks words and separators, not bytes");
const PAQ: Basis = Basis::Incomparable(
    "1.30 is below both averages published for paq8px, 1.61 and 1.46; we reach none of the three",
);

/// Family by family, and within each as printed.
pub(super) const ENTRIES: &[Entry] = &[
    entry("Symbol codes", "ASCII", 7.00, "pack", ASCII),
    entry("Symbol codes", "Huffman", 4.70, "huffman", HUFFMAN),
    entry("Symbol codes", "move-to-front", 3.24, "mtf-words", MOVE_TO_FRONT),
    entry("Dictionaries", "LZ77", 3.94, "lzss", Basis::Comparable),
    entry("Dictionaries", "LZMW", 3.32, "lzmw", Basis::Comparable),
    entry("Dictionaries", "LZH", 3.30, "deflate", Basis::Comparable),
    entry("Dictionaries", "LZB", 3.18, "lzss", Basis::Comparable),
    entry("Dictionaries", "gzip", 2.71, "gzip", Basis::Comparable),
    entry("Context models", "PPMC", 2.48, "ppm", Basis::Comparable),
    entry("Context models", "SAKDC", 2.47, "ppm", Basis::Comparable),
    entry("Context models", "PPM", 2.34, "ppm", Basis::Comparable),
    entry("Block sorting", "Burrows-Wheeler", 2.29, "bwt", Basis::Comparable),
    entry("Record holders", "BOA", 1.99, "cm", Basis::Comparable),
    entry("Record holders", "RK", 1.89, "cm", Basis::Comparable),
    entry("Record holders", "PAQ", 1.30, "cm", PAQ),
];
