//! `bitpress test`: decode, and keep nothing.

use super::batch::{Batch, Screen};
use super::convert::{Coded, Remark};
use super::tool::{Trouble, Troubled};
use super::{archive, decoding::Decoding, source::Source};
use anyhow::{Result, bail};
use std::io;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    pub(super) decoding: Decoding,
    #[command(flatten)]
    pub(super) batch: Batch,
}

pub(super) fn run(Args { decoding, batch }: Args) -> Result<()> {
    batch.for_each(
        |path| decoding.unpacked_name(path).is_some() || archive::has_suffix(path),
        |_, source| {
            let Coded { raw_bytes, codec, .. } = match archive::recognize(source, &decoding)? {
                Some(found) => archive::test(&found, source.name(), &batch)?,
                None => check(&decoding, &batch, source)?,
            };
            let line = format!("{}: OK, {raw_bytes} bytes ({codec})", source.name());
            batch.summarize(Screen::Free, &line);
            Ok(())
        },
    )
}

pub(super) fn check(decoding: &Decoding, batch: &Batch, source: &mut Source) -> Result<Coded> {
    let decode = |source: &mut Source, work: &_| decoding.decode(source, &mut io::sink(), work);
    let coded = batch.work(source, Screen::Free, decode)?;
    match &coded.remark {
        Some(Remark::Garbage(remark) | Remark::Lost(remark)) => {
            bail!(Troubled(Trouble::Garbage, remark.clone()))
        }
        Some(Remark::Unread(remark) | Remark::Note(remark)) => batch.warn(source, remark),
        None => {}
    }
    Ok(coded)
}
