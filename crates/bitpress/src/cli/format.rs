//! File formats as the command sees them: the container, and those that the catalog lists.

use super::source::Source;
use super::tool::{self, Trouble, Troubled};
use anyhow::Result;
use bitpress::catalog::{self, Codec, Detected, Extent, FileFormat, Spec};
use bitpress::container;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug)]
pub(super) enum Format {
    Container,
    /// A codec's own file format.
    Own(&'static Codec, &'static FileFormat),
}

const CONTAINER_SUFFIX: &str = "bp";

/// Formats that `decompress` does not read: first bytes, name, and a program that does.
const FOREIGN: &[(&[u8], &str, &str)] = &[
    (b"PK\x03\x04", "zip", "bitpress extract"),
    (b"PK\x05\x06", "zip", "bitpress extract"),
    (b"PK\x07\x08", "zip", "bitpress extract"),
    (b"BZ3v1", "bzip3", "bzip3 -d"),
    (b"7z\xbc\xaf\x27\x1c", "7z", "bitpress extract"),
    (b"Rar!\x1a\x07", "rar", "unrar x"),
    (b"\x1f\x1e", "pack", "gzip -d"),
    (b"\x78\x9c", "bare zlib", "bitpress decompress --raw -a zlib"),
    (b"\x78\xda", "bare zlib", "bitpress decompress --raw -a zlib"),
];

impl Format {
    /// The format that `codec` is written in.
    pub(super) fn of(codec: &'static Codec) -> Self {
        codec.file_format().map_or(Self::Container, |format| Self::Own(codec, format))
    }

    /// Those that the command reads, under the name that it has.
    pub(super) fn all() -> impl Iterator<Item = Self> {
        let own =
            catalog::codecs().filter_map(|codec| Some(Self::Own(codec, codec.file_format()?)));
        [Self::Container].into_iter().chain(own).filter(|format| format.is_read())
    }

    fn is_read(self) -> bool {
        tool::current().is_none_or(
            |(tool, _)| matches!(self, Self::Own(codec, _) if tool.codecs.contains(&codec.name())),
        )
    }

    pub(super) fn suffix(self) -> &'static str {
        match self {
            Self::Container => CONTAINER_SUFFIX,
            Self::Own(_, format) => format.suffix(),
        }
    }

    /// The format that the suffix of `path` stands for, in any case, and the suffix of its content.
    pub(super) fn by_suffix(path: &Path) -> Option<(Self, &'static str)> {
        Self::all().find_map(|format| match format {
            Self::Container => has_suffix(path, CONTAINER_SUFFIX).then_some((format, "")),
            Self::Own(_, own) => {
                own.suffixes().find(|(suffix, _)| has_suffix(path, suffix)).map(|it| (format, it.1))
            }
        })
    }

    /// The format of `source`, by its first bytes alone.
    pub(super) fn recognize(source: &mut Source) -> Result<Option<Self>> {
        let mut wanted_bytes = container::MAGIC.len();
        loop {
            let start = source.peek(wanted_bytes)?;
            if start.starts_with(&container::MAGIC) {
                return Ok(Some(Self::Container).filter(|it| it.is_read()));
            }
            let extent = if start.len() < wanted_bytes { Extent::Whole } else { Extent::Start };
            match catalog::detect(start, extent) {
                Detected::Codec(codec) => {
                    return Ok(Some(Self::of(codec)).filter(|it| it.is_read()));
                }
                Detected::NeedBytes(bytes) => wanted_bytes = bytes,
                _ => return Ok(None),
            }
        }
    }

    /// The same, with an error that says what else it is.
    pub(super) fn detect(source: &mut Source) -> Result<Self> {
        if let Some(format) = Self::recognize(source)? {
            return Ok(format);
        }
        let start = source.peek(8)?;
        let message = match FOREIGN.iter().find(|it| start.starts_with(it.0)) {
            _ if start.is_empty() => "it is empty".into(),
            Some((_, name, program)) => format!("this is {name} data; try `{program}`"),
            None if tool::current().is_some() => format!("this is not a {} file", known_suffixes()),
            None => format!(
                "this is not a {} file (a bare stream needs --raw -a CODEC)",
                known_suffixes()
            ),
        };
        Err(Troubled(Trouble::Damaged, message).into())
    }
}

/// As in ".bp, .Z or .gz".
fn known_suffixes() -> String {
    let mut suffixes = Vec::from_iter(Format::all().map(|format| format!(".{}", format.suffix())));
    let last = suffixes.pop().unwrap_or_default();
    if suffixes.is_empty() { last } else { format!("{} or {last}", suffixes.join(", ")) }
}

/// The suffix of a bare stream: the codec's name, unless the stream is a file format.
pub(super) fn raw_suffix(spec: &Spec) -> &'static str {
    spec.codec().file_format().map_or(spec.codec().name(), FileFormat::suffix)
}

pub(super) fn has_suffix(path: &Path, suffix: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(suffix))
}

/// `path` without its suffix, if that is one of a compressed file.
pub(super) fn unpacked_name(path: &Path) -> Option<PathBuf> {
    Format::by_suffix(path).map(|(_, replacement)| path.with_extension(replacement))
}
