//! A codec with its options chosen: `NAME[:OPTION[=VALUE],...]`.

use super::{BoxCoder, Codec, Param, codecs, param::FILL_ORDER};
use bitio::{Coder, Error};
use std::{fmt, str::FromStr, sync::Arc};

/// A codec with its options chosen. It parses from, and displays as, `NAME[:OPTION[=VALUE],...]`.
///
/// ```
/// use bitpress::{Coder, catalog::Spec};
/// let spec: Spec = "lzw-gif:min-code-size=2".parse()?;
/// let packed = spec.encoder()?.code_to_vec(&[0, 1, 2, 3])?;
/// assert_eq!(spec.decoder()?.code_to_vec(&packed)?, [0, 1, 2, 3]);
/// # Ok::<(), bitpress::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Spec {
    codec: &'static Codec,
    /// One for each of the codec's params.
    values: Vec<Option<u64>>,
    /// For each param, whether its value was given rather than left to its default.
    stated: Vec<bool>,
    dictionary: Option<Arc<[u8]>>,
    max_memory_bytes: Option<u64>,
}

impl Spec {
    /// `codec` with every option at its default.
    pub fn new(codec: &'static Codec) -> Self {
        Self {
            codec,
            values: codec.params().iter().map(Param::default).collect(),
            stated: vec![false; codec.params().len()],
            dictionary: None,
            max_memory_bytes: None,
        }
    }

    /// Sets one option from its text, as in `level=9`.
    pub fn with_option(mut self, option: &str) -> Result<Self, Error> {
        let (name, params) = (self.codec.name(), self.codec.params());
        let names: Vec<_> = params.iter().map(Param::name).collect();
        let (key, value) = option
            .split_once('=')
            .map_or((option, None), |(key, value)| (key.trim(), Some(value.trim())));
        let index = names.iter().position(|&known| known == key).ok_or_else(|| {
            let hint = nearest(key, names.iter().copied()).unwrap_or_else(|| match names.len() {
                0 => "it has no options".into(),
                _ => format!("it has {}", names.join(", ")),
            });
            Error::bad_option(format!("{name} has no option {key:?}; {hint}"))
        })?;
        (self.values[index], self.stated[index]) = (Some(params[index].parse(value)?), true);
        Ok(self)
    }

    /// Gives both coders a dictionary: sample bytes or, for Zstandard, a trained one. It is no
    /// part of the text form, so a `.bp` file cannot have one.
    pub fn with_dictionary(self, dictionary: impl Into<Arc<[u8]>>) -> Result<Self, Error> {
        if !self.codec.takes_dictionary() {
            let takers = codecs().filter(|codec| codec.takes_dictionary()).map(Codec::name);
            let (name, takers) = (self.codec.name(), Vec::from_iter(takers).join(", "));
            return Err(Error::bad_option(format!(
                "{name} takes no dictionary; these do: {takers}"
            )));
        }
        Ok(Self { dictionary: Some(dictionary.into()), ..self })
    }

    /// Has the decoder refuse a stream that chooses a window, block or model larger than this.
    #[must_use]
    pub fn with_max_memory_bytes(self, max_bytes: u64) -> Self {
        Self { max_memory_bytes: Some(max_bytes), ..self }
    }

    /// The dictionary, if one was given.
    pub fn dictionary(&self) -> Option<&[u8]> {
        self.dictionary.as_deref()
    }

    /// The limit for a decoder's `with_max_memory_bytes`: all that there is, unless one was set.
    pub(crate) fn max_memory_bytes(&self) -> usize {
        self.max_memory_bytes.and_then(|bytes| bytes.try_into().ok()).unwrap_or(usize::MAX)
    }

    /// This, and then this with each option in turn at each of its extremes, for tests and
    /// fuzzing. Some of them may have no encoder, or no decoder.
    pub fn variants(&self) -> Vec<Self> {
        let mut variants = vec![self.clone()];
        for (index, param) in self.codec.params().iter().enumerate() {
            for value in param.extremes() {
                let mut variant = self.clone();
                (variant.values[index], variant.stated[index]) = (Some(value), true);
                if !variants.contains(&variant) {
                    variants.push(variant);
                }
            }
        }
        variants
    }

