//! Deflate: a stream's blocks, their codes and their tokens.

use super::stream;
use super::symbol::{Alphabet, Symbol};
use crate::cli::learn::page::Column::{Left, Right};
use crate::cli::learn::page::{Page, counted, spaced};
use anyhow::{Context, Result, bail};
use lz77::textbook::Token;
use lz77::textbook::deflate::{self, Block, Coded, Kind};
use lz77::{Coder, Decoder, Encoder, Level, Options, gzip, zlib};

const END_OF_BLOCK: usize = 256;

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    stream: stream::Args,
    /// The level to compress at
    #[arg(long, value_name = "N", default_value_t = 9)]
    level: u8,
    /// The most tokens to list for each block
    #[arg(long, value_name = "N", default_value_t = 40)]
    tokens: usize,
    /// The most blocks to show
    #[arg(long, value_name = "N", default_value_t = 3)]
    blocks: usize,
}

pub(super) fn explain(args: Args) -> Result<Page> {
    let packed = args
        .stream
        .packed(Encoder::new(Options::default().with_level(Level::new(args.level)?))?)?;
    let mut page = Page::default();
    let (raw, bare) = unwrap(&packed, args.stream.is_file(), &mut page)?;
    let mut blocks = 0;
    for block in deflate::blocks(bare).take(args.blocks) {
        blocks += 1;
        let block = block?;
        show_block(&mut page, blocks, &block, &raw[..block.raw.end as usize], args.tokens);
        if !block.is_last && blocks == args.blocks {
            page.section("More blocks follow (--blocks).");
        }
    }
    page.section(format!("In all: {} for {}", counted(bare.len(), "byte"), raw.len()));
    Ok(page)
}

/// The content, and the Deflate stream without its gzip or zlib wrapper.
fn unwrap<'a>(packed: &'a [u8], is_file: bool, page: &mut Page) -> Result<(Vec<u8>, &'a [u8])> {
    let (name, (raw, whole), header_bytes, trailer_bytes) = match packed {
        [0x1f, 0x8b, ..] if is_file => {
            let decoded = stream::decode(gzip::Decoder::single_member(), packed)?;
            ("gzip", decoded, gzip_header_bytes(packed).context("its header is cut")?, 8)
        }
        &[method, flags, ..]
            if is_file && method & 0x8f == 8 && u16::from_be_bytes([method, flags]) % 31 == 0 =>
        {
            ("zlib", stream::decode(zlib::Decoder::new(), packed)?, 2, 4)
        }
        _ if is_file
            && Decoder::new()
                .with_limit(0)
                .code_to_vec(packed)
                .is_err_and(|it| it.kind() != lz77::ErrorKind::Limit) =>
        {
            bail!("this is not gzip, zlib or Deflate data")
        }
        _ => return stream::decode(Decoder::new(), packed),
    };
    page.section(format!("A {name} header of {header_bytes} bytes, the blocks, and {trailer_bytes} bytes that check them"));
    Ok((raw, &whole[header_bytes..whole.len() - trailer_bytes]))
}

/// RFC 1952: ten bytes, and then what the flags call for.
fn gzip_header_bytes(packed: &[u8]) -> Option<usize> {
    let (flags, mut end) = (*packed.get(3)?, 10);
    if flags & 4 != 0 {
        end += 2 + usize::from(u16::from_le_bytes(*packed.get(end..)?.first_chunk()?));
    }
    for _text in [8, 16].into_iter().filter(|flag| flags & flag != 0) {
        end += 1 + packed.get(end..)?.iter().position(|&byte| byte == 0)?;
    }
    Some(end + usize::from(flags & 2))
}

/// `raw` ends with the block's content.
fn show_block(page: &mut Page, number: usize, block: &Block, raw: &[u8], max_tokens: usize) {
    let kind = match block.kind {
        Kind::Stored => "stored",
        Kind::Fixed => "with the fixed codes",
        _ => "with codes of its own",
    };
    page.section(format!(
        "Block {number}, {kind}: {} in {}, of which {} are its header",
        counted(block.raw.end - block.raw.start, "byte"),
        counted(block.bits.end - block.bits.start, "bit"),
        block.header_bits
    ));
    if block.kind == Kind::Dynamic {
        let litlen = |symbol: usize| match symbol {
            ..END_OF_BLOCK => Symbol(vec![symbol as u8]).to_string(),
            END_OF_BLOCK => "end".into(),
            _ => format!("#{symbol}"),
        };
        let by_number = |symbol: usize| format!("#{symbol}");
        code_lengths(
            page,
            "The header codes the other two codes' lengths with",
            &block.precode_lengths,
            by_number,
        );
        code_lengths(
            page,
            "Literals, the end, and lengths from #257",
            &block.litlen_lengths,
            litlen,
        );
        code_lengths(page, "Distances", &block.distance_lengths, by_number);
    }
    if block.steps.is_empty() {
        return;
    }
    page.section("Tokens: each symbol's word, and then its extra bits");
    let (bytes, mut end) = (Alphabet::bytes(), block.raw.start as usize);
    let bits =
        |coded: &Coded| spaced([coded.word, coded.extra].iter().filter(|field| field.bits > 0));
    let rows = block.steps.iter().take(max_tokens).map(|step| {
        let (token, length) = match step.token {
            Some(Token::Literal(_)) => ("literal".into(), 1),
            Some(Token::Match { distance, length }) => {
                (format!("({distance},{length})"), length.into())
            }
            None => ("end".into(), 0),
        };
        end += length;
        let distance = step
            .distance
            .as_ref()
            .map(|it| (format!("#{}", it.symbol), bits(it)))
            .unwrap_or_default();
        row![
            token,
            bytes.cell(&raw[end - length..end]),
            format!("#{}", step.litlen.symbol),
            bits(&step.litlen),
            distance.0,
            distance.1
        ]
    });
    page.table(
        &[
            Left("token"),
            Left("text"),
            Right("symbol"),
            Left("bits"),
            Right("distance"),
            Left("bits"),
        ],
        rows,
    );
    if block.steps.len() > max_tokens {
        page.line(format!("  and {} more (--tokens)", block.steps.len() - max_tokens));
    }
}

fn code_lengths(page: &mut Page, title: &str, lengths: &[u8], name: impl Fn(usize) -> String) {
    const SYMBOLS_A_LINE: usize = 16;
    page.section(title);
    let mut rows = Vec::new();
    for bits in 1..=lengths.iter().copied().max().unwrap_or(0) {
        let symbols =
            Vec::from_iter((0..lengths.len()).filter(|&symbol| lengths[symbol] == bits).map(&name));
        rows.extend(symbols.chunks(SYMBOLS_A_LINE).map(|line| row![bits, spaced(line)]));
    }
    page.table(&[Right("bits"), Left("symbols")], rows);
}
