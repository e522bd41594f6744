//! `bitpress compress`.

use super::convert::{Coded, Convert, Direction, Remark};
use super::dictionary::Dictionary;
use super::format::{self, Format};
use super::{batch::Work, codecs::SpecParser, pump::pump, report, sink::Sink, source::Source};
use anyhow::{Result, ensure};
use bitpress::catalog::{FileFormat, Spec};
use bitpress::container;
use std::path::{Path, PathBuf};

const FAST: &str = "deflate:level=1";
/// Blocks of this size keep every core busy on a file of ordinary size, and sort mostly in cache.
const DEFAULT: &str = "bwt:block=4M";
const BEST: &str = "cm";

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    pub(super) choice: Choice,
    /// Write the codec's bare stream, with no container
    #[arg(long, requires = "codec")]
    pub(super) raw: bool,
    #[command(flatten)]
    pub(super) dictionary: Dictionary,
    #[command(flatten)]
    pub(super) convert: Convert,
}

/// Which codec to use.
#[derive(Debug, clap::Args)]
#[group(multiple = false)]
pub(super) struct Choice {
    #[arg(short = 'a', long, value_parser = SpecParser, hide_possible_values = true)]
    #[arg(help = format!("The codec, as NAME[:OPTION[=VALUE],...] [default: {DEFAULT}]"))]
    pub(super) codec: Option<Spec>,
    #[arg(short = '1', long, help = format!("Favour speed: -a {FAST}"))]
    fast: bool,
    #[arg(short = '9', long, help = format!("Favour size: -a {BEST}"))]
    best: bool,
}

pub(super) fn run(Args { choice, raw, dictionary, convert }: Args) -> Result<()> {
    let spec = match choice {
        Choice { codec: Some(spec), .. } => spec,
        Choice { fast: true, .. } => FAST.parse()?,
        Choice { best: true, .. } => BEST.parse()?,
        _ => DEFAULT.parse()?,
    };
    let spec = dictionary.give(spec)?;
    let in_container = spec.codec().file_format().is_none() && !raw;
    if in_container && dictionary.is_given() {
        return Err(report::usage(
            "a .bp file cannot have a dictionary; add --raw, or use -a zstd",
        ));
    }
    let can_be_joined = spec.codec().file_format().map_or(in_container, FileFormat::can_be_joined);
    if convert.joins_outputs() && !can_be_joined {
        return Err(report::usage(format!(
            "{spec} streams cannot be told apart once joined, so -c takes one input"
        )));
    }
    convert.run(&Compress { spec, in_container }, dictionary.path())
}

struct Compress {
    spec: Spec,
    in_container: bool,
}

impl Compress {
    fn suffix(&self) -> &'static str {
        if self.in_container { Format::Container.suffix() } else { format::raw_suffix(&self.spec) }
    }
}

impl Direction for Compress {
    fn wants(&self, path: &Path) -> bool {
        format::unpacked_name(path).is_none() && !format::has_suffix(path, self.suffix())
    }

    fn output_name(&self, path: &Path) -> PathBuf {
        path.with_added_extension(self.suffix())
    }

    fn code(&self, source: &mut Source, sink: &mut Sink, work: &Work) -> Result<Coded> {
        ensure!(!sink.is_terminal(), "compressed bytes are not written to a terminal; use -o or >");
        let (mut codec, mut remark) = (self.spec.to_string(), None);
        let (read_bytes, written_bytes) = if self.in_container {
            let summary = container::compress(&self.spec, source, sink, &work.options())?;
            remark = summary.refusal.map(|why| {
                Remark::Stored(format!("what {codec} cannot take is stored uncompressed: {why}"))
            });
            if summary.stored_chunks > 0 {
                codec +=
                    &format!(", {} of {} chunks stored", summary.stored_chunks, summary.chunks);
            }
            (summary.raw_bytes, summary.packed_bytes)
        } else {
            let pumped = pump(&mut self.spec.encoder()?, source, sink, work.progress.as_deref())?;
            let extra_bytes = pumped.extra_bytes;
            ensure!(extra_bytes == 0, "{codec} ends its stream {extra_bytes} bytes too early");
            (pumped.read_bytes, pumped.written_bytes)
        };
        Ok(Coded { read_bytes, written_bytes, raw_bytes: read_bytes, codec, remark })
    }
}