    /// The catalog's entry.
    pub fn codec(&self) -> &'static Codec {
        self.codec
    }

    /// A new encoder.
    pub fn encoder(&self) -> Result<BoxCoder, Error> {
        let refusal = || Error::bad_option(format!("{} can only be decoded", self.codec.name()));
        let encoder = self.codec.encoder.ok_or_else(refusal)?(self)?;
        Ok(if self.is_reversed() { Box::new(encoder.with_reversed_output()) } else { encoder })
    }

    /// A new decoder.
    pub fn decoder(&self) -> Result<BoxCoder, Error> {
        let decoder = (self.codec.decoder)(self)?;
        Ok(if self.is_reversed() { Box::new(decoder.with_reversed_input()) } else { decoder })
    }

    /// The fax codecs have an `lsb-first` of their own, which their coders see to.
    fn is_reversed(&self) -> bool {
        let is_shared = |param: &Param| param.name() == FILL_ORDER.name() && param.is_later;
        self.codec.params().iter().any(is_shared) && self.is_on(&FILL_ORDER)
    }

    /// Turns any bytes into input that the encoder takes, such as whole rows or bytes of its
    /// alphabet, for tests and fuzzing. Most codecs take the bytes as they are. `None` if the
    /// options ask for more input than is sensible to make up.
    pub fn shape(&self, raw: Vec<u8>) -> Option<Vec<u8>> {
        (self.codec.shape)(self, raw)
    }

    /// How much input to code at a time, when pieces are coded independently.
    pub fn chunk_bytes(&self) -> usize {
        (self.codec.chunk_bytes)(self)
    }

    /// The most that its decoder holds for a chunk of `raw_bytes`.
    pub(crate) fn memory_bytes(&self, raw_bytes: usize) -> u64 {
        (self.codec.memory_bytes)(self, raw_bytes)
    }

    /// How much input it can find a long repeat within. `None` for a codec with no such size,
    /// such as one that finds no repeats.
    pub fn window_bytes(&self) -> Option<u64> {
        (self.codec.window_bytes)(self)
    }

    /// The text form that keeps its meaning in every release: it states each option whose default
    /// may change.
    pub fn to_explicit_string(&self) -> String {
        self.text(|param, value| !param.is_later || param.default() != Some(value))
    }

    /// The value of `param`, which must be one of this codec's, if it has one.
    pub(super) fn optional(&self, param: &Param) -> Option<u64> {
        self.values[self.index(param)]
    }

    /// The value of `param`, if it was given rather than left to its default.
    pub(super) fn stated(&self, param: &Param) -> Option<u64> {
        self.optional(param).filter(|_| self.stated[self.index(param)])
    }

    fn index(&self, param: &Param) -> usize {
        let index = self.codec.params().iter().position(|known| known.name() == param.name());
        index.expect("the catalog entry lists each option that it reads")
    }

    /// The value of a [`Signed`](super::param::Kind::Signed) option.
    pub(super) fn signed(&self, param: &Param) -> i64 {
        self.value(param).cast_signed()
    }

    /// The value of an option that has a default: a number, a size, or a choice's index.
    pub(super) fn value(&self, param: &Param) -> u64 {
        self.optional(param).expect("the option has a default")
    }

    pub(super) fn is_on(&self, flag: &Param) -> bool {
        self.value(flag) != 0
    }

    fn text(&self, wanted: impl Fn(&Param, u64) -> bool) -> String {
        let mut text = self.codec.name().to_owned();
        let mut separator = ':';
        for (param, &value) in self.codec.params().iter().zip(&self.values) {
            if let Some(value) = value.filter(|&value| wanted(param, value)) {
                text += &format!("{separator}{}={}", param.name(), param.show(value));
                separator = ',';
            }
        }
        text
    }
}

impl PartialEq for Spec {
    fn eq(&self, other: &Self) -> bool {
        self.codec.name() == other.codec.name()
            && self.values == other.values
            && self.dictionary == other.dictionary
    }
}

impl Eq for Spec {}

/// Options at their default are left out.
impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text(|param, value| param.default() != Some(value)))
    }
}

/// Case, spaces around the parts, and `_` for `-` do not matter.
impl FromStr for Spec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.to_ascii_lowercase().replace('_', "-");
        let (name, options) = text.split_once(':').unwrap_or((&text, ""));
        let name = name.trim();
        let codec = codecs().find(|codec| codec.name() == name).ok_or_else(|| {
            let hint = nearest(name, codecs().map(Codec::name))
                .unwrap_or_else(|| "`bitpress codecs` lists them".into());
            Error::bad_option(format!("there is no codec {name:?}; {hint}"))
        })?;

        let mut options = options.split(',').map(str::trim).filter(|option| !option.is_empty());
        options.try_fold(Self::new(codec), Self::with_option)
    }
}

/// A suggestion of the name in `known` that `typed` most resembles, if any does.
fn nearest<'a>(typed: &str, known: impl Iterator<Item = &'a str>) -> Option<String> {
    const MIN_LIKENESS: f64 = 0.7;
    let likeness = |name: &str| match name.split('-').any(|part| part == typed) {
        true => 1.0,
        false => strsim::jaro_winkler(typed, name),
    };
    let best = known.min_by(|left, right| likeness(right).total_cmp(&likeness(left)))?;
    (likeness(best) >= MIN_LIKENESS).then(|| format!("did you mean {best}?"))
}
