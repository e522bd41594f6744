//! One entry of the catalog.

use super::{FileFormat, Param, Spec, families};
use bitio::{Coder, Error};

/// An encoder or decoder of any codec.
pub type BoxCoder = Box<dyn Coder + Send>;

/// What a decoder holds at most, unless its entry says otherwise.
const DEFAULT_MEMORY_BYTES: u64 = 4 << 20;

type Build = fn(&Spec) -> Result<BoxCoder, Error>;

/// A codec: its name, its options, and how to build its coders.
#[derive(Clone, Copy, Debug)]
pub struct Codec {
    name: &'static str,
    summary: &'static str,
    params: &'static [Param],
    file_format: Option<FileFormat>,
    takes_dictionary: bool,
    pub(super) encoder: Option<Build>,
    pub(super) decoder: Build,
    pub(super) shape: fn(&Spec, Vec<u8>) -> Option<Vec<u8>>,
    pub(super) chunk_bytes: fn(&Spec) -> usize,
    pub(super) memory_bytes: fn(&Spec, usize) -> u64,
    pub(super) window_bytes: fn(&Spec) -> Option<u64>,
}

impl Codec {
    /// A codec with no options, that takes any bytes.
    pub(super) const fn new(
        name: &'static str,
        summary: &'static str,
        encoder: Build,
        decoder: Build,
    ) -> Self {
        Self { encoder: Some(encoder), ..Self::decoder_only(name, summary, decoder) }
    }

    /// A format that is read and not written.
    pub(super) const fn decoder_only(
        name: &'static str,
        summary: &'static str,
        decoder: Build,
    ) -> Self {
        Self {
            name,
            summary,
            params: &[],
            file_format: None,
            takes_dictionary: false,
            encoder: None,
            decoder,
            shape: |_, raw| Some(raw),
            chunk_bytes: |_| 1 << 20,
            memory_bytes: |_, _| DEFAULT_MEMORY_BYTES,
            window_bytes: |_| None,
        }
    }

    pub(super) const fn with_params(self, params: &'static [Param]) -> Self {
        Self { params, ..self }
    }

    /// For a codec whose stream is a file format. The command then writes and knows its files.
    pub(super) const fn with_file_format(self, file_format: FileFormat) -> Self {
        Self { file_format: Some(file_format), ..self }
    }

    /// For a codec whose coders both read [`Spec::dictionary`].
    pub(super) const fn with_dictionary(self) -> Self {
        Self { takes_dictionary: true, ..self }
    }

    /// For a codec that refuses some input. See [`Spec::shape`].
    pub(super) const fn with_shape(self, shape: fn(&Spec, Vec<u8>) -> Option<Vec<u8>>) -> Self {
        Self { shape, ..self }
    }

    /// For a codec that 1 MiB does not suit. See [`Spec::chunk_bytes`].
    pub(super) const fn with_chunk_bytes(self, chunk_bytes: fn(&Spec) -> usize) -> Self {
        Self { chunk_bytes, ..self }
    }

    /// For a decoder that may hold more than 4 MiB: the most, for a `.bp` chunk of so many bytes.
    pub(super) const fn with_memory_bytes(self, memory_bytes: fn(&Spec, usize) -> u64) -> Self {
        Self { memory_bytes, ..self }
    }

    /// For a codec that finds repeats only so far back. See [`Spec::window_bytes`].
    pub(super) const fn with_window_bytes(self, window_bytes: fn(&Spec) -> Option<u64>) -> Self {
        Self { window_bytes, ..self }
    }

    /// The name that `-a` and `--codecs` take.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The library that holds it.
    pub fn crate_name(&self) -> &'static str {
        let holds = |codecs: &[Self]| codecs.iter().any(|codec| codec.name == self.name);
        families::ALL.iter().find(|(_, codecs)| holds(codecs)).map_or("", |&(name, _)| name)
    }

    /// What it is, in one line.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// Its file format, if its stream is one. Any other codec's files are `.bp`.
    pub fn file_format(&self) -> Option<&FileFormat> {
        self.file_format.as_ref()
    }

    /// Whether it has an encoder.
    pub fn encodes(&self) -> bool {
        self.encoder.is_some()
    }

    /// Whether it takes [`Spec::with_dictionary`].
    pub fn takes_dictionary(&self) -> bool {
        self.takes_dictionary
    }

    /// Its options.
    pub fn params(&self) -> &'static [Param] {
        self.params
    }
}
