//! The frame reader as a [`Coder`], with its window on the heap.

use super::{Frames, Header, Preset};
use crate::Dictionary;
use crate::sequence::WINDOW_BYTES;
use alloc::vec::Vec;
use bitio::{Coder, Error, Input, Latch, Output, Status, Then, memory};
use core::fmt;

/// Reads a .lz4 file: every frame, legacy ones too, passing over those that are skippable.
///
/// It holds at most 64 KiB, whatever block size a frame declares. The stream ends with the input, or
/// at other bytes that do not start a frame. Up to four of those are read to tell that, and
/// [`end_offset`](Self::end_offset) says where they began.
#[derive(Clone)]
pub struct Decoder {
    frames: Frames,
    ring: Vec<u8>,
    dictionary: Option<Dictionary>,
    ending: Latch,
}

impl Decoder {
    /// A decoder of all frames, as `lz4 -d` is.
    pub fn new() -> Self {
        Self { frames: Frames::new(), ring: Vec::new(), dictionary: None, ending: Latch::new() }
    }

    /// A decoder of frames that were written with this dictionary. If both it and a frame have an
    /// ID, they must agree.
    pub fn with_dictionary(dictionary: &Dictionary) -> Self {
        Self { dictionary: Some(dictionary.clone()), ..Self::new() }
    }

    /// Makes it stop just past the first frame that is not skippable: to see each frame's header,
    /// or to read one from a connection that stays open. A legacy frame has no end of its own, and
    /// is read as before.
    #[must_use]
    pub fn single_frame(mut self) -> Self {
        self.frames.stop_after_one();
        self
    }

    /// The header of the latest frame that has one, even if its dictionary is missing. A step with
    /// no room for output reads the header of the first frame that holds data.
    pub fn header(&self) -> Option<&Header> {
        self.frames.header()
    }

    /// Where in the input the last whole frame ended. At `Done`, other bytes start there.
    pub fn end_offset(&self) -> u64 {
        self.frames.end()
    }

    fn advance(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        let preset = self.dictionary.as_ref().map_or(Preset::default(), |dictionary| Preset {
            bytes: dictionary.bytes(),
            id: dictionary.id(),
        });
        let status = self.frames.step(input, output, then, &self.ring, preset)?;
        if self.frames.has_unsaved() {
            self.frames.save(memory::scratch(&mut self.ring, WINDOW_BYTES)?, preset, output);
        }
        Ok(status)
    }
}

impl Coder for Decoder {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        self.ending.get().unwrap_or_else(|| {
            let result = self.advance(input, output, then);
            self.ending.pass(result)
        })
    }

    fn reset(&mut self) {
        self.frames.reset();
        self.ending.clear();
    }

    fn has_checksum(&self) -> bool {
        true
    }
}

bitio::impl_default!(Decoder);

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("header", &self.header()).finish_non_exhaustive()
    }
}
