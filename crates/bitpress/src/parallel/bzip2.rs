//! bzip2's blocks, which are independent both ways.

use super::lookahead::Lookahead;
use super::pipeline::{self, Threads};
use super::{Sizes, Task, cut::Cuts};
use super::{follow::Follower, task::Grid};
use crate::catalog::Spec;
use crate::recover::{Loss, Rescue};
use bitio::{ErrorKind, Input, memory};
use bwt::bzip2::blocks::{self, Block, Framer, Packed, Packer, Text, Unpacker};
use bwt::bzip2::{Decoder, Level};
use std::io::{self, Read, Write};

/// More than 900,000 codes of 20 bits, and their tables.
const MAX_BLOCK_BYTES: usize = 2_400_000;
const MAGIC_BYTES: usize = 6;
const SEARCH_BYTES: usize = 64 << 10;
/// What a thread holds: an unpacker, a block, and its packed bytes.
const THREAD_MEMORY_BYTES: u64 = 10 << 20;

pub(crate) fn compress(level: Level, mut task: Task<'_>) -> io::Result<Sizes> {
    let mut framer = Framer::new(level);
    task.sink.write_all(&framer.header())?;
    if task.options.cuts() == Cuts::Content {
        return compress_by_content(level, framer, task);
    }
    // A block is full after so many bytes of runs, not of input, so the reader codes the runs.
    let mut source = Lookahead::new(&mut task.source);
    let read = |(text, _): &mut (Option<Text>, Option<Packed>)| {
        let text = text.get_or_insert_with(|| Text::new(level));
        loop {
            let mut input = Input::new(source.peek(1)?);
            text.fill(&mut input)?;
            let (taken_bytes, is_full) = (input.position(), !input.is_empty());
            source.advance(taken_bytes);
            if is_full || taken_bytes == 0 {
                return Ok(!text.is_empty());
            }
        }
    };
    pipeline::run(
        task.options.threads().into(),
        Packer::new(),
        read,
        |packer, (text, packed)| {
            *packed = text.as_mut().map(|text| packer.pack(text)).transpose()?;
            Ok(())
        },
        |(_, packed)| packed.iter().try_for_each(|block| task.sink.write_all(framer.add(block))),
    )?;
    task.sink.write_all(&framer.end())?;
    Ok(task.sizes())
}

fn compress_by_content(level: Level, mut framer: Framer, task: Task<'_>) -> io::Result<Sizes> {
    let pack = |packer: &mut Packer, piece: &super::cut::Piece, blocks: &mut Vec<Packed>| {
        let (mut input, mut text) = (Input::new(piece.raw()), Text::new(level));
        blocks.clear();
        while !input.is_empty() {
            text.fill(&mut input)?;
            blocks.push(packer.pack(&mut text)?);
        }
        Ok(())
    };
    let grid = Grid { piece_bytes: 4 * level.block_bytes(), history_bytes: 0 };
    task.run_pieces(grid, pack, |piece, blocks, sink| {
        blocks.iter().try_for_each(|block| sink.write_all(framer.add(block)))?;
        if piece.is_last { sink.write_all(&framer.end()) } else { Ok(()) }
    })
}

/// The bytes from what may be a block's magic number to the next one.
#[derive(Default)]
struct Stretch {
    /// With the first byte of the next stretch, which they may share.
    bytes: Vec<u8>,
    own_bytes: usize,
    /// Where in the file the magic number is, if the stretch starts with one.
    start_bits: Option<u64>,
    block: Option<Block>,
}

/// The first magic number at or after `from_bits`, if it starts within the largest block.
fn search(source: &mut Lookahead<impl Read>, mut from_bits: u64) -> io::Result<Option<u64>> {
    loop {
        let end = (from_bits / 8) as usize + SEARCH_BYTES;
        let bytes = source.peek(end)?;
        let found = blocks::find(&bytes[..end.min(bytes.len())], from_bits);
        if found.is_some() || bytes.len() < end || end > MAX_BLOCK_BYTES + MAGIC_BYTES {
            return Ok(found);
        }
        from_bits = 8 * (end - MAGIC_BYTES) as u64;
    }
}

