//! Choosing how to code a chunk, and coding it.

use super::copies::{self, Copy, literal_runs};
use super::layout::{Method, Recipe, Record};
use super::levels::{Choice, Level};
use super::look::{self, Kind};
use super::method::{self, Kept};
use super::repeats::Finder;
use bitio::filter::{Architecture, Filter};
use bitio::{Coder, Error, Input, Output, Status, Then, memory};

/// The shortest repeats that are worth taking out before each method, from within the chunk and
/// from an earlier one. A copy costs about 7 bytes, and takes its context from what follows it.
/// Tuned on the data of the levels' table.
fn min_lengths(method: Method) -> (usize, usize) {
    match method {
        Method::Stored => (0, 0),
        Method::Bwt => (512, 256),
        Method::Zstd | Method::Lzma2 => (4096, 128),
        Method::Cm => (usize::MAX, 4096),
    }
}

/// A trial codes this many patches of a chunk, of this size.
const TRIAL_PATCHES: usize = 4;
const TRIAL_PATCH_BYTES: usize = 16 << 10;

/// What is known of a chunk before it is coded.
#[derive(Clone, Debug, Default)]
pub(crate) struct Plan {
    offset: u64,
    is_last: bool,
    copies: Vec<Copy>,
}

/// Sees each chunk in order.
#[derive(Clone, Debug)]
pub(crate) struct Planner {
    level: Level,
    finder: Finder,
}

impl Planner {
    pub(crate) fn new(level: Level) -> Self {
        Self { level, finder: Finder::default() }
    }

    /// The size of the chunk that starts with `look`, which is the level's `look_bytes` or all.
    pub(crate) fn chunk_bytes(&self, look: &[u8]) -> usize {
        self.level.chunk_bytes(if self.level.looks() { look::kind(look) } else { Kind::Other })
    }

    pub(crate) fn plan(
        &mut self,
        raw: &[u8],
        offset: u64,
        is_last: bool,
        plan: &mut Plan,
    ) -> Result<(), Error> {
        (plan.offset, plan.is_last) = (offset, is_last);
        plan.copies.clear();
        let window_bytes = self.level.header().window_bytes();
        if window_bytes < copies::MIN_LENGTH {
            return Ok(());
        }
        if offset == 0 {
            self.finder.start(window_bytes, if is_last { raw.len() } else { usize::MAX })?;
        }
        self.finder.find(raw, offset, &mut plan.copies)?;
        if is_last { Ok(()) } else { self.finder.remember(raw) }
    }
}

/// A coded chunk.
#[derive(Debug, Default)]
pub(crate) struct Packed {
    pub(crate) record: Record,
    room: Vec<u8>,
}

impl Packed {
    pub(crate) fn body<'a>(&'a self, raw: &'a [u8]) -> &'a [u8] {
        if self.record.recipe.is_plain() { raw } else { &self.room[..self.record.body_bytes] }
    }
}

/// A thread's coders and buffers.
#[derive(Debug, Default)]
pub(crate) struct Packer {
    coder: Kept,
    trial_coders: [Kept; 3],
    list: Vec<u8>,
    literals: Vec<u8>,
}

impl Packer {
    pub(crate) fn pack(
        &mut self,
        level: Level,
        raw: &[u8],
        plan: &mut Plan,
        packed: &mut Packed,
        code: impl FnOnce(&mut dyn Coder, &[u8], &mut [u8]) -> Result<Option<usize>, Error>,
    ) -> Result<(), Error> {
        // The margin lets a block codec work in place rather than through a copy.
        let room = memory::scratch(&mut packed.room, raw.len() + raw.len() / 8 + 4096)?;
        let (method, filter) = self.choose(level, raw, room)?;
        let (near, far) = min_lengths(method);
        let is_far = |copy: &Copy| copy.distance > copy.start;
        plan.copies.retain(|copy| copy.length >= if is_far(copy) { far } else { near });
        let recipe = Recipe { method, filter, has_copies: !plan.copies.is_empty() };

        self.list.clear();
        if recipe.has_copies {
            copies::write(&plan.copies, &mut self.list)?;
        }
        let (list, rest) = room.split_at_mut(self.list.len());
        list.copy_from_slice(&self.list);
        let literals = gather(raw, &plan.copies, filter, &mut self.literals)?;
        let coded_bytes = match method {
            Method::Stored => None,
            _ => {
                let make = |span_bytes| method::encoder(method, level.choice, span_bytes);
                code(self.coder.get(method, raw.len(), make)?, literals, rest)?
            }
        };
        // A body that is not the raw bytes costs its size and its CRC in the record.
        const BODY_FIELDS_BYTES: usize = 5;
        let (recipe, body_bytes) = match coded_bytes.filter(|&bytes| bytes < literals.len()) {
            Some(bytes) => (recipe, list.len() + bytes),
            None if !recipe.has_copies => (recipe, raw.len()),
            None => {
                rest[..literals.len()].copy_from_slice(literals);
                (Recipe { method: Method::Stored, ..recipe }, list.len() + literals.len())
            }
        };
        let (Plan { offset, is_last, .. }, raw_bytes, raw_crc) =
            (&*plan, raw.len(), crc32fast::hash(raw));
        let (offset, is_last, body_crc) = (*offset, *is_last, raw_crc);
        let plain = Record { offset, is_last, raw_bytes, raw_crc, body_crc, ..Record::default() };
        packed.record = match body_bytes + BODY_FIELDS_BYTES < raw_bytes {
            true => Record {
                recipe,
                body_bytes,
                body_crc: crc32fast::hash(&room[..body_bytes]),
                ..plain
            },
            false => Record { body_bytes: raw_bytes, ..plain },
        };
        Ok(())
    }

