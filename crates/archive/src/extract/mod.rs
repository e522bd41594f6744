//! Extracting into a folder, and nowhere else.
//!
//! Two things confine it, each enough alone for what it covers. `plan` refuses names that lead
//! out, or through another entry. `folder` reaches every place from an open handle, one part at a
//! time, and follows no link, so neither what is there already nor a race can lead it astray.

mod draft;
mod folder;
mod plan;

use crate::jobs::Worker;
use crate::{Archive, Entry, Error, Failure, Kind, MAX_NAME_BYTES, Report, Work};
use draft::Draft;
use folder::{Folder, Walker};
use plan::Plan;
use std::io::{self, Read, Seek};
use std::path::Path;

/// What to do where a file or link is there already. A folder is never replaced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Existing {
    /// Leave it, and count the entry as a failure. Of entries with one name, the first comes out.
    #[default]
    Keep,
    /// Replace it, once the new one is whole. Of entries with one name, the last comes out.
    Replace,
}

/// Below this size it is cheaper to decode a file in vain than to ask first whether it exists.
const ASK_FIRST_BYTES: u64 = 64 << 10;

impl<R: Read + Seek + Send> Archive<R> {
    /// Extracts the entries that are `wanted` into `folder`, which is made if need be.
    ///
    /// Nothing is written outside it, or through any link in it. A file gets its name only once it
    /// is whole and checked. Times and permissions are restored, less the umask and the
    /// set-user-ID, set-group-ID and sticky bits. Links are made as they are, wherever they point.
    ///
    /// # Errors
    /// If the entries pass the limit on output, if `folder` cannot be opened, or if the work is
    /// stopped. The faults of single entries are in the report.
    pub fn extract(
        &self,
        folder: impl AsRef<Path>,
        wanted: impl FnMut(&Entry) -> bool,
        existing: Existing,
        work: &Work,
    ) -> io::Result<Report> {
        let (indices, mut report) = self.select(wanted)?;
        let plan = Plan::new(self.entries(), &indices, existing, &mut report.failures);
        let root = Folder::open_root(folder.as_ref())?;
        let mut walker = Walker::default();

        // Parents come before their children. A folder that was there keeps its mode and time.
        let mut made = Vec::new();
        for &index in &plan.folders {
            work.advance(0)?;
            let place = walker.parent(&root, plan.path(index));
            match place
                .and_then(|(parent, name)| parent.make_folder(name, self.entries()[index].mode))
            {
                Ok(is_new) => made.extend(is_new.then_some(index)),
                Err(error) => report.failures.push(Failure { index, error }),
            }
        }
        let write = |worker: &mut Worker<'_>, walker: &mut Walker, index: usize| {
            let (parent, name) = walker.parent(&root, plan.path(index))?;
            write(worker, index, &self.entries()[index], (parent, name), existing)
        };
        report.failures.extend(self.for_each(&plan.others, work, &write)?);
        for index in made.into_iter().rev() {
            let place = walker.parent(&root, plan.path(index));
            let sealed =
                place.and_then(|(parent, name)| parent.seal_folder(name, &self.entries()[index]));
            report.failures.extend(sealed.err().map(|error| Failure { index, error }));
        }
        report.failures.sort_by_key(|failure| failure.index);
        Ok(report)
    }
}

fn write(
    worker: &mut Worker<'_>,
    index: usize,
    entry: &Entry,
    (parent, name): (&Folder, &Path),
    existing: Existing,
) -> io::Result<()> {
    if existing == Existing::Keep && entry.raw_bytes >= ASK_FIRST_BYTES && parent.holds(name) {
        return Err(folder::exists());
    }
    if entry.kind == Kind::Link {
        if entry.raw_bytes > MAX_NAME_BYTES as u64 {
            return Err(Error::limit(format!("its target is over {MAX_NAME_BYTES} bytes")).into());
        }
        let mut target = Vec::new();
        worker.copy(index, &mut target)?;
        // Elsewhere a link becomes a file that holds its target, as with Git.
        #[cfg(unix)]
        return draft::link(parent, name, &target, entry.modified(), existing);
    }
    let mut draft = Draft::create(parent, entry.mode.map_or(0o666, |mode| mode & 0o777))?;
    worker.copy(index, &mut draft.file)?;
    entry.modified().map_or(Ok(()), |time| draft.file.set_modified(time))?;
    draft.publish(name, existing)
}
