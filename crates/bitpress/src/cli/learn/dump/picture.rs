//! Bits as pixels, in the terminal, a PNG or an SVG, a row at a time.

use super::Bytes as Source;
use crate::cli::learn::output;
use crate::cli::{format::has_suffix, report, temporary::Existing};
use anyhow::{Context, Result, ensure};
use std::io::{self, BufReader, BufWriter, Bytes, Read, Write};
use std::{num::NonZeroU16, path::Path, str::FromStr};

#[derive(Clone, Copy, Debug)]
pub(super) struct Size {
    width: u16,
    height: u16,
}

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let side = |side: &str| side.trim().parse().ok().map(NonZeroU16::get);
        let sides = text.split_once(['x', 'X', '×', '*', ',']);
        let size = sides.and_then(|(w, h)| Some(Self { width: side(w)?, height: side(h)? }));
        size.ok_or_else(|| format!("give a size such as 32x48, each side from 1 to {}", u16::MAX))
    }
}

/// The values are places in [`PALETTE`].
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pixel {
    Zero = 0,
    One = 1,
    PastTheEnd = 2,
}

/// White, black and red, as in the textbook.
const PALETTE: [[u8; 3]; 3] = [[255, 255, 255], [0, 0, 0], [255, 0, 0]];

struct Pixels {
    name: String,
    bytes: Bytes<BufReader<Box<dyn Read>>>,
    /// The byte that holds the next bit, or `None` once the input has ended.
    byte: Option<u8>,
    read_bits: u64,
}

impl Pixels {
    fn new(name: String, reader: Box<dyn Read>) -> Self {
        Self { name, bytes: BufReader::new(reader).bytes(), byte: Some(0), read_bits: 0 }
    }

    fn pixel(&mut self) -> Result<Pixel> {
        let place = self.read_bits % 8;
        if place == 0 && self.byte.is_some() {
            self.byte = self.bytes.next().transpose().with_context(|| self.name.clone())?;
        }
        let Some(byte) = self.byte else { return Ok(Pixel::PastTheEnd) };
        self.read_bits += 1;
        Ok(if byte << place >= 0x80 { Pixel::One } else { Pixel::Zero })
    }

    fn row(&mut self, width: u16) -> Result<Vec<Pixel>> {
        (0..width).map(|_| self.pixel()).collect()
    }

    /// The last line of a dump. The rest of the input is not read, since it may never end.
    fn summary(mut self) -> Result<String> {
        let shown_bits = self.read_bits;
        let more =
            if self.pixel()? == Pixel::PastTheEnd { "" } else { ", and more that do not fit" };
        Ok(format!("{shown_bits} bits{more}"))
    }
}

/// Prints two rows a line, so that pixels are about square.
pub(super) fn print(source: Source, size: Size) -> Result<()> {
    let mut pixels = Pixels::new(source.name, source.reader);
    let mut out = BufWriter::new(io::stdout().lock());
    for top in (0..size.height).step_by(2) {
        let upper = pixels.row(size.width)?;
        let lower = if top + 1 < size.height { pixels.row(size.width)? } else { Vec::new() };
        let cell = |(column, &upper)| match (upper, lower.get(column)) {
            (Pixel::PastTheEnd, _) => '·',
            (Pixel::One, Some(Pixel::One)) => '█',
            (Pixel::One, _) => '▀',
            (Pixel::Zero, Some(Pixel::One)) => '▄',
            (Pixel::Zero, _) => ' ',
        };
        writeln!(out, "{}", upper.iter().enumerate().map(cell).collect::<String>())?;
    }
    writeln!(out, "{}", pixels.summary()?)?;
    Ok(out.flush()?)
}

pub(super) fn save(source: Source, size: Size, path: &Path, existing: Existing) -> Result<()> {
    let mut pixels = Pixels::new(source.name, source.reader);
    output::save(path, existing, &source.protected, |sink| {
        if has_suffix(path, "svg") {
            return write_svg(&mut pixels, size, BufWriter::new(sink));
        }
        ensure!(!sink.is_terminal(), "a PNG is not written to a terminal");
        let mut encoder = png::Encoder::new(sink, size.width.into(), size.height.into());
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_depth(png::BitDepth::Two);
        encoder.set_palette(PALETTE.as_flattened());
        let mut writer = encoder.write_header()?;
        let mut rows = writer.stream_writer()?;
        let pack = |four: &[Pixel]| {
            four.iter().zip([6, 4, 2, 0]).map(|(&pixel, shift)| (pixel as u8) << shift).sum::<u8>()
        };
        for _ in 0..size.height {
            rows.write_all(&pixels.row(size.width)?.chunks(4).map(pack).collect::<Vec<u8>>())?;
        }
        rows.finish()?;
        Ok(writer.finish()?)
    })?;
    // On standard error, since the PNG may be on standard output.
    report::line(&pixels.summary()?);
    Ok(())
}

/// A rectangle for each run of a colour in a row. A small picture is scaled up.
fn write_svg(pixels: &mut Pixels, Size { width, height }: Size, mut out: impl Write) -> Result<()> {
    const MIN_SIDE: u32 = 512;
    let scale = MIN_SIDE.div_ceil(width.max(height).into());
    let (shown_width, shown_height) = (scale * u32::from(width), scale * u32::from(height));
    writeln!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{shown_width}\" height=\"{shown_height}\" \
         viewBox=\"0 0 {width} {height}\" shape-rendering=\"crispEdges\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>"
    )?;
    for y in 0..height {
        let row = pixels.row(width)?;
        for (colour, fill) in [(Pixel::One, "black"), (Pixel::PastTheEnd, "red")] {
            let (mut x, mut path) = (0, String::new());
            for run in row.chunk_by(|a, b| a == b) {
                if run[0] == colour {
                    path += &format!("M{x} {y}h{0}v1h-{0}z", run.len());
                }
                x += run.len();
            }
            if !path.is_empty() {
                writeln!(out, "<path fill=\"{fill}\" d=\"{path}\"/>")?;
            }
        }
    }
    writeln!(out, "</svg>")?;
    Ok(out.flush()?)
}