    fn choose(
        &mut self,
        level: Level,
        raw: &[u8],
        room: &mut [u8],
    ) -> Result<(Method, Option<Architecture>), Error> {
        if !level.looks() {
            return Ok((Method::Zstd, None));
        }
        // Even bytes can still have short repeats, which a quick LZ coder shows.
        if look::is_noise(raw)
            && self.trial(Method::Zstd, level, &raw[..raw.len().min(1 << 20)], room)?
                >= raw.len().min(1 << 20)
        {
            return Ok((Method::Stored, None));
        }
        let kind = look::kind(raw);
        let filter = if let Kind::Code(architecture) = kind { Some(architecture) } else { None };
        Ok(match (level.choice, kind) {
            (Choice::Zstd(_), _) => (Method::Zstd, filter),
            // It has a filter of its own for x86, and tests whether that pays.
            (Choice::ContextMixing, _) => (Method::Cm, None),
            (Choice::BwtOrLzma(_), Kind::Code(_)) => (Method::Lzma2, filter),
            (Choice::BwtOrLzma(_), Kind::Text)
                if raw.len() < 4 * TRIAL_PATCHES * TRIAL_PATCH_BYTES =>
            {
                (Method::Bwt, None)
            }
            (Choice::BwtOrLzma(_), _) => {
                let mut sample = std::mem::take(&mut self.literals);
                sample.clear();
                for stretch in raw.chunks(raw.len().div_ceil(TRIAL_PATCHES).max(1)) {
                    let patch = &stretch[stretch.len().saturating_sub(TRIAL_PATCH_BYTES) / 2..];
                    memory::extend_within(
                        &mut sample,
                        &patch[..patch.len().min(TRIAL_PATCH_BYTES)],
                        usize::MAX,
                    )?;
                }
                let sorted = self.trial(Method::Bwt, level, &sample, room)?;
                let matched = self.trial(Method::Lzma2, level, &sample, room)?;
                self.literals = sample;
                // Block sorting gains more from the rest of the chunk than LZMA does, on text above all.
                let percent = if kind == Kind::Text { 115 } else { 102 };
                (if 100 * sorted < percent * matched { Method::Bwt } else { Method::Lzma2 }, None)
            }
        })
    }

    /// What `method` makes of `sample`, or its own size if that is less.
    fn trial(
        &mut self,
        method: Method,
        level: Level,
        sample: &[u8],
        room: &mut [u8],
    ) -> Result<usize, Error> {
        let choice = if method == Method::Zstd { Choice::Zstd(3) } else { level.choice };
        let make = |span_bytes| method::encoder(method, choice, span_bytes);
        let coder = self.trial_coders[method as usize - 1].get(method, sample.len(), make)?;
        let mut output = Output::new(room);
        coder.reset();
        Ok(match coder.step(&mut Input::new(sample), &mut output, Then::Finish)? {
            Status::Done => output.position().min(sample.len()),
            _ => sample.len(),
        })
    }
}

/// The bytes of `raw` that no copy gives, filtered.
fn gather<'a>(
    raw: &'a [u8],
    copies: &[Copy],
    filter: Option<Architecture>,
    buffer: &'a mut Vec<u8>,
) -> Result<&'a [u8], Error> {
    if copies.is_empty() && filter.is_none() {
        return Ok(raw);
    }
    buffer.clear();
    memory::reserve_exact(buffer, raw.len())?;
    for run in literal_runs(copies, raw.len()) {
        let start = buffer.len();
        buffer.extend_from_slice(&raw[run.clone()]);
        filter_run(filter, run.start, &mut buffer[start..], Filter::encode);
    }
    Ok(buffer)
}

/// Each run of literals is filtered alone, at its own address in the chunk: closing up the gaps
/// first would move each call's target by a different amount.
pub(super) fn filter_run(
    filter: Option<Architecture>,
    start: usize,
    run: &mut [u8],
    convert: fn(Filter, &mut [u8]),
) {
    let Some(architecture) = filter else { return };
    let aligned = start.next_multiple_of(architecture.alignment_bytes() as usize);
    let filter = Filter::Branch { architecture, start: aligned as u32 };
    convert(filter, run.get_mut(aligned - start..).unwrap_or_default());
}
