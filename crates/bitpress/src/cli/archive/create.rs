//! `bitpress archive`: files and folders, into a ZIP archive.

use super::Watch;
use crate::cli::sink::{Protected, Sink, Target};
use crate::cli::{codecs::SpecParser, format, os, report, source, temporary::Existing, text};
use anyhow::{Result, ensure};
use archive::{Compression, Tree, Writer};
use bitpress::catalog::Spec;
use std::{fs, io, path::PathBuf};

#[derive(Debug, clap::Args)]
pub(in crate::cli) struct Args {
    /// deflate, bzip2, lzma, xz or zstd, as NAME[:level=N]
    #[arg(short = 'a', long, value_parser = SpecParser, hide_possible_values = true)]
    #[arg(default_value = "deflate")]
    codec: Spec,
    /// The codec's level, also written as -1 or -9; with deflate, -0 stores
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    level: Option<i32>,
    /// Replace the archive if it exists, once the new one is whole
    #[arg(short, long)]
    force: bool,
    #[command(flatten)]
    watch: Watch,
    /// The ZIP archive to write; - is standard output
    archive: PathBuf,
    /// Files, and folders with all that is in them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
}

fn compression(spec: &Spec, level: Option<i32>) -> Result<Compression, String> {
    let with_level = |spec: Spec, level: &dyn ToString| {
        spec.with_option(&format!("level={}", level.to_string()))
            .map_err(|it| it.reason().to_owned())
    };
    let spec = level.map_or(Ok(spec.clone()), |level| with_level(spec.clone(), &level))?;
    let refusal =
        || format!("a ZIP archive takes deflate, bzip2, lzma, xz or zstd, and a level; not {spec}");
    let text = spec.to_explicit_string();
    let level = text
        .split([':', ','])
        .find_map(|option| option.strip_prefix("level=")?.parse::<i32>().ok());
    let level = level.ok_or_else(refusal)?;
    if with_level(Spec::new(spec.codec()), &level)?.to_string() != spec.to_string() {
        return Err(refusal());
    }
    // The catalog has held the level to the codec's range.
    let compression = match spec.codec().name() {
        "deflate" if level == 0 => Ok(Compression::Store),
        "deflate" => lz77::Level::new(level as u8).map(Compression::Deflate),
        "bzip2" => bwt::bzip2::Level::new(level as u8).map(Compression::Bzip2),
        "lzma" => lzma::Level::new(level as u8).map(Compression::Lzma),
        "xz" => lzma::Level::new(level as u8).map(Compression::Xz),
        "zstd" => zstd::Level::new(level).map(Compression::Zstd),
        _ => return Err(refusal()),
    };
    compression.map_err(|error| error.reason().to_owned())
}

pub(in crate::cli) fn run(args: Args) -> Result<()> {
    let compression = compression(&args.codec, args.level).map_err(report::usage)?;
    if format::has_suffix(&args.archive, "7z") {
        return Err(report::usage("7z archives are read, but only ZIP is written"));
    }
    let (target, output) = match source::is_standard(&args.archive) {
        true => (
            Target::Stdout,
            os::unbuffered(io::stdout()).and_then(|it| Ok((os::id_of_file(&it), it.metadata()?))),
        ),
        false => (
            Target::Named(args.archive.clone()),
            fs::metadata(&args.archive).map(|it| (os::id_of_path(&args.archive), it)),
        ),
    };
    // The list is made before the new archive is, and leaves out the file that it will become.
    let mut tree = Tree::default();
    for path in &args.paths {
        tree.add(path, path, |path, metadata| {
            !output.as_ref().is_ok_and(|(id, old)| {
                metadata.is_file()
                    && metadata.len() == old.len()
                    && id.is_some()
                    && *id == os::id_of_path(path)
            })
        })?;
    }
    for path in tree.skipped().iter().filter(|_| !args.watch.quiet) {
        report::say(format!("{}: left out, as it is not a file, folder or link", text::path(path)));
    }
    ensure!(
        tree.entries() > 0 || output.is_err() || matches!(target, Target::Stdout),
        "there is nothing to put in the archive, so the old one is kept"
    );

    let existing = if args.force { Existing::Replace } else { Existing::Keep };
    let sink = Sink::open(&target, existing, &Protected::default())?;
    ensure!(!sink.is_terminal(), "an archive is not written to a terminal; name a file");
    let (name, raw_bytes) = (sink.name().to_owned(), tree.raw_bytes());
    let mut writer = Writer::new(sink, compression);
    args.watch.run(&name, raw_bytes, |work| writer.add_tree(&tree, &work))?;
    let sink = writer.finish()?;
    if let Err(error) = sink.copy_metadata(None) {
        report::say(format!("{name}: cannot set its mode: {error}"));
    }
    sink.finish()?;
    args.watch.summarize(&format!("{name}: {} entries, {raw_bytes} bytes", tree.entries()));
    Ok(())
}
