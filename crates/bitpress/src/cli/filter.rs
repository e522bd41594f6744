//! `bitpress` with no subcommand, which takes gzip's flags so that `tar -I bitpress` works.

use super::compress::{self, Choice};
use super::decoding::{Decoding, parse_size};
use super::format::Format;
use super::report::{self, Exit};
use super::{
    Cli, convert::Convert, decompress, dictionary::Dictionary, info, source::is_standard, test,
    text, tool,
};
use anyhow::Result;
use clap::CommandFactory;
use std::io::{self, IsTerminal};
use std::path::Path;

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("decoding").multiple(true))]
pub(super) struct Args {
    /// Decompress
    #[arg(short, long, alias = "uncompress", group = "decoding")]
    pub(super) decompress: bool,
    /// Check compressed files, and write nothing
    #[arg(short, long, group = "decoding", conflicts_with_all = ["output", "rm"])]
    pub(super) test: bool,
    /// Show the sizes of compressed files
    #[arg(short, long, conflicts_with_all = ["output", "rm"])]
    list: bool,
    // Taken with -d too, since tar passes the same flags both ways.
    #[command(flatten)]
    pub(super) choice: Choice,
    /// With -d or -t, fail on an input that holds more than this, such as 10M
    #[arg(long, value_name = "SIZE", value_parser = parse_size, requires = "decoding")]
    max_output: Option<u64>,
    /// With -d or -t, use no more memory than this, or fail, such as 100M
    #[arg(long, value_name = "SIZE", value_parser = parse_size, requires = "decoding")]
    max_memory: Option<u64>,
    #[command(flatten)]
    dictionary: Dictionary,
    #[command(flatten)]
    pub(super) convert: Convert,
}

pub(super) fn run(args: Args) -> Result<()> {
    let Args { decompress, test, list, choice, max_output, max_memory, dictionary, convert } = args;
    let is_bare = std::env::args_os().len() <= 1 && tool::current().is_none();
    if is_bare && (io::stdin().is_terminal() || io::stdout().is_terminal()) {
        match io::stdout().is_terminal() {
            true => Cli::command().print_help()?,
            false => Cli::command().render_help().to_string().lines().for_each(report::line),
        }
        // Input that was piped in, or output that was asked for, has not been dealt with.
        let nothing_asked = io::stdin().is_terminal() && io::stdout().is_terminal();
        return if nothing_asked { Ok(()) } else { Err(Exit::Usage.into()) };
    }
    if let (Some(first), None) = (convert.batch.files.first(), tool::current()) {
        let has_suffix = |format: Format| first.with_added_extension(format.suffix()).exists();
        // With -d, `m` may stand for `m.gz`.
        if !(decompress && (Format::all().any(has_suffix) || convert.with_suffix(first).is_some()))
        {
            refuse_mistyped_command(first)?;
        }
    }
    if list && tool::is("gzip") {
        return info::run_as_gzip(&convert.batch);
    }
    if list {
        return info::run(info::Args { json: false, dictionary, batch: convert.batch });
    }
    if !decompress && !test {
        return compress::run(compress::Args { choice, raw: false, dictionary, convert });
    }
    let decoding = Decoding { max_output, max_memory, dictionary, ..Decoding::default() };
    if test {
        return test::run(test::Args { decoding, batch: convert.batch });
    }
    decompress::run(decompress::Args { decoding, recover: false, convert })
}

/// Keeps `bitpress decompres a.bp` from compressing `a.bp`.
fn refuse_mistyped_command(first: &Path) -> Result<()> {
    const MIN_LIKENESS: f64 = 0.8;
    let is_word = |word: &&str| word.bytes().all(|byte| byte.is_ascii_alphabetic());
    let Some(word) = first.to_str().filter(is_word) else { return Ok(()) };
    if is_standard(first) || first.symlink_metadata().is_ok() {
        return Ok(());
    }
    let cli = Cli::command();
    let likeness = |name: &str| strsim::jaro(&word.to_ascii_lowercase(), name);
    let names = cli.get_subcommands().map(clap::Command::get_name);
    let hint = match names.max_by(|left, right| likeness(left).total_cmp(&likeness(right))) {
        Some(name) if name == word => {
            return Err(report::usage(format!(
                "options go after the command: bitpress {name} ..."
            )));
        }
        Some(name) if likeness(name) >= MIN_LIKENESS => format!("did you mean {name}?"),
        _ => "see bitpress --help".to_owned(),
    };
    Err(report::usage(format!("there is no command or file {}; {hint}", text::path(first))))
}
