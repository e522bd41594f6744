//! One Zstandard frame in pieces, each primed with some of the input before it.

use super::{Sizes, Task, cut::Piece, made, task::Grid};
use bitio::Coder;
use std::io;
use zstd::Options;
use zstd::pieces::{Encoder, Framing};

#[derive(Default)]
struct Tool {
    pieces: Option<Encoder>,
    whole: Option<zstd::Encoder>,
}

pub(crate) fn compress(options: &Options, task: Task<'_>) -> io::Result<Sizes> {
    let (model, mut framing) = (Encoder::new(options.clone())?, Framing::new(options)?);
    let grid = Grid { piece_bytes: model.piece_bytes(), history_bytes: model.history_bytes() };
    // A file of one piece is a frame that states its size, and whose window is no larger than that.
    let is_whole = |piece: &Piece| piece.offset == 0 && piece.is_last;
    let pack = |tool: &mut Tool, piece: &Piece, packed: &mut Vec<u8>| {
        packed.clear();
        if is_whole(piece) {
            let options = options.clone().with_content_bytes(piece.raw().len() as u64);
            return made(&mut tool.whole, || zstd::Encoder::new(options))?
                .code_append(piece.raw(), packed)
                .map(drop);
        }
        let encoder = made(&mut tool.pieces, || Encoder::new(options.clone()))?;
        match piece.offset {
            0 => encoder.encode_first(piece.raw(), packed),
            _ => encoder.encode_later(piece.with_history(), piece.history().len(), packed),
        }
    };
    task.run_pieces(grid, pack, |piece, packed, sink| {
        if is_whole(piece) {
            return sink.write_all(packed);
        }
        if piece.offset == 0 {
            sink.write_all(&framing.header())?;
        }
        framing.update(piece.raw());
        sink.write_all(packed)?;
        if piece.is_last { sink.write_all(&framing.trailer()?) } else { Ok(()) }
    })
}
