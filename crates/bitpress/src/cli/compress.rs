//! `bitpress compress`.

use super::convert::{Coded, Convert, Direction, Remark};
use super::dictionary::Dictionary;
use super::format::{self, Format};
use super::tool::{self, Trouble};
use super::{batch::Work, codecs::SpecParser, report, sink::Sink, source::Source, standin, text};
use anyhow::{Result, ensure};
use bitpress::catalog::{FileFormat, Spec};
use bitpress::{container, parallel};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

const DEFAULT: &str = "auto";

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    pub(super) choice: Choice,
    /// Write the codec's bare stream, with no container
    #[arg(long, requires = "codec")]
    pub(super) raw: bool,
    #[command(flatten)]
    pub(super) dictionary: Dictionary,
    #[command(flatten)]
    pub(super) convert: Convert,
}

/// Which codec to use, and how.
#[derive(Debug, clap::Args)]
pub(super) struct Choice {
    #[arg(short = 'a', long, value_parser = SpecParser, hide_possible_values = true)]
    #[arg(help = format!("The codec, as NAME[:OPTION[=VALUE],...] [default: {DEFAULT}, or by -o's suffix]"))]
    pub(super) codec: Option<Spec>,
    /// Favour speed: level 1
    #[arg(short = '1', long, overrides_with_all = ["best", "level"])]
    fast: bool,
    /// Favour size: level 9
    #[arg(short = '9', long, overrides_with = "level")]
    best: bool,
    /// The codec's level, also written as -2, -6 or -19
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    level: Option<i32>,
    /// Let an edit change only the output near it, for rsync and backups
    #[arg(long)]
    rsyncable: bool,
}

impl Choice {
    /// `named` is the format that the output's name stands for.
    fn spec(&self, named: Option<Format>) -> Result<Spec> {
        let spec = match (&self.codec, named) {
            (Some(spec), _) => spec.clone(),
            (None, Some(Format::Own(codec, _))) => Spec::new(codec),
            (None, _) => DEFAULT.parse()?,
        };
        // `--best -o x.Z` names no codec, so it is no mistake that the suffix's has no levels.
        let takes_level =
            self.codec.is_some() || spec.codec().params().iter().any(|it| it.name() == "level");
        let level = self.level.or(self.fast.then_some(1)).or(self.best.then_some(9));
        match level.filter(|_| takes_level) {
            Some(level) => {
                spec.with_option(&format!("level={level}")).map_err(|it| report::usage(it.reason()))
            }
            None => Ok(spec),
        }
    }
}

pub(super) fn run(Args { choice, raw, dictionary, convert }: Args) -> Result<()> {
    let named = convert.output.as_deref().and_then(Format::by_suffix).map(|(format, _)| format);
    let spec = dictionary.give(choice.spec(named)?)?;
    let own = spec.codec().file_format();
    let in_container = own.is_none() && !raw;
    if !spec.codec().encodes() {
        return Err(report::usage(format!("{} can only be decoded", spec.codec().name())));
    }
    if in_container && dictionary.is_given() {
        return Err(report::usage(
            "a .bp file cannot have a dictionary; add --raw, or use -a zstd",
        ));
    }
    if choice.rsyncable && !own.map_or(in_container, FileFormat::is_written_in_pieces) {
        return Err(report::usage(format!("{spec} streams cannot be made rsyncable")));
    }
    if convert.joins_outputs() && !own.map_or(in_container, FileFormat::can_be_joined) {
        return Err(report::usage(format!(
            "{spec} streams cannot be told apart once joined, so -c takes one input"
        )));
    }
    let compress = Compress { spec, in_container, rsyncable: choice.rsyncable, convert: &convert };
    if let (Some(named), Some(output)) = (named, &convert.output)
        && named.suffix() != compress.own_suffix()
        && tool::current().is_none()
    {
        let (output, suffix) = (text::path(output), compress.own_suffix());
        convert
            .batch
            .warn_of(&output, format!("it will hold .{suffix} data, whatever its name says"));
    }
    convert.run(&compress, dictionary.path())
}

struct Compress<'a> {
    spec: Spec,
    in_container: bool,
    rsyncable: bool,
    convert: &'a Convert,
}

impl Compress<'_> {
    fn own_suffix(&self) -> &'static str {
        if self.in_container { Format::Container.suffix() } else { format::raw_suffix(&self.spec) }
    }

    fn has_own_suffix(&self, path: &Path) -> bool {
        format::has_suffix(path, self.own_suffix()) || self.convert.without_suffix(path).is_some()
    }

    fn options(&self, source: &Source, work: &Work) -> container::Options {
        let options = if self.rsyncable { work.options().rsyncable() } else { work.options() };
        let keeps_name = self.convert.name || tool::is("gzip") && !self.convert.no_name;
        let Some((path, metadata)) = source.named_file().filter(|_| keeps_name) else {
            return options;
        };
        // To gzip, 0 means no time.
        let seconds =
            metadata.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        let seconds = seconds.and_then(|since| since.as_secs().try_into().ok()).unwrap_or(0);
        options.with_original(path.file_name().unwrap_or_default().as_encoded_bytes(), seconds)
    }
}

impl Direction for Compress<'_> {
    fn wants(&self, path: &Path) -> bool {
        format::unpacked_name(path).is_none() && !self.has_own_suffix(path)
    }

    fn output_name(&self, path: &Path) -> Result<PathBuf> {
        if !(self.wants(path) || self.convert.force && tool::is("gzip")) {
            standin::refuse(Trouble::HasSuffix, "it has the suffix already, and is left as it is")?;
        }
        Ok(self
            .convert
            .with_suffix(path)
            .unwrap_or_else(|| path.with_added_extension(self.own_suffix())))
    }

    fn code(&self, source: &mut Source, sink: &mut Sink, work: &Work) -> Result<Coded> {
        ensure!(
            !sink.is_terminal() || self.convert.force && tool::current().is_some(),
            "compressed bytes are not written to a terminal; use -o or >"
        );
        let (mut codec, mut remark) = (self.spec.to_string(), None);
        // A .lzma file has no magic number, so other data could pass for one.
        if source.named_file().is_some()
            && tool::current().is_none()
            && let Some(format) =
                Format::recognize(source)?.filter(|format| format.suffix() != "lzma")
        {
            remark =
                Some(Remark::Note(format!("it was compressed already, as .{}", format.suffix())));
        }
        let options = self.options(source, work);
        let (read_bytes, written_bytes) = if self.in_container {
            let summary = container::compress(&self.spec, source, sink, &options)?;
            if let Some(why) = summary.refusal {
                remark = Some(Remark::Note(format!(
                    "what {codec} cannot take is stored uncompressed: {why}"
                )));
            }
            if summary.stored_chunks > 0 {
                codec +=
                    &format!(", {} of {} chunks stored", summary.stored_chunks, summary.chunks);
            }
            (summary.raw_bytes, summary.packed_bytes)
        } else {
            let sizes = parallel::compress(&self.spec, source, sink, &options)?;
            let extra_bytes = sizes.extra_bytes;
            ensure!(extra_bytes == 0, "{codec} ends its stream {extra_bytes} bytes too early");
            (sizes.read_bytes, sizes.written_bytes)
        };
        Ok(Coded { read_bytes, written_bytes, raw_bytes: read_bytes, codec, remark })
    }
}
