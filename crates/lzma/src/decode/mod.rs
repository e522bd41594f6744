//! Decoding one range-coded stream, whatever frames it.
//!
//! The packet loop can't stop inside a packet, and reads without looking for the end of its input.
//! So the last bytes of each input are copied to a padded buffer, and there a packet that might not
//! be whole is first measured. If it is cut, its bytes are kept until the rest comes. They all
//! belong to the stream, so nothing after its end is ever taken.

mod packets;
mod pump;
mod range;
#[cfg(all(feature = "simd", target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code)]
mod simd;
mod window;

use crate::{Properties, model::Model};
use alloc::format;
use bitio::{Error, Input, memory};
use packets::{Stop, Target};
pub(crate) use pump::{Field, Progress, Pump, Source, decoder, with_max_memory_bytes};
use range::{Interval, MAX_PACKET_BYTES, Portable, VIEW_BYTES};
pub(crate) use window::{MAX_PIECE_BYTES, Window};

/// A stream starts with a zero and the first four bytes of its code.
const START_BYTES: usize = 5;

/// How a stream ends.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum End {
    Marker,
    /// After this much more output.
    Size(u64),
    /// After this much more output, which a marker may follow.
    SizeAndMaybeMarker(u64),
}

/// What is known of where the input ends.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Supply {
    Unknown,
    /// Where the stream does. Nothing need be measured, since a packet that goes past it is corrupt.
    Whole,
}

#[derive(Clone)]
pub(crate) struct Engine {
    pub window: Window,
    reader: Reader,
    end: End,
}

#[derive(Clone)]
struct Reader {
    model: Model,
    /// `None` until the stream's start has been read.
    interval: Option<Interval>,
    /// The start of a packet, or of the stream, whose end has not come.
    cut: Field<MAX_PACKET_BYTES>,
}

impl Engine {
    pub(crate) fn new() -> Self {
        let reader = Reader { model: Model::new(), interval: None, cut: Field::new() };
        Self { window: Window::new(), reader, end: End::Marker }
    }

    pub(crate) fn reset_model(&mut self, properties: Properties) -> Result<(), Error> {
        // The model that LZMA2 allows is part of a decoder's fixed size.
        if !properties.fit_lzma2() {
            let limit = self.window.max_memory_bytes as u64;
            memory::check("the literal model", Model::literal_bytes(properties), limit)?;
        }
        self.reader.model.reset(properties)
    }

    /// Expects a new range-coded stream. The model and the window go on.
    pub(crate) fn start(&mut self, end: End) {
        (self.reader.interval, self.reader.cut, self.end) = (None, Field::new(), end);
    }

    /// Decodes up to one piece into the window.
    pub(crate) fn decode(
        &mut self,
        input: &mut Input<'_>,
        supply: Supply,
    ) -> Result<Progress, Error> {
        let Some(interval) = self.reader.interval else { return self.reader.start(input) };
        let left_bytes = match self.end {
            // A marker starts with a 1, which a code of zero can't give.
            End::Size(0) | End::SizeAndMaybeMarker(0) if interval.code == 0 => {
                return Ok(Progress::Ended);
            }
            End::Size(0) => return Err(surplus()),
            End::Size(bytes) | End::SizeAndMaybeMarker(bytes) => bytes,
            End::Marker => u64::MAX,
        };
        let mut target = self.window.target(left_bytes.max(1))?;
        let start = target.view.position;
        let stop = self.reader.read(input, supply, &mut target);
        let made_bytes = (target.view.position - start) as u64;
        self.window.advance(made_bytes.min(left_bytes) as usize);
        if let End::Size(bytes) | End::SizeAndMaybeMarker(bytes) = &mut self.end {
            *bytes = bytes.checked_sub(made_bytes).ok_or_else(surplus)?;
        }
        match (stop, self.end) {
            (None, _) => Ok(Progress::Starved),
            (Some(Stop::Paused), _) => Ok(Progress::Going),
            (Some(Stop::TooFar), _) => Err(Error::corrupt(format!(
                "a match reaches {} bytes back, past the start of the dictionary",
                u64::from(self.reader.model.reps[0]) + 1
            ))),
            (Some(Stop::EndMarker), End::Marker | End::SizeAndMaybeMarker(0)) => {
                match self.reader.interval {
                    Some(Interval { code: 0, .. }) => Ok(Progress::Ended),
                    _ => Err(Error::corrupt("the range coder does not end at the end marker")),
                }
            }
            (Some(Stop::EndMarker), _) => {
                Err(Error::corrupt("an end marker comes before the stated size"))
            }
        }
    }
}

