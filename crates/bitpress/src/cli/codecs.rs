//! `bitpress codecs`: the catalog, for people or as JSON; and a codec as an argument.

use bitpress::catalog::{Codec, FileFormat, Param, Spec, codecs};
use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use serde_json::{Value, json};
use std::ffi::OsStr;
use std::io::{self, Write};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Print a JSON array
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    if args.json {
        writeln!(out, "{:#}", Value::from_iter(codecs().map(codec_json)))?;
        return Ok(());
    }
    let width = codecs().map(|codec| codec.name().len()).max().unwrap_or(0);
    for codec in codecs() {
        writeln!(out, "{:width$}  {}", codec.name(), codec.summary())?;
        for param in codec.params() {
            let (name, summary, values) = (param.name(), param.summary(), param.values());
            let default = param.default_text().map(|text| format!("; default {text}"));
            let default = default.unwrap_or_default();
            writeln!(out, "{:width$}    {name}: {summary} ({values}{default})", "")?;
        }
    }
    Ok(())
}

fn codec_json(codec: &Codec) -> Value {
    json!({
        "name": codec.name(),
        "crate": codec.crate_name(),
        "summary": codec.summary(),
        "encodes": codec.encodes(),
        "dictionary": codec.takes_dictionary(),
        "suffix": codec.file_format().map(FileFormat::suffix),
        "options": Value::from_iter(codec.params().iter().map(param_json)),
    })
}

fn param_json(param: &Param) -> Value {
    json!({
        "name": param.name(),
        "summary": param.summary(),
        "values": param.values(),
        "default": param.default_text(),
    })
}

/// Parses a [`Spec`], and offers the codecs' names to shell completion.
#[derive(Clone, Copy, Debug)]
pub(super) struct SpecParser;

impl TypedValueParser for SpecParser {
    type Value = Spec;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Spec, clap::Error> {
        let parse = |text: String| text.parse::<Spec>().map_err(|error| error.reason().to_owned());
        StringValueParser::new().try_map(parse).parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(codecs().map(|codec| PossibleValue::new(codec.name()))))
    }
}
