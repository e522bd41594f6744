//! `bitpress train`: a dictionary from sample records.

use super::batch::Batch;
use super::decoding::parse_size;
use super::sink::{Protected, Sink, Target};
use super::source::is_standard;
use super::temporary::Existing;
use anyhow::{Result, ensure};
use std::io::{Read, Write};
use std::path::PathBuf;

/// The samples are held in memory.
const MAX_TOTAL_BYTES: usize = 2 << 30;
/// The trainer looks at no more of a sample.
const MAX_SAMPLE_BYTES: u64 = 128 << 10;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Write the dictionary to this file
    #[arg(short, long, value_name = "DICTIONARY")]
    output: PathBuf,
    /// The most that it may hold
    #[arg(long, value_name = "BYTES", value_parser = parse_size, default_value_t = zstd::train::DEFAULT_BYTES as u64)]
    size: u64,
    /// Take each line as a sample, and not each file
    #[arg(long)]
    lines: bool,
    /// Overwrite an existing file
    #[arg(short, long)]
    force: bool,
    #[command(flatten)]
    batch: Batch,
}

pub(super) fn run(Args { output, size, lines, force, batch }: Args) -> Result<()> {
    let (mut protected, mut bytes, mut ends) = (Protected::default(), Vec::new(), Vec::new());
    batch.for_each(
        |_| true,
        |_, source| {
            protected.add(source.id());
            let room_bytes = (MAX_TOTAL_BYTES + 1 - bytes.len()) as u64;
            source
                .take(if lines { room_bytes } else { room_bytes.min(MAX_SAMPLE_BYTES) })
                .read_to_end(&mut bytes)?;
            ensure!(
                bytes.len() <= MAX_TOTAL_BYTES,
                "the samples take over {} GiB",
                MAX_TOTAL_BYTES >> 30
            );
            ends.push(bytes.len());
            Ok(())
        },
    )?;
    let files = ends.iter().scan(0, |start, &end| Some(&bytes[std::mem::replace(start, end)..end]));
    let samples: Vec<&[u8]> =
        files.flat_map(|file| file.split_inclusive(|&byte| lines && byte == b'\n')).collect();

    let target = if is_standard(&output) { Target::Stdout } else { Target::Named(output) };
    let mut sink =
        Sink::open(&target, if force { Existing::Replace } else { Existing::Keep }, &protected)?;
    ensure!(!sink.is_terminal(), "a dictionary is not written to a terminal");
    ensure!(
        samples.len() > 1,
        "a dictionary needs many samples: a file for each, or a line for each with --lines"
    );
    let dictionary = zstd::train::train(&samples, size.try_into().unwrap_or(usize::MAX))?;
    sink.write_all(dictionary.as_bytes())?;
    sink.copy_metadata(None)?;
    sink.finish()?;
    let line = format!(
        "{}: {} bytes, from {} samples",
        sink.name(),
        dictionary.as_bytes().len(),
        samples.len()
    );
    batch.summarize(super::batch::Screen::Free, &line);
    Ok(())
}
