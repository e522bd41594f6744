//! Makes a dictionary from sample records.
//!
//! The content is chosen as in COVER (Liao, Petri, Moffat and Wirth, 2016). A key, a few bytes
//! long, is worth the number of samples that it occurs in, and a segment is worth its distinct keys.
//! The best segment is taken, its keys become worthless, and so on. Worth only falls, so a queue of
//! old estimates finds the best with few recounts. The best segments go last, where offsets are
//! cheapest. Several sizes of segment are tried on samples that were held back.
//!
//! The tables come from coding the samples with that content, and counting.

use crate::codes::{FIELDS, FIRST_REPEATS, OFFSET};
use crate::dictionary::{FIELD_ORDER, MAGIC};
use crate::encode::block::Blocks;
use crate::encode::{levels::Plan, symbols::Counts};
use crate::frame::MAX_BLOCK_BYTES;
use crate::fse::Distribution;
use crate::huffman::{MAX_BITS, Weights};
use crate::{Coder, Dictionary, Encoder, Options, bits::padded_word};
use alloc::{collections::BinaryHeap, format, vec::Vec};
use bitio::{Error, memory, prefix};
use core::ops::Range;
use twox_hash::XxHash64;

/// The smallest dictionary: its tables may take most of this.
pub const MIN_BYTES: usize = 512;
/// The size that `zstd --train` makes unless it is told another.
pub const DEFAULT_BYTES: usize = 110 << 10;
/// Of more samples than this, an even selection is read.
const MAX_SAMPLE_BYTES: usize = 128 << 20;
/// About how many bytes of samples are coded to judge a content, or to count for its tables.
const TRIAL_BYTES: usize = 2 << 20;
/// One sample in this many is held back.
const HOLD_BACK: usize = 5;
/// The sizes of key and of segment that are tried. Tuned on records of JSON, HTML and Python.
const SHAPES: [(u32, usize); 6] = [(6, 48), (6, 128), (6, 320), (6, 1024), (8, 128), (8, 512)];
const KEY_HASH_BITS: u32 = 22;
/// Segments start this many times in each of their lengths.
const STARTS_PER_SEGMENT: usize = 4;
/// The content must hold the largest of the first repeat offsets.
const MIN_CONTENT_BYTES: usize = 8;
/// RFC 8878 keeps the other IDs for a registry.
const FREE_IDS: Range<u64> = 1 << 15..1 << 31;

/// Trains a dictionary of at most `max_bytes` for records like `samples`. About a hundred times as
/// many bytes of samples serve best. Only the first 128 KiB of each is read.
///
/// ```
/// let samples: Vec<_> = (0..500).map(|n| format!(r#"{{"order": {n}, "status": "shipped"}}"#)).collect();
/// let dictionary = zstd::train::train(&samples, 1000)?;
/// assert!(dictionary.id().is_some() && dictionary.as_bytes().len() <= 1000);
/// # Ok::<(), zstd::Error>(())
/// ```
///
/// # Errors
/// `BadOption`, if `max_bytes` is under [`MIN_BYTES`] or the samples have nothing in common;
/// `Limit`, if there is no memory.
pub fn train(samples: &[impl AsRef<[u8]>], max_bytes: usize) -> Result<Dictionary, Error> {
    if max_bytes < MIN_BYTES {
        return Err(Error::bad_option(format!(
            "a dictionary needs {MIN_BYTES} bytes, not {max_bytes}"
        )));
    }
    let all = samples
        .iter()
        .map(|sample| sample.as_ref())
        .map(|all| &all[..all.len().min(MAX_BLOCK_BYTES)]);
    train_on(&selection(all.filter(|sample| !sample.is_empty()), MAX_SAMPLE_BYTES)?, max_bytes)
}

/// Evenly spaced `samples`, of about `max_bytes` at most.
fn selection<'a>(
    samples: impl Iterator<Item = &'a [u8]> + Clone,
    max_bytes: usize,
) -> Result<Vec<&'a [u8]>, Error> {
    let total_bytes: u64 = samples.clone().map(|sample| sample.len() as u64).sum();
    let samples = samples.step_by(total_bytes.div_ceil(max_bytes as u64).max(1) as usize);
    let mut selection = Vec::new();
    memory::reserve_exact(&mut selection, samples.clone().count())?;
    selection.extend(samples);
    Ok(selection)
}

fn train_on(samples: &[&[u8]], max_bytes: usize) -> Result<Dictionary, Error> {
    let part = |is_held: bool| {
        let wanted =
            move |&(index, _): &(usize, _)| (index % HOLD_BACK == HOLD_BACK - 1) == is_held;
        samples.iter().copied().enumerate().filter(wanted).map(|(_, sample)| sample)
    };
    let (taught, held) = (selection(part(false), usize::MAX)?, selection(part(true), TRIAL_BYTES)?);
    let mut best = (usize::MAX, SHAPES[0]);
    let mut packed = Vec::new();
    for shape in SHAPES {
        let content = content(&taught, shape, max_bytes)?;
        let mut encoder = Encoder::new(
            Options::default().with_dictionary(with_tables(&content, &taught, max_bytes)?),
        )?;
        packed.clear();
        held.iter().try_for_each(|sample| encoder.code_append(sample, &mut packed).map(drop))?;
        best = best.min((packed.len(), shape));
    }
    match content(samples, best.1, max_bytes)? {
        content if content.len() >= MIN_CONTENT_BYTES => with_tables(&content, samples, max_bytes),
        _ => Err(Error::bad_option("the samples have nothing in common: give more of them")),
    }
}

/// What each key is still worth, by its hash.
struct Keys {
    key_bytes: usize,
    /// The worth, and the last sample or segment in which the key was seen.
    slots: Vec<[u32; 2]>,
    visits: u32,
}

