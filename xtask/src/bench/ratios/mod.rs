//! `cargo xtask bench --ratios`: every family against its peer, by instruction set and input size.

mod pairs;
mod time;

use super::{Args, inputs::Inputs, report::Format};
use anyhow::{Context, Result};
use benches::{pass_of, peers};
use bitio::cpu::{self, Level};
use bitpress::catalog::Spec;
use pairs::{PAIRS, Pair, Setting};
use std::io::Write;
use time::{Ratios, Side};

const HEADINGS: [&str; 8] =
    ["codec", "peer", "CPU", "inputs", "size", "encode", "decode", "decode the peer's"];
const LEGEND: &str = "Size is ours against the peer's, and the rest are times as fast as the peer, on \
    one thread, in memory. The CPU column holds back ours and htscodecs; other peers use all there is.";

#[derive(serde::Serialize)]
struct Row {
    codec: &'static str,
    peer: &'static str,
    cpu: &'static str,
    piece_bytes: Option<usize>,
    #[serde(flatten)]
    ratios: Ratios,
}

pub(super) fn run(args: &Args, inputs: &Inputs, out: &mut dyn Write) -> Result<()> {
    let wanted = args.codecs.iter().map(|name| Ok(name.parse::<Spec>()?.codec().name()));
    let wanted = wanted.collect::<Result<Vec<_>>>()?;
    let files = Vec::from_iter(inputs.samples.iter().map(|sample| &sample.bytes[..]));
    let progress = indicatif::ProgressBar::new(PAIRS.len() as u64);
    let mut rows = Vec::new();
    for pair in progress.wrap_iter(PAIRS.iter()) {
        let spec: Spec = pair.codec.parse()?;
        if wanted.is_empty() || wanted.contains(&spec.codec().name()) {
            measure(pair, &spec, &files, args, &mut rows).with_context(|| pair.codec)?;
        }
    }
    progress.finish_and_clear();
    Ok(out.write_all(render(&rows, args.format, &inputs.notes)?.as_bytes())?)
}

fn measure(
    pair: &Pair,
    spec: &Spec,
    files: &[&[u8]],
    args: &Args,
    rows: &mut Vec<Row>,
) -> Result<()> {
    let peer =
        peers::all().find(|peer| peer.name == pair.peer).context("its peer is not listed")?;
    if let Err(why) = (peer.encoder)() {
        eprintln!("peer:{} is left out: {why:#}", peer.name);
        return Ok(());
    }
    let is_here = |Setting(level, pieces): &&Setting| {
        pieces.is_some() || cpu::levels().any(|it| it == *level)
    };
    for &Setting(level, piece_bytes) in pair.settings.iter().filter(is_here) {
        let row = cpu::with_limit(level, || -> Result<Row> {
            let ours = Side { encode: pass_of(spec.encoder()?), decode: pass_of(spec.decoder()?) };
            let theirs = Side { encode: (peer.encoder)()?, decode: (peer.decoder)()? };
            let ratios = time::run([ours, theirs], pair.streams, files, piece_bytes, args.rounds)?;
            let cpu = match cpu::level() {
                Level::Avx512 => "AVX-512",
                Level::Avx2 => "AVX2",
                Level::Neon => "NEON",
                _ => "portable",
            };
            Ok(Row { codec: pair.codec, peer: pair.peer, cpu, piece_bytes, ratios })
        });
        rows.push(row?);
    }
    Ok(())
}

fn render(rows: &[Row], format: Format, notes: &[String]) -> Result<String> {
    let cells = |row: &Row| {
        let Ratios { size, encode, decode, decode_peers_streams } = row.ratios;
        [
            row.codec.into(),
            row.peer.into(),
            row.cpu.into(),
            row.piece_bytes.map_or("files".into(), |bytes| format!("{bytes} B")),
            format!("{:+.1}%", 100.0 * (size - 1.0)),
            format!("{encode:.2}"),
            format!("{decode:.2}"),
            decode_peers_streams.map_or("-".into(), |ratio| format!("{ratio:.2}")),
        ]
    };
    let lines =
        Vec::from_iter([HEADINGS.map(String::from)].into_iter().chain(rows.iter().map(cells)));
    let mut text = String::new();
    match format {
        Format::Json => {
            return Ok(format!("{:#}\n", serde_json::json!({ "rows": rows, "notes": notes })));
        }
        Format::Csv => {
            let mut writer = csv::Writer::from_writer(Vec::new());
            lines.iter().try_for_each(|line| writer.write_record(line))?;
            return Ok(String::from_utf8(writer.into_inner()?)?);
        }
        Format::Markdown => {
            let rule =
                ["---", "---", "---", "---", "---:", "---:", "---:", "---:"].map(String::from);
            let lines = [&lines[0], &rule].into_iter().chain(&lines[1..]);
            lines.for_each(|line| text += &format!("| {} |\n", line.join(" | ")));
        }
        Format::Table => {
            let width =
                |column: usize| lines.iter().map(|line| line[column].len()).max().unwrap_or(0);
            for line in &lines {
                let padded = line.iter().enumerate().map(|(column, cell)| match column {
                    ..4 => format!("{cell:<0$}", width(column)),
                    _ => format!("{cell:>0$}", width(column)),
                });
                text += &(Vec::from_iter(padded).join("  ") + "\n");
            }
        }
    }
    Ok(format!(
        "{text}\n{LEGEND}\n{}",
        String::from_iter(notes.iter().map(|note| format!("{note}\n")))
    ))
}
