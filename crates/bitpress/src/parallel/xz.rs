//! The blocks of a .xz file, which are independent, and can be found if their headers have sizes.

use super::follow::Follower;
use super::{
    Sizes, Task, buffer::Buffer, cut::Piece, lookahead::Lookahead, made, pipeline, task::Grid,
};
use crate::catalog::Spec;
use bitio::ErrorKind;
use lzma::xz::blocks::{Block, Finder, Framer, Packed, Packer, Place, Unpacker};
use lzma::xz::{Decoder, Options};
use std::io;

/// A larger block is decoded as a stream, and never held. `xz -9` writes 192 MiB.
const MAX_BLOCK_BYTES: u64 = 256 << 20;
/// More than a block's header, and the step in which the rest of a file is passed on.
const LOOK_BYTES: usize = 64 << 10;

pub(crate) fn compress(options: &Options, block_bytes: usize, task: Task<'_>) -> io::Result<Sizes> {
    let pack = |packer: &mut Option<Packer>, piece: &Piece, packed: &mut Option<Packed>| {
        *packed = None;
        if !piece.raw().is_empty() {
            *packed = Some(made(packer, || Packer::new(options))?.pack(piece.raw())?);
        }
        Ok(())
    };
    let mut framer = Framer::new(options);
    task.run_pieces(
        Grid { piece_bytes: block_bytes, history_bytes: 0 },
        pack,
        |piece, packed, sink| {
            if piece.offset == 0 {
                sink.write_all(&framer.header())?;
            }
            if let Some(block) = packed {
                sink.write_all(framer.add(block)?)?;
            }
            if piece.is_last { sink.write_all(&framer.end()?) } else { Ok(()) }
        },
    )
}

/// A whole block, or some of what lies between those that can be held.
#[derive(Default)]
struct Stretch {
    bytes: Buffer,
    size: usize,
    place: Option<Place>,
    block: Option<Block>,
}

pub(crate) fn decompress(spec: &Spec, mut task: Task<'_>) -> io::Result<Sizes> {
    // Each thread would hold a block and a dictionary, of sizes that only the file knows.
    if task.options.max_memory_bytes() < u64::MAX {
        return task.decode_alone(spec);
    }
    let max_bytes = MAX_BLOCK_BYTES.min(task.options.limit_bytes());
    let (mut source, mut finder, mut next) =
        (Lookahead::new(&mut task.source), Finder::new(), None);
    let read = |stretch: &mut Stretch| {
        let offset = source.offset();
        let bytes = source.peek(2 * LOOK_BYTES)?;
        let is_held =
            |it: &Place| it.raw_bytes() <= max_bytes && it.packed_bytes() <= MAX_BLOCK_BYTES;
        while next.is_none()
            && let Some(place) = finder.find(bytes, offset)
        {
            next = Some(place).filter(is_held);
        }
        stretch.place = next.take_if(|place| place.start() == offset);
        let wanted_bytes = match (stretch.place, next) {
            (Some(place), _) => place.packed_bytes(),
            (None, Some(place)) => place.start() - offset,
            (None, None) => LOOK_BYTES as u64,
        };
        stretch.size = stretch.bytes.read(&mut source, 0, wanted_bytes as usize)?;
        Ok(stretch.size > 0)
    };
    let unpack = |unpacker: &mut Option<Unpacker>,
                  Stretch { bytes, size, place, block }: &mut Stretch| {
        let unpacker = unpacker.get_or_insert_with(Unpacker::new);
        *block = match place.map(|place| unpacker.unpack(place, bytes.first(*size))) {
            Some(Err(error)) if error.kind() == ErrorKind::Limit => return Err(error.into()),
            unpacked => unpacked.and_then(Result::ok),
        };
        Ok(())
    };
    let decoder = Decoder::new().with_max_memory_bytes(usize::MAX);
    let mut follower =
        Follower::new(decoder, Decoder::step_with_blocks, &mut task.sink, task.options);
    // A stretch's last byte waits for the next, since the decoder asks for a block as one ends.
    let mut held = None;
    let follow = |Stretch { bytes, size, place, block }: &mut Stretch| {
        follower.offer(place.map(|place| place.start()).zip(block.take()));
        let (&last, rest) = bytes.first(*size).split_last().expect("no stretch is empty");
        follower.feed(held.replace(last).as_slice())?;
        follower.feed(rest)
    };
    pipeline::run(task.options.threads().into(), None, read, unpack, follow)?;
    follower.feed(held.as_slice())?;
    let read_bytes = follower.finish()?;
    task.finish(read_bytes)
}
