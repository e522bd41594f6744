//! The option `--dictionary`.

use super::{report, text};
use anyhow::{Context, Result, ensure};
use bitpress::catalog::Spec;
use std::io::Read;
use std::sync::{Arc, OnceLock};
use std::{fs::File, path::PathBuf};

/// Four times what `zstd` takes.
const MAX_DICTIONARY_BYTES: u64 = 128 << 20;

#[derive(Debug, Default, clap::Args)]
pub(super) struct Dictionary {
    /// Sample bytes or a trained dictionary, which must be the same on both sides
    #[arg(short = 'D', long = "dictionary", value_name = "FILE", id = "dictionary")]
    path: Option<PathBuf>,
    #[arg(skip)]
    bytes: OnceLock<Arc<[u8]>>,
}

impl Dictionary {
    pub(super) fn is_given(&self) -> bool {
        self.path.is_some()
    }

    pub(super) fn path(&self) -> Option<&PathBuf> {
        self.path.as_ref()
    }

    /// `spec` with the dictionary, if there is one. The file is read once.
    pub(super) fn give(&self, spec: Spec) -> Result<Spec> {
        let Some(path) = &self.path else { return Ok(spec) };
        if self.bytes.get().is_none() {
            let (mut bytes, name) = (Vec::new(), text::path(path));
            File::open(path)
                .and_then(|file| file.take(MAX_DICTIONARY_BYTES + 1).read_to_end(&mut bytes))
                .with_context(|| format!("cannot read the dictionary {name}"))?;
            ensure!(
                bytes.len() as u64 <= MAX_DICTIONARY_BYTES,
                "the dictionary {name} is larger than {MAX_DICTIONARY_BYTES} bytes"
            );
            self.bytes.get_or_init(|| bytes.into());
        }
        let bytes = self.bytes.get().cloned().unwrap_or_default();
        spec.with_dictionary(bytes).map_err(|error| report::usage(error.reason()))
    }
}
