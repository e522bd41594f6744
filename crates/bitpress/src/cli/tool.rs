//! The programs that the command can stand in for, when it is linked under their names.
//!
//! The table is what GNU gzip 1.12, bzip2 1.0.8, xz 5.4, zstd 1.5 and lz4 1.9 were seen to do.

use std::fmt;
use std::path::Path;
use std::sync::LazyLock;

/// A reason not to code a file, or not to be content with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trouble {
    /// It is to be compressed, and has the format's suffix.
    HasSuffix,
    /// It is to be decompressed, and has not.
    LacksSuffix,
    SymbolicLink,
    HardLink,
    Folder,
    /// A device or a pipe, or a file that is set-user-ID.
    Special,
    OutputExists,
    Damaged,
    /// Bytes follow the data.
    Garbage,
}

/// An error that a tool gives a status of its own.
#[derive(Debug)]
pub(super) struct Troubled(pub(super) Trouble, pub(super) String);

impl fmt::Display for Troubled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.1)
    }
}

impl std::error::Error for Troubled {}

/// What a name does with no flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Compress,
    Decompress,
    /// Decompress to standard output.
    Cat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sources {
    Kept,
    Removed,
}

#[derive(Debug)]
pub(super) struct Tool {
    /// By [`Role`].
    names: [&'static str; 3],
    /// The codec that it writes, and then the others that it reads.
    pub(super) codecs: &'static [&'static str],
    pub(super) sources: Sources,
    /// By [`Trouble`]: the exit status, or [`GOES_ON`].
    statuses: [u8; 9],
}

/// The tool does not mind.
const GOES_ON: u8 = u8::MAX;

const XZ_STATUSES: [u8; 9] = [2, 2, 2, 2, 2, 2, 1, 1, 1];

#[rustfmt::skip]
const TOOLS: &[Tool] = &[
    Tool { names: ["gzip", "gunzip", "zcat"], codecs: &["gzip", "lzw-z"],
           sources: Sources::Removed, statuses: [0, 2, 1, 2, 2, 2, 2, 1, 2] },
    Tool { names: ["bzip2", "bunzip2", "bzcat"], codecs: &["bzip2"],
           sources: Sources::Removed, statuses: [1, GOES_ON, 1, 1, 1, GOES_ON, 1, 2, 0] },
    Tool { names: ["xz", "unxz", "xzcat"], codecs: &["xz", "lzma", "lzip"],
           sources: Sources::Removed, statuses: XZ_STATUSES },
    Tool { names: ["lzma", "unlzma", "lzcat"], codecs: &["lzma"],
           sources: Sources::Removed, statuses: XZ_STATUSES },
    Tool { names: ["zstd", "unzstd", "zstdcat"], codecs: &["zstd", "gzip", "xz", "lzma", "lz4"],
           sources: Sources::Kept, statuses: [GOES_ON, 1, 1, GOES_ON, 1, GOES_ON, 1, 1, 1] },
    Tool { names: ["lz4", "unlz4", "lz4cat"], codecs: &["lz4"],
           sources: Sources::Kept, statuses: [GOES_ON, 1, GOES_ON, GOES_ON, 1, GOES_ON, 1, 1, 1] },
];

/// The tool whose name the command was started under, if any.
pub(super) fn current() -> Option<(&'static Tool, Role)> {
    static CURRENT: LazyLock<Option<(&Tool, Role)>> = LazyLock::new(|| {
        let program = std::env::args_os().next()?;
        let name = Path::new(&program).file_stem()?.to_str()?;
        TOOLS.iter().find_map(|tool| {
            let index = tool.names.iter().position(|known| known.eq_ignore_ascii_case(name))?;
            Some((tool, [Role::Compress, Role::Decompress, Role::Cat][index]))
        })
    });
    *CURRENT
}

/// Whether the command stands in for the tool of this name.
pub(super) fn is(name: &str) -> bool {
    current().is_some_and(|(tool, _)| tool.names[0] == name)
}

/// The command's name, for its messages.
pub(super) fn name() -> &'static str {
    current().map_or("bitpress", |(tool, role)| tool.names[role as usize])
}

/// The status that the current tool gives `trouble`. `None` if it does not mind, or there is none.
pub(super) fn status(trouble: Trouble) -> Option<u8> {
    Some(current()?.0.statuses[trouble as usize]).filter(|&status| status != GOES_ON)
}

/// Whether `status` is more than a warning, which 2 is to gzip and xz.
pub(super) fn is_error(status: u8) -> bool {
    status == 1 || status == 2 && is("bzip2")
}

/// The status of a run with both outcomes.
pub(super) fn worse(a: u8, b: u8) -> u8 {
    std::cmp::max_by_key(a, b, |&status| (is_error(status), status))
}
