//! The decoder of every format. A format says what its next few bytes mean, and this does it.
//!
//! Until it has written something, the decoder works in its caller's buffer, so a stream that is
//! decoded in one step needs no memory. After that it works in a buffer of its own, behind the window.

use alloc::{format, vec::Vec};
use bitio::lz::{SLACK_BYTES, copy_match, copy_match_with_slack};
use bitio::{Coder, Error, Input, Latch, Output, Status, Then, memory};

/// The most input that a format needs to tell its next item.
const MAX_ITEM_BYTES: usize = 4;
/// The room behind the window.
const PIECE_BYTES: usize = 64 << 10;

/// What some input means.
#[derive(Clone, Copy, Default)]
pub(crate) enum Item {
    /// Only a change in the format's state.
    #[default]
    Nothing,
    /// This many of the next bytes of input are output.
    Literals(usize),
    Fill {
        byte: u8,
        count: usize,
    },
    Match {
        distance: usize,
        length: usize,
    },
    End,
    Corrupt(&'static str),
}

impl Item {
    #[inline(always)]
    pub(crate) fn literal(byte: u8) -> Self {
        Self::Fill { byte, count: 1 }
    }
}

/// How much of each buffer is done.
#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    pub read: usize,
    pub written: usize,
}

/// A format, and a place in one of its streams.
pub(crate) trait Format: Clone + Default {
    /// The furthest that a match reaches back.
    const WINDOW_BYTES: usize;
    /// Whether a stream may refer to the one before it.
    const KEEPS_HISTORY: bool = false;

    /// The item at the start of `packed`, and its size. `None`, with no change of state, if that
    /// takes more input, and never given [`MAX_ITEM_BYTES`].
    fn item(&mut self, packed: &[u8]) -> Option<(Item, usize)>;

    /// Whether the input may end here, with `rest`, which is no whole item.
    fn may_end(&self, rest: &[u8]) -> bool;

    /// Decodes as many valid items as it can do quickly, to `raw[written..]`, which is left with any
    /// content after them.
    #[inline(always)]
    fn many(&mut self, _packed: &[u8], _raw: &mut [u8], written: usize) -> Cursor {
        Cursor { read: 0, written }
    }
}

/// A place in a stream, down to the byte.
#[derive(Clone, Default)]
struct Items<F> {
    format: F,
    /// What is left to do of the latest item.
    pending: Item,
    /// The start of an item that the input cut.
    stash: [u8; MAX_ITEM_BYTES],
    stash_bytes: usize,
    read_bytes: u64,
}

impl<F: Format> Items<F> {
    /// Decodes to `raw[*written..]`, after all output that is in reach.
    fn run(
        &mut self,
        input: &mut Input<'_>,
        raw: &mut [u8],
        written: &mut usize,
        then: Then,
    ) -> Result<Status, Error> {
        let start = input.position();
        let result = self.advance(input, raw, written);
        self.read_bytes += (input.position() - start) as u64;
        let may_end = matches!(self.pending, Item::Nothing)
            && self.format.may_end(&self.stash[..self.stash_bytes]);
        match result.map_err(|error| error.at(self.read_bytes))? {
            Status::NeedInput if then == Then::Finish && may_end => Ok(Status::Done),
            Status::NeedInput if then == Then::Finish => {
                Err(Error::truncated("the input ends before the stream").at(self.read_bytes))
            }
            status => Ok(status),
        }
    }

    fn advance(
        &mut self,
        input: &mut Input<'_>,
        raw: &mut [u8],
        written: &mut usize,
    ) -> Result<Status, Error> {
        loop {
            if matches!(self.pending, Item::Nothing) {
                if self.stash_bytes == 0 {
                    let cursor = self.format.many(input.rest(), raw, *written);
                    input.advance(cursor.read);
                    *written = cursor.written;
                }
                let Some(item) = self.next(input) else { return Ok(Status::NeedInput) };
                self.pending = item;
            }
            let (position, room_bytes) = (*written, raw.len() - *written);
            let (left, done) = match &mut self.pending {
                Item::Nothing => continue,
                Item::End => return Ok(Status::Done),
                Item::Corrupt(reason) => return Err(Error::corrupt(*reason)),
                Item::Literals(count) => {
                    let literals = input.take(room_bytes.min(*count));
                    (count, Output::new(&mut raw[position..]).put(literals))
                }
                Item::Fill { byte, count: count @ 1 } if room_bytes > 0 => {
                    raw[position] = *byte;
                    (count, 1)
                }
                Item::Fill { byte, count } => {
                    let done = room_bytes.min(*count);
                    raw[position..position + done].fill(*byte);
                    (count, done)
                }
                Item::Match { distance, .. } if !(1..=position).contains(distance) => {
                    return Err(Error::corrupt(format!(
                        "a match starts {distance} bytes back, outside the data"
                    )));
                }
                Item::Match { distance, length } => {
                    let done = room_bytes.min(*length);
                    let copy = if room_bytes - done < SLACK_BYTES {
                        copy_match
                    } else {
                        copy_match_with_slack
                    };
                    copy(raw, position, *distance, done);
                    (length, done)
                }
            };
            *written += done;
            *left -= done;
            if *left > 0 {
                let lacks_input = matches!(self.pending, Item::Literals(_)) && input.is_empty();
                return Ok(if lacks_input { Status::NeedInput } else { Status::NeedOutput });
            }
            self.pending = Item::Nothing;
        }
    }

    #[inline(always)]
    fn next(&mut self, input: &mut Input<'_>) -> Option<Item> {
        if self.stash_bytes == 0
            && let Some((item, size)) = self.format.item(input.rest())
        {
            input.advance(size);
            return Some(item);
        }
        loop {
            self.stash[self.stash_bytes] = input.take_byte()?;
            self.stash_bytes += 1;
            if let Some((item, size)) = self.format.item(&self.stash[..self.stash_bytes]) {
                debug_assert_eq!(size, self.stash_bytes, "an item needs no byte after it");
                self.stash_bytes = 0;
                return Some(item);
            }
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Decoder<F> {
    items: Items<F>,
    /// Its first `filled` bytes are the latest output.
    history: Vec<u8>,
    filled: usize,
    ending: Latch,
}

impl<F: Format> Decoder<F> {
    /// As `reset`, but matches may still reach the output so far.
    pub(crate) fn start_next(&mut self) {
        self.items = Items::default();
        self.ending.clear();
    }

    fn advance(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        let history_bytes = F::WINDOW_BYTES + PIECE_BYTES;
        if self.filled == 0 {
            let mut written = 0;
            let result = self.items.run(input, output.room(), &mut written, then);
            output.advance(written);
            if written > 0
                && (*result.as_ref().map_err(Error::clone)? != Status::Done || F::KEEPS_HISTORY)
            {
                self.filled = written.min(F::WINDOW_BYTES);
                let latest = &output.written()[output.position() - self.filled..];
                memory::scratch(&mut self.history, history_bytes)?[..self.filled]
                    .copy_from_slice(latest);
            }
            return result;
        }
        loop {
            if self.filled == history_bytes {
                self.history.copy_within(PIECE_BYTES.., 0);
                self.filled = F::WINDOW_BYTES;
            }
            let (start, end) = (self.filled, history_bytes.min(self.filled + output.room_bytes()));
            let result = self.items.run(input, &mut self.history[..end], &mut self.filled, then);
            output.put(&self.history[start..self.filled]);
            if result != Ok(Status::NeedOutput) || output.is_full() {
                return result;
            }
        }
    }
}

impl<F: Format> Coder for Decoder<F> {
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
        self.start_next();
        self.filled = 0;
    }
}
