//! An option of a codec, and the values that it takes.

use crate::parse_size;
use bitio::Error;

/// An option of a codec.
#[derive(Clone, Copy, Debug)]
pub struct Param {
    name: &'static str,
    summary: &'static str,
    kind: Kind,
    /// Whether a `.bp` file leaves it out while it has its default.
    pub(super) is_later: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    /// On when named alone. Off by default.
    Flag,
    /// With no default, the option is absent until it is given.
    Number { min: u64, max: u64, default: Option<u64> },
    /// A number that may be negative. Its value is its two's complement.
    Signed { min: i64, max: i64, default: i64 },
    /// Bytes, such as `64K`.
    Size { min: u64, max: u64, default: u64 },
    /// One of these words, the first by default. Its value is the word's index.
    Choice(&'static [&'static str]),
}

/// For a decoder that can show what it can of a stream that bends the rules.
pub(super) const LENIENT: Param = Param::new(
    "lenient",
    "decode what can be decoded of a stream that bends the rules",
    Kind::Flag,
)
.later();

/// For a codec that TIFF uses. Listing it is enough: [`Spec`](super::Spec) reverses the bits.
pub(super) const FILL_ORDER: Param =
    Param::new("lsb-first", "each byte's bits are reversed: TIFF's fill order 2", Kind::Flag)
        .later();

impl Param {
    pub(super) const fn new(name: &'static str, summary: &'static str, kind: Kind) -> Self {
        Self { name, summary, kind, is_later: false }
    }

    /// For an option that a released codec gains. Its default must never change: a `.bp` file
    /// leaves that out, so that a reader from before the option still opens the file.
    pub(super) const fn later(self) -> Self {
        Self { is_later: true, ..self }
    }

    /// The name before the `=`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it sets, in one line.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// The values that it takes, in words.
    pub fn values(&self) -> String {
        match self.kind {
            Kind::Flag => "0 or 1".into(),
            Kind::Number { min, max, .. } | Kind::Size { min, max, .. } => {
                format!("{} to {}", self.show(min), self.show(max))
            }
            Kind::Signed { min, max, .. } => format!("{min} to {max}"),
            Kind::Choice(words) => words.join(", "),
        }
    }

    /// Its value when it is not given, as it would be typed. `None` if it is then absent.
    pub fn default_text(&self) -> Option<String> {
        self.default().map(|value| self.show(value))
    }

    pub(super) fn default(&self) -> Option<u64> {
        match self.kind {
            Kind::Flag | Kind::Choice(_) => Some(0),
            Kind::Number { default, .. } => default,
            Kind::Signed { default, .. } => Some(default.cast_unsigned()),
            Kind::Size { default, .. } => Some(default),
        }
    }

    /// Each word of a choice, or the two ends of a range.
    pub(super) fn extremes(&self) -> Vec<u64> {
        match self.kind {
            Kind::Flag => vec![0, 1],
            Kind::Number { min, max, .. } | Kind::Size { min, max, .. } => vec![min, max],
            Kind::Signed { min, max, .. } => vec![min.cast_unsigned(), max.cast_unsigned()],
            Kind::Choice(words) => (0..words.len() as u64).collect(),
        }
    }

    pub(super) fn show(&self, value: u64) -> String {
        match self.kind {
            Kind::Choice(words) => words[value as usize].into(),
            Kind::Size { .. } if value > 0 => {
                let power = (value.trailing_zeros() / 10).min(3);
                format!("{}{}", value >> (10 * power), ["", "K", "M", "G"][power as usize])
            }
            Kind::Signed { .. } => value.cast_signed().to_string(),
            _ => value.to_string(),
        }
    }

    /// The value of `text`, which is `None` when the option is named alone.
    pub(super) fn parse(&self, text: Option<&str>) -> Result<u64, Error> {
        let value = match (self.kind, text) {
            (Kind::Flag, None | Some("1" | "true" | "yes" | "on")) => Some(1),
            (Kind::Flag, Some("0" | "false" | "no" | "off")) => Some(0),
            (Kind::Number { min, max, .. }, Some(text)) => {
                text.parse().ok().filter(|value| (min..=max).contains(value))
            }
            (Kind::Signed { min, max, .. }, Some(text)) => text
                .parse()
                .ok()
                .filter(|value| (min..=max).contains(value))
                .map(i64::cast_unsigned),
            (Kind::Size { min, max, .. }, Some(text)) => {
                parse_size(text).ok().filter(|value| (min..=max).contains(value))
            }
            (Kind::Choice(words), Some(text)) => words
                .iter()
                .position(|&word| word.eq_ignore_ascii_case(text))
                .map(|index| index as u64),
            _ => None,
        };
        value.ok_or_else(|| {
            Error::bad_option(match text {
                Some(text) => format!("{} takes {}, not {text:?}", self.name, self.values()),
                None => format!("{} needs a value: {}", self.name, self.values()),
            })
        })
    }
}
