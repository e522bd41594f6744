//! Compression distance: two files are close when one helps to compress the other.
//!
//! With C for a compressed size, the normalised distance of Cilibrasi and Vitányi is
//! (C(xy) - min(C(x), C(y))) / max(C(x), C(y)). It is near 0 for equal files and near 1 for
//! unrelated ones; a real codec can pass 1 a little.

use crate::Compressor;
use alloc::{format, string::String, vec::Vec};
use bitio::{Error, memory};

/// The distances between all pairs of some files, which it numbers from 0 in the order given.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    rows: Vec<Vec<f64>>,
    beyond_window: Vec<(usize, usize)>,
}

impl Matrix {
    /// Compresses each file and each pair, a file with itself included: n (n + 3) / 2 runs.
    ///
    /// # Errors
    /// The compressor's, or `Limit` if memory runs out.
    pub fn new(compressor: &mut Compressor<'_>, files: &[impl AsRef<[u8]>]) -> Result<Self, Error> {
        Self::with_progress(compressor, files, |_| {})
    }

    /// As [`new`](Self::new), telling `progress` how many raw bytes each run has compressed. They
    /// add up to n + 2 times the files' total size.
    ///
    /// # Errors
    /// The compressor's, or `Limit` if memory runs out.
    pub fn with_progress(
        compressor: &mut Compressor<'_>,
        files: &[impl AsRef<[u8]>],
        mut progress: impl FnMut(u64),
    ) -> Result<Self, Error> {
        let window_bytes = compressor.window_bytes().unwrap_or(u64::MAX);
        let mut size = |raw: &[u8]| {
            let packed_bytes = compressor.pack(raw)?.len();
            progress(raw.len() as u64);
            Ok::<_, Error>(packed_bytes as f64)
        };
        let alone = files.iter().map(|file| size(file.as_ref())).collect::<Result<Vec<_>, _>>()?;
        let rows = files.iter().map(|_| memory::zeroed(files.len()));
        let mut rows = rows.collect::<Result<Vec<Vec<f64>>, _>>()?;
        let (mut beyond_window, mut joined) = (Vec::new(), Vec::new());
        for (first, second) in pairs(files.len()) {
            // Joined in the order of their contents, so that the order of `files` changes nothing.
            let (x, y) = (files[first].as_ref(), files[second].as_ref());
            joined.clear();
            memory::reserve_exact(&mut joined, x.len() + y.len())?;
            joined.extend_from_slice(x.min(y));
            joined.extend_from_slice(x.max(y));
            let (x, y) = (alone[first], alone[second]);
            let distance = ((size(&joined)? - x.min(y)) / x.max(y).max(1.0)).max(0.0);
            (rows[first][second], rows[second][first]) = (distance, distance);
            if first != second && joined.len() as u64 > window_bytes {
                memory::reserve(&mut beyond_window, 1)?;
                beyond_window.push((first, second));
            }
        }
        Ok(Self { rows, beyond_window })
    }

    /// A row for each file. The diagonal shows how near to 0 this codec can get.
    pub fn rows(&self) -> &[Vec<f64>] {
        &self.rows
    }

    /// The pairs that together exceed the compressor's window. It may not have seen one file from
    /// the other, so their distance may be too large.
    pub fn beyond_window(&self) -> &[(usize, usize)] {
        &self.beyond_window
    }

    /// Clusters the files: again and again, it joins the two groups whose mean distance is least.
    pub fn tree(&self) -> Tree {
        let mut between = self.rows.clone();
        let mut groups: Vec<_> =
            (0..between.len()).map(|file| (file, Group::File(file), 1.0)).collect();
        let mut joins = Vec::new();
        loop {
            let distance = |&(a, b): &(usize, usize)| between[groups[a].0][groups[b].0];
            let distinct = pairs(groups.len()).filter(|(a, b)| a != b);
            let Some((a, b)) = distinct.min_by(|x, y| distance(x).total_cmp(&distance(y))) else {
                return Tree { joins, root: groups.first().map(|&(_, group, _)| group) };
            };
            let (gone, right, right_files) = groups.remove(b);
            let (kept, left, left_files) = groups[a];
            groups[a] = (kept, Group::Join(joins.len()), left_files + right_files);
            joins.push(Join { left, right, distance: between[kept][gone] });
            for &(other, ..) in &groups {
                let sum = between[kept][other] * left_files + between[gone][other] * right_files;
                let mean = sum / (left_files + right_files);
                (between[kept][other], between[other][kept]) = (mean, mean);
            }
        }
    }
}

/// Each pair of numbers below `count` once, the smaller first, equal ones too.
fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |first| (first..count).map(move |second| (first, second)))
}

/// One side of a [`Join`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    /// The file with this number.
    File(usize),
    /// All under the earlier join with this number.
    Join(usize),
}

/// Two groups made one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Join {
    /// The group with the earliest file.
    pub left: Group,
    /// The other.
    pub right: Group,
    /// The mean distance from a file of one to a file of the other.
    pub distance: f64,
}

/// Files, clustered.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    joins: Vec<Join>,
    root: Option<Group>,
}

impl Tree {
    /// The joins, closest first. The last is the root.
    pub fn joins(&self) -> &[Join] {
        &self.joins
    }

    /// The tree as lines of text, with each join's distance and each file's `name`.
    pub fn draw(&self, mut name: impl FnMut(usize) -> String) -> String {
        let mut text = String::new();
        // Each group, with what begins its own line and what begins those under it.
        let mut pending =
            Vec::from_iter(self.root.map(|root| (root, String::new(), String::new())));
        while let Some((group, own, under)) = pending.pop() {
            match group {
                Group::File(file) => text += &format!("{own}{}\n", name(file)),
                Group::Join(join) => {
                    let Join { left, right, distance } = self.joins[join];
                    text += &format!("{own}{distance:.3}\n");
                    pending.push((right, format!("{under}└─ "), format!("{under}   ")));
                    pending.push((left, format!("{under}├─ "), format!("{under}│  ")));
                }
            }
        }
        text
    }
}
