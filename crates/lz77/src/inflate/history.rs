//! The output of earlier steps, which matches can still reach.
//!
//! Decoding writes straight into the caller's buffer, and only a step's last window is copied here.
//! [`bitio::lz::History`] is for decoding into, so it holds a window and two pieces: this holds the
//! window alone, which keeps a connection small.

use alloc::vec::Vec;
use bitio::{Error, memory};

/// What came before a step's output: `bytes[end..]`, and then `bytes[..end]`. It is at most a
/// window, and `end` is its size unless it is a whole one.
#[derive(Clone, Copy)]
pub(crate) struct Past<'a> {
    pub bytes: &'a [u8],
    pub end: usize,
}

impl<'a> Past<'a> {
    /// As many bytes as lie in one stretch from `back_bytes` before the end, if that is in reach.
    #[inline(always)]
    pub(super) fn stretch(self, back_bytes: usize) -> Option<&'a [u8]> {
        match self.end.checked_sub(back_bytes) {
            Some(start) => self.bytes.get(start..self.end),
            None => self.bytes.get(self.bytes.len().checked_sub(back_bytes)? + self.end..),
        }
    }
}

/// Writes `raw` round `ring` from `end`, and gives the new end.
pub(crate) fn overwrite(ring: &mut [u8], end: usize, raw: &[u8]) -> usize {
    let raw = &raw[raw.len().saturating_sub(ring.len())..];
    let (first, second) = raw.split_at(raw.len().min(ring.len() - end));
    ring[end..][..first.len()].copy_from_slice(first);
    ring[..second.len()].copy_from_slice(second);
    if second.is_empty() { end + first.len() } else { second.len() }
}

/// A ring that grows with the output, up to the window.
#[derive(Clone, Default)]
pub(super) struct History {
    ring: Vec<u8>,
    end: usize,
    /// Whether the dictionary comes before the ring's bytes, and is not among them.
    follows_dictionary: bool,
}

impl History {
    pub(super) fn start(&mut self, follows_dictionary: bool) {
        self.ring.clear();
        (self.end, self.follows_dictionary) = (0, follows_dictionary);
    }

    pub(super) fn push(&mut self, raw: &[u8], window_bytes: usize) -> Result<(), Error> {
        let raw = &raw[raw.len().saturating_sub(window_bytes)..];
        let (new, rest) = raw.split_at(raw.len().min(window_bytes - self.ring.len()));
        if self.ring.len() + new.len() > window_bytes / 4 {
            // One last step, so that half a window is never held beside a whole one.
            let additional = window_bytes - self.ring.len();
            memory::reserve_exact(&mut self.ring, additional)?;
        }
        memory::extend_within(&mut self.ring, new, window_bytes)?;
        self.end = overwrite(&mut self.ring, self.end + new.len(), rest);
        Ok(())
    }

    /// The dictionary is read where it lies, until earlier output has to be joined to it.
    pub(super) fn past<'a>(
        &'a mut self,
        dictionary: &'a [u8],
        window_bytes: usize,
    ) -> Result<Past<'a>, Error> {
        if self.follows_dictionary {
            let bytes =
                &dictionary[dictionary.len().saturating_sub(window_bytes - self.ring.len())..];
            if self.ring.is_empty() {
                return Ok(Past { bytes, end: bytes.len() });
            }
            memory::extend_within(&mut self.ring, bytes, window_bytes)?;
            self.ring.rotate_right(bytes.len());
            (self.end, self.follows_dictionary) = (self.end + bytes.len(), false);
        }
        Ok(Past { bytes: &self.ring, end: self.end })
    }
}