fn surplus() -> Error {
    Error::corrupt("the data goes on past its stated size")
}

impl Reader {
    fn start(&mut self, input: &mut Input<'_>) -> Result<Progress, Error> {
        let Some([zero, code @ ..]) = self.cut.take::<START_BYTES>(input) else {
            return Ok(Progress::Starved);
        };
        let interval = Interval { range: u32::MAX, code: u32::from_be_bytes(code) };
        if zero != 0 || interval.code == interval.range {
            return Err(Error::corrupt("these bytes can't start LZMA data"));
        }
        self.interval = Some(interval);
        Ok(Progress::Going)
    }

    /// Decodes packets up to the target's goal. Returns `None` if the input ends first.
    fn read(
        &mut self,
        input: &mut Input<'_>,
        supply: Supply,
        target: &mut Target<'_>,
    ) -> Option<Stop> {
        let interval = self.interval.as_mut()?;
        let mut stop = Stop::Paused;
        while stop == Stop::Paused && target.view.position < target.goal {
            let (cut, rest) = (self.cut.bytes(), input.rest());
            let read_bytes;
            if cut.is_empty() && rest.len() >= VIEW_BYTES {
                let last_start = rest.len() - VIEW_BYTES;
                (read_bytes, stop) =
                    decode(&mut self.model, interval, rest, Starts::Until(last_start), target);
                input.advance(read_bytes);
                continue;
            }
            let mut padded = [0; 2 * VIEW_BYTES];
            let real_bytes = (cut.len() + rest.len()).min(VIEW_BYTES);
            padded[..cut.len()].copy_from_slice(cut);
            padded[cut.len()..real_bytes].copy_from_slice(&rest[..real_bytes - cut.len()]);
            let starts = if supply == Supply::Whole && real_bytes < VIEW_BYTES {
                Starts::Until(real_bytes)
            } else if real_bytes >= MAX_PACKET_BYTES {
                Starts::Until(real_bytes - MAX_PACKET_BYTES)
            } else if measure(&mut self.model, interval, &padded, target) <= real_bytes {
                Starts::One
            } else {
                self.cut.fill(input, MAX_PACKET_BYTES);
                return None;
            };
            (read_bytes, stop) = decode(&mut self.model, interval, &padded, starts, target);
            input.advance(read_bytes.min(real_bytes) - cut.len());
            if read_bytes > real_bytes {
                return None;
            }
            self.cut = Field::new();
        }
        Some(stop)
    }
}

/// Which packets are known to be whole.
enum Starts {
    /// Those that start at or before this offset.
    Until(usize),
    /// The first. The next may start at the same offset, since a packet can take no input.
    One,
}

#[inline(never)]
fn decode(
    model: &mut Model,
    interval: &mut Interval,
    packed: &[u8],
    starts: Starts,
    target: &mut Target<'_>,
) -> (usize, Stop) {
    let goal = target.goal;
    let last_start = match starts {
        Starts::Until(offset) => offset,
        Starts::One => {
            target.goal = target.view.position + 1;
            0
        }
    };
    let outcome = bitio::dispatch! {
        Avx2(cpu) => cpu.run(
            #[inline(always)]
            || packets::decode(cpu, model, interval, packed, last_start, target),
        ),
        _ => packets::decode(Portable::<true>, model, interval, packed, last_start, target),
    };
    target.goal = goal;
    outcome
}

/// How much of `packed` the next packet takes.
#[inline(never)]
fn measure(
    model: &mut Model,
    interval: &mut Interval,
    packed: &[u8],
    target: &mut Target<'_>,
) -> usize {
    packets::decode(Portable::<false>, model, interval, packed, 0, target).0
}
