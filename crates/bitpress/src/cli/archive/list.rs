//! `bitpress list`: one row for each entry of an archive.

use crate::cli::{batch::Batch, text::printable};
use anyhow::Result;
use archive::{Entry, Kind, Limits};
use jiff::{Timestamp, tz::TimeZone};
use serde_json::json;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub(in crate::cli) struct Args {
    /// Print a JSON array
    #[arg(long)]
    json: bool,
    /// A ZIP or 7z archive; - is standard input
    archive: PathBuf,
}

pub(in crate::cli) fn run(args: Args) -> Result<()> {
    Batch::with_source(&args.archive, |source| {
        let archive = super::open(source, Limits::default())?;
        let mut out = BufWriter::new(io::stdout().lock());
        let print = if args.json { print_json } else { print_table };
        print(archive.entries(), &mut out)?;
        Ok(out.flush()?)
    })
}

fn modified(entry: &Entry) -> Option<Timestamp> {
    entry.modified()?.try_into().ok()
}

fn print_table(entries: &[Entry], out: &mut dyn Write) -> io::Result<()> {
    let mut row = |[mode, raw, packed, method, time, name]: [&str; 6]| {
        writeln!(out, "{mode:10} {raw:>12} {packed:>12}  {method:9}  {time:16}  {name}")
    };
    row(["mode", "raw", "packed", "method", "modified", "name"])?;
    let zone = TimeZone::system();
    for entry in entries {
        let time =
            modified(entry).map(|it| zone.to_datetime(it).strftime("%Y-%m-%d %H:%M").to_string());
        row([
            &mode(entry),
            &entry.raw_bytes().to_string(),
            &entry.packed_bytes().map_or("-".into(), |bytes| bytes.to_string()),
            &if entry.is_encrypted() { "encrypted".into() } else { entry.method().to_string() },
            time.as_deref().unwrap_or("-"),
            &printable(entry.name()),
        ])?;
    }
    Ok(())
}

/// As `ls -l` shows it, or the kind alone.
fn mode(entry: &Entry) -> String {
    let kind = match entry.kind() {
        Kind::Folder => 'd',
        Kind::Link => 'l',
        _ => '-',
    };
    let letters = entry.mode().into_iter().flat_map(|mode| {
        "rwxrwxrwx"
            .char_indices()
            .map(move |(at, letter)| if mode & 0o400 >> at != 0 { letter } else { '-' })
    });
    std::iter::once(kind).chain(letters).collect()
}

/// An entry a line, so that memory does not grow with their number.
fn print_json(entries: &[Entry], out: &mut dyn Write) -> io::Result<()> {
    write!(out, "[")?;
    for (index, entry) in entries.iter().enumerate() {
        let value = json!({
            "name": entry.name(),
            "kind": match entry.kind() {
                Kind::Folder => "folder",
                Kind::Link => "link",
                _ => "file",
            },
            "raw_bytes": entry.raw_bytes(),
            "packed_bytes": entry.packed_bytes(),
            "method": entry.method().to_string(),
            "encrypted": entry.is_encrypted(),
            "crc32": entry.crc32(),
            "mode": entry.mode(),
            "modified": modified(entry).map(|time| time.to_string()),
        });
        write!(out, "{}\n  {}", if index == 0 { "" } else { "," }, escaped(&value.to_string()))?;
    }
    writeln!(out, "\n]")
}

/// JSON escapes only the first 32 control characters, and a terminal obeys others too.
fn escaped(json: &str) -> String {
    let unit = |unit: u16| match char::from_u32(unit.into()) {
        Some(letter @ ' '..='~') => letter.to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    if printable(json) == json { json.into() } else { json.encode_utf16().map(unit).collect() }
}
