//! `bitpress dump`: a file as bits, as hex or as a picture, in the textbook's layouts.

mod picture;

use super::output::Overwrite;
use crate::cli::{report, sink::Protected, source::Source};
use anyhow::{Context, Result};
use kolmogorov_demo::generators::Generator;
use std::io::{self, BufRead, BufReader, BufWriter, Cursor, Read, Write};
use std::path::PathBuf;

const DEFAULT_HEX_BYTES: u64 = 16;

#[derive(Debug, clap::Args)]
pub(in crate::cli) struct Args {
    /// The file to show
    #[arg(default_value = "-")]
    file: PathBuf,
    /// Show what this tiny program prints, and no file
    #[arg(long, value_name = "NAME", conflicts_with = "file")]
    generator: Option<Program>,
    /// N bits a line; 0 prints only their number
    #[arg(long, value_name = "N", group = "layout")]
    bits: Option<u64>,
    /// N bytes a line, in hex [default: 16]
    #[arg(long, value_name = "N", group = "layout")]
    hex: Option<u64>,
    /// A pixel for each bit, row by row, with ink for 1
    #[arg(long, value_name = "WxH", group = "layout")]
    picture: Option<picture::Size>,
    /// Write the picture as a PNG, or as an SVG if the name ends in .svg
    #[arg(short, long, visible_alias = "png", value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    overwrite: Overwrite,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Program {
    /// A million bits from a linear congruential generator: --picture 2000x500
    RandomBits,
    /// Barnsley's fern: --picture 1024x1024
    Fern,
}

/// A file's bytes, or a generator's.
struct Bytes {
    name: String,
    reader: Box<dyn Read>,
    /// The file, which a picture must not replace.
    protected: Protected,
}

impl Bytes {
    fn open(args: &Args) -> Result<Self> {
        let mut protected = Protected::default();
        let (name, reader): (_, Box<dyn Read>) = match args.generator {
            Some(Program::RandomBits) => {
                ("random-bits".into(), Box::new(Cursor::new(Generator::RandomBits.run())))
            }
            Some(Program::Fern) => ("fern".into(), Box::new(Cursor::new(Generator::Fern.run()))),
            None => {
                let source = Source::open(&args.file)?;
                protected.add(source.id());
                (source.name().into(), Box::new(source))
            }
        };
        Ok(Self { name, reader, protected })
    }
}

pub(super) fn run(args: Args) -> Result<()> {
    if args.output.is_some() && args.picture.is_none() {
        return Err(report::usage("only a picture is written to a file: add --picture WxH"));
    }
    let source = Bytes::open(&args)?;
    match (args.picture, &args.output, args.bits) {
        (Some(size), Some(path), _) => picture::save(source, size, path, args.overwrite.existing()),
        (Some(size), None, _) => picture::print(source, size),
        (None, _, Some(width)) => {
            let digit = |byte: u8, place: u8| [b'0' + (byte >> place & 1)];
            print_lines(source, width, b"", |byte| [7, 6, 5, 4, 3, 2, 1, 0].map(|p| digit(byte, p)))
        }
        (None, _, None) => {
            let digit = |nibble: u8| b"0123456789abcdef"[usize::from(nibble)];
            let width = args.hex.unwrap_or(DEFAULT_HEX_BYTES);
            print_lines(source, width, b" ", |byte| [[digit(byte >> 4), digit(byte & 15)]])
        }
    }
}

/// Prints the `cells` of each byte, `width` to a line, and then the number of bits.
fn print_lines<const CELLS: usize, const DIGITS: usize>(
    Bytes { name, reader, .. }: Bytes,
    width: u64,
    gap: &[u8],
    cells: impl Fn(u8) -> [[u8; DIGITS]; CELLS],
) -> Result<()> {
    let mut reader = BufReader::new(reader);
    let mut out = BufWriter::new(io::stdout().lock());
    let (mut total_bytes, mut column) = (0, 0);
    loop {
        let piece = reader.fill_buf().with_context(|| name.clone())?;
        let piece_bytes = piece.len();
        if piece_bytes == 0 {
            break;
        }
        let shown = if width == 0 { &[] } else { piece };
        for cell in shown.iter().flat_map(|&byte| cells(byte)) {
            if column > 0 {
                out.write_all(gap)?;
            }
            out.write_all(&cell)?;
            column += 1;
            if column == width {
                out.write_all(b"\n")?;
                column = 0;
            }
        }
        total_bytes += piece_bytes as u64;
        reader.consume(piece_bytes);
    }
    writeln!(out, "{}{} bits", if column > 0 { "\n" } else { "" }, 8 * total_bytes)?;
    Ok(out.flush()?)
}
