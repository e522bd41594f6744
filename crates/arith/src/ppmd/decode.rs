//! The decoder. It can pause between any two decisions, so it never reads past its stream.

use super::model::{Decision, Model, Side};
use super::see::CHANCE_BITS;
use super::{MIN_RANGE, Options, WINDOW_BYTES};
use bitio::cpu::with_best_instructions;
use bitio::{Coder, Error, Input, Latch, Output, Status, Then, memory};
use core::fmt;

#[derive(Clone, Copy)]
struct RangeDecoder {
    /// Below `range`, unless the stream is damaged.
    code: u32,
    range: u32,
}

impl RangeDecoder {
    /// Widens the range for a decision. Returns false if the input runs out first.
    #[inline(always)]
    fn refill(&mut self, rest: &mut &[u8]) -> bool {
        if let Some(&pair) = rest.first_chunk() {
            let bits = self.range.leading_zeros() & 24;
            self.code = self.code << bits | u32::from(u16::from_be_bytes(pair)) << bits >> 16;
            self.range <<= bits;
            *rest = &rest[bits as usize / 8..];
        } else if self.range < MIN_RANGE
            && let Some(&byte) = rest.split_off_first()
        {
            (self.code, self.range) = (self.code << 8 | u32::from(byte), self.range << 8);
        }
        self.range >= MIN_RANGE
    }
}

impl Side for RangeDecoder {
    #[inline(always)]
    fn is_hit(&mut self, _: u8, chance: u16) -> bool {
        let hits = (self.range >> CHANCE_BITS) * u32::from(chance);
        let is_hit = self.code < hits;
        (self.code, self.range) =
            if is_hit { (self.code, hits) } else { (self.code - hits, self.range - hits) };
        is_hit
    }

    #[inline(always)]
    fn divide(&mut self, total: u32) {
        self.range /= total;
    }

    #[inline(always)]
    fn is_chosen(&self, _: u8, end: u32) -> bool {
        self.code < end * self.range
    }

    #[inline(always)]
    fn narrow(&mut self, start: u32, size: u32) {
        (self.code, self.range) = (self.code - start * self.range, size * self.range);
    }
}

/// Decodes PPMd. It holds the options' memory, taken at its first step, and 20 KiB.
#[derive(Clone)]
pub struct Decoder {
    options: Options,
    size_bytes: Option<u64>,
    max_memory_bytes: usize,
    model: Option<Model>,
    stream: Stream,
}

#[derive(Clone)]
struct Stream {
    coder: RangeDecoder,
    read_bytes: u64,
    decoded_bytes: u64,
    /// A byte that was decoded when the output was full.
    waiting: Option<u8>,
    ending: Latch,
}

impl Stream {
    const NEW: Self = Self {
        coder: RangeDecoder { code: 0, range: u32::MAX },
        read_bytes: 0,
        decoded_bytes: 0,
        waiting: None,
        ending: Latch::new(),
    };
}

impl Decoder {
    /// A decoder of a stream that holds `size_bytes` or, with `None`, that has an end marker.
    ///
    /// # Errors
    /// `BadOption`, if the order or the memory is out of range.
    pub fn new(options: Options, size_bytes: Option<u64>) -> Result<Self, Error> {
        options.check()?;
        let max_memory_bytes = usize::MAX;
        Ok(Self { options, size_bytes, max_memory_bytes, model: None, stream: Stream::NEW })
    }

    /// Makes it fail with a `Limit` error, before it allocates, if the options ask for more.
    #[must_use]
    pub fn with_max_memory_bytes(self, max_memory_bytes: usize) -> Self {
        Self { max_memory_bytes, ..self }
    }

    /// Reads the bytes that fill the window. Returns false if the input runs out first.
    fn start(&mut self, input: &mut Input<'_>) -> Result<bool, Error> {
        let stream = &mut self.stream;
        while stream.read_bytes <= WINDOW_BYTES.into() {
            let Some(byte) = input.take_byte() else { return Ok(false) };
            if stream.read_bytes == 0 {
                if byte != 0 {
                    return Err(Error::corrupt("a PPMd stream must start with a zero").at(0));
                }
                let needed_bytes = self.options.memory_bytes.into();
                memory::check("the PPMd model", needed_bytes, self.max_memory_bytes as u64)?;
                Model::start(&mut self.model, &self.options)?;
            }
            stream.coder.code = stream.coder.code << 8 | u32::from(byte);
            stream.read_bytes += 1;
        }
        Ok(true)
    }

    fn decode(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> Result<Status, Error> {
        let (true, Some(model)) = (self.start(input)?, &mut self.model) else {
            return Ok(Status::NeedInput);
        };
        let stream = &mut self.stream;
        if stream.waiting.is_some() && output.put(stream.waiting.as_slice()) == 0 {
            return Ok(Status::NeedOutput);
        }
        stream.waiting = None;
        let left_bytes = self.size_bytes.map(|size| size - stream.decoded_bytes);
        let (mut coder, mut rest, mut count) = (stream.coder, input.rest(), 0);
        let room = output.room();
        let result = with_best_instructions(
            #[inline(always)]
            || loop {
                if coder.code >= coder.range {
                    break Err("the PPMd data is damaged");
                } else if !coder.refill(&mut rest) {
                    break Ok(Status::NeedInput);
                } else if left_bytes == Some(count as u64) {
                    break Ok(Status::Done);
                }
                match (model.decide(&mut coder), room.get_mut(count)) {
                    (Decision::Byte(byte), Some(place)) => (*place, count) = (byte, count + 1),
                    (Decision::Byte(byte), None) => {
                        stream.waiting = Some(byte);
                        break Ok(Status::NeedOutput);
                    }
                    (Decision::Escape, _) => {}
                    (Decision::EndMarker, _) if left_bytes.is_none() => break Ok(Status::Done),
                    (Decision::EndMarker, _) => break Err("the PPMd data ends short of its size"),
                }
            },
        );
        let used_bytes = input.rest().len() - rest.len();
        input.advance(used_bytes);
        output.advance(count);
        stream.coder = coder;
        stream.read_bytes += used_bytes as u64;
        stream.decoded_bytes += count as u64 + u64::from(stream.waiting.is_some());
        // An encoder ends with the low end of its interval.
        match result {
            Ok(Status::Done) if coder.code != 0 => {
                Err("the PPMd data does not end where it should")
            }
            other => other,
        }
        .map_err(|reason| Error::corrupt(reason).at(stream.read_bytes))
    }
}

impl Coder for Decoder {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        if let Some(ending) = self.stream.ending.get() {
            return ending;
        }
        let result = match self.decode(input, output) {
            Ok(Status::NeedInput) if then == Then::Finish => {
                Err(Error::truncated("the PPMd data is cut short").at(self.stream.read_bytes))
            }
            other => other,
        };
        self.stream.ending.pass(result)
    }

    fn reset(&mut self) {
        self.stream = Stream::NEW;
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("options", &self.options).finish_non_exhaustive()
    }
}
