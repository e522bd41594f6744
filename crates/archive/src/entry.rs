//! What an archive says of one file, folder or link.

use crate::{Method, time::Time};
use std::time::SystemTime;

/// The bits of a Unix mode that give the kind of file, and three of their values.
const TYPE_MASK: u32 = 0o170_000;
pub(crate) const TYPE_FILE: u32 = 0o100_000;
pub(crate) const TYPE_FOLDER: u32 = 0o040_000;
pub(crate) const TYPE_LINK: u32 = 0o120_000;
/// The MS-DOS attribute of a folder.
pub(crate) const DOS_FOLDER: u32 = 0x10;

/// What an entry stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A file. An entry made from a pipe or a device is a file too, of what was read from it.
    File,
    /// A folder.
    Folder,
    /// A symbolic link, whose content is its target.
    Link,
}

impl Kind {
    pub(crate) fn of_mode(mode: Option<u32>) -> Self {
        match mode.map(|mode| mode & TYPE_MASK) {
            Some(TYPE_FOLDER) => Self::Folder,
            Some(TYPE_LINK) => Self::Link,
            _ => Self::File,
        }
    }
}

/// Where an entry's content is. A block is decoded from its start: in ZIP it is one entry, and in
/// 7z it is what the format calls a folder, which may hold many.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub block: usize,
    pub offset: u64,
}

/// One file, folder or link.
#[derive(Clone, Debug)]
pub struct Entry {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    pub(crate) raw_bytes: u64,
    pub(crate) packed_bytes: Option<u64>,
    pub(crate) crc: Option<u32>,
    pub(crate) method: Method,
    pub(crate) is_encrypted: bool,
    pub(crate) modified: Option<Time>,
    pub(crate) mode: Option<u32>,
    /// `None` if it has no content.
    pub(crate) place: Option<Place>,
}

impl Entry {
    /// The name, with `/` between its parts. It is whatever the archive says: it may be absolute,
    /// or hold `..` or control characters, so do not use it as a path or print it as it is.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is a file, a folder or a link.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The size of its content.
    pub fn raw_bytes(&self) -> u64 {
        self.raw_bytes
    }

    /// Its size in the archive, unless it shares a solid block with others.
    pub fn packed_bytes(&self) -> Option<u64> {
        self.packed_bytes
    }

    /// The CRC-32 of its content. 7z may leave that out.
    pub fn crc32(&self) -> Option<u32> {
        self.crc
    }

    /// How it is compressed, filters aside.
    pub fn method(&self) -> Method {
        self.method
    }

    /// Whether it is encrypted, and so cannot be read.
    pub fn is_encrypted(&self) -> bool {
        self.is_encrypted
    }

    /// When it was last changed. An MS-DOS time has no zone, and is taken to be local.
    pub fn modified(&self) -> Option<SystemTime> {
        self.modified?.to_system()
    }

    /// Its Unix permissions, set-user-ID, set-group-ID and sticky bits included.
    pub fn mode(&self) -> Option<u32> {
        self.mode.map(|mode| mode & 0o7777)
    }
}
