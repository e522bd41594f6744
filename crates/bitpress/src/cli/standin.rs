//! The command under another tool's name: its arguments, and the files that it passes over.

use super::tool::{self, Role, Sources, Tool, Trouble, Troubled};
use super::{filter, os, source::is_standard};
use anyhow::Result;
use bitpress::catalog::Spec;
use clap::{CommandFactory, FromArgMatches, Parser};
use std::ffi::OsString;
use std::path::Path;

/// bitpress, standing in for the tool of this name
#[derive(Debug, Parser)]
#[command(version, args_override_self = true)]
#[group(skip)]
struct Args {
    #[command(flatten)]
    filter: filter::Args,
    /// Compress, whatever the command's name
    #[arg(short = 'z', long)]
    compress: bool,
    /// xz: the check to write
    #[arg(short = 'C', long, value_name = "NAME")]
    check: Option<String>,
    /// zstd: find repeats far back, within 2 to this power
    #[arg(long, value_name = "BITS", num_args = 0..=1, require_equals = true, default_missing_value = "27")]
    long: Option<u8>,
    /// lz4: take every name as an input
    #[arg(short, long)]
    multiple: bool,
    /// Taken and ignored, since it changes only the effort or what is shown
    #[arg(short = 'e', short_alias = 's', long, aliases = ["small", "ultra", "no-progress", "synchronous"])]
    extreme: bool,
}

pub(super) fn run(tool: &Tool, role: Role, arguments: Vec<OsString>) -> Result<()> {
    let matches = Args::command().name(tool::name()).try_get_matches_from(arguments)?;
    let Args { mut filter, compress, check, long, multiple, .. } =
        Args::from_arg_matches(&matches)?;
    let convert = &mut filter.convert;
    if role == Role::Cat {
        // These two also pass on what is not compressed.
        (convert.stdout, convert.force) = (true, convert.force || tool.sources == Sources::Kept);
    }
    convert.rm |=
        tool.sources == Sources::Removed && !convert.keep && !convert.stdout && !filter.test;
    filter.decompress |= role != Role::Compress && !compress;
    if tool::is("lz4") && !convert.batch.recursive && role != Role::Cat {
        if !multiple && convert.batch.files.len() == 2 {
            convert.output = convert.batch.files.pop();
        }
        filter.decompress |= !compress && super::format::has_suffix(&convert.batch.files[0], "lz4");
    }

    let mut options = Vec::from_iter(check.map(|name| format!("check={name}")));
    options
        .extend(long.into_iter().flat_map(|bits| ["long".into(), format!("window-bits={bits}")]));
    let spec =
        options.iter().try_fold(tool.codecs[0].parse()?, |spec: Spec, it| spec.with_option(it))?;
    filter.choice.codec.get_or_insert(spec);
    filter::run(filter)
}

/// How much a run may do to its files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Licence {
    /// It only reads them.
    Read,
    /// It writes beside them.
    Write,
    /// It replaces them.
    Replace,
    /// It was given `-f`.
    Forced,
}

/// Refuses what the current tool would pass over, before opening it could block.
pub(super) fn admit(path: &Path, licence: Licence) -> Result<()> {
    let Some(metadata) = path.symlink_metadata().ok().filter(|_| !is_standard(path)) else {
        return Ok(());
    };
    // xz alone minds links only where it would remove one.
    let minds_links = licence == Licence::Replace || licence == Licence::Write && !tool::is("xz");
    let is_written = matches!(licence, Licence::Write | Licence::Replace);
    let (trouble, why) = if metadata.is_symlink() && minds_links {
        (Trouble::SymbolicLink, "it is a symbolic link")
    } else if !metadata.is_file()
        && !metadata.is_symlink()
        && !metadata.is_dir()
        && licence != Licence::Read
    {
        (Trouble::Special, "it is not an ordinary file")
    } else if os::has_special_mode(&metadata) && is_written && minds_links {
        (Trouble::Special, "it is set-user-ID, set-group-ID or sticky")
    } else if os::has_other_names(&metadata) && metadata.is_file() && minds_links {
        (Trouble::HardLink, "it has other names")
    } else {
        return Ok(());
    };
    refuse(trouble, &format!("{why}, and is left as it is"))
}

/// An error, if the current tool minds `trouble`.
pub(super) fn refuse(trouble: Trouble, message: &str) -> Result<()> {
    match tool::status(trouble) {
        Some(_) => Err(Troubled(trouble, message.into()).into()),
        None => Ok(()),
    }
}
