//! A dictionary with chains of its own, which any number of encoders search where it lies.

use super::chains::{Chains, slots};
use super::window::{Segment, Window};
use super::worth::Match;
use crate::WINDOW_BYTES;
use crate::kernel::Kernel;
use bitio::{Error, Input};

const KEY_BYTES: usize = 4;

#[derive(Clone)]
pub(crate) struct Index {
    window: Window,
    chains: Chains,
}

/// An index, ready to be searched.
#[derive(Clone, Copy)]
pub(super) struct Attached<'a> {
    segment: Segment<'a>,
    chains: &'a Chains,
}

impl Index {
    pub(crate) fn new(bytes: &[u8]) -> Result<Self, Error> {
        // No match reaches back a whole window, and the rest is one segment.
        let bytes = &bytes[bytes.len().saturating_sub(WINDOW_BYTES - 1)..];
        let (mut window, mut chains) = (Window::new(WINDOW_BYTES, WINDOW_BYTES), Chains::default());
        window.fill(&mut Input::new(bytes))?;
        for segment in window.segments() {
            chains.restart(slots(&segment, WINDOW_BYTES))?;
            chains.link(&segment, KEY_BYTES)?;
        }
        Ok(Self { window, chains })
    }

    pub(super) fn attach(&self) -> Option<Attached<'_>> {
        Some(Attached { segment: self.window.segments().next()?, chains: &self.chains })
    }
}

impl Attached<'_> {
    /// The longest match for `here`, in a stream that is still in its first view. It ends where
    /// the dictionary does.
    #[inline(always)]
    pub(super) fn longest(
        &self,
        kernel: impl Kernel,
        stream: &Segment,
        here: u16,
        depth: u16,
    ) -> Match {
        // Where `here` would be if the stream followed the dictionary in one view.
        let joined = self.segment.end + usize::from(here) - 1;
        let (floor, max_length) =
            (joined.saturating_sub(stream.window_bytes), stream.max_length(here.into()));
        let mut candidate = self.chains.heads.newest(stream.word(here.into()), KEY_BYTES);
        let (mut longest, mut source) = (0, 0);
        for _ in 0..depth {
            let position = usize::from(candidate);
            if position <= floor {
                break;
            }
            let length = stream.agreement_with(kernel, here, &self.segment, candidate, 0);
            let length = length.min(self.segment.end - position).min(max_length);
            source = core::hint::select_unpredictable(length > longest, position, source);
            longest = longest.max(length);
            candidate = self.chains.links()[position];
        }
        Match { length: longest, distance: joined - source }
    }
}
