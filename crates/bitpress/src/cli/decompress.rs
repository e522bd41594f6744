//! `bitpress decompress`.

use super::convert::{Coded, Convert, Direction, Recorded, Remark};
use super::decoding::{Decoding, refuse_terminal};
use super::format::Format;
use super::tool::{self, Trouble};
use super::{batch::Work, os, report, sink::Sink, source::Source, standin};
use anyhow::Result;
use bitpress::bitio::{Input, Output, Then};
use bitpress::{Coder, Loss};
use std::io;
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, UNIX_EPOCH};

/// More than a gzip header's extra field and its name, as far as that is kept.
const MAX_GZIP_HEADER_BYTES: usize = 128 << 10;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    pub(super) decoding: Decoding,
    /// Write every good chunk or block of a damaged .bp or .bz2 file, and list what is lost
    #[arg(long, conflicts_with = "raw")]
    pub(super) recover: bool,
    #[command(flatten)]
    pub(super) convert: Convert,
}

pub(super) fn run(args: Args) -> Result<()> {
    args.convert.run(&args, args.decoding.dictionary.path())
}

impl Args {
    fn unpacked_name(&self, path: &Path) -> Option<PathBuf> {
        self.convert.without_suffix(path).or_else(|| self.decoding.unpacked_name(path))
    }

    fn recover(&self, source: &mut Source, sink: &mut Sink, work: &Work) -> Result<Coded> {
        refuse_terminal(source)?;
        // The first bytes may be the damaged ones.
        let named = source.named_file().and_then(|(path, _)| Format::by_suffix(path));
        let format = match (Format::recognize(source)?, named) {
            (Some(format), _) | (None, Some((format, _))) => format,
            (None, None) => Format::detect(source)?,
        };
        let codec = if let Format::Own(codec, _) = format { Some(codec) } else { None };
        let (name, mut losses) = (source.name().to_owned(), 0);
        let written_bytes =
            bitpress::recover(codec, &mut *source, sink, &self.decoding.options(work), |loss| {
                losses += 1;
                report::say(format!("{name}: {}", describe(&loss)));
            })?;
        let (read_bytes, codec) = (source.read_bytes(), format!(".{}", format.suffix()));
        let remark =
            (losses > 0).then(|| Remark::Lost(format!("it is damaged in {losses} of its parts")));
        Ok(Coded { read_bytes, written_bytes, raw_bytes: written_bytes, codec, remark })
    }
}

fn describe(Loss { packed, raw, lost_bytes, .. }: &Loss) -> String {
    let (start, end) = (raw.start, raw.end);
    let input = match packed.is_empty() {
        true => format!("something is missing at byte {}", packed.start),
        false if *lost_bytes < end - start => "a sound chunk repeats lost data".into(),
        false => format!("bytes {} to {} are lost", packed.start, packed.end),
    };
    match *lost_bytes {
        0 => format!("{input}; any content there belongs at byte {start} of the output"),
        bytes if bytes == end - start => {
            format!("{input}; output bytes {start} to {end} are zeros")
        }
        bytes => format!("{input}; {bytes} of the output bytes {start} to {end} are zeros"),
    }
}

impl Direction for Args {
    fn wants(&self, path: &Path) -> bool {
        self.unpacked_name(path).is_some()
    }

    /// `m` stands for `m.gz`, if there is no `m`.
    fn input_name(&self, path: &Path) -> PathBuf {
        let is_missing = |path: &Path| {
            path.symlink_metadata().is_err_and(|it| it.kind() == io::ErrorKind::NotFound)
        };
        if !is_missing(path) || tool::current().is_some() && !tool::is("gzip") {
            return path.into();
        }
        let known = Format::all().map(|format| path.with_added_extension(format.suffix()));
        let mut names = self.convert.with_suffix(path).into_iter().chain(known);
        names.find(|name| !is_missing(name)).unwrap_or_else(|| path.into())
    }

    fn output_name(&self, path: &Path) -> Result<PathBuf> {
        if !self.wants(path) {
            standin::refuse(
                Trouble::LacksSuffix,
                "its suffix is not known, so it is left as it is",
            )?;
        }
        Ok(self.unpacked_name(path).unwrap_or_else(|| path.with_added_extension("out")))
    }

    fn recorded(&self, source: &mut Source) -> Result<Recorded> {
        let mut decoder = lz77::gzip::Decoder::single_member();
        if self.convert.name && !self.decoding.raw && !source.is_terminal() {
            // Decoding it in earnest reports any fault.
            let start = &mut Input::new(source.peek(MAX_GZIP_HEADER_BYTES)?);
            let _ = decoder.step(start, &mut Output::new(&mut []), Then::More);
        }
        let Some(header) = decoder.header() else { return Ok(Recorded::default()) };
        // A name is the file's claim, so only its last part is taken.
        let last = header.name().and_then(|name| name.rsplit(|byte| b"/\\".contains(byte)).next());
        let is_plain = |name: &PathBuf| name.components().eq([Component::Normal(name.as_os_str())]);
        Ok(Recorded {
            name: last.map(|name| os::name_from_bytes(name).into()).filter(is_plain),
            modified: header
                .modified()
                .map(|seconds| UNIX_EPOCH + Duration::from_secs(seconds.into())),
        })
    }

    fn code(&self, source: &mut Source, sink: &mut Sink, work: &Work) -> Result<Coded> {
        if self.recover {
            return self.recover(source, sink, work);
        }
        // As `zcat -f` does, for files that may or may not be compressed.
        let may_be_plain =
            self.convert.force && self.convert.is_to_stdout_from(source) && !self.decoding.raw;
        if may_be_plain && Format::recognize(source)?.is_none() {
            let bytes = io::copy(
                &mut io::Read::take(&mut *source, self.decoding.max_output.unwrap_or(u64::MAX)),
                sink,
            )?;
            anyhow::ensure!(source.peek(1)?.is_empty(), "the output is larger than {bytes} bytes");
            let codec = "not compressed".into();
            return Ok(Coded {
                read_bytes: bytes,
                written_bytes: bytes,
                raw_bytes: bytes,
                codec,
                remark: None,
            });
        }
        self.decoding.decode(source, sink, work)
    }
}
