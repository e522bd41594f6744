//! Reads frames of every kind, with no heap. This file moves the bytes, and [`fields`] says what
//! each field between the blocks means.

mod fields;

use super::Header;
use super::header::MAX_DESCRIPTOR_BYTES;
use crate::decode::{Blocked, Sequences, Target, Window};
use crate::fault::{Cause, Fault};
use bitio::{Input, Output, Status, Then};
use core::hash::Hasher;
use twox_hash::XxHash32;

/// A decoder's dictionary. Empty bytes with no ID are none.
#[derive(Clone, Copy, Default)]
pub(crate) struct Preset<'a> {
    pub bytes: &'a [u8],
    pub id: Option<u32>,
}

/// What the next byte of input belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Magic,
    Descriptor,
    BlockSize,
    StoredBlock,
    PackedBlock,
    BlockChecksum,
    ContentChecksum,
    SkippableSize,
    Skipped,
    LegacySize,
    End,
}

#[derive(Clone)]
pub(crate) struct Frames {
    part: Part,
    fault: Option<Fault>,
    stops_after_one: bool,
    /// The bytes so far of a part that is neither a block nor skipped.
    field: [u8; MAX_DESCRIPTOR_BYTES],
    field_bytes: usize,
    read_bytes: u64,
    /// Where the last whole frame ended, or the last block of a legacy one. 0 before that.
    end: u64,
    latest_header: Option<Header>,
    frame: Frame,
    block: Block,
    window: Window,
    /// How many of this step's last bytes of output later matches may copy.
    unsaved_bytes: usize,
}

#[derive(Clone, Default)]
struct Frame {
    /// `None` in a legacy frame.
    header: Option<Header>,
    max_block_bytes: u32,
    raw_bytes: u64,
    hash: XxHash32,
}

#[derive(Clone, Default)]
struct Block {
    /// What is left of its input, or of a skippable frame's.
    packed_bytes: u32,
    /// How much more output it may have.
    room_bytes: u32,
    sequences: Sequences,
    hash: XxHash32,
}

impl Frames {
    pub(crate) fn new() -> Self {
        Self {
            part: Part::Magic,
            fault: None,
            stops_after_one: false,
            field: [0; MAX_DESCRIPTOR_BYTES],
            field_bytes: 0,
            read_bytes: 0,
            end: 0,
            latest_header: None,
            frame: Frame::default(),
            block: Block::default(),
            window: Window::default(),
            unsaved_bytes: 0,
        }
    }

    pub(crate) fn reset(&mut self) {
        *self = Self { stops_after_one: self.stops_after_one, ..Self::new() };
    }

    pub(crate) fn stop_after_one(&mut self) {
        self.stops_after_one = true;
    }

    pub(crate) fn header(&self) -> Option<&Header> {
        self.latest_header.as_ref()
    }

    pub(crate) fn end(&self) -> u64 {
        self.end
    }

    /// Whether [`save`](Self::save) must be called before the next step.
    pub(crate) fn has_unsaved(&self) -> bool {
        self.unsaved_bytes > 0
    }

    /// Keeps in `ring` what is needed of the last step's `output`.
    pub(crate) fn save(&mut self, ring: &mut [u8], preset: Preset<'_>, output: &Output<'_>) {
        let unsaved = &output.written()[output.position() - self.unsaved_bytes..];
        self.window.keep(ring, self.frame.dictionary(preset), unsaved);
        self.unsaved_bytes = 0;
    }

