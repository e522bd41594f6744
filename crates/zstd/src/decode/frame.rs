//! Decodes the blocks of one frame, and keeps its window.
//!
//! While all of a frame's output lies in the buffer of the current step, blocks are decoded straight
//! into it and the window costs nothing. When a block does not fit, or the step returns, the window
//! moves to a [`History`], where the rest of the frame is decoded.

use super::block::Blocks;
use super::execute::Fault;
use crate::Dictionary;
use crate::frame::{BlockHeader, BlockKind, Header};
use alloc::format;
use bitio::lz::{History, View};
use bitio::{Error, ErrorKind, memory};
use core::hash::Hasher;
use twox_hash::XxHash64;

/// A frame may declare a larger window, but no more than this is kept of it.
const MAX_WINDOW_BYTES: u64 = 1 << 31;

/// The room of one step.
pub(super) struct Room<'a> {
    pub bytes: &'a mut [u8],
    pub position: usize,
    /// How many bytes before `position` are of this frame, and not in its history.
    pub direct_bytes: usize,
}

#[derive(Clone, Default)]
pub(super) struct Frame {
    pub header: Header,
    blocks: Blocks,
    history: History,
    window_bytes: usize,
    raw_bytes: u64,
    /// How much of the history's last block is still to be delivered.
    pub waiting_bytes: usize,
    hasher: XxHash64,
}

impl Frame {
    pub(super) fn start(
        &mut self,
        header: Header,
        dictionary: Option<&Dictionary>,
        max_memory_bytes: usize,
    ) -> Result<(), Error> {
        if let Some(id) = header.dictionary_id
            && header.dictionary_id != dictionary.and_then(Dictionary::id)
        {
            let given = match dictionary.map(Dictionary::id) {
                None => "none was given".into(),
                Some(None) => "the one given has no ID".into(),
                Some(Some(given)) => format!("the one given is {given}"),
            };
            return Err(Error::bad_option(format!("the frame needs dictionary {id}, and {given}")));
        }
        let needed_bytes = header.window_bytes.min(header.content_bytes.unwrap_or(u64::MAX));
        self.window_bytes = needed_bytes.min(MAX_WINDOW_BYTES) as usize;
        self.history.start(self.window_bytes, header.max_block_bytes(), max_memory_bytes);
        self.blocks.start(dictionary.and_then(Dictionary::repeats));
        (self.header, self.raw_bytes, self.hasher) = (header, 0, XxHash64::with_seed(0));
        Ok(())
    }

    pub(super) fn decode(
        &mut self,
        header: BlockHeader,
        body: &[u8],
        dictionary: Option<&Dictionary>,
        room: &mut Room,
    ) -> Result<(), Error> {
        if header.size_bytes > self.header.max_block_bytes() {
            return Err(Error::corrupt("a block is larger than its frame's window"));
        }
        let left_bytes = self.header.content_bytes.map_or(u64::MAX, |size| size - self.raw_bytes);
        let max_bytes = left_bytes.min(self.header.max_block_bytes() as u64) as usize;
        let Self { blocks, hasher, window_bytes, raw_bytes, .. } = self;
        let has_checksum = self.header.has_checksum;
        let mut decode = |view: View| {
            // Exactly the same past is in reach wherever it is kept, so that errors are the same.
            let position = view.position.min(*window_bytes);
            let older = match dictionary {
                Some(dictionary) if *raw_bytes <= *window_bytes as u64 => dictionary.content(),
                _ => &view.older[view.older.len().saturating_sub(*window_bytes - position)..],
            };
            let bytes = &mut view.bytes[view.position - position..];
            let end = match header.kind {
                BlockKind::Compressed => {
                    let tables = dictionary.and_then(Dictionary::decoding_tables);
                    blocks.decode(body, tables, View { older, bytes, position })?
                }
                kind => {
                    let room =
                        bytes[position..].get_mut(..header.size_bytes).ok_or(Fault::NoRoom)?;
                    if kind == BlockKind::Raw {
                        room.copy_from_slice(body)
                    } else {
                        room.fill(body[0])
                    }
                    position + header.size_bytes
                }
            };
            if has_checksum {
                hasher.write(&bytes[position..end]);
            }
            *raw_bytes += (end - position) as u64;
            Ok(end - position)
        };
        if self.history.is_empty() {
            let (start, end) = (room.position - room.direct_bytes, room.position + max_bytes);
            let end = end.min(room.bytes.len());
            let bytes = &mut room.bytes[start..end];
            match decode(View { older: &[], bytes, position: room.direct_bytes }) {
                Ok(size) => {
                    room.position += size;
                    room.direct_bytes += size;
                    return Ok(());
                }
                Err(Fault::Other(error)) => return Err(error),
                Err(Fault::NoRoom) => room.move_to(&mut self.history)?,
            }
        }
        self.waiting_bytes =
            decode(self.history.view(max_bytes)?).map_err(|fault| match fault {
                Fault::Other(error) => error,
                Fault::NoRoom if max_bytes as u64 == left_bytes => {
                    Error::corrupt("the frame holds more than the size in its header")
                }
                Fault::NoRoom => {
                    Error::corrupt(format!("a block holds more than {max_bytes} bytes"))
                }
            })?;
        self.history.advance(self.waiting_bytes);
        Ok(())
    }

    /// Refuses to go on once the part of the window that is filled has passed the limit.
    pub(super) fn check_memory(&self, max_memory_bytes: usize) -> Result<(), Error> {
        match self.raw_bytes > max_memory_bytes as u64 {
            true => memory::check("the window", self.window_bytes as u64, max_memory_bytes as u64),
            false => Ok(()),
        }
    }

    pub(super) fn check_size(&self) -> Result<(), Error> {
        match self.header.content_bytes {
            Some(size) if size != self.raw_bytes => Err(Error::corrupt(format!(
                "the frame holds {} bytes, and its header says {size}",
                self.raw_bytes
            ))),
            _ => Ok(()),
        }
    }

    pub(super) fn check_sum(&self, stored: u32) -> Result<(), Error> {
        match self.hasher.finish() as u32 {
            sum if sum == stored => Ok(()),
            sum => Err(Error::new(
                ErrorKind::BadChecksum,
                format!("the data's checksum is {sum:08x}, and the frame says {stored:08x}"),
            )),
        }
    }

    /// Delivers what is waiting, as far as it fits.
    pub(super) fn deliver(&mut self, room: &mut Room) {
        if self.waiting_bytes > 0 {
            let mut output = bitio::Output::new(&mut room.bytes[room.position..]);
            let count = output.put(self.history.latest(self.waiting_bytes));
            room.position += count;
            self.waiting_bytes -= count;
        }
    }

    /// Keeps what the next step will need of this one's output.
    pub(super) fn keep(&mut self, room: &mut Room) -> Result<(), Error> {
        room.move_to(&mut self.history)
    }
}

impl Room<'_> {
    fn move_to(&mut self, history: &mut History) -> Result<(), Error> {
        let start = self.position - core::mem::take(&mut self.direct_bytes);
        history.extend(&self.bytes[start..self.position])
    }
}
