//! The command line: one module for each subcommand, with its `Args` and its `run`.

// Subcommands
mod codecs;
mod compress;
mod decompress;
mod filter;
mod info;
mod learn;
mod manual;
mod test;

// What they share
mod batch;
mod convert;
mod dictionary;
mod format;
mod os;
mod progress;
mod pump;
mod report;
mod sink;
mod source;
mod temporary;
mod text;

use clap::{Parser, Subcommand};
use std::process::ExitCode;

/// Compress files with the classic lossless codecs
///
/// With no command it works like gzip: `bitpress` compresses and `bitpress -d` decompresses, from
/// standard input to standard output or file by file. Sources are kept unless --rm is given.
#[derive(Debug, Parser)]
#[command(name = "bitpress", version, args_conflicts_with_subcommands = true)]
#[command(args_override_self = true)]
#[command(after_help = "Exit status: 0, 1 for a failure, 2 for wrong usage.")]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    filter: filter::Args,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Compress files, or standard input
    Compress(compress::Args),
    /// Decompress files, or standard input, in any format that is known by its first bytes
    Decompress(decompress::Args),
    /// Check that compressed files are whole, and write nothing
    Test(test::Args),
    /// Show the codec and the sizes of compressed files
    Info(info::Args),
    /// List the codecs and their options
    Codecs(codecs::Args),
    #[command(flatten)]
    Learn(learn::Command),
    /// Print a completion script for a shell
    Completions(manual::CompletionsArgs),
    /// Print the man page
    Man,
}

pub(crate) fn main() -> ExitCode {
    report::exit_code(Cli::try_parse().map_err(Into::into).and_then(run))
}

fn run(cli: Cli) -> anyhow::Result<()> {
    let Some(command) = cli.command else { return filter::run(cli.filter) };
    match command {
        Command::Compress(args) => compress::run(args),
        Command::Decompress(args) => decompress::run(args),
        Command::Test(args) => test::run(args),
        Command::Info(args) => info::run(args),
        Command::Codecs(args) => codecs::run(args),
        Command::Learn(command) => learn::run(command),
        Command::Completions(args) => manual::completions(args),
        Command::Man => manual::man(),
    }
}
