//! The subcommands for learners.

mod analyze;
mod dump;
mod examples;
mod limits;
mod manual;
mod pictures;
mod slides;
mod typing;

use crate::support::{BITPRESS, succeeded};
use std::process::{Command, Output};

/// Runs `bitpress explain` with `line`, split as a shell would.
fn try_explain(line: &str) -> Output {
    Command::new(BITPRESS).arg("explain").args(shlex::split(line).unwrap()).output().unwrap()
}

#[track_caller]
fn explain(line: &str) -> String {
    String::from_utf8(succeeded(try_explain(line))).unwrap()
}

/// Asserts that `page` has `parts` in this order, however its columns are spaced. A `|` in a part
/// is the end of a line.
#[track_caller]
fn assert_shows(page: &str, parts: &[&str]) {
    let lines = page.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ") + "|");
    let flat: String = lines.collect();
    let mut rest = &flat[..];
    for part in parts {
        let Some((_, after)) = rest.split_once(part) else { panic!("no {part:?} in:\n{page}") };
        rest = after;
    }
}

#[track_caller]
fn json(output: Vec<u8>) -> serde_json::Value {
    serde_json::from_slice(&output).unwrap()
}
