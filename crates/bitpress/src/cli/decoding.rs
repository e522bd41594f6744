//! How to read a compressed input: what `decompress`, `test` and `info` share.

use super::convert::{Coded, Remark};
use super::dictionary::Dictionary;
use super::format::{self, Format};
use super::{batch::Work, codecs::SpecParser, source::Source};
use anyhow::{Result, anyhow, ensure};
use bitpress::{Coder, catalog::Spec, container, parallel};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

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
    /// Use no more memory than this on all threads, or fail, such as 100M
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub(super) max_memory: Option<u64>,
    #[command(flatten)]
    pub(super) dictionary: Dictionary,
}

/// A size as an argument.
pub(super) fn parse_size(text: &str) -> Result<u64, String> {
    bitpress::parse_size(text).map_err(|error| error.reason().to_owned())
}

/// The codec's error inside `error`, if it is one.
pub(super) fn fault(error: &anyhow::Error) -> Option<&bitpress::Error> {
    error.chain().find_map(|cause| cause.downcast_ref::<io::Error>()?.get_ref()?.downcast_ref())
}

impl Decoding {
    fn bare(&self) -> Option<&Spec> {
        self.codec.as_ref().filter(|_| self.raw)
    }

    /// The name of a file's content, if the file has the suffix of a compressed one.
    pub(super) fn unpacked_name(&self, path: &Path) -> Option<PathBuf> {
        match self.bare() {
            Some(spec) => {
                format::has_suffix(path, format::raw_suffix(spec)).then(|| path.with_extension(""))
            }
            None => format::unpacked_name(path),
        }
    }

    pub(super) fn options(&self, work: &Work) -> container::Options {
        let options = work.options().with_limit(self.max_output.unwrap_or(u64::MAX));
        options.with_max_memory_bytes(self.max_memory.unwrap_or(u64::MAX))
    }

    pub(super) fn decode(
        &self,
        source: &mut Source,
        sink: &mut (dyn Write + Send),
        work: &Work,
    ) -> Result<Coded> {
        refuse_terminal(source)?;
        let options = self.options(work);
        let coded = match self.bare() {
            Some(spec) => self.decode_bare(spec, source, sink, &options),
            None => self.decode_file(source, sink, &options),
        };
        coded.map_err(|error| match fault(&error).and_then(bitpress::Error::needed_memory_bytes) {
            Some(bytes) if self.max_memory.is_some_and(|max_bytes| max_bytes < bytes) => {
                anyhow!("{error:#}: --max-memory {}M", bytes.div_ceil(1 << 20))
            }
            _ => error,
        })
    }

    fn decode_file(
        &self,
        source: &mut Source,
        sink: &mut (dyn Write + Send),
        options: &container::Options,
    ) -> Result<Coded> {
        let spec = match Format::detect(source)? {
            Format::Container => return Ok(container::decompress(source, sink, options)?.into()),
            // One dictionary may be given for files of several formats.
            Format::Own(codec, _) if codec.takes_dictionary() => {
                self.dictionary.give(Spec::new(codec))?
            }
            Format::Own(codec, _) => Spec::new(codec),
        };
        Ok(coded(&spec, parallel::decompress(&spec, source, sink, options)?, Remark::Garbage))
    }

    fn decode_bare(
        &self,
        spec: &Spec,
        source: &mut Source,
        sink: &mut (dyn Write + Send),
        options: &container::Options,
    ) -> Result<Coded> {
        let spec = self.dictionary.give(spec.clone())?;
        let mut decoder =
            spec.clone().with_max_memory_bytes(self.max_memory.unwrap_or(u64::MAX)).decoder()?;
        if let Some(size_bytes) = self.size {
            decoder = Box::new(decoder.with_size(size_bytes));
        }
        let mut decoder = decoder.with_limit(self.max_output.unwrap_or(u64::MAX));
        let mut coded = coded(
            &spec,
            parallel::code_alone(&mut decoder, source, sink, options)?,
            Remark::Unread,
        );
        if let Some(fault) = decoder.forgiven() {
            coded.remark = Some(Remark::Unread(format!("decoded in spite of {fault}")));
        }
        Ok(coded)
    }
}

fn coded(spec: &Spec, sizes: parallel::Sizes, extra: fn(String) -> Remark) -> Coded {
    let parallel::Sizes { read_bytes, written_bytes, extra_bytes, .. } = sizes;
    let remark = (extra_bytes > 0)
        .then(|| extra(format!("{extra_bytes} bytes follow the end of the stream")));
    Coded { read_bytes, written_bytes, raw_bytes: written_bytes, codec: spec.to_string(), remark }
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
