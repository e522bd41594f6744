//! Zstandard: a frame's blocks, and their literals and sequences.

use super::MAX_CELL_CHARACTERS;
use super::stream;
use crate::cli::learn::page::Column::{Left, Right};
use crate::cli::learn::page::{Page, clip, counted};
use anyhow::Result;
use bitpress::printable;
use zstd::inspect::{Block, BlockKind, Blocks, LiteralsMode, Parts, TableMode};
use zstd::{Decoder, Encoder, Header, Level, Options};

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    stream: stream::Args,
    /// The level to compress at
    #[arg(long, value_name = "N", default_value_t = 19, allow_negative_numbers = true)]
    level: i32,
    /// The most sequences to list for each block
    #[arg(long, value_name = "N", default_value_t = 40)]
    sequences: usize,
}

pub(super) fn explain(args: Args) -> Result<Page> {
    let packed = args
        .stream
        .packed(Encoder::new(Options::default().with_level(Level::new(args.level)?))?)?;
    let (raw, mut frame) = stream::decode(Decoder::new().single_frame(), &packed)?;
    // The decoder has been through any skippable frames, so each is whole.
    while let [0x50..=0x5f, _, _, _, a, b, c, d, ref rest @ ..] = *frame {
        frame = &rest[u32::from_le_bytes([a, b, c, d]) as usize..];
    }
    anyhow::ensure!(!frame.is_empty(), "the file has only skippable frames");

    let mut page = Page::default();
    let blocks = Blocks::new(frame, None)?;
    page.section(describe(blocks.header()));
    let mut rest = &raw[..];
    for (number, block) in (1..).zip(blocks) {
        let block = block?;
        let (text, after) = rest.split_at(block.raw_bytes as usize);
        show_block(&mut page, number, &block, text, args.sequences);
        rest = after;
    }
    page.section(format!("In all: {} for {}", counted(frame.len(), "byte"), raw.len()));
    Ok(page)
}

fn describe(header: &Header) -> String {
    let size = header.content_bytes.map_or("not given".into(), |size| size.to_string());
    let checksum = if header.has_checksum { "a checksum of 4 bytes" } else { "no checksum" };
    format!("Frame: size {size}, a window of {}, {checksum}", counted(header.window_bytes, "byte"))
}

fn show_block(page: &mut Page, number: usize, block: &Block, text: &[u8], max_sequences: usize) {
    let kind = match block.kind {
        BlockKind::Compressed => "compressed",
        BlockKind::Rle => "one byte repeated",
        _ => "stored",
    };
    let (start, size) = (block.packed.start, counted(block.packed.len(), "byte"));
    page.section(format!("Block {number}, at byte {start}: {kind}, {size} for {}", text.len()));
    match &block.parts {
        Some(parts) => show_parts(page, parts, text, max_sequences),
        None => page.line(format!("  {}", cell(text))),
    }
}

fn show_parts(page: &mut Page, parts: &Parts, mut text: &[u8], max_sequences: usize) {
    let mode = match parts.literals_mode {
        LiteralsMode::Compressed => "in a new Huffman code",
        LiteralsMode::Treeless => "in the last Huffman code",
        LiteralsMode::Rle => "one byte repeated",
        _ => "stored",
    };
    let (count, size) =
        (counted(parts.literals.len(), "literal"), counted(parts.literals_packed_bytes, "byte"));
    page.line(format!("  {count} in {size}, {mode}: {}", cell(&parts.literals)));
    let Some(modes) = parts.table_modes else { return page.line("  No sequences") };
    let [literal_lengths, offsets, match_lengths] = modes.map(|mode| match mode {
        TableMode::Compressed => "new",
        TableMode::Repeat => "reused",
        TableMode::Rle => "one code",
        _ => "predefined",
    });
    page.line(format!(
        "  {}. FSE tables: literal lengths {literal_lengths}, match lengths {match_lengths}, offsets {offsets}",
        counted(parts.sequences.len(), "sequence")
    ));
    let mut take = |bytes: usize| cell(text.split_off(..bytes).unwrap_or_default());
    let mut rows = Vec::new();
    for sequence in parts.sequences.iter().take(max_sequences) {
        let (literals, copied) = (take(sequence.literal_bytes), take(sequence.match_bytes));
        rows.push(row![
            sequence.literal_bytes,
            literals,
            sequence.match_bytes,
            sequence.offset,
            copied
        ]);
    }
    let hidden = parts.sequences.len() - rows.len();
    if hidden == 0 && !text.is_empty() {
        rows.push(row![text.len(), cell(text), "", "", ""]);
    }
    if !rows.is_empty() {
        page.table(&[Right("literals"), Left(""), Right("match"), Right("offset"), Left("")], rows);
    }
    if hidden > 0 {
        page.line(format!("  {hidden} not listed (--sequences)"));
    }
}

/// `bytes` in quotes, so that spaces show.
fn cell(bytes: &[u8]) -> String {
    match bytes {
        [] => String::new(),
        _ => format!("\"{}\"", clip(&printable(bytes), MAX_CELL_CHARACTERS)),
    }
}
