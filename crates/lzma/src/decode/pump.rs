//! The contract, kept once for every format's decoder.

use super::Window;
use bitio::{Coder, Error, Input, Latch, Output, Status, Then};

/// What a call has come to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Progress {
    Going,
    /// All input is taken, and more is needed.
    Starved,
    Ended,
}

/// A format's decoder, which makes output in pieces of its own choosing.
pub(crate) trait Source {
    const HAS_CHECKSUM: bool;

    /// Reads on, and makes at most one piece, which is good even if an error comes with it.
    fn advance(&mut self, input: &mut Input<'_>) -> Result<Progress, Error>;

    fn piece(&self) -> &[u8];

    fn window(&mut self) -> &mut Window;

    /// What it means if the input ends here.
    fn end_of_input(&self) -> Result<(), Error>;

    fn reset(&mut self);
}

/// Delivers a source's pieces, and then its ending, with the offset at which that was found.
#[derive(Clone)]
pub(crate) struct Pump<S> {
    pub source: S,
    /// How much of the latest piece waits for room.
    waiting_bytes: usize,
    read_bytes: u64,
    ending: Latch,
}

impl<S> Pump<S> {
    pub(crate) fn new(source: S) -> Self {
        Self { source, waiting_bytes: 0, read_bytes: 0, ending: Latch::new() }
    }
}

impl<S: Source> Pump<S> {
    /// A step in which `advance` stands for the source's own, and is told the offset of the input.
    pub(crate) fn step_by(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
        mut advance: impl FnMut(&mut S, &mut Input<'_>, u64) -> Result<Progress, Error>,
    ) -> Result<Status, Error> {
        let mut is_starved = false;
        loop {
            if self.waiting_bytes > 0 {
                let piece = self.source.piece();
                self.waiting_bytes -= output.put(&piece[piece.len() - self.waiting_bytes..]);
                if self.waiting_bytes > 0 {
                    return Ok(Status::NeedOutput);
                }
            }
            if let Some(result) = self.ending.get() {
                return result;
            }
            if is_starved {
                return Ok(Status::NeedInput);
            }
            let start = input.position();
            self.source.window().forget_piece();
            let progress = advance(&mut self.source, input, self.read_bytes);
            self.read_bytes += (input.position() - start) as u64;
            self.waiting_bytes = self.source.piece().len();
            is_starved = progress == Ok(Progress::Starved);
            let ending = match progress {
                Ok(Progress::Starved) if then == Then::Finish => self.source.end_of_input(),
                Ok(Progress::Going | Progress::Starved) => continue,
                ended => ended.map(drop),
            };
            self.ending.end(ending.map_err(|error| error.at(self.read_bytes)));
        }
    }
}

impl<S: Source> Coder for Pump<S> {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        self.step_by(input, output, then, |source, input, _| source.advance(input))
    }

    fn reset(&mut self) {
        self.source.reset();
        (self.waiting_bytes, self.read_bytes, self.ending) = (0, 0, Latch::new());
    }

    fn has_checksum(&self) -> bool {
        S::HAS_CHECKSUM
    }
}

/// Declares a file format's public decoder around its source, which has a `new`.
macro_rules! decoder {
    ($(#[$attribute:meta])* $source:ty) => {
        bitio::wrap_coder! {
            $(#[$attribute])*
            #[derive(Clone)]
            pub struct Decoder($crate::decode::Pump<$source>);
        }

        impl Decoder {
            /// A decoder whose dictionary may fill
            /// [`DEFAULT_MAX_MEMORY_BYTES`](crate::DEFAULT_MAX_MEMORY_BYTES).
            pub fn new() -> Self {
                Self($crate::decode::Pump::new(<$source>::new()))
            }

        }

        $crate::decode::with_max_memory_bytes!();
        bitio::impl_default!(Decoder);
    };
}
pub(crate) use decoder;

macro_rules! with_max_memory_bytes {
    () => {
        impl Decoder {
            /// Sets how much of the dictionary the output may fill before a `Limit` error, in place
            /// of [`DEFAULT_MAX_MEMORY_BYTES`](crate::DEFAULT_MAX_MEMORY_BYTES). The size that a
            /// header declares costs nothing until it is filled.
            #[must_use]
            pub fn with_max_memory_bytes(mut self, max_memory_bytes: usize) -> Self {
                let window = $crate::decode::Source::window(&mut self.0.source);
                window.max_memory_bytes = max_memory_bytes;
                self
            }
        }
    };
}
pub(crate) use with_max_memory_bytes;

/// Gathers a header or trailer of up to `MAX` bytes, which may come in any number of parts.
#[derive(Clone)]
pub(crate) struct Field<const MAX: usize> {
    bytes: [u8; MAX],
    count: usize,
}

impl<const MAX: usize> Field<MAX> {
    pub(crate) fn new() -> Self {
        Self { bytes: [0; MAX], count: 0 }
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes[..self.count]
    }

    /// Reads until it holds `count` bytes, and says whether it does.
    pub(crate) fn fill(&mut self, input: &mut Input<'_>, count: usize) -> bool {
        let part = input.take(count.saturating_sub(self.count));
        self.bytes[self.count..][..part.len()].copy_from_slice(part);
        self.count += part.len();
        self.count >= count
    }

    /// The whole field of `count` bytes, once it is there. The next call starts another.
    pub(crate) fn take_slice(&mut self, input: &mut Input<'_>, count: usize) -> Option<&[u8]> {
        self.fill(input, count).then(|| &self.bytes[..core::mem::take(&mut self.count)])
    }

    pub(crate) fn take<const COUNT: usize>(
        &mut self,
        input: &mut Input<'_>,
    ) -> Option<[u8; COUNT]> {
        self.take_slice(input, COUNT)?.first_chunk().copied()
    }

    /// Reads the rest of `magic`. Returns whether it is there, or `None` if the input ends first.
    /// The first byte that differs is left unread.
    pub(crate) fn expect(&mut self, input: &mut Input<'_>, magic: &[u8]) -> Option<bool> {
        while let Some(wanted) = magic.get(self.count) {
            if input.rest().first()? != wanted {
                return Some(false);
            }
            self.fill(input, self.count + 1);
        }
        Some(true)
    }
}
