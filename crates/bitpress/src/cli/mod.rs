//! The command line: one module for each subcommand, with its `Args` and its `run`.

// Subcommands
mod archive;
mod codecs;
mod compress;
mod decompress;
mod filter;
mod info;
#[cfg(feature = "learn")]
mod learn;
mod manual;
mod standin;
mod test;
mod train;

// What they share
mod batch;
mod convert;
mod decoding;
mod dictionary;
mod digits;
mod format;
mod os;
mod progress;
mod removal;
mod report;
mod sink;
mod source;
mod temporary;
mod text;
mod tool;

use clap::{Parser, Subcommand};
use std::process::ExitCode;

/// Compress and decompress files, in every common format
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
    /// List the entries of a ZIP or 7z archive
    List(archive::list::Args),
    /// Extract a ZIP or 7z archive into a folder
    Extract(archive::extract::Args),
    /// Put files and folders in a ZIP archive
    Archive(archive::create::Args),
    /// Make a dictionary for small records, from samples of them
    Train(train::Args),
    /// List the codecs and their options
    Codecs(codecs::Args),
    #[cfg(feature = "learn")]
    #[command(flatten)]
    Learn(learn::Command),
    /// Print a completion script for a shell
    Completions(manual::CompletionsArgs),
    /// Print the man page
    Man,
}

pub(crate) fn main() -> ExitCode {
    let mut arguments = Vec::from_iter(std::env::args_os());
    // Other subcommands have no levels, and may take text such as `-1` or `-0.5`.
    let is_other =
        |word: &str| !["compress", "archive"].contains(&word) && Command::has_subcommand(word);
    if tool::current().is_some()
        || !arguments.get(1).and_then(|it| it.to_str()).is_some_and(is_other)
    {
        arguments = digits::spell_out(arguments);
    }
    #[cfg(feature = "learn")]
    learn::shield_morse(&mut arguments);
    report::exit_code(match tool::current() {
        Some((tool, role)) => standin::run(tool, role, arguments),
        None => Cli::try_parse_from(arguments).map_err(Into::into).and_then(run),
    })
}

fn run(cli: Cli) -> anyhow::Result<()> {
    let Some(command) = cli.command else { return filter::run(cli.filter) };
    match command {
        Command::Compress(args) => compress::run(args),
        Command::Decompress(args) => decompress::run(args),
        Command::Test(args) => test::run(args),
        Command::Info(args) => info::run(args),
        Command::List(args) => archive::list::run(args),
        Command::Extract(args) => archive::extract::run(args),
        Command::Archive(args) => archive::create::run(args),
        Command::Train(args) => train::run(args),
        Command::Codecs(args) => codecs::run(args),
        #[cfg(feature = "learn")]
        Command::Learn(command) => learn::run(command),
        Command::Completions(args) => manual::completions(args),
        Command::Man => manual::man(),
    }
}
