//! The part of a header that gives packed streams, the blocks that decode them, and how each
//! block's output is cut into files.

use super::block::{Block, Pack};
use super::syntax::id;
use crate::{Error, entry::Place, fields::Fields, limits::Budget};

/// The content of one file.
pub(super) struct Content {
    pub place: Place,
    pub raw_bytes: u64,
    pub crc: Option<u32>,
    pub is_alone: bool,
}

#[derive(Default)]
pub(super) struct Streams {
    pub blocks: Vec<Block>,
    pub contents: Vec<Content>,
}

impl Streams {
    /// Offsets count from `base`.
    pub(super) fn read(
        fields: &mut Fields<'_>,
        base: u64,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let mut streams = Self::default();
        let packs =
            if fields.accept(id::PACK_INFO) { packs(fields, base, budget)? } else { Vec::new() };
        if fields.accept(id::UNPACK_INFO) {
            streams.read_blocks(fields, packs, budget)?;
        }
        match fields.accept(id::SUBSTREAMS) {
            true => streams.read_contents(fields, budget)?,
            false => streams.read_contents(&mut Fields(&[id::END]), budget)?,
        }
        fields.expect(id::END)?;
        Ok(streams)
    }

    fn read_blocks(
        &mut self,
        fields: &mut Fields<'_>,
        packs: Vec<Pack>,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        fields.expect(id::FOLDERS)?;
        let count = fields.count()?;
        fields.internal()?;
        // Each packed stream goes to one block, so no byte is decoded twice.
        let mut packs = packs.into_iter();
        for _ in 0..count {
            let block = Block::read(fields, &mut packs, budget)?;
            budget.push(&mut self.blocks, block)?;
        }
        fields.expect(id::CODER_SIZES)?;
        self.blocks.iter_mut().try_for_each(|block| block.read_sizes(fields))?;
        let mut next_crc = fields.crcs(count)?;
        self.blocks.iter_mut().for_each(|block| block.crc = next_crc());
        fields.expect(id::END)
    }

    fn read_contents(&mut self, fields: &mut Fields<'_>, budget: &mut Budget) -> Result<(), Error> {
        let mut counts = bitio::memory::filled(1, self.blocks.len())?;
        if fields.accept(id::SUBSTREAM_COUNTS) {
            counts.iter_mut().try_for_each(|count| fields.number().map(|it| *count = it))?;
        }
        let has_sizes = fields.accept(id::SIZES);
        for (index, (block, count)) in self.blocks.iter_mut().zip(counts).enumerate() {
            let mut offset = 0;
            for later in (0..count).rev() {
                // The last file has what is left.
                let left_bytes = block.raw_bytes() - offset;
                let raw_bytes = if later == 0 { left_bytes } else { fields.number()? };
                if raw_bytes > left_bytes || later > 0 && !has_sizes {
                    return Err(Error::corrupt("the sizes of a block's files do not add up"));
                }
                let (place, is_alone) = (Place { block: index, offset }, count == 1);
                let crc = block.crc.take_if(|_| is_alone);
                budget.push(&mut self.contents, Content { place, raw_bytes, crc, is_alone })?;
                offset += raw_bytes;
            }
        }
        let mut next_crc =
            fields.crcs(self.contents.iter().filter(|it| it.crc.is_none()).count())?;
        self.contents
            .iter_mut()
            .for_each(|content| content.crc = content.crc.or_else(&mut next_crc));
        fields.expect(id::END)
    }
}

fn packs(fields: &mut Fields<'_>, base: u64, budget: &mut Budget) -> Result<Vec<Pack>, Error> {
    let mut start = base.saturating_add(fields.number()?);
    let (count, mut packs) = (fields.count()?, Vec::new());
    fields.expect(id::SIZES)?;
    for _ in 0..count {
        let end = start.saturating_add(fields.number()?);
        budget.push(&mut packs, Pack { range: start..end, crc: None })?;
        start = end;
    }
    let mut next_crc = fields.crcs(count)?;
    packs.iter_mut().for_each(|pack| pack.crc = next_crc());
    fields.expect(id::END)?;
    Ok(packs)
}
