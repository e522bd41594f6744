//! Turns a block's text into its raw bytes: four equal bytes are followed by a count of more.

use crate::bzip2::{MIN_RUN_BYTES, RUN_PLACES, first_run};
use crate::kernel::{Kernel, Portable};
use bitio::{Error, Output};

/// Most counts are below this, and take one store.
const SHORT_COUNT: usize = 32;
/// The most that one turn of the fast loop reads, and writes.
const TURN_TEXT_BYTES: usize = RUN_PLACES + MIN_RUN_BYTES;
const TURN_RAW_BYTES: usize = TURN_TEXT_BYTES + 256;

/// How far a text has been expanded.
#[derive(Clone, Copy, Default)]
pub(super) struct Expander {
    /// No run of four starts before this place and reaches it.
    position: usize,
    byte: u8,
    /// The copies of `byte` that found no room.
    waiting: usize,
}

impl Expander {
    /// Writes on. Returns `None` if the output fills up before the text ends.
    pub(super) fn expand(
        &mut self,
        text: &[u8],
        output: &mut Output<'_>,
    ) -> Result<Option<()>, Error> {
        loop {
            let count = self.waiting.min(output.room_bytes());
            output.room()[..count].fill(self.byte);
            output.advance(count);
            self.waiting -= count;
            if self.waiting > 0 {
                return Ok(None);
            }
            let mut rest = &text[self.position..];
            if rest.len() >= TURN_TEXT_BYTES && output.room_bytes() >= TURN_RAW_BYTES {
                let room = output.room();
                let size =
                    bitio::dispatch!(|kernel| expand_fast(kernel, &mut rest, room), else Portable);
                output.advance(size);
            }
            // The ends of the text and of the room go a byte or a run at a time.
            (self.byte, self.waiting) = loop {
                match *rest {
                    [] => {
                        self.position = text.len();
                        return Ok(Some(()));
                    }
                    [a, b, c, d, ref after @ ..] if [a; 3] == [b, c, d] => {
                        let Some((&count, after)) = after.split_first() else {
                            return Err(Error::corrupt("it ends before the count of a run"));
                        };
                        rest = after;
                        break (a, MIN_RUN_BYTES + usize::from(count));
                    }
                    [byte, ref after @ ..] => {
                        rest = after;
                        if output.put(&[byte]) == 0 {
                            break (byte, 1);
                        }
                    }
                }
            };
            self.position = text.len() - rest.len();
        }
    }
}

/// Copies a window at a time, and keeps what comes before its first count. Returns the size
/// written.
#[inline(always)]
fn expand_fast(kernel: impl Kernel, text: &mut &[u8], raw: &mut [u8]) -> usize {
    let (mut rest, mut size) = (*text, 0);
    while let Some(window) = rest.first_chunk::<TURN_TEXT_BYTES>()
        && let Some(room) = raw[size..].first_chunk_mut::<TURN_RAW_BYTES>()
    {
        let [judged @ .., _] = window;
        room[..64].copy_from_slice(&window[..64]);
        let Some(start) = first_run(kernel.repeats(judged)) else {
            (rest, size) = (&rest[RUN_PLACES..], size + RUN_PLACES);
            continue;
        };
        let end = start + MIN_RUN_BYTES;
        let (byte, count) = (window[start], usize::from(window[end]));
        room[end - 1..][..SHORT_COUNT].fill(byte);
        if count >= SHORT_COUNT {
            room[end..][..256].fill(byte);
        }
        (rest, size) = (&rest[end + 1..], size + end + count);
    }
    *text = rest;
    size
}
