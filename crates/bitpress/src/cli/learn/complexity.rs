//! `bitpress complexity`: an upper bound for a file, or an estimate and a program for a few bits.

use super::measure::{self, Input};
use super::page::Column::{Left, Right};
use super::page::{Page, clip, counted, print_json};
use crate::cli::codecs::SpecParser;
use anyhow::Result;
use bitpress::catalog::{Spec, codecs};
use kolmogorov_demo::generators::Generator;
use kolmogorov_demo::lambda::{self, Budget, MAX_SEARCH_BITS, Search};
use kolmogorov_demo::turing::{Distribution, States};
use kolmogorov_demo::{BitString, Estimate};
use serde_json::{Value, json};
use std::path::PathBuf;

/// Longer strings and programs are shortened, except in JSON.
const MAX_SHOWN_CHARACTERS: usize = 400;

#[derive(Debug, clap::Args)]
pub(in crate::cli) struct Args {
    /// The file to bound [default: standard input]
    #[arg(conflicts_with_all = ["bits", "generator"])]
    file: Option<PathBuf>,
    /// Try only this codec; give it once for each [default: all, with their default options]
    #[arg(short = 'a', long = "codec", value_name = "CODEC", conflicts_with = "bits")]
    #[arg(value_parser = SpecParser, hide_possible_values = true)]
    codecs: Vec<Spec>,
    /// Bound the output of a tiny program, and compare with that program's size
    #[arg(long, value_enum, value_name = "NAME", conflicts_with = "bits")]
    generator: Option<Sample>,
    /// Estimate a short string such as 0101, and search for its shortest program
    #[arg(long)]
    bits: Option<BitString>,
    #[command(flatten)]
    effort: Effort,
    /// Print a JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Debug, clap::Args)]
#[group(requires = "bits", conflicts_with_all = ["file", "generator", "codecs"])]
struct Effort {
    /// Estimate from all Turing machines of this many states: 2, 3 or 4
    #[arg(long, value_name = "N", default_value_t = States::default().count())]
    #[arg(value_parser = clap::value_parser!(u8).range(2..=4))]
    states: u8,
    /// Search programs up to this length, 40 at most; each bit nearly doubles the time
    #[arg(long, value_name = "N", default_value_t = Budget::default().max_program_bits())]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(MAX_SEARCH_BITS)))]
    max_program_bits: u32,
    /// Run each program for this many steps
    #[arg(long, value_name = "N", default_value_t = Budget::default().limits().max_steps())]
    max_steps: u64,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Sample {
    /// A million pseudo-random bits
    RandomBits,
    /// A plant, 1024 pixels square
    Fern,
}

pub(super) fn run(args: Args) -> Result<()> {
    let (page, json) = match (&args.bits, args.generator) {
        (Some(text), _) => of_bits(text, &args.effort)?,
        (None, Some(sample)) => of_sample(sample, args.codecs)?,
        (None, None) => of_file(&Input::read(&args.file.unwrap_or("-".into()), 0)?, args.codecs)?,
    };
    if args.json { print_json(&json) } else { page.print() }
}

fn of_file(input: &Input, mut specs: Vec<Spec>) -> Result<(Page, Value)> {
    /// The description that needs no codec: an empty name, and the file.
    const NO_CODEC: &str = "none";
    if specs.is_empty() {
        specs = codecs().filter(|codec| codec.encodes()).map(Spec::new).collect();
    }
    let raw_bytes = input.raw.len() as u64;
    // Each codec's name, the bytes of its stream, and the bits of the whole description.
    let mut bounds = vec![(NO_CODEC.to_owned(), raw_bytes, 8 * (raw_bytes + 1))];
    let mut refused = Vec::new();
    let bar = measure::progress(specs.len() as u64);
    for spec in bar.wrap_iter(specs.iter()) {
        bar.set_message(spec.to_string());
        match measure::compressor(spec).and_then(|mut codec| codec.upper_bound(&input.raw)) {
            Ok(bound) => {
                bounds.push((spec.to_string(), bound.witness().stream().len() as u64, bound.bits()))
            }
            Err(error) if error.kind() == bitpress::ErrorKind::Limit => {
                return Err(error.in_part(spec).into());
            }
            Err(_) => refused.push(spec.to_string()),
        }
    }
    bounds.sort_by_key(|&(.., bits)| bits);
    let (best, _, best_bits) = &bounds[0];

    let mut page = Page::default();
    page.section(format!("{}: {}", input.name, counted(raw_bytes, "byte")));
    page.section("Descriptions in bytes. Each was decoded again, and has a byte to end its name.");
    let rows = bounds.iter().map(|(codec, stream_bytes, bits)| {
        row![codec, stream_bytes, bits / 8 - stream_bytes, bits / 8]
    });
    page.table(&[Left("codec"), Right("stream"), Right("name"), Right("total")], rows);
    if !refused.is_empty() {
        page.line(format!("These cannot hold this input: {}", refused.join(", ")));
    }
    page.section(format!(
        "Upper bound: {best_bits} bits ({}), {}.",
        counted(best_bits / 8, "byte"),
        if best == NO_CODEC { "with no codec".to_owned() } else { format!("by {best}") }
    ));
    page.line("That is for a reader who has bitpress. A far shorter description may exist.");

    let bounds = bounds.iter().map(|(codec, stream_bytes, bits)| {
        json!({ "codec": codec, "packed_bytes": stream_bytes, "upper_bound_bits": bits })
    });
    let json = json!({
        "raw_bytes": raw_bytes,
        "codec": best,
        "upper_bound_bits": best_bits,
        "bounds": Value::from_iter(bounds),
        "refused": refused,
    });
    Ok((page, json))
}

fn of_sample(sample: Sample, specs: Vec<Spec>) -> Result<(Page, Value)> {
    let generator = match sample {
        Sample::RandomBits => Generator::RandomBits,
        Sample::Fern => Generator::Fern,
    };
    let input = Input { name: format!("{generator:?}"), raw: generator.run() };
    let (mut page, mut json) = of_file(&input, specs)?;
    let (source_bytes, parameter_bytes) = (generator.source().len(), generator.parameter_bytes());
    page.section(format!(
        "One does: the generator is {source_bytes} bytes of Rust, and its parameters are \
         {parameter_bytes} bytes."
    ));
    json["generator"] = json!({ "source_bytes": source_bytes, "parameter_bytes": parameter_bytes });
    Ok((page, json))
}

fn of_bits(text: &BitString, effort: &Effort) -> Result<(Page, Value)> {
    let machines = Distribution::of(effort.states.try_into()?);
    let estimate = machines.estimate(text);
    let limits = Budget::default().limits().with_max_steps(effort.max_steps);
    let budget = Budget::default().with_max_program_bits(effort.max_program_bits);
    let search = lambda::search(text, budget.with_limits(limits))?;
    let program = search.upper_bound().witness();

    let mut page = Page::default();
    let shown = |text: String| clip(&text, MAX_SHOWN_CHARACTERS);
    page.section(format!("String of {}: {}", counted(text.len(), "bit"), shown(text.to_string())));
    describe_estimate(&mut page, estimate, effort.states);
    page.section(format!("Shortest program found: {} bits", search.upper_bound().bits()));
    page.line(format!("  {}", shown(program.bits().to_string())));
    page.line(format!("  {}", shown(program.to_string())));
    if !program.data().is_empty() {
        page.line(format!("  The term reads its last {}.", counted(program.data().len(), "bit")));
    }
    describe_search(&mut page, &search, effort.max_steps);

    let json = json!({
        "bits": text.to_string(),
        "states": effort.states,
        "count": estimate.map_or(0, |estimate| estimate.count()),
        "total": machines.total(),
        "estimate_bits": estimate.map(|estimate| estimate.bits()),
        "program": program.bits().to_string(),
        "term": program.to_string(),
        "upper_bound_bits": search.upper_bound().bits(),
        "searched_bits": search.searched_bits(),
        "tried": search.tried(),
        "undecided": search.undecided(),
        "stopped_early": search.stopped_early(),
        "proven": search.minimum().is_some(),
    });
    Ok((page, json))
}

fn describe_estimate(page: &mut Page, estimate: Option<Estimate>, states: u8) {
    let Some(estimate) = estimate else {
        return page
            .section(format!("No estimate: no Turing machine of {states} states prints it."));
    };
    page.section(format!("Estimate: {:.2} bits", estimate.bits()));
    page.line(format!(
        "  It is {} of the {} outputs of the Turing machines of {states} states,\n  \
         each counted with its complement.",
        estimate.count(),
        estimate.total()
    ));
}

fn describe_search(page: &mut Page, search: &Search, max_steps: u64) {
    page.line(format!(
        "  Shorter programs tried: {}. Still running after {}: {}.",
        search.tried(),
        counted(max_steps, "step"),
        search.undecided()
    ));
    page.line(match search.minimum() {
        Some(_) => "  So this is the proven minimum, in this language.".to_owned(),
        None if search.stopped_early() => format!(
            "  The search stopped at its budget of {} (--max-program-bits), so this is\n  \
             only an upper bound.",
            counted(search.searched_bits(), "bit")
        ),
        None => "  Those might yet print it, so this is only an upper bound.".to_owned(),
    });
}