    /// As `Coder::step`. `ring` holds what was saved, and may be empty until then.
    pub(crate) fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
        ring: &[u8],
        preset: Preset<'_>,
    ) -> Result<Status, Fault> {
        let (first, room) = (output.position(), output.room());
        let (mut written, mut status) = (0, None);
        while status.is_none() && self.fault.is_none() {
            let start = input.position();
            let result = match self.part {
                Part::End => {
                    status = Some(Status::Done);
                    break;
                }
                Part::StoredBlock | Part::PackedBlock => {
                    self.read_block(input, room, &mut written, ring, preset)
                }
                _ => self.read_field(input, preset),
            };
            self.read_bytes += (input.position() - start) as u64;
            let result = result.and_then(|blocked| match blocked {
                None => Ok(None),
                Some(Blocked::Output) => Ok(Some(Status::NeedOutput)),
                Some(Blocked::Input) if then != Then::Finish => Ok(Some(Status::NeedInput)),
                Some(Blocked::Input) => self.end_input().map(|()| None),
            });
            match result {
                Ok(next) => status = next,
                Err(cause) => self.fault = Some(cause.at(self.read_bytes)),
            }
        }
        output.advance(written);
        debug_assert!(self.unsaved_bytes <= output.position() - first);
        self.fault.map_or(Ok(status.unwrap_or(Status::Done)), Err)
    }

    /// Decodes as much of a block as it can to `room[*written..]`.
    fn read_block(
        &mut self,
        input: &mut Input<'_>,
        room: &mut [u8],
        written: &mut usize,
        ring: &[u8],
        preset: Preset<'_>,
    ) -> Result<Option<Blocked>, Cause> {
        let Self { block, frame, .. } = self;
        let packed = input.clone().take(block.packed_bytes as usize);
        let end = room.len().min(written.saturating_add(block.room_bytes as usize));
        let (mut packed_input, start) = (Input::new(packed), self.unsaved_bytes);
        let mut target = Target {
            past: self.window.past(ring, frame.dictionary(preset)),
            raw: &mut room[*written - start..end],
            written: start,
        };
        let blocked = if self.part == Part::PackedBlock {
            block.sequences.run(&mut packed_input, &mut target)
        } else {
            target.written += Output::new(&mut target.raw[start..]).put(packed);
            packed_input.advance(target.written - start);
            Ok(if packed_input.is_empty() { Blocked::Input } else { Blocked::Output })
        };

        let (packed, raw) =
            (input.take(packed_input.position()), &target.raw[start..target.written]);
        if frame.header.is_some_and(|header| header.checksums.of_blocks()) {
            block.hash.write(packed);
        }
        if frame.header.is_some_and(|header| header.checksums.of_content()) {
            frame.hash.write(raw);
        }
        block.packed_bytes -= packed.len() as u32;
        block.room_bytes -= raw.len() as u32;
        frame.raw_bytes += raw.len() as u64;
        *written += raw.len();
        self.unsaved_bytes += raw.len();

        match blocked? {
            Blocked::Output if block.room_bytes == 0 => Err(frame.overflow()),
            Blocked::Input if block.packed_bytes == 0 => {
                if self.part == Part::PackedBlock && !block.sequences.may_end() {
                    return Err(Cause::SequencePassesBlock);
                }
                self.end_block(self.read_bytes + packed.len() as u64);
                Ok(None)
            }
            blocked => Ok(Some(blocked)),
        }
    }

    /// Puts the output so far out of reach.
    fn forget_output(&mut self) {
        (self.window, self.unsaved_bytes) = (Window::default(), 0);
    }
}

impl Frame {
    fn dictionary<'a>(&self, preset: Preset<'a>) -> &'a [u8] {
        if self.header.is_some() { preset.bytes } else { &[] }
    }

    fn declared_bytes(&self) -> Option<u64> {
        self.header?.content_bytes
    }

    /// The most output that the next block may have.
    fn block_room_bytes(&self) -> u32 {
        let left_bytes = self.declared_bytes().map_or(u64::MAX, |size| size - self.raw_bytes);
        left_bytes.min(self.max_block_bytes.into()) as u32
    }

    /// Which limit a block has passed.
    fn overflow(&self) -> Cause {
        match self.declared_bytes() {
            Some(declared_bytes) if declared_bytes == self.raw_bytes => {
                Cause::ContentSize { declared_bytes }
            }
            _ => Cause::LargeRawBlock { max_bytes: self.max_block_bytes },
        }
    }
}
