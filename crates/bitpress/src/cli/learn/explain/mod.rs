//! `bitpress explain`: each algorithm worked by hand, from its crate's `textbook` module.

// Algorithms
mod arith;
mod binary;
mod bwt;
mod bzip2;
mod code;
mod deflate;
mod fax;
mod fields;
mod lz77;
mod lz78;
mod lzw;
mod mtf;
mod ppm;
mod prefix;
mod preorder;
mod rle;
mod zstd;

// What people type
mod input;
mod list;
mod notation;
mod stream;
mod symbol;
mod tables;
mod weights;

// Pictures
mod intervals;
mod svg;
mod tree;

use super::page::Page;
use anyhow::{Result, anyhow};
use symbol::Symbol;

#[derive(Debug, clap::Subcommand)]
pub(in crate::cli) enum Algorithm {
    /// Counts, merges, the tree and the code table
    Huffman(prefix::HuffmanArgs),
    /// Counts, splits, the tree and the code table
    ShannonFano(prefix::Args),
    /// Check a code for prefixes and ambiguity, and encode or decode with it
    Code(code::Args),
    /// The narrowing intervals of arithmetic coding
    Arith(arith::Args),
    /// A fraction in binary, by doubling
    Binary(binary::Args),
    /// Matches, codes and the growing dictionary
    Lzw(lzw::Args),
    /// The same, learning two matches joined
    Lzmw(lzw::Args),
    /// Pairs of a known phrase and one more symbol
    Lz78(input::Input),
    /// Triples of distance, length and next symbol
    Lz77(lz77::Args),
    /// Literals, and matches where they pay
    Lzss(lz77::LzssArgs),
    /// The blocks, literals and sequences of a Zstandard frame
    Zstd(zstd::Args),
    /// The blocks, code lengths and tokens of Deflate, or of a .gz file
    Deflate(deflate::Args),
    /// The contexts and escapes of prediction by partial matching
    Ppm(ppm::Args),
    /// The runs and modes of rows of pixels: ..###... or their runs, 2 3 3
    Fax(input::Input),
    /// Runs of bits or of symbols
    Rle(rle::Args),
    /// The sorted rotations of the Burrows-Wheeler transform
    Bwt(bwt::Args),
    /// The ranks and the list of move-to-front
    Mtf(mtf::Args),
    /// The five stages of bzip2
    Bzip2(input::Input),
    /// Numbers packed in bit fields
    Fields(fields::Args),
}

pub(super) fn run(algorithm: Algorithm) -> Result<()> {
    let page = match algorithm {
        Algorithm::Huffman(args) => prefix::huffman(args),
        Algorithm::ShannonFano(args) => prefix::shannon_fano(args),
        Algorithm::Code(args) => code::explain(args),
        Algorithm::Arith(args) => arith::explain(args),
        Algorithm::Binary(args) => binary::explain(args),
        Algorithm::Lzw(args) => lzw::explain(args, lzw::Variant::Lzw),
        Algorithm::Lzmw(args) => lzw::explain(args, lzw::Variant::Lzmw),
        Algorithm::Bzip2(input) => bzip2::explain(input),
        Algorithm::Lz78(input) => lz78::explain(input),
        Algorithm::Lz77(args) => lz77::lz77(args),
        Algorithm::Lzss(args) => lz77::lzss(args),
        Algorithm::Zstd(args) => zstd::explain(args),
        Algorithm::Deflate(args) => deflate::explain(args),
        Algorithm::Ppm(args) => ppm::explain(args),
        Algorithm::Fax(input) => fax::explain(input),
        Algorithm::Rle(args) => rle::explain(args),
        Algorithm::Bwt(args) => bwt::explain(args),
        Algorithm::Mtf(args) => mtf::explain(args),
        Algorithm::Fields(args) => fields::explain(args),
    };
    // An error's offset counts bytes, which is not how a person counts what they typed.
    let reason = |error: anyhow::Error| match error.downcast::<bitpress::Error>() {
        Ok(error) => anyhow!("{}", error.reason()),
        Err(error) => error,
    };
    page.map_err(reason)?.print()
}

/// The most characters of a string that one cell of a table shows.
const MAX_CELL_CHARACTERS: usize = 40;

/// The two ways in which an explanation ends.
impl Page {
    /// The command that decodes what was just encoded.
    fn undo(&mut self, algorithm: &str, options: &[(&str, String)], code: &str) {
        let options: String =
            options.iter().map(|(name, value)| format!(" --{name} {}", quote(value))).collect();
        self.section(format!(
            "To decode: bitpress explain {algorithm}{options} --decode {}",
            quote(code)
        ));
    }

    fn decoded<'a>(&mut self, text: impl IntoIterator<Item = &'a Symbol>) {
        self.section(format!("Text: {}", bitpress::printable(symbol::concat(text))));
    }
}

/// `word` as a POSIX shell reads it.
fn quote(word: &str) -> String {
    match word.chars().all(|character| character.is_alphanumeric() || ".,/=".contains(character)) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
