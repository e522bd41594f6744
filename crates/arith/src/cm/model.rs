//! Codes a block: sizes the tables for it, and hands the predictor one segment at a time.

use super::binarization::Binarization;
use super::e8e9;
use super::layout::{Kind, Layout, SEGMENT_BYTES};
use super::mixer::Portable;
use super::predictor::{Predictor, Sizes};
use crate::context_model::{self, BLOCK_BYTES, Memory, Side};
use crate::{Error, range};
use alloc::boxed::Box;
use bitio::dispatch;

/// What the memory option must also cover: the blocks' buffers and the tables of fixed size.
const OVERHEAD_BYTES: usize = 6 << 20;
/// The tables are sized for at least this much input.
const MIN_PLAN_BYTES: u64 = 2048;
/// When flushed blocks outgrow the tables, the new ones are for this many times the input so far.
const PLAN_GROWTH: u64 = 16;
/// Enough that contexts seldom lose their slots: the lesser of two lines, since new contexts grow
/// rarer as the input goes on. A larger table is slower to clear and to reach.
const TABLE_BYTES_PER_BYTE: u64 = 384;
const LATE_TABLE_BYTES_PER_BYTE: u64 = 96;
const LATE_TABLE_BASE_BYTES: usize = 12 << 20;

#[derive(Clone, Default)]
pub(super) struct Model {
    predictor: Box<Predictor>,
    memory_bytes: usize,
    /// The input so far, and how much the tables are sized for.
    total_bytes: u64,
    plan_bytes: u64,
    layout: Layout,
    /// For each kind of segment, once there has been one.
    questions: [Option<Binarization>; 2],
}

impl Model {
    /// Makes sure that the tables suit one more block.
    fn make_room(&mut self, block_bytes: usize) -> Result<(), Error> {
        let growth = if self.total_bytes == 0 { 1 } else { PLAN_GROWTH };
        self.total_bytes += block_bytes as u64;
        if self.total_bytes <= self.plan_bytes {
            return Ok(());
        }
        // A stream that fills a block may go on for any length.
        let plan_bytes = (self.total_bytes * growth).max(MIN_PLAN_BYTES);
        self.plan_bytes = if plan_bytes < BLOCK_BYTES as u64 { plan_bytes } else { u64::MAX };
        self.questions = [None, None];

        let share = (self.memory_bytes - OVERHEAD_BYTES) / 64;
        let size = |per_byte: u64, shares: usize| {
            self.plan_bytes.saturating_mul(per_byte).min((share * shares) as u64) as usize
        };
        let late_table_bytes = LATE_TABLE_BASE_BYTES + size(LATE_TABLE_BYTES_PER_BYTE, 46);
        self.predictor.restart(Sizes {
            table_bytes: size(TABLE_BYTES_PER_BYTE, 46).min(late_table_bytes),
            window_bytes: size(2, 8),
            matcher_bytes: size(16, 4),
            followers_bytes: size(32, 1),
        })
    }

    /// Codes a segment's layout, and its questions if they are new. A decoder has no `block`.
    fn start_segment(
        &mut self,
        side: &mut impl Side,
        layout: Layout,
        block: &[u8],
    ) -> Result<(&mut Predictor, &Binarization), Error> {
        self.layout = self.layout.code_next(side, layout);
        let kind = self.layout.kind();
        let questions = match &mut self.questions[kind as usize] {
            Some(questions) => questions,
            none => none.insert(Binarization::code(side, kind, &count_bytes(block, kind))?),
        };
        self.predictor.set_layout(self.layout);
        Ok((&mut self.predictor, questions))
    }
}

/// How often each byte occurs in the segments of one kind.
fn count_bytes(block: &[u8], kind: Kind) -> [u32; 256] {
    let mut counts = [0; 256];
    for &byte in block.chunks(SEGMENT_BYTES).filter(|segment| Kind::of(segment) == kind).flatten() {
        counts[usize::from(byte)] += 1;
    }
    counts
}

impl context_model::Model for Model {
    type Settings = ();
    const MIN_MEMORY_BYTES: usize = super::MIN_MEMORY_BYTES;

    fn write_settings((): (), _: &mut range::Encoder<&mut [u8]>) {}

    fn read_settings(_: &mut range::Decoder<'_>) {}

    fn restart(&mut self, memory: Memory, (): ()) {
        (self.memory_bytes, self.total_bytes, self.plan_bytes) = (memory.bytes(), 0, 0);
        self.layout = Layout::default();
    }

    fn encode(&mut self, coder: &mut range::Encoder<&mut [u8]>, raw: &[u8]) -> Result<(), Error> {
        let position = self.total_bytes as u32;
        self.make_room(raw.len())?;
        let is_filtered = coder.uniform(e8e9::are_common(raw).into(), 1) == 1;
        let mut copy = [0; SEGMENT_BYTES];
        for (start, segment) in (0..).step_by(SEGMENT_BYTES).zip(raw.chunks(SEGMENT_BYTES)) {
            let layout = self.layout.detect_next(raw, start..start + segment.len());
            let (predictor, questions) = self.start_segment(coder, layout, raw)?;
            let copy = &mut copy[..segment.len()];
            copy.copy_from_slice(segment);
            if is_filtered && layout.kind() == Kind::Records {
                e8e9::make_absolute(copy, position.wrapping_add(start as u32));
            }
            dispatch!(
                |kernel| for &byte in &*copy {
                    predictor.code(kernel, coder, questions, byte);
                },
                else Portable
            );
        }
        Ok(())
    }

    fn decode(&mut self, coder: &mut range::Decoder<'_>, raw: &mut [u8]) -> Result<(), Error> {
        let position = self.total_bytes as u32;
        self.make_room(raw.len())?;
        let is_filtered = coder.decode_uniform(1) == 1;
        for (start, segment) in (0..).step_by(SEGMENT_BYTES).zip(raw.chunks_mut(SEGMENT_BYTES)) {
            if coder.overran() {
                break;
            }
            let (predictor, questions) = self.start_segment(coder, Layout::default(), &[])?;
            dispatch!(
                |kernel| for byte in &mut *segment {
                    *byte = predictor.code(kernel, coder, questions, 0);
                },
                else Portable
            );
            if is_filtered && self.layout.kind() == Kind::Records {
                e8e9::make_relative(segment, position.wrapping_add(start));
            }
        }
        Ok(())
    }
}
