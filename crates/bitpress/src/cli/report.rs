//! Messages on standard error, and the exit status.

use super::tool::{self, Trouble, Troubled};
use super::{decoding, text::printable};
use bitpress::ErrorKind;
use std::io::{self, Write};
use std::{fmt, process::ExitCode};

/// Prints one line on standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub(super) fn say(message: impl AsRef<str>) {
    line(&format!("{}: {}", tool::name(), message.as_ref()));
}

/// The same, without the command's name.
pub(super) fn line(text: &str) {
    let _ = io::stderr().write_all((printable(text) + "\n").as_bytes());
}

/// A failure that needs no message, or whose message has been printed.
#[derive(Debug)]
pub(super) enum Exit {
    Status(u8),
    Usage,
}

impl fmt::Display for Exit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("failed")
    }
}

impl std::error::Error for Exit {}

/// Wrong usage that the parser cannot see.
pub(super) fn usage(message: impl fmt::Display) -> anyhow::Error {
    clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, message).into()
}

/// Whether the reader of our output has gone, which is no failure.
pub(super) fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

/// The exit status that one file's failure stands for.
pub(super) fn status(error: &anyhow::Error) -> u8 {
    let troubled = error.chain().find_map(|cause| cause.downcast_ref::<Troubled>());
    let is_damage = decoding::fault(error).is_some_and(|fault| fault.kind() != ErrorKind::Limit);
    let trouble = troubled.map(|it| it.0).or(is_damage.then_some(Trouble::Damaged));
    trouble.and_then(tool::status).unwrap_or(1)
}

/// Reports how a subcommand ended.
pub(super) fn exit_code(result: anyhow::Result<()>) -> ExitCode {
    let usage_status = if tool::current().is_some() { 1 } else { 2 };
    let Err(error) = result else { return ExitCode::SUCCESS };
    match (error.downcast_ref::<clap::Error>(), error.downcast_ref::<Exit>()) {
        (Some(help), _) if !help.use_stderr() => help.exit(),
        (Some(usage), _) => {
            // Not clap's own printing, which would pass on an escape sequence in an argument.
            usage.render().to_string().lines().for_each(line);
            usage_status.into()
        }
        (_, Some(Exit::Usage)) => usage_status.into(),
        (_, Some(&Exit::Status(status))) => status.into(),
        _ if is_closed_pipe(&error) => ExitCode::SUCCESS,
        _ => {
            say(format!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}
