//! The subcommands that show how compression works, and where it ends.

#[macro_use]
mod page;

mod analyze;
mod complexity;
mod distance;
mod dump;
mod explain;
mod measure;
mod output;

#[derive(Debug, clap::Subcommand)]
pub(super) enum Command {
    /// Show what kind of redundancy a file has, and which codec to try
    Analyze(analyze::Args),
    /// Show a file as bits, as hex or as a picture
    Dump(dump::Args),
    /// Work an algorithm through, step by step
    #[command(subcommand, subcommand_value_name = "ALGORITHM")]
    Explain(explain::Algorithm),
    /// Bound the complexity of a file, or estimate that of a few bits
    Complexity(complexity::Args),
    /// Measure how alike files are by compressing them together
    Distance(distance::Args),
}

pub(super) fn run(command: Command) -> anyhow::Result<()> {
    match command {
        Command::Analyze(args) => analyze::run(args),
        Command::Dump(args) => dump::run(args),
        Command::Explain(algorithm) => explain::run(algorithm),
        Command::Complexity(args) => complexity::run(args),
        Command::Distance(args) => distance::run(args),
    }
}

/// Keeps Morse that starts with a dash, as `-.-.` does, from being taken for a flag.
pub(super) fn shield_morse(arguments: &mut [std::ffi::OsString]) {
    let is_morse =
        |text: &&str| !["-", "--"].contains(text) && text.chars().all(|it| !it.is_alphanumeric());
    if let [_, command, algorithm, rest @ ..] = arguments
        && *command == "explain"
        && *algorithm == "code"
    {
        for argument in rest {
            if let Some(text) =
                argument.to_str().filter(|text| text.starts_with('-')).filter(is_morse)
            {
                *argument = format!(" {text}").into();
            }
        }
    }
}
