//! `bitpress decompress`, and the decoding behind `test` and `info`.

use super::convert::{Coded, Convert, Direction, Remark};
use super::dictionary::Dictionary;
use super::format::{self, Format};
use super::{batch::Work, codecs::SpecParser, pump::pump, sink::Sink, source::Source};
use anyhow::{Result, anyhow, ensure};
use bitpress::{Coder, catalog::Spec, container};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    pub(super) decoding: Decoding,
    #[command(flatten)]
    pub(super) convert: Convert,
}

/// How to read the input.
#[derive(Debug, Default, clap::Args)]
pub(super) struct Decoding {
    /// Read a bare stream, as it sits inside a GIF, TIFF or PDF
    #[arg(long, requires = "codec")]
    pub(super) raw: bool,
    /// The bare stream's codec, as NAME[:OPTION[=VALUE],...]
    #[arg(short = 'a', long, value_parser = SpecParser, hide_possible_values = true)]
    pub(super) codec: Option<Spec>,
    /// Take exactly this many bytes from the bare stream
    #[arg(long, value_name = "BYTES", value_parser = parse_size, requires = "raw")]
    pub(super) size: Option<u64>,
    /// Fail on an input that holds more than this, such as 10M
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub(super) max_output: Option<u64>,
    /// Fail on an input that needs more memory than this, such as 100M
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub(super) max_memory: Option<u64>,
    #[command(flatten)]
    pub(super) dictionary: Dictionary,
}

pub(super) fn run(args: Args) -> Result<()> {
    args.convert.run(&args.decoding, args.decoding.dictionary.path())
}

/// A size as an argument.
pub(super) fn parse_size(text: &str) -> Result<u64, String> {
    bitpress::parse_size(text).map_err(|error| error.reason().to_owned())
}

impl Decoding {
    fn bare(&self) -> Option<&Spec> {
        self.codec.as_ref().filter(|_| self.raw)
    }

    /// The name of a file's content, if the file has the suffix of a compressed one.
    fn unpacked_name(&self, path: &Path) -> Option<PathBuf> {
        match self.bare() {
            Some(spec) => {
                format::has_suffix(path, format::raw_suffix(spec)).then(|| path.with_extension(""))
            }
            None => format::unpacked_name(path),
        }
    }

    pub(super) fn decode(
        &self,
        source: &mut Source,
        sink: &mut (dyn Write + Send),
        work: &Work,
    ) -> Result<Coded> {
        self.try_decode(source, sink, work).map_err(|error| {
            let inner = error.downcast_ref::<io::Error>().and_then(io::Error::get_ref);
            let refusal = inner.and_then(|inner| inner.downcast_ref::<bitpress::Error>());
            match refusal.and_then(bitpress::Error::needed_memory_bytes) {
                Some(bytes) if self.max_memory.is_some_and(|max_bytes| max_bytes < bytes) => {
                    anyhow!("{error:#}: --max-memory {}M", bytes.div_ceil(1 << 20))
                }
                _ => error,
            }
        })
    }

    fn try_decode(
        &self,
        source: &mut Source,
        sink: &mut (dyn Write + Send),
        work: &Work,
    ) -> Result<Coded> {
        refuse_terminal(source)?;
        let limit_bytes = self.max_output.unwrap_or(u64::MAX);
        let memory_bytes = self.max_memory.unwrap_or(u64::MAX);
        let spec = match self.bare() {
            Some(spec) => self.dictionary.give(spec.clone())?,
            None => match Format::detect(source)? {
                // One dictionary may be given for files of several formats.
                Format::Own(codec, _) if codec.takes_dictionary() => {
                    self.dictionary.give(Spec::new(codec))?
                }
                Format::Own(codec, _) => Spec::new(codec),
                Format::Container => {
                    let options =
                        work.options().with_limit(limit_bytes).with_max_memory_bytes(memory_bytes);
                    return Ok(container::decompress(source, sink, &options)?.into());
                }
            },
        };

        let spec = spec.with_max_memory_bytes(memory_bytes);
        let mut decoder = spec.decoder()?;
        if let Some(size_bytes) = self.size {
            decoder = Box::new(decoder.with_size(size_bytes));
        }
        let mut decoder = decoder.with_limit(limit_bytes);
        let pumped = pump(&mut decoder, source, sink, work.progress.as_deref())?;
        let extra = format!("{} bytes follow the end of the stream", pumped.extra_bytes);
        let remark = match (decoder.forgiven(), pumped.extra_bytes) {
            (Some(fault), _) => Some(Remark::Forgiven(format!("decoded in spite of {fault}"))),
            (None, 0) => None,
            (None, _) if self.raw => Some(Remark::Unread(extra)),
            (None, _) => Some(Remark::Garbage(extra)),
        };
        Ok(Coded {
            read_bytes: pumped.read_bytes,
            written_bytes: pumped.written_bytes,
            raw_bytes: pumped.written_bytes,
            codec: spec.to_string(),
            remark,
        })
    }
}

pub(super) fn refuse_terminal(source: &Source) -> Result<()> {
    ensure!(!source.is_terminal(), "compressed bytes are not read from a terminal; name a file");
    Ok(())
}

/// A container that has been read.
impl From<container::Summary> for Coded {
    fn from(summary: container::Summary) -> Self {
        Self {
            read_bytes: summary.packed_bytes,
            written_bytes: summary.raw_bytes,
            raw_bytes: summary.raw_bytes,
            codec: Vec::from_iter(summary.codecs).join(" + "),
            remark: None,
        }
    }
}

impl Direction for Decoding {
    fn wants(&self, path: &Path) -> bool {
        self.unpacked_name(path).is_some()
    }

    fn output_name(&self, path: &Path) -> PathBuf {
        self.unpacked_name(path).unwrap_or_else(|| path.with_added_extension("out"))
    }

    fn code(&self, source: &mut Source, sink: &mut Sink, work: &Work) -> Result<Coded> {
        self.decode(source, sink, work)
    }
}
