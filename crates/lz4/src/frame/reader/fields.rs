//! The fields between blocks, and what follows each.

use super::{Block, Frame, Frames, Part, Preset};
use crate::decode::Blocked;
use crate::fault::Cause;
use crate::frame::header::descriptor_bytes;
use crate::frame::{Header, LEGACY_MAGIC, Linking, MAGIC, SKIPPABLE_MAGIC, STORED_BIT, WORD_BYTES};
use crate::sequence::max_packed_bytes;
use bitio::Input;
use twox_hash::XxHash32;

const LEGACY_BLOCK_BYTES: u32 = 8 << 20;
/// A legacy block is never stored, so it may be larger than its data.
const MAX_LEGACY_PACKED_BYTES: u32 = max_packed_bytes(LEGACY_BLOCK_BYTES as u64) as u32;

/// What follows the magic number that starts with `prefix`, if one does. `prefix` is not empty.
fn part_after(prefix: &[u8]) -> Option<Part> {
    let is_skippable = prefix[0] & 0xf0 == SKIPPABLE_MAGIC[0];
    if MAGIC.starts_with(prefix) {
        Some(Part::Descriptor)
    } else if LEGACY_MAGIC.starts_with(prefix) {
        Some(Part::LegacySize)
    } else {
        (is_skippable && SKIPPABLE_MAGIC[1..].starts_with(&prefix[1..]))
            .then_some(Part::SkippableSize)
    }
}

fn check(of: &'static str, stored: u32, hash: &XxHash32) -> Result<(), Cause> {
    let computed = hash.finish_32();
    if computed == stored { Ok(()) } else { Err(Cause::Checksum { of, stored, computed }) }
}

impl Frames {
    /// Reads what there is of a field, and acts on it once it is whole.
    pub(super) fn read_field(
        &mut self,
        input: &mut Input<'_>,
        preset: Preset<'_>,
    ) -> Result<Option<Blocked>, Cause> {
        let start = input.position();
        if self.part == Part::Skipped {
            let skipped_bytes = input.take(self.block.packed_bytes as usize).len();
            self.block.packed_bytes -= skipped_bytes as u32;
            if self.block.packed_bytes > 0 {
                return Ok(Some(Blocked::Input));
            }
            (self.part, self.end) = (Part::Magic, self.read_bytes + skipped_bytes as u64);
            return Ok(None);
        }
        while self.field_bytes < self.whole_field_bytes() {
            let Some(&byte) = input.rest().first() else { return Ok(Some(Blocked::Input)) };
            self.field[self.field_bytes] = byte;
            if self.part == Part::Magic && part_after(&self.field[..=self.field_bytes]).is_none() {
                self.part = Part::End;
                return if self.end == 0 { Err(Cause::NoMagic) } else { Ok(None) };
            }
            self.field_bytes += 1;
            input.advance(1);
        }
        let (field, size) = (self.field, core::mem::take(&mut self.field_bytes));
        let word = u32::from_le_bytes([field[0], field[1], field[2], field[3]]);
        let offset = self.read_bytes + (input.position() - start) as u64;
        match self.part {
            Part::Descriptor => self.start_frame(Header::parse(&field[..size])?, preset)?,
            Part::BlockSize if word == 0 => self.end_blocks(offset)?,
            Part::BlockSize => {
                let (bytes, max_bytes) = (word & !STORED_BIT, self.frame.max_block_bytes);
                if bytes > max_bytes {
                    return Err(Cause::LargePackedBlock { bytes, max_bytes });
                }
                self.start_block(word);
            }
            Part::BlockChecksum => {
                check("block", word, &self.block.hash)?;
                self.part = Part::BlockSize;
            }
            Part::ContentChecksum => {
                check("data", word, &self.frame.hash)?;
                self.end_frame(offset);
            }
            Part::SkippableSize => (self.part, self.block.packed_bytes) = (Part::Skipped, word),
            _ => self.read_magic_or_legacy_size(word, offset)?,
        }
        Ok(None)
    }

    fn whole_field_bytes(&self) -> usize {
        match self.part {
            Part::Descriptor if self.field_bytes > 0 => descriptor_bytes(self.field[0]),
            _ => WORD_BYTES,
        }
    }

