//! Packs a block.

use super::{Chains, Options, collation::Collation, noise};
use crate::suffix::{Samples, Sorter};
use crate::{back_end, chains::MAX_CHAINS};
use bitio::{Error, Output, block, memory, varint};
use core::ops::Range;

/// Room for every header of a block that does not shrink. With it the back end writes in place.
const SLACK_BYTES: usize = 256;

bitio::wrap_coder! {
    /// Sorts blocks, and packs each last column with the block coder `B`. It has a flush.
    ///
    /// Parts of a block that look like noise are stored, and are neither sorted nor shown to `B`.
    #[derive(Clone)]
    pub struct Encoder<B: block::Encode>(block::Encoder<Blocks<B>>);
}

impl<B: block::Encode> Encoder<B> {
    /// An encoder over `back_end`, which is reset for each block. If its own blocks are smaller,
    /// it gets a column in several.
    ///
    /// # Errors
    /// `BadOption`, if the block size is out of range.
    pub fn new(options: Options, back_end: B) -> Result<Self, Error> {
        Ok(Self(block::Encoder::new(Blocks {
            block_bytes: options.checked_block_bytes()?,
            noise: noise::Finder::default(),
            sorter: Sorter::default(),
            back_end: block::Encoder::new(back_end),
        })))
    }
}

impl<B: block::Encode + Default> Default for Encoder<B> {
    fn default() -> Self {
        Self::new(Options::default(), B::default()).expect("the default options are valid")
    }
}

#[derive(Clone)]
struct Blocks<B> {
    block_bytes: usize,
    noise: noise::Finder,
    sorter: Sorter,
    back_end: block::Encoder<B>,
}

impl<B: block::Encode> block::Encode for Blocks<B> {
    fn block_bytes(&self) -> usize {
        self.block_bytes
    }

    fn room_bytes(&self, raw_bytes: usize) -> usize {
        raw_bytes + raw_bytes / noise::GRANULE_BYTES * 8 + SLACK_BYTES
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        memory::or_panic(self.try_encode(raw, packed))
    }

    fn try_encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Result<Option<usize>, Error> {
        let spans = self.noise.spans(raw)?;
        if spans.first().is_some_and(|span| span.len() == raw.len()) {
            return Ok(None);
        }
        let mut output = Output::new(packed);
        put_spans(raw, spans, &mut output);
        // The room that the column will take holds the text until it is sorted.
        let text = gather(raw, spans, output.room());
        let collation = Collation::suiting(text);
        collation.apply(text);
        let (chains, mut rows) = (Chains::of(text.len()), [0; MAX_CHAINS]);
        let samples = Samples { first: 0, stride: chains.stride_bytes as u32 };
        let (column, _) = self.sorter.sort(text, samples, &mut rows)?;
        output.put(&[collation as u8]);
        for row in &rows[..chains.count] {
            output.put(&row.to_le_bytes()[..chains.row_bytes]);
        }
        Ok(back_end::pack(&mut self.back_end, column, &mut output)?.map(|()| output.position()))
    }
}

fn put_spans(raw: &[u8], spans: &[Range<usize>], output: &mut Output<'_>) {
    let put_size = |output: &mut Output<'_>, size: usize| {
        let size_bytes = varint::write(size as u64, output.room());
        output.advance(size_bytes);
    };
    put_size(output, spans.len());
    let mut end = 0;
    for span in spans {
        put_size(output, span.start - end);
        put_size(output, span.len());
        output.put(&raw[span.clone()]);
        end = span.end;
    }
}

/// Copies what lies outside `spans` to the start of `room`.
fn gather<'a>(raw: &[u8], spans: &[Range<usize>], room: &'a mut [u8]) -> &'a mut [u8] {
    let mut text = Output::new(room);
    let mut end = 0;
    for span in spans {
        text.put(&raw[end..span.start]);
        end = span.end;
    }
    text.put(&raw[end..]);
    let text_bytes = text.position();
    &mut room[..text_bytes]
}
