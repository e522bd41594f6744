//! `bitpress info`: one row for each compressed file.

use super::convert::Coded;
use super::decoding::{Decoding, refuse_terminal};
use super::dictionary::Dictionary;
use super::format::{self, Format};
use super::{archive, batch::Batch, source::Source, test, text};
use anyhow::Result;
use bitpress::container::{self, Summary};
use serde_json::{Value, json};
use std::io::{self, Write};
use std::path::Path;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Print a JSON array
    #[arg(long)]
    pub(super) json: bool,
    #[command(flatten)]
    pub(super) dictionary: Dictionary,
    #[command(flatten)]
    pub(super) batch: Batch,
}

/// What is known of one file.
struct Facts {
    suffix: &'static str,
    coded: Coded,
    /// For a container.
    summary: Option<Summary>,
    archive: Option<archive::Archive>,
}

/// Runs `each` on the facts of every input.
fn for_each(
    dictionary: Dictionary,
    batch: &Batch,
    mut each: impl FnMut(&Path, &Source, Facts) -> io::Result<()>,
) -> Result<()> {
    let decoding = Decoding { dictionary, ..Decoding::default() };
    batch.for_each(
        |path| decoding.unpacked_name(path).is_some() || archive::has_suffix(path),
        |path, source| {
            refuse_terminal(source)?;
            if let Some(found) = archive::recognize(source, &decoding)? {
                let (suffix, coded) = (found.format().suffix(), archive::facts(&found));
                return Ok(each(
                    path,
                    source,
                    Facts { suffix, coded, summary: None, archive: Some(found) },
                )?);
            }
            let format = Format::detect(source)?;
            // Other formats state no size, or only that of a part, so they are decoded.
            let (coded, summary) = match format {
                Format::Container => {
                    container::inspect(&mut *source).map(|it| (it.clone().into(), Some(it)))?
                }
                Format::Own(..) => (test::check(&decoding, batch, source)?, None),
            };
            Ok(each(
                path,
                source,
                Facts { suffix: format.suffix(), coded, summary, archive: None },
            )?)
        },
    )
}

pub(super) fn run(Args { json, dictionary, batch }: Args) -> Result<()> {
    if json {
        let mut files = Vec::new();
        let outcome = for_each(dictionary, &batch, |path, _, facts| {
            files.push(facts.to_json(path));
            Ok(())
        });
        writeln!(io::stdout(), "{:#}", Value::from(files))?;
        return outcome;
    }
    let mut heading =
        Some(["packed", "raw", "ratio", "chunks", "stored", "format", "codec", "file"]);
    for_each(dictionary, &batch, |_, source, Facts { suffix, coded, summary, archive }| {
        let Coded { read_bytes, raw_bytes, mut codec, .. } = coded;
        let count =
            |of: fn(&Summary) -> u64| summary.as_ref().map_or("-".into(), |it| of(it).to_string());
        let choices = summary.iter().flat_map(|summary| &summary.choices);
        let choices = Vec::from_iter(choices.map(|(choice, chunks)| format!("{chunks} {choice}")));
        if !choices.is_empty() {
            codec += &format!(" ({})", choices.join(", "));
        }
        if let Some(archive) = archive {
            codec += &format!(" ({} entries)", archive.entries().len());
        }
        heading.take().map_or(Ok(()), print_row)?;
        print_row([
            &read_bytes.to_string(),
            &raw_bytes.to_string(),
            &text::percent(read_bytes, raw_bytes),
            &count(|summary| summary.chunks),
            &count(|summary| summary.stored_chunks),
            &format!(".{suffix}"),
            &codec,
            source.name(),
        ])
    })
}

fn print_row(
    [packed, raw, ratio, chunks, stored, format, codec, file]: [&str; 8],
) -> io::Result<()> {
    writeln!(
        io::stdout(),
        "{packed:>12} {raw:>12} {ratio:>7} {chunks:>7} {stored:>7}  {format:6}  {codec:15}  {file}"
    )
}

impl Facts {
    fn to_json(&self, path: &Path) -> Value {
        let summary = self.summary.as_ref();
        let mut facts = json!({
            "file": path.to_string_lossy(),
            "format": self.suffix,
            "packed_bytes": self.coded.read_bytes,
            "raw_bytes": self.coded.raw_bytes,
            "codecs": summary.map_or(json!([self.coded.codec]), |it| json!(it.codecs)),
            "chunks": summary.map(|it| it.chunks),
            "stored_chunks": summary.map(|it| it.stored_chunks),
            "choices": summary.map(|it| &it.choices),
        });
        if let Some(found) = &self.archive {
            facts["codecs"] = json!(archive::methods(found));
            facts["entries"] = json!(found.entries().len());
        }
        facts
    }
}

/// The table of `gzip -l`, which scripts cut by its columns.
pub(super) fn run_as_gzip(batch: &Batch) -> Result<()> {
    let print = |packed_bytes: u64, raw_bytes: u64, name: &str| {
        let saved = if raw_bytes == 0 {
            0.0
        } else {
            100.0 - 100.0 * packed_bytes as f64 / raw_bytes as f64
        };
        writeln!(io::stdout(), "{packed_bytes:19} {raw_bytes:19} {saved:5.1}% {name}")
    };
    let (mut files, mut packed_bytes, mut raw_bytes) = (0, 0, 0);
    let outcome = for_each(Dictionary::default(), batch, |path, source, Facts { coded, .. }| {
        if files == 0 && !batch.quiet {
            writeln!(
                io::stdout(),
                "{:>19} {:>19}  ratio uncompressed_name",
                "compressed",
                "uncompressed"
            )?;
        }
        (files, packed_bytes, raw_bytes) =
            (files + 1, packed_bytes + coded.read_bytes, raw_bytes + coded.raw_bytes);
        let name = if source.is_standard() {
            "stdout".into()
        } else {
            format::unpacked_name(path).unwrap_or(path.into())
        };
        print(coded.read_bytes, coded.raw_bytes, &text::path(&name))
    });
    if files > 1 && !batch.quiet {
        print(packed_bytes, raw_bytes, "(totals)")?;
    }
    outcome
}