pub(crate) fn decompress(spec: &Spec, mut task: Task<'_>) -> io::Result<Sizes> {
    // The follower may have to decode a block itself, and holds two more.
    let threads = Threads::within(task.options, THREAD_MEMORY_BYTES, THREAD_MEMORY_BYTES);
    let Some(threads) = threads else { return task.decode_alone(spec) };
    let (mut source, mut next_bits) = (Lookahead::new(&mut task.source), None);
    let read = |stretch: &mut Stretch| {
        stretch.start_bits = next_bits;
        let found = search(&mut source, next_bits.map_or(0, |bits| bits % 8 + 8))?;
        next_bits = found.map(|bits| 8 * source.offset() + bits);
        let bytes = source.peek(0)?;
        stretch.own_bytes =
            found.map_or(bytes.len().min(MAX_BLOCK_BYTES), |bits| bits as usize / 8);
        stretch.bytes.clear();
        memory::extend_within(
            &mut stretch.bytes,
            &bytes[..bytes.len().min(stretch.own_bytes + 1)],
            0,
        )?;
        source.advance(stretch.own_bytes);
        Ok(!stretch.bytes.is_empty())
    };
    // Data can imitate the magic number. Then both halves fail, and the follower does that block.
    let unpack = |unpacker: &mut Unpacker,
                  Stretch { bytes, start_bits, block, .. }: &mut Stretch| {
        *block = match start_bits.map(|bits| unpacker.unpack(bytes, bits % 8)) {
            Some(Err(error)) if error.kind() == ErrorKind::Limit => return Err(error.into()),
            unpacked => unpacked.and_then(Result::ok),
        };
        Ok(())
    };
    let mut follower =
        Follower::new(Decoder::new(), Decoder::step_with_blocks, &mut task.sink, task.options);
    let mut held = Vec::new();
    // A stretch is held until the next is ready, since the decoder asks for a block as one ends.
    let follow = |stretch: &mut Stretch| {
        follower.offer(stretch.start_bits.zip(stretch.block.take()));
        follower.feed(&held)?;
        stretch.bytes.truncate(stretch.own_bytes);
        std::mem::swap(&mut held, &mut stretch.bytes);
        Ok(())
    };
    pipeline::run(threads, Unpacker::new(), read, unpack, follow)?;
    follower.feed(&held)?;
    let read_bytes = follower.finish()?;
    task.finish(read_bytes)
}

/// Keeps each block whose checksum holds, wherever it is found.
pub(crate) fn recover(source: &mut dyn Read, rescue: &mut Rescue<'_>) -> io::Result<()> {
    // A stream's end, the next one's header, and the bits that fill a byte.
    const END_BYTES: u64 = 10;
    const JOINT_BYTES: u64 = END_BYTES + 4 + 1;
    let (mut source, mut unpacker, mut raw) = (Lookahead::new(source), Unpacker::new(), Vec::new());
    let (mut good_end, mut from_bits) = (0, 0);
    while !source.peek(1)?.is_empty() {
        let Some(found_bits) = search(&mut source, from_bits)? else {
            let searched_bytes = source.peek(0)?.len().min(MAX_BLOCK_BYTES);
            source.advance(searched_bytes);
            from_bits = 0;
            continue;
        };
        source.advance(found_bits as usize / 8);
        let start_bits = found_bits % 8;
        raw.clear();
        let block = unpacker.unpack(source.peek(MAX_BLOCK_BYTES)?, start_bits);
        from_bits = match block.and_then(|block| block.append_raw(&mut raw).map(|()| block)) {
            Ok(block) => {
                if source.offset() > good_end + JOINT_BYTES {
                    rescue.lose(Loss::of_unknown_size(good_end..source.offset()))?;
                }
                rescue.keep(&raw)?;
                let end_bits = start_bits + block.size_bits();
                source.advance(end_bits as usize / 8);
                good_end = source.offset();
                end_bits % 8
            }
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error.into()),
            Err(_) => start_bits + 1,
        };
    }
    if !(END_BYTES..=JOINT_BYTES).contains(&(source.offset() - good_end)) {
        rescue.lose(Loss::of_unknown_size(good_end..source.offset()))?;
    }
    Ok(())
}
