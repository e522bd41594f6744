//! One LZ4 frame, with a block for each piece.

use super::cut::{Cuts, Piece};
use super::{Sizes, Task, made, task::Grid};
use bitio::Coder;
use lz4::Options;
use lz4::pieces::{Encoder, Framer};
use std::io;

pub(crate) fn compress(options: &Options, task: Task<'_>) -> io::Result<Sizes> {
    if task.options.cuts() == Cuts::Content {
        return compress_by_content(options, task);
    }
    let grid = Grid { piece_bytes: options.piece_bytes(), history_bytes: options.history_bytes() };
    let pack = |encoder: &mut Option<Encoder>, piece: &Piece, packed: &mut Vec<u8>| {
        packed.clear();
        let encoder = made(encoder, || Ok(Encoder::new(options.clone())))?;
        encoder.encode(piece.with_history(), piece.history().len(), packed)
    };
    let mut framer = Framer::new(options);
    task.run_pieces(grid, pack, |piece, packed, sink| {
        sink.write_all(framer.before(piece.raw())?)?;
        sink.write_all(packed)?;
        if piece.is_last { sink.write_all(framer.finish()?) } else { Ok(()) }
    })
}

/// Some readers take a short block for the last, so each piece is a frame.
fn compress_by_content(options: &Options, task: Task<'_>) -> io::Result<Sizes> {
    let pack = |encoder: &mut Option<lz4::Encoder>, piece: &Piece, packed: &mut Vec<u8>| {
        packed.clear();
        made(encoder, || lz4::Encoder::new(options.clone()))?
            .code_append(piece.raw(), packed)
            .map(drop)
    };
    let grid = Grid { piece_bytes: options.piece_bytes(), history_bytes: 0 };
    task.run_pieces(grid, pack, |_, packed, sink| sink.write_all(packed))
}
