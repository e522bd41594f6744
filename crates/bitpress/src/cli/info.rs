//! `bitpress info`: one row for each compressed file.

use super::convert::{Coded, Direction};
use super::decompress::{Decoding, refuse_terminal};
use super::{batch::Batch, format::Format, test, text};
use anyhow::Result;
use bitpress::container;
use std::io::{self, Write};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    batch: Batch,
}

pub(super) fn run(Args { batch }: Args) -> Result<()> {
    let decoding = Decoding::default();
    let mut heading =
        Some(["packed", "raw", "ratio", "chunks", "stored", "format", "codec", "file"]);
    batch.for_each(
        |path| decoding.wants(path),
        |_, source| {
            refuse_terminal(source)?;
            let format = Format::detect(source)?;
            // .Z states no size, and .gz only that of its last member, modulo 4 GiB.
            let (counts, Coded { read_bytes, raw_bytes, codec, .. }) = match format {
                Format::Container => {
                    let summary = container::inspect(&mut *source)?;
                    ([summary.chunks, summary.stored_chunks].map(|n| n.to_string()), summary.into())
                }
                _ => (["-", "-"].map(String::from), test::check(&decoding, &batch, source)?),
            };
            heading.take().map_or(Ok(()), print_row)?;
            Ok(print_row([
                &read_bytes.to_string(),
                &raw_bytes.to_string(),
                &text::percent(read_bytes, raw_bytes),
                &counts[0],
                &counts[1],
                &format!(".{}", format.suffix()),
                &codec,
                source.name(),
            ])?)
        },
    )
}

fn print_row(
    [packed, raw, ratio, chunks, stored, format, codec, file]: [&str; 8],
) -> io::Result<()> {
    writeln!(
        io::stdout(),
        "{packed:>12} {raw:>12} {ratio:>7} {chunks:>7} {stored:>7}  {format:6}  {codec:15}  {file}"
    )
}