    /// A legacy frame ends where a word cannot be the size of a block.
    fn read_magic_or_legacy_size(&mut self, word: u32, offset: u64) -> Result<(), Cause> {
        let raw_bytes = self.frame.raw_bytes;
        if let Some(part) = part_after(&word.to_le_bytes()) {
            self.part = part;
            self.frame = Frame { max_block_bytes: LEGACY_BLOCK_BYTES, ..Frame::default() };
            if part == Part::LegacySize {
                self.end = offset;
            }
        } else if word == raw_bytes as u32
            && (word > MAX_LEGACY_PACKED_BYTES || !word.is_multiple_of(LEGACY_BLOCK_BYTES))
        {
            // The kernel's build appends the size of the data.
            (self.part, self.end) = (Part::Magic, offset);
        } else if (1..=MAX_LEGACY_PACKED_BYTES).contains(&word) {
            self.start_block(word);
        } else if word != 0 && raw_bytes.is_multiple_of(LEGACY_BLOCK_BYTES.into()) {
            // Only the last block is short, so after a full one this is more likely damage.
            let max_bytes = MAX_LEGACY_PACKED_BYTES;
            return Err(Cause::LargePackedBlock { bytes: word, max_bytes });
        } else {
            self.part = Part::End;
        }
        Ok(())
    }

    fn start_frame(&mut self, header: Header, preset: Preset<'_>) -> Result<(), Cause> {
        self.latest_header = Some(header);
        // liblz4 takes an ID of 0 for none.
        if let Some(wanted) = header.dictionary_id.filter(|&id| id != 0)
            && preset.id.map_or(preset.bytes.is_empty(), |given| given != wanted)
        {
            return Err(Cause::Dictionary { wanted, given: preset.id });
        }
        let max_block_bytes = header.block_size.bytes() as u32;
        self.frame = Frame { header: Some(header), max_block_bytes, ..Frame::default() };
        self.part = Part::BlockSize;
        Ok(())
    }

    fn start_block(&mut self, size: u32) {
        let (packed_bytes, room_bytes) = (size & !STORED_BIT, self.frame.block_room_bytes());
        self.block = Block { packed_bytes, room_bytes, ..Block::default() };
        self.part = if size & STORED_BIT == 0 { Part::PackedBlock } else { Part::StoredBlock };
    }

    pub(super) fn end_block(&mut self, offset: u64) {
        if self.frame.header.is_none_or(|header| header.linking == Linking::Independent) {
            self.forget_output();
        }
        match self.frame.header {
            Some(header) if header.checksums.of_blocks() => self.part = Part::BlockChecksum,
            Some(_) => self.part = Part::BlockSize,
            None => (self.part, self.end) = (Part::LegacySize, offset),
        }
    }

    fn end_blocks(&mut self, offset: u64) -> Result<(), Cause> {
        self.forget_output();
        match self.frame.declared_bytes() {
            Some(declared_bytes) if declared_bytes != self.frame.raw_bytes => {
                return Err(Cause::ContentSize { declared_bytes });
            }
            _ if self.frame.header.is_some_and(|header| header.checksums.of_content()) => {
                self.part = Part::ContentChecksum;
            }
            _ => self.end_frame(offset),
        }
        Ok(())
    }

    fn end_frame(&mut self, offset: u64) {
        self.part = if self.stops_after_one { Part::End } else { Part::Magic };
        self.end = offset;
    }

    /// Ends the stream where the input has ended, if it may end there.
    pub(super) fn end_input(&mut self) -> Result<(), Cause> {
        let is_kernel_size = self.frame.header.is_none()
            && self.frame.raw_bytes == LEGACY_BLOCK_BYTES.into()
            && self.block.packed_bytes == LEGACY_BLOCK_BYTES
            && self.read_bytes == self.end + WORD_BYTES as u64;
        let cut = match self.part {
            Part::Magic | Part::LegacySize if self.field_bytes == 0 && self.end > 0 => None,
            // A kernel of just one full block: its size passed for that of a second.
            Part::PackedBlock if is_kernel_size => None,
            Part::ContentChecksum => return Err(Cause::CutChecksum),
            Part::Magic | Part::Descriptor => Some("a frame's header"),
            Part::SkippableSize | Part::Skipped => Some("a skippable frame"),
            Part::BlockSize | Part::LegacySize => Some("a frame, before its end"),
            _ => Some("a block"),
        };
        if let Some(part) = cut {
            return Err(Cause::Cut(part));
        }
        (self.part, self.end) = (Part::End, self.read_bytes);
        Ok(())
    }
}
