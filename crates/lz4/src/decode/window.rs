//! What came before the output of this step: a dictionary, or a ring of earlier output.
//!
//! A decoder writes straight into its caller's buffer, and saves the last 64 KiB only when it has
//! to return in mid-stream. So a stream that is decoded in one step needs no window at all, and its
//! dictionary is read where it lies.

use crate::sequence::WINDOW_BYTES;
use bitio::lz::SLACK_BYTES;

/// A full ring: `bytes[head..]` are its oldest bytes, and `bytes[..head]` its latest.
#[derive(Clone, Copy)]
pub(crate) struct Past<'a> {
    bytes: &'a [u8],
    head: usize,
}

impl<'a> Past<'a> {
    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.bytes.len()
    }

    /// The bytes from `back` before the end, as far as they lie together. `back` is from 1 to `len`.
    #[inline(always)]
    pub(crate) fn stretch(self, back: usize) -> &'a [u8] {
        let (start, end) = match self.head.checked_sub(back) {
            Some(start) => (start, self.head),
            None => (self.bytes.len() + self.head - back, self.bytes.len()),
        };
        &self.bytes[start..end]
    }

    /// The source of a match of `length` at `position`, if all of it lies together here, with
    /// [`SLACK_BYTES`] of anything after it.
    #[inline(always)]
    #[allow(dead_code, reason = "only the kernel needs it")]
    pub(crate) fn with_slack(
        self,
        distance: usize,
        position: usize,
        length: usize,
    ) -> Option<&'a [u8]> {
        let back =
            distance.checked_sub(position).filter(|&back| length <= back && back <= self.len())?;
        let start = self.head.checked_sub(back).unwrap_or(self.len() + self.head - back);
        self.bytes[start..].get(..length + SLACK_BYTES)
    }
}

/// How much of a ring of [`WINDOW_BYTES`] is in use. The memory is its owner's.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Window {
    filled: usize,
    head: usize,
}

impl Window {
    #[inline(always)]
    pub(crate) fn past<'a>(self, ring: &'a [u8], dictionary: &'a [u8]) -> Past<'a> {
        match self.filled {
            0 => Past { bytes: dictionary, head: dictionary.len() },
            filled => Past { bytes: &ring[..filled], head: self.head },
        }
    }

    /// Adds `output`, after the dictionary if it is the first.
    pub(crate) fn keep(&mut self, ring: &mut [u8], dictionary: &[u8], output: &[u8]) {
        if self.filled == 0 && output.len() < WINDOW_BYTES {
            self.push(ring, dictionary);
        }
        self.push(ring, output);
    }

    fn push(&mut self, ring: &mut [u8], bytes: &[u8]) {
        let bytes = in_reach(bytes);
        if bytes.len() == WINDOW_BYTES {
            self.head = 0;
        }
        let (first, wrapped) = bytes.split_at(bytes.len().min(WINDOW_BYTES - self.head));
        ring[self.head..][..first.len()].copy_from_slice(first);
        ring[..wrapped.len()].copy_from_slice(wrapped);
        self.head = if wrapped.is_empty() { self.head + first.len() } else { wrapped.len() };
        self.filled = WINDOW_BYTES.min(self.filled + bytes.len());
    }
}

/// The end of `bytes`, which covers all that a match after them can reach.
pub(crate) fn in_reach(bytes: &[u8]) -> &[u8] {
    &bytes[bytes.len().saturating_sub(WINDOW_BYTES)..]
}
