//! Runs the cargo-fuzz targets on each codec in turn, from seeds that the catalog gives.

use crate::cargo::{self, command};
use crate::fixtures;
use anyhow::{Context, Result, ensure};
use bitpress::catalog::{self, Spec};
use bitpress::{Coder, container};
use clap::ValueEnum;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

/// The largest fills a block of the codecs whose layout and kernels depend on the size.
const SEED_BYTES: [usize; 5] = [40, 200, 1500, 9000, 70_000];
/// A codec that takes this long to decode a seed gets no larger ones. The sanitizer slows it a
/// hundredfold, so they would use up the run.
const SLOW_SEED: Duration = Duration::from_micros(1500);
const MAX_INPUT_BYTES: usize = 80_000;
/// One input that takes longer than this counts as a hang.
const HANG_SECONDS: u32 = 25;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The targets to run; all by default
    targets: Vec<Target>,
    /// A codec to fuzz, once for each; all by default
    #[arg(long, value_name = "NAME")]
    codecs: Vec<Spec>,
    /// How long to run each target on each codec
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    seconds: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Target {
    /// Any bytes decode to an error or bounded output
    Decode,
    /// What is encoded comes back
    RoundTrip,
    /// The split of input and output changes nothing
    Split,
    /// Vector kernels equal their safe twins
    Kernels,
    /// We agree with other implementations, both ways
    Oracle,
    /// Any bytes, read as a .bp file
    Container,
    /// Any bytes, read as a ZIP or 7z archive
    Archive,
}

impl Target {
    fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let folder = cargo::root().join("target/fuzz");
    let programs = build(&folder)?;
    let specs = match args.codecs.is_empty() {
        true => catalog::codecs().map(Spec::new).collect(),
        false => args.codecs.clone(),
    };
    let targets = if args.targets.is_empty() { Target::value_variants() } else { &args.targets };
    let mut findings = 0;
    for &target in targets {
        // These files name their codecs themselves, so one run serves them all.
        let is_one_run = matches!(target, Target::Container | Target::Archive);
        for group in specs.chunks(if is_one_run { specs.len() } else { 1 }) {
            let codec = if let [spec] = group { spec.codec().name() } else { "all" };
            let place = folder.join(target.name()).join(codec);
            match target {
                Target::Archive => write_archives(&place.join("corpus"))?,
                _ => write_seeds(&place.join("corpus"), target, group)?,
            }
            let ending = fuzz(&programs.join(target.name()), codec, &place, args.seconds)?;
            findings += usize::from(ending.is_err());
            println!("{:<10} {codec:<14} {}", target.name(), ending.unwrap_or_else(|log| log));
        }
    }
    ensure!(findings == 0, "{findings} runs found a fault");
    Ok(())
}

/// Builds the targets, and returns their folder.
fn build(folder: &Path) -> Result<PathBuf> {
    let has_tool = command("fuzz --version").output()?.status.success();
    ensure!(has_tool, "cargo-fuzz is missing: run `cargo install cargo-fuzz`");
    let version = String::from_utf8(command("--version --verbose").output()?.stdout)?;
    let host = version.lines().find_map(|line| line.strip_prefix("host: "));
    let host = host.context("cargo does not name its host")?;
    let mut build = command("fuzz build --features oracles,targets --codegen-units 4 --target");
    // Stable Rust ships the sanitizers, behind flags that this unlocks.
    cargo::run(build.arg(host).arg("--target-dir").arg(folder).env("RUSTC_BOOTSTRAP", "1"))?;
    Ok(folder.join(host).join("release"))
}

fn write_seeds(corpus: &Path, target: Target, specs: &[Spec]) -> Result<()> {
    fs::create_dir_all(corpus)?;
    let variants = specs.iter().flat_map(Spec::variants);
    for (index, spec) in variants.enumerate() {
        for size_bytes in SEED_BYTES {
            let line = format!("{spec}\n");
            let (raw, packed) = fixtures::sample_for(&spec, size_bytes).unwrap_or_default();
            let is_slow = time_to_decode(&spec, &packed) > SLOW_SEED;
            let seed = match target {
                Target::RoundTrip => [line.as_bytes(), &raw].concat(),
                Target::Container if !raw.is_empty() => {
                    let options = container::Options::default().with_chunk_bytes(700.try_into()?);
                    let mut file = Vec::new();
                    container::compress(&spec, &raw[..], &mut file, &options)?;
                    file
                }
                _ => [line.as_bytes(), &packed].concat(),
            };
            fs::write(corpus.join(format!("seed-{index}-{size_bytes}")), seed)?;
            if is_slow {
                break;
            }
        }
    }
    Ok(())
}

/// Has 7-Zip pack a few small files with each method.
fn write_archives(corpus: &Path) -> Result<()> {
    fs::create_dir_all(corpus)?;
    let zip = ["Copy", "Deflate", "Deflate64", "BZip2", "LZMA"].map(|it| ("zip", "-mm", it));
    let seven = ["Copy", "Deflate", "BZip2", "LZMA", "LZMA2", "PPMd"].map(|it| ("7z", "-m0", it));
    for (suffix, switch, method) in zip.into_iter().chain(seven) {
        let mut pack = Command::new("7z");
        pack.arg("a").arg(corpus.join(format!("seed-{method}.{suffix}")));
        // A packed header would hide the parser from the fuzzer.
        pack.arg(format!("{switch}={method}")).args((suffix == "7z").then_some("-mhc=off"));
        pack.args(["LICENSE-MIT", ".cargo"]).current_dir(cargo::root());
        let status = pack.output().context("the seeds need `7z`, from 7-Zip")?.status;
        ensure!(status.success(), "`7z` could not write a {suffix} archive with {method}");
    }
    Ok(())
}

/// The best of a few, since the first also pays for the tables.
fn time_to_decode(spec: &Spec, packed: &[u8]) -> Duration {
    let Ok(mut decoder) = spec.decoder() else { return Duration::ZERO };
    let once = |_| {
        let start = Instant::now();
        drop(decoder.code_to_vec(packed));
        start.elapsed()
    };
    (0..3).map(once).min().unwrap_or_default()
}

/// One run. Returns a line on how far it got, or on where its finding is.
fn fuzz(program: &Path, codec: &str, place: &Path, seconds: u32) -> Result<Result<String, String>> {
    let log = place.join("log");
    let status = Command::new(program)
        .args(["corpus", "-entropic_scale_per_exec_time=1"])
        .args([
            format!("-max_total_time={seconds}"),
            format!("-max_len={MAX_INPUT_BYTES}"),
            format!("-timeout={HANG_SECONDS}"),
        ])
        .env("BITPRESS_FUZZ_CODEC", codec)
        .env("ASAN_OPTIONS", "detect_odr_violation=0")
        .current_dir(place)
        .stderr(File::create(&log)?)
        .status()
        .with_context(|| format!("cannot run {}", program.display()))?;
    let text = String::from_utf8_lossy(&fs::read(&log)?).into_owned();
    Ok(match text.lines().rfind(|line| line.starts_with("Done ")) {
        Some(line) if status.success() => Ok(line.into()),
        _ => Err(format!("FAILED: see {}, and the input beside it", log.display())),
    })
}