impl Keys {
    fn slot(&mut self, bytes: &[u8], position: usize) -> &mut [u32; 2] {
        let key = padded_word(bytes, position) << (64 - 8 * self.key_bytes);
        &mut self.slots[(key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - KEY_HASH_BITS)) as usize]
    }

    /// Gives `visit` the position and worth of each distinct key in `bytes`.
    fn visit(&mut self, bytes: &[u8], mut visit: impl FnMut(usize, &mut u32)) {
        self.visits = self.visits.wrapping_add(1);
        let visits = self.visits;
        for position in 0..(bytes.len() + 1).saturating_sub(self.key_bytes) {
            let [worth, seen] = self.slot(bytes, position);
            if core::mem::replace(seen, visits) != visits {
                visit(position, worth);
            }
        }
    }

    /// The worth of `segment`, and the part of it that has any. A key of one sample has none.
    fn appraise(&mut self, segment: &[u8]) -> (u64, Range<usize>) {
        let (mut sum, mut first, mut end) = (0, usize::MAX, 0);
        let key_bytes = self.key_bytes;
        self.visit(segment, |position, &mut worth| {
            if worth > 1 {
                (sum, first, end) =
                    (sum + u64::from(worth - 1), first.min(position), position + key_bytes);
            }
        });
        (sum, first.min(end)..end)
    }
}

fn content(
    samples: &[&[u8]],
    (key_bytes, segment_bytes): (u32, usize),
    max_bytes: usize,
) -> Result<Vec<u8>, Error> {
    let mut keys = Keys {
        key_bytes: key_bytes as usize,
        slots: memory::zeroed(1 << KEY_HASH_BITS)?,
        visits: 0,
    };
    samples.iter().for_each(|sample| keys.visit(sample, |_, worth| *worth += 1));
    let segment = |index: u32, start: u32| {
        let rest = &samples[index as usize][start as usize..];
        &rest[..rest.len().min(segment_bytes)]
    };
    // Worth for each byte, as if each segment had a few more: a short one ends its matches early.
    let rank = |(worth, part): &(u64, Range<usize>)| {
        (worth << 16) / (part.len() + segment_bytes / 4) as u64
    };
    let (mut queue, stride) = (Vec::new(), segment_bytes / STARTS_PER_SEGMENT);
    for (index, sample) in (0..).zip(samples) {
        let starts = (0..sample.len().saturating_sub(segment_bytes) + stride).step_by(stride);
        memory::reserve(&mut queue, starts.len())?;
        let entry = |start: u32| (rank(&keys.appraise(segment(index, start))), index, start);
        queue.extend(starts.map(|start| start as u32).map(entry));
    }
    let mut queue = BinaryHeap::from(queue);
    // It is built backwards, and turned round at the end.
    let mut content = Vec::new();
    while content.len() < max_bytes
        && let Some((1.., index, start)) = queue.pop()
    {
        let appraisal = keys.appraise(segment(index, start));
        if queue.peek().is_some_and(|next| next.0 > rank(&appraisal)) {
            queue.push((rank(&appraisal), index, start));
        } else {
            let part = &segment(index, start)[appraisal.1];
            keys.visit(part, |_, worth| *worth = 0);
            memory::reserve(&mut content, part.len())?;
            content.extend(part.iter().rev());
        }
    }
    content.truncate(max_bytes);
    content.reverse();
    Ok(content)
}

/// The dictionary of as much of the end of `content` as fits beside its tables.
fn with_tables(content: &[u8], samples: &[&[u8]], max_bytes: usize) -> Result<Dictionary, Error> {
    let raw = Dictionary::raw(content)?;
    if content.len() < MIN_CONTENT_BYTES {
        return Ok(raw);
    }
    // Every symbol gets a count, so that the tables serve any record.
    let mut counts = Counts { literals: [1; 256], fields: [[1; _]; 3] };
    let (options, mut blocks) =
        (Options::default().with_dictionary(raw.clone()), Blocks::default());
    for sample in selection(samples.iter().copied(), TRIAL_BYTES)? {
        blocks.start(Plan::new(&options, Some(sample.len() as u64)), FIRST_REPEATS)?;
        blocks.gather(sample, 0, Some(&raw))?;
        counts.combine(blocks.counts(), u32::saturating_add);
    }

    let id = FREE_IDS.start + XxHash64::oneshot(0, content) % (FREE_IDS.end - FREE_IDS.start);
    let mut head = [MAGIC, (id as u32).to_le_bytes()].concat();
    let mut room = [0; 256];
    let mut lengths = [0; 256];
    let size = loop {
        prefix::lengths(&counts.literals, MAX_BITS, &mut lengths);
        match Weights::of(&lengths).write(&mut room) {
            Some(size) => break size,
            // 256 words of one length have no description.
            None => counts.literals[0] = counts.literals[0].saturating_mul(2),
        }
    };
    head.extend(&room[..size]);
    for field in FIELD_ORDER {
        let farthest_code = (content.len() + MAX_BLOCK_BYTES + 3).ilog2() as usize;
        let symbols =
            FIELDS[field].symbols.min(if field == OFFSET { farthest_code + 1 } else { usize::MAX });
        let counts = &counts.fields[field][..symbols];
        let size =
            Distribution::fit(counts, counts.iter().sum(), FIELDS[field].max_log).write(&mut room);
        head.extend(&room[..size.expect("a share takes at most ten bits")]);
    }
    head.extend(FIRST_REPEATS.map(u32::to_le_bytes).as_flattened());
    let content = &content[content.len().saturating_sub(max_bytes - head.len())..];
    memory::extend_within(&mut head, content, max_bytes)?;
    Dictionary::new(&head)
}
