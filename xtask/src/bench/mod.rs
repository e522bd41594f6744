//! `cargo xtask bench`: size, speed and memory of each codec on some files.

mod inputs;
mod measure;
mod outputs;
#[cfg(feature = "peers")]
mod ratios;
mod report;
mod sampling;
mod subject;
#[cfg(test)]
mod tests;

use anyhow::Result;
use bitio::cpu::{self, Level};
use report::{Format, Input, Report};
use std::io::{self, Write};
use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Files or folders [default: the built-in fixtures]
    paths: Vec<PathBuf>,
    /// A codec to measure, as NAME[:OPTION=VALUE,...]; give it once for each [default: all]
    #[arg(long, value_name = "NAME")]
    codecs: Vec<String>,
    /// Add the peers of the chosen codecs (needs a C compiler)
    #[arg(long)]
    peers: bool,
    /// Print only each family's speed against its peer's, by instruction set and input size
    #[arg(long, conflicts_with_all = ["per_file", "html", "save", "against", "piece_bytes", "split", "cpu", "dictionary"])]
    ratios: bool,
    /// Give this dictionary to the codecs that take one, and to no peer; use it with --split
    #[arg(long, value_name = "FILE")]
    dictionary: Option<PathBuf>,
    /// Give each file's results too
    #[arg(long)]
    per_file: bool,
    /// How to print the results
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// Write a page with charts and each file's results
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Keep the results, for --against
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Show what has changed since the results in this file
    #[arg(long, value_name = "FILE")]
    against: Option<PathBuf>,
    /// Sample the files if they hold more than this
    #[arg(long, value_name = "SIZE", value_parser = parse_bytes, default_value = "32M")]
    max_input: NonZeroUsize,
    /// Add a row for each of our codecs, streaming with input and output in pieces of this size
    #[arg(long, value_name = "SIZE", value_parser = parse_bytes)]
    piece_bytes: Option<NonZeroUsize>,
    /// Cut each file into independent inputs of this size
    #[arg(long, value_name = "SIZE", value_parser = parse_bytes)]
    split: Option<NonZeroUsize>,
    /// Keep our codecs to these instructions; `portable` is the code built without `simd`
    #[arg(long, value_enum)]
    cpu: Option<Cpu>,
    /// The most turns that each codec takes; raise it on a busy machine
    #[arg(long, value_name = "N", default_value = "8")]
    rounds: NonZeroU32,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Cpu {
    Portable,
    Avx2,
}

fn parse_bytes(text: &str) -> Result<NonZeroUsize> {
    NonZeroUsize::new(bitpress::parse_size(text)?.try_into()?)
        .ok_or_else(|| anyhow::anyhow!("it must be at least 1"))
}

pub(crate) fn run(args: &Args) -> Result<()> {
    report(args, &mut io::stdout())
}

fn report(args: &Args, out: &mut dyn Write) -> Result<()> {
    let subjects = subject::choose(args)?;
    #[cfg(not(feature = "peers"))]
    if args.peers || args.ratios {
        return crate::cargo::rerun_with_peers();
    }
    args.html.as_deref().map_or(Ok(()), outputs::check_html)?;
    args.save.as_deref().map_or(Ok(()), outputs::check_saved)?;
    let saved = args.against.as_deref().map(Report::load).transpose()?;
    let reports = [&args.html, &args.save, &args.against].map(Option::as_deref);
    let reports: Vec<_> = reports.into_iter().flatten().collect();
    let inputs = match args.paths.is_empty() {
        true => inputs::fixtures(),
        false => inputs::gather(&args.paths, args.max_input.get() as u64, &reports)?,
    };
    #[cfg(feature = "peers")]
    if args.ratios {
        return ratios::run(args, &inputs, out);
    }
    let input = Input::new(&inputs, args.split);
    saved.as_ref().map_or(Ok(()), |saved| saved.check_comparable(&input))?;

    let level = match args.cpu {
        Some(Cpu::Portable) => Level::Portable,
        Some(Cpu::Avx2) => Level::Avx2,
        None => cpu::level(),
    };
    let rows = cpu::with_limit(level, || {
        measure::run(&subjects, &inputs.samples, args.split, args.rounds)
    })?;
    let mut report = Report::new(input, &inputs, &rows);
    let results = report.render(Format::Json)?;
    if let Some(saved) = &saved {
        report.compare(saved);
    }
    // One output that fails does not cost the others.
    let kept = args.save.as_ref().map_or(Ok(()), |path| outputs::write(path, &results));
    let drawn = args.html.as_ref().map_or(Ok(()), |path| outputs::write(path, &report.html()));
    print(args, report, out).and(kept).and(drawn)
}

fn print(args: &Args, mut report: Report, out: &mut dyn Write) -> Result<()> {
    if !args.per_file {
        report.drop_files();
    }
    if args.format == Format::Csv {
        report.notes().iter().for_each(|note| eprintln!("{note}"));
    }
    match out.write_all(report.render(args.format)?.as_bytes()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => Ok(result?),
    }
}
