//! What `complexity` and `distance` share: whole files, and the catalog's codecs as measures.

use crate::cli::source::Source;
use anyhow::{Context, Result, ensure};
use bitpress::{Error, catalog::Spec};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use kolmogorov_demo::Compressor;
use std::{io::Read, path::Path};

/// The most that is held in memory, over all the files of one command.
const MAX_INPUT_BYTES: u64 = 1 << 30;

pub(super) struct Input {
    /// Safe to print.
    pub(super) name: String,
    pub(super) raw: Vec<u8>,
}

impl Input {
    /// Reads `path`, when other inputs hold `held_bytes` already.
    pub(super) fn read(path: &Path, held_bytes: u64) -> Result<Self> {
        let source = Source::open(path)?;
        let name = source.name().to_owned();
        let room_bytes = MAX_INPUT_BYTES - held_bytes;
        let check =
            |size_bytes: u64| check_size(held_bytes + size_bytes).with_context(|| name.clone());
        let (size_bytes, mut raw) = (source.size_bytes().unwrap_or(0), Vec::new());
        check(size_bytes)?;
        bitpress::bitio::memory::reserve_exact(&mut raw, size_bytes as usize + 1)?;
        source.take(room_bytes + 1).read_to_end(&mut raw).with_context(|| name.clone())?;
        check(raw.len() as u64)?;
        Ok(Self { name, raw })
    }
}

/// Refuses inputs of `total_bytes`, if they are too much to hold.
pub(super) fn check_size(total_bytes: u64) -> Result<()> {
    let max_gib = MAX_INPUT_BYTES >> 30;
    ensure!(
        total_bytes <= MAX_INPUT_BYTES,
        "this command holds its input in memory, and takes {max_gib} GiB in all"
    );
    Ok(())
}

pub(super) fn compressor(spec: &Spec) -> Result<Compressor<'static>, Error> {
    let compressor = Compressor::new(spec.to_string(), spec.encoder()?, spec.decoder()?);
    Ok(compressor.with_window_bytes(spec.window_bytes().unwrap_or(u64::MAX)))
}

/// A bar that shows only on a terminal, and is gone once dropped.
pub(super) fn progress(total: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:24} {percent}%, {elapsed}  {wide_msg}");
    ProgressBar::new(total)
        .with_style(style.expect("the template is valid"))
        .with_finish(ProgressFinish::AndClear)
}
