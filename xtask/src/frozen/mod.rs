//! Streams that a release wrote, which every later one must read.
//!
//! `fixtures/frozen/index.csv` lists them. Streams are only ever added.

mod cases;

use crate::cargo;
use anyhow::{Context, Result};
use bitpress::catalog::{self, Codec, Spec};
use cases::Case;
use sha2::{Digest, Sha256};
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{collections::HashSet, process::Command};

/// One frozen stream.
#[derive(Debug, serde::Serialize, serde::Deserialize)]
pub struct Stream {
    /// Its file in the folder.
    pub file: String,
    /// Its codec with every option stated, or `None` for a .bp file.
    pub codec: Option<String>,
    /// The SHA-256 of its content.
    pub raw_sha256: String,
}

/// The folder of frozen streams.
pub fn folder() -> PathBuf {
    cargo::root().join("fixtures/frozen")
}

/// The SHA-256 of `bytes`, in hexadecimal.
pub fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// Every frozen stream.
pub fn index() -> Result<Vec<Stream>> {
    let mut reader = csv::Reader::from_path(folder().join("index.csv"))?;
    reader.deserialize().collect::<Result<_, _>>().context("cannot read the frozen index")
}

/// The codecs that write streams, and have none frozen.
pub(crate) fn missing() -> Result<Vec<&'static Codec>> {
    let specs: Vec<_> = index()?.into_iter().filter_map(|stream| stream.codec).collect();
    let is_frozen = |name| specs.iter().any(|spec| spec.split(':').next() == Some(name));
    Ok(catalog::codecs().filter(|codec| codec.encodes() && !is_frozen(codec.name())).collect())
}

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Have this `bitpress` command write the streams, such as a release's, and pass over what it
    /// refuses
    #[arg(long, value_name = "PROGRAM")]
    with: Option<PathBuf>,
}

/// Adds each case whose file is missing, unless its stream is frozen under another name.
pub(crate) fn run(args: &Args) -> Result<()> {
    let read = |stream: Stream| fs::read(folder().join(stream.file));
    let mut known: HashSet<_> = index()?.into_iter().map(read).collect::<Result<_, _>>()?;
    for Case { file, spec, raw } in cases::all()? {
        if folder().join(&file).exists() {
            continue;
        }
        let packed = match &args.with {
            Some(program) => written_by(program, &spec, &raw)?,
            None => Some(spec.encoder()?.code_to_vec(&raw)?),
        };
        if let Some(packed) = packed.filter(|packed| known.insert(packed.clone())) {
            add(file, &spec, &raw, &packed)?;
        }
    }
    Ok(())
}

fn written_by(program: &Path, spec: &Spec, raw: &[u8]) -> Result<Option<Vec<u8>>> {
    let mut input = tempfile::NamedTempFile::new()?;
    input.write_all(raw)?;
    let output = Command::new(program)
        .args(["compress", "--raw", "-c", "-a", &spec.to_explicit_string()])
        .arg(input.path())
        .output()
        .with_context(|| format!("cannot run {}", program.display()))?;
    Ok(output.status.success().then_some(output.stdout))
}

fn add(file: String, spec: &Spec, raw: &[u8], packed: &[u8]) -> Result<()> {
    File::create_new(folder().join(&file))
        .and_then(|mut new| new.write_all(packed))
        .with_context(|| format!("cannot add {file}"))?;
    println!("fixtures/frozen/{file}: {} bytes for {}", packed.len(), raw.len());
    let index = fs::OpenOptions::new().append(true).open(folder().join("index.csv"))?;
    let mut index = csv::WriterBuilder::new().has_headers(false).from_writer(index);
    let codec = Some(spec.to_explicit_string());
    index.serialize(Stream { file, codec, raw_sha256: sha256(raw) })?;
    Ok(index.flush()?)
}
