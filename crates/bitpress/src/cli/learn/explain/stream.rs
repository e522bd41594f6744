//! A real format's stream to explain: that of a typed text, or a file's.

use super::input::{check_length, join};
use crate::cli::source::Source;
use anyhow::{Context, Result, anyhow};
use bitpress::Coder;
use std::{ffi::OsString, io::Read, path::PathBuf};

/// The most that is read of a file, and the most that its stream may hold.
const MAX_BYTES: u64 = 64 << 20;

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(super) struct Args {
    /// The text to compress. Several words are joined with spaces
    #[arg(value_name = "TEXT")]
    words: Vec<OsString>,
    /// Explain the first stream of this compressed file instead
    #[arg(long, value_name = "FILE", conflicts_with_all = ["words", "level"])]
    file: Option<PathBuf>,
}

impl Args {
    pub(super) fn is_file(&self) -> bool {
        self.file.is_some()
    }

    /// The start of the file, or what `encoder` makes of the text.
    pub(super) fn packed(&self, mut encoder: impl Coder) -> Result<Vec<u8>> {
        let Some(path) = &self.file else {
            let text = join(&self.words, "some TEXT to encode, or --file")?;
            check_length(text.len() as u64)?;
            return Ok(encoder.code_to_vec(&text)?);
        };
        let (mut source, mut packed) = (Source::open(path)?, Vec::new());
        (&mut source)
            .take(MAX_BYTES)
            .read_to_end(&mut packed)
            .with_context(|| source.name().to_owned())?;
        Ok(packed)
    }
}

/// The content of the stream that starts `packed`, and that stream.
pub(super) fn decode(decoder: impl Coder, packed: &[u8]) -> Result<(Vec<u8>, &[u8])> {
    let mut raw = Vec::new();
    match decoder.with_limit(MAX_BYTES).code_append(packed, &mut raw) {
        Ok(totals) => Ok((raw, &packed[..totals.read_bytes as usize])),
        Err(_) if packed.len().max(raw.len()) as u64 == MAX_BYTES => {
            Err(anyhow!("explain takes streams of up to {} MiB", MAX_BYTES >> 20))
        }
        // Here the offset in bytes is wanted.
        Err(error) => Err(anyhow!("{error}")),
    }
}
