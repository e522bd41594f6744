//! One gzip member in pieces. Each is primed with the window before it and ends on a byte, with an
//! empty stored block, so that they join into one Deflate stream. Their CRCs combine.

use super::{Sizes, Task, cut::Piece, task::Grid};
use bitio::{Coder, Error, Input, Output, Status, Then, memory};
use crc32fast::Hasher;
use lz77::{Encoder, Level, Options, WINDOW_BYTES, gzip};
use std::io;

/// Priming costs about a third of coding as much, so it is 2% of this. A piece still fits the cache.
const PIECE_BYTES: usize = 512 << 10;
/// More than a flush adds.
const FLUSH_BYTES: usize = 16;

#[derive(Default)]
struct Packed {
    room: Vec<u8>,
    size: usize,
    crc: Hasher,
}

pub(crate) fn compress(level: Level, window_bits: u8, task: Task<'_>) -> io::Result<Sizes> {
    let mut header = gzip::Header::default();
    if let Some(original) = task.options.original() {
        header = header.with_name(&original.name).with_modified(original.unix_seconds);
    }
    let header = gzip::Options::default()
        .with_level(level)
        .with_window_bits(window_bits)
        .with_header(header)
        .header_bytes()?;
    let options = Options::default().with_level(level).with_window_bits(window_bits);

    let pack = |encoder: &mut Option<Encoder>, piece: &Piece, packed: &mut Packed| {
        let encoder = super::made(encoder, || Encoder::new(options.clone()))?;
        encoder.reset();
        encoder.add_dictionary(piece.history())?;
        let bound =
            encoder.max_output_bytes(piece.raw().len() as u64).expect("Deflate has a bound");
        let mut output =
            Output::new(memory::scratch(&mut packed.room, bound as usize + FLUSH_BYTES)?);
        let then = if piece.is_last { Then::Finish } else { Then::Flush };
        let status = encoder.step(&mut Input::new(piece.raw()), &mut output, then)?;
        assert_ne!(status, Status::NeedOutput, "a piece is within its bound");
        packed.size = output.position();
        packed.crc.reset();
        packed.crc.update(piece.raw());
        Ok::<(), Error>(())
    };
    let mut crc = Hasher::new();
    let grid = Grid { piece_bytes: PIECE_BYTES, history_bytes: WINDOW_BYTES };
    task.run_pieces(grid, pack, |piece, packed, sink| {
        if piece.offset == 0 {
            sink.write_all(&header)?;
        }
        sink.write_all(&packed.room[..packed.size])?;
        crc.combine(&packed.crc);
        if piece.is_last {
            let size = piece.offset + piece.raw().len() as u64;
            sink.write_all(
                [crc.clone().finalize(), size as u32].map(u32::to_le_bytes).as_flattened(),
            )?;
        }
        Ok(())
    })
}
