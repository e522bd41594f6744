//! `bitpress distance`: the compression distance between files, and their tree.

use super::measure::{self, Input};
use super::page::{Column, Page, counted, print_json};
use crate::cli::{codecs::SpecParser, report, source};
use anyhow::{Context, Result};
use bitpress::catalog::Spec;
use kolmogorov_demo::distance::{Group, Matrix};
use serde_json::{Value, json};
use std::path::PathBuf;

/// Half a million pairs.
const MAX_FILES: usize = 1000;
/// A codec that puts a file further than this from itself cannot tell alike from unlike.
const MAX_SELF_DISTANCE: f64 = 0.5;
/// More warnings of one kind are only counted.
const MAX_WARNINGS: usize = 5;

#[derive(Debug, clap::Args)]
pub(in crate::cli) struct Args {
    /// Two files or more
    #[arg(value_name = "FILE", required = true, num_args = 1..)]
    files: Vec<PathBuf>,
    /// The codec that measures
    #[arg(short = 'a', long, value_name = "CODEC", default_value = "cm")]
    #[arg(value_parser = SpecParser, hide_possible_values = true)]
    codec: Spec,
    /// Print a JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> Result<()> {
    if !(2..=MAX_FILES).contains(&args.files.len()) {
        return Err(report::usage(format!("give from 2 to {MAX_FILES} files to compare")));
    }
    if args.files.iter().filter(|path| source::is_standard(path)).count() > 1 {
        return Err(report::usage("standard input can be only one of the files"));
    }
    let sizes = args.files.iter().filter_map(|path| Some(path.metadata().ok()?.len()));
    measure::check_size(sizes.fold(0, u64::saturating_add))?;
    let (mut names, mut files, mut held_bytes) = (Vec::new(), Vec::new(), 0);
    for path in &args.files {
        let Input { name, raw } = Input::read(path, held_bytes)?;
        held_bytes += raw.len() as u64;
        names.push(name);
        files.push(raw);
    }

    let mut compressor = measure::compressor(&args.codec)?;
    let matrix = {
        let bar = measure::progress((files.len() as u64 + 2) * held_bytes);
        Matrix::with_progress(&mut compressor, &files, |bytes| bar.inc(bytes))
            .with_context(|| format!("{} cannot measure these files", args.codec))?
    };
    warn(&args.codec, &matrix, &names);
    match args.json {
        true => print_json(&to_json(&args.codec, &matrix, &names)),
        false => to_page(&args.codec, &matrix, &names).print(),
    }
}

fn warn(codec: &Spec, matrix: &Matrix, names: &[String]) {
    let window_bytes = codec.window_bytes().unwrap_or(u64::MAX);
    let too_long = matrix.beyond_window().iter().map(|&(first, second)| {
        format!(
            "{} and {} together exceed the window of {codec} ({window_bytes} bytes), so they may \
             be closer than they seem",
            names[first], names[second]
        )
    });
    say_some(too_long.collect());

    let diagonal = names.iter().enumerate().map(|(file, name)| (name, matrix.rows()[file][file]));
    let unseen = diagonal.filter(|&(_, own)| own > MAX_SELF_DISTANCE).map(|(name, own)| {
        format!("{codec} puts {name} {own:.3} from itself, so it is a poor measure of this file")
    });
    say_some(unseen.collect());
}

fn say_some(warnings: Vec<String>) {
    warnings.iter().take(MAX_WARNINGS).for_each(|text| report::say(format!("warning: {text}")));
    if warnings.len() > MAX_WARNINGS {
        report::say(format!("and {}", counted(warnings.len() - MAX_WARNINGS, "more such warning")));
    }
}

fn to_page(codec: &Spec, matrix: &Matrix, names: &[String]) -> Page {
    let numbers: Vec<_> = (1..=names.len()).map(|number| number.to_string()).collect();
    let mut columns = vec![Column::Right(""), Column::Left("file")];
    columns.extend(numbers.iter().map(|number| Column::Right(number)));
    let rows = matrix.rows().iter().enumerate().map(|(file, distances)| {
        let mut row = row![numbers[file], names[file]];
        row.extend(distances.iter().map(|distance| format!("{distance:.3}")));
        row
    });
    let mut page = Page::default();
    page.section(format!("Distances under {codec}: near 0 is alike, near 1 unrelated"));
    page.table(&columns, rows);
    page.section("Tree, with the mean distance between the two sides of each fork");
    let tree = matrix.tree().draw(|file| names[file].clone());
    tree.lines().for_each(|line| page.line(format!("  {line}")));
    page
}

fn to_json(codec: &Spec, matrix: &Matrix, names: &[String]) -> Value {
    let side = |group| match group {
        Group::File(file) => json!({ "file": file }),
        Group::Join(join) => json!({ "join": join }),
    };
    let tree = matrix.tree();
    let joins = tree.joins().iter().map(|join| {
        json!({ "left": side(join.left), "right": side(join.right), "distance": join.distance })
    });
    json!({
        "codec": codec.to_string(),
        "files": names,
        "matrix": matrix.rows(),
        "joins": Value::from_iter(joins),
        "beyond_window": matrix.beyond_window(),
    })
}
