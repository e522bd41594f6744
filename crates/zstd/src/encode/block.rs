//! Codes up to 128 KiB as one or more blocks, or stores it if that is smaller.

use super::levels::Plan;
use super::sections::{Reusable, Sections, Tables};
use super::split::{self, MAX_STRETCHES};
use super::symbols::{COPY_BYTES, Counts, Mark};
use crate::Dictionary;
use crate::frame::{BLOCK_HEADER_BYTES, BlockHeader, BlockKind};
use crate::kernel::{Kernel, Portable};
use crate::search::{Found, Parser, Slot, Text};
use alloc::{boxed::Box, vec::Vec};
use bitio::{Error, memory};

/// The room that a block needs beyond its raw size.
pub(crate) const MARGIN_BYTES: usize = BLOCK_HEADER_BYTES + 16;
/// Fewer sequences than this between marks say too little to cut by.
const MIN_STRETCH_SEQUENCES: usize = 48;

/// Whether a block ends its frame.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place {
    Inner,
    Last,
}

/// What one block of a frame hands on to the next.
#[derive(Clone, Default)]
pub(crate) struct Blocks {
    pub plan: Plan,
    pub parser: Parser,
    repeats: [u32; 3],
    own: Option<Box<Tables>>,
    reusable: [Reusable; 4],
    sequences: Vec<Slot>,
    literals: Vec<u8>,
    marks: Vec<Mark>,
}

impl Blocks {
    /// Begins a frame, or a piece of one. A repeat offset of 0 is one that is not known.
    pub(crate) fn start(&mut self, plan: Plan, repeats: [u32; 3]) -> Result<(), Error> {
        (self.plan, self.repeats, self.reusable) = (plan, repeats, Default::default());
        self.parser.start(&plan)
    }

    /// Codes `bytes[start..]`, after the history before it, and returns the size. `room` is
    /// [`MARGIN_BYTES`] longer than that stretch.
    pub(crate) fn encode(
        &mut self,
        bytes: &[u8],
        start: usize,
        dictionary: Option<&Dictionary>,
        place: Place,
        room: &mut [u8],
    ) -> Result<usize, Error> {
        let raw = &bytes[start..];
        let is_last = place == Place::Last;
        let (repeats, reusable) = (self.repeats, self.reusable);
        let mut kind = BlockKind::Raw;
        if !raw.is_empty() {
            let count = self.gather(bytes, start, dictionary)?;
            // The `zstd` command before 1.4.4 refuses a frame that starts with a run.
            if count <= 2 && start > 0 && raw[1..] == raw[..raw.len() - 1] {
                kind = BlockKind::Rle;
            } else {
                let tables =
                    dictionary.map(Dictionary::index).transpose()?.and_then(|index| index.tables());
                let size = bitio::dispatch!(|kernel| self.write(kernel, tables, is_last, room), else Portable);
                // A gain of a few parts in a thousand is not worth a decoder's time.
                if let Some(size) =
                    size.filter(|&size| size + raw.len() / 256 < BLOCK_HEADER_BYTES + raw.len())
                {
                    return Ok(size);
                }
            }
        }
        // A decoder sees none of what was tried, and our own tables may have been overwritten.
        self.repeats = repeats;
        self.reusable =
            reusable.map(|table| if table == Reusable::Own { Reusable::None } else { table });
        let header = BlockHeader { is_last, kind, size_bytes: raw.len() };
        let (head, body) = room.split_at_mut(BLOCK_HEADER_BYTES);
        head.copy_from_slice(&header.to_bytes());
        body[..header.body_bytes()].copy_from_slice(&raw[..header.body_bytes()]);
        Ok(BLOCK_HEADER_BYTES + header.body_bytes())
    }

    /// Parses `bytes[start..]` into the buffers and marks, and returns the number of sequences.
    pub(crate) fn gather(
        &mut self,
        bytes: &[u8],
        start: usize,
        dictionary: Option<&Dictionary>,
    ) -> Result<usize, Error> {
        let (raw, plan) = (&bytes[start..], &self.plan);
        let capacity = raw.len().next_power_of_two();
        let slots = memory::scratch(&mut self.sequences, capacity / plan.min_match_bytes() + 1)?;
        let literals = memory::scratch(&mut self.literals, capacity + COPY_BYTES)?;
        // The dictionary goes out of reach with the start of the frame.
        let dictionary = dictionary.filter(|_| bytes.len() <= plan.window_bytes);
        let dictionary = dictionary.map(Dictionary::attached).transpose()?;
        let text = Text { bytes, window_bytes: plan.window_bytes, dictionary };
        let mut found = Found { slots, count: 0, anchor: start, repeats: self.repeats };
        self.parser.parse(plan, text, &mut found)?;

        let sequences = &mut found.slots[..found.count];
        let stretches =
            (raw.len() / plan.stretch_bytes()).min(sequences.len() / MIN_STRETCH_SEQUENCES);
        let stretches = stretches.clamp(1, MAX_STRETCHES);
        let (marks, repeats) = (&mut self.marks, &mut self.repeats);
        marks.truncate(2);
        memory::reserve_exact(marks, stretches + 1 - marks.len())?;
        match marks.get_mut(1) {
            Some(mark) => *mark = Mark::START,
            None => marks.resize(2, Mark::START),
        }
        bitio::dispatch!(
            |kernel| for stretch in 1..=stretches {
                if stretch > 1 {
                    marks.extend_from_within(stretch - 1..);
                }
                let (mark, end) = (&mut marks[stretch], sequences.len() * stretch / stretches);
                mark.advance(kernel, raw, &mut sequences[mark.sequences..end], literals, repeats);
                if stretch == stretches {
                    mark.finish(raw, literals);
                }
            },
            else Portable
        );
        Ok(sequences.len())
    }

    /// The counts of what was last gathered.
    pub(crate) fn counts(&self) -> &Counts {
        &self.marks[self.marks.len() - 1].counts
    }

    /// Writes what was gathered as compressed blocks, and returns their size if they fit.
    #[inline(always)]
    fn write(
        &mut self,
        kernel: impl Kernel,
        dictionary: Option<&Tables>,
        is_last: bool,
        room: &mut [u8],
    ) -> Option<usize> {
        let own = &mut **self.own.get_or_insert_with(Tables::new);
        let (reusable, effort) = (&mut self.reusable, self.plan.effort());
        let mut sections = Sections { own, dictionary, reusable, effort };
        let mut cuts = kernel.apart(
            #[inline(always)]
            || split::cuts(&self.marks, self.plan.min_cut_gain_bytes()),
        );
        let (mut from, mut end) = (&self.marks[0], 0);
        while cuts != 0 {
            let to = &self.marks[1 + cuts.trailing_zeros() as usize];
            cuts &= cuts - 1;
            let counts =
                if from.raw_bytes == 0 { &to.counts } else { &to.counts.since(&from.counts) };
            let (head, body) = room[end..].split_first_chunk_mut()?;
            let literals = &self.literals[from.literals..to.literals];
            let mut size_bytes = kernel.apart(
                #[inline(always)]
                || sections.write_literals(literals, counts, body),
            )?;
            let sequences = &self.sequences[from.sequences..to.sequences];
            size_bytes +=
                sections.write_sequences(kernel, sequences, counts, &mut body[size_bytes..])?;
            let is_last = is_last && cuts == 0;
            *head = BlockHeader { is_last, kind: BlockKind::Compressed, size_bytes }.to_bytes();
            (from, end) = (to, end + BLOCK_HEADER_BYTES + size_bytes);
        }
        Some(end)
    }
}
