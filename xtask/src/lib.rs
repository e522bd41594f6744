//! The workspace's tasks: `cargo xtask --help` lists them.

mod bench;
mod bits;
mod calgary;
mod cargo;
mod ci;
mod corpus;
mod dist;
pub mod fixtures;
pub mod frozen;
mod fuzz;
mod snapshots;

pub use cargo::root;
use clap::Parser;
use std::process::ExitCode;

/// Benchmarks, fixtures, snapshots and checks for bitpress.
#[derive(Debug, Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
enum Task {
    /// Compare the codecs on your files, or on the built-in fixtures
    Bench(bench::Args),
    /// Compare bitio's bit reads and writes with those of its peers
    BenchBits,
    /// Print the lectures' Calgary table beside our codecs
    Calgary(calgary::Args),
    /// Fetch a standard corpus into target/corpus, and check each file
    Corpus(corpus::Args),
    /// Write fixtures/ from the seeded generators
    Fixtures(fixtures::Args),
    /// Run the snapshot tests, and review what changed
    Snapshots(snapshots::Args),
    /// Fuzz the codecs and the container under AddressSanitizer; needs cargo-fuzz
    Fuzz(fuzz::Args),
    /// Add a frozen stream for each codec, option and layout that has none, before a release
    Freeze(frozen::Args),
    /// Package every crate, and install and use the packages outside the checkout
    Dist,
    /// Run every check that a change must pass
    Ci,
}

/// Runs the task that the arguments name.
pub fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Bench(args) => bench::run(&args),
        Task::BenchBits => bits::run(),
        Task::Calgary(args) => calgary::run(&args),
        Task::Corpus(args) => corpus::run(&args),
        Task::Fixtures(args) => fixtures::run(&args),
        Task::Snapshots(args) => snapshots::run(&args),
        Task::Fuzz(args) => fuzz::run(&args),
        Task::Freeze(args) => frozen::run(&args),
        Task::Dist => dist::run(),
        Task::Ci => ci::run(),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("xtask: {error:#}");
            ExitCode::FAILURE
        }
    }
}
