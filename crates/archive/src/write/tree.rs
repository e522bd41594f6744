//! Listing files and folders to be archived.

use super::Header;
use crate::Kind;
use std::collections::hash_map::{Entry, HashMap};
use std::fs::Metadata;
use std::io;
use std::path::{Component, Path, PathBuf};
use walkdir::WalkDir;

#[derive(Debug)]
pub(super) struct Item {
    pub path: PathBuf,
    pub header: Header,
    /// Of a file, when it was listed.
    pub size_bytes: u64,
}

/// Files, folders and links on disk, listed for [`Writer::add_tree`](crate::Writer::add_tree).
#[derive(Debug, Default)]
pub struct Tree {
    pub(super) items: Vec<Item>,
    /// The index of the item with each name.
    names: HashMap<Vec<u8>, usize>,
    skipped: Vec<PathBuf>,
}

/// `error`, with the name of the file that it is about.
pub(super) fn about(path: &Path, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}

impl Tree {
    /// Lists `path` and all that is in it, in the order of their names. Links are not followed.
    /// What is not `wanted` is left out, with all that is in it.
    ///
    /// Entries are named from `name`, which most often is `path` again, less any root and all up
    /// to its last `..`. If nothing is left of it, what is in the folder goes at the top.
    ///
    /// # Errors
    /// If something cannot be listed, or if two different files would have one name.
    pub fn add(
        &mut self,
        path: impl AsRef<Path>,
        name: impl AsRef<Path>,
        mut wanted: impl FnMut(&Path, &Metadata) -> bool,
    ) -> io::Result<()> {
        let root = path.as_ref();
        let mut walk = WalkDir::new(root).follow_root_links(false).sort_by_file_name().into_iter();
        while let Some(found) = walk.next() {
            let path = found.map(walkdir::DirEntry::into_path).map_err(|error| {
                let path = error.path().unwrap_or(root).to_owned();
                about(&path, error.into_io_error().unwrap_or(io::ErrorKind::Other.into()))
            })?;
            let metadata = path.symlink_metadata().map_err(|error| about(&path, error))?;
            if wanted(&path, &metadata) {
                let within = path.strip_prefix(root).expect("the walk stays within its root");
                self.push(entry_name(name.as_ref(), within), path, &metadata)?;
            } else if metadata.is_dir() {
                walk.skip_current_dir();
            }
        }
        Ok(())
    }

    fn push(&mut self, name: Vec<u8>, path: PathBuf, metadata: &Metadata) -> io::Result<()> {
        let (kind, size_bytes) = match metadata.file_type() {
            kind if kind.is_dir() && name.is_empty() => return Ok(()),
            kind if kind.is_dir() => (Kind::Folder, 0),
            kind if kind.is_symlink() => (Kind::Link, 0),
            kind if kind.is_file() => (Kind::File, metadata.len()),
            _ => {
                self.skipped.push(path);
                return Ok(());
            }
        };
        match self.names.entry(name.clone()) {
            Entry::Vacant(vacant) => vacant.insert(self.items.len()),
            Entry::Occupied(taken) => {
                let other = &self.items[*taken.get()];
                let is_same = match (kind, other.header.kind) {
                    (Kind::Folder, Kind::Folder) => true,
                    (Kind::Link, Kind::Link) => path.read_link()? == other.path.read_link()?,
                    _ => {
                        kind == other.header.kind
                            && path.canonicalize()? == other.path.canonicalize()?
                    }
                };
                let clash = || {
                    io::Error::other(format!("{} would have the same name", other.path.display()))
                };
                return if is_same { Ok(()) } else { Err(about(&path, clash())) };
            }
        };
        let header = Header::new(name, kind).with_modified(metadata.modified()?);
        #[cfg(unix)]
        let header = header.with_mode(std::os::unix::fs::MetadataExt::mode(metadata));
        self.items.push(Item { path, header, size_bytes });
        Ok(())
    }

    /// How many entries it will make.
    pub fn entries(&self) -> usize {
        self.items.len()
    }

    /// The size of its files, in all.
    pub fn raw_bytes(&self) -> u64 {
        self.items.iter().map(|item| item.size_bytes).sum()
    }

    /// The devices, pipes and sockets that were met, which ZIP cannot hold.
    pub fn skipped(&self) -> &[PathBuf] {
        &self.skipped
    }
}

fn entry_name(root: &Path, within: &Path) -> Vec<u8> {
    let mut parts = Vec::new();
    for part in root.components().chain(within.components()) {
        match part {
            Component::Normal(part) => parts.push(part.as_encoded_bytes()),
            Component::CurDir => {}
            _ => parts.clear(),
        }
    }
    parts.join(&b'/')
}
