//! Decoding that never allocates, not even for an error: for boot loaders and firmware.
//!
//! If all of the output fits in memory, [`decompress`] and [`decompress_block`] need no other.
//! If not, a [`Decoder`] streams through a window that its caller gives.
//!
//! ```
//! use lz4::bitio::{Input, Output, Status, Then};
//! use lz4::{WINDOW_BYTES, heapless::Decoder};
//!
//! let image = lz4::compress(&[0xff; 1000]);
//! let (mut window, mut page) = ([0; WINDOW_BYTES], [0; 256]);
//! let (mut decoder, mut input, mut flashed) = (Decoder::new(&mut window), Input::new(&image), 0);
//! loop {
//!     let mut output = Output::new(&mut page);
//!     let status = decoder.step(&mut input, &mut output, Then::Finish)?;
//!     flashed += output.written().len();
//!     if status == Status::Done {
//!         break;
//!     }
//! }
//! assert_eq!(flashed, 1000);
//! # Ok::<(), lz4::heapless::Fault>(())
//! ```

use crate::Header;
use crate::WINDOW_BYTES;
use crate::decode::{Blocked, Sequences, Target, Window};
use crate::fault::Cause;
pub use crate::fault::Fault;
use crate::frame::{Frames, Preset};
use bitio::{Input, Output, Status, Then};
use core::fmt;

/// Decodes one bare block into the start of `raw`, and returns its size. `dictionary` is empty if
/// there is none. The rest of `raw` is left with any content.
///
/// # Errors
/// If `packed` is cut or corrupt, or `raw` is too small.
pub fn decompress_block(packed: &[u8], dictionary: &[u8], raw: &mut [u8]) -> Result<usize, Fault> {
    let (mut sequences, mut input) = (Sequences::default(), Input::new(packed));
    let mut target = Target { past: Window::default().past(&[], dictionary), raw, written: 0 };
    let cause = match sequences.run(&mut input, &mut target) {
        Ok(Blocked::Input) if sequences.may_end() => return Ok(target.written),
        Ok(Blocked::Input) => Cause::Cut("a sequence"),
        Ok(Blocked::Output) => Cause::NoRoom { bytes: target.written },
        Err(cause) => cause,
    };
    Err(cause.at(input.position() as u64))
}

/// Decodes every frame of `packed` into the start of `raw`, as [`decompress_block`] does a block.
///
/// # Errors
/// If `packed` is cut or corrupt, or has other bytes after its end, or `raw` is too small.
pub fn decompress(packed: &[u8], dictionary: &[u8], raw: &mut [u8]) -> Result<usize, Fault> {
    let (mut frames, mut input, mut output) = (Frames::new(), Input::new(packed), Output::new(raw));
    let preset = Preset { bytes: dictionary, id: None };
    match frames.step(&mut input, &mut output, Then::Finish, &[], preset)? {
        Status::Done if frames.end() == packed.len() as u64 => Ok(output.position()),
        Status::Done => Err(Cause::Trailing.at(frames.end())),
        _ => Err(Cause::NoRoom { bytes: output.position() }.at(input.position() as u64)),
    }
}

/// The frame [`Decoder`](crate::Decoder), in memory that it borrows.
pub struct Decoder<'a> {
    frames: Frames,
    ring: &'a mut [u8; WINDOW_BYTES],
    dictionary: &'a [u8],
}

impl<'a> Decoder<'a> {
    /// A decoder that keeps its latest output in `window`, whatever that holds now.
    pub fn new(window: &'a mut [u8; WINDOW_BYTES]) -> Self {
        Self::with_dictionary(window, &[])
    }

    /// A decoder of frames that were written with this dictionary, whatever ID they give it.
    pub fn with_dictionary(window: &'a mut [u8; WINDOW_BYTES], dictionary: &'a [u8]) -> Self {
        Self { frames: Frames::new(), ring: window, dictionary }
    }

    /// As [`Coder::step`](crate::Coder::step).
    ///
    /// # Errors
    /// If the input is cut or corrupt. All good output comes first.
    pub fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Fault> {
        let preset = Preset { bytes: self.dictionary, id: None };
        let status = self.frames.step(input, output, then, self.ring, preset)?;
        if self.frames.has_unsaved() {
            self.frames.save(self.ring, preset, output);
        }
        Ok(status)
    }

    /// Makes it ready for another stream.
    pub fn reset(&mut self) {
        self.frames.reset();
    }

    /// As [`Decoder::header`](crate::Decoder::header).
    pub fn header(&self) -> Option<&Header> {
        self.frames.header()
    }

    /// As [`Decoder::end_offset`](crate::Decoder::end_offset).
    pub fn end_offset(&self) -> u64 {
        self.frames.end()
    }
}

impl fmt::Debug for Decoder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("header", &self.header()).finish_non_exhaustive()
    }
}
