//! Why no codec shrinks everything: the count, and two experiments.
//!
//! ```
//! use kolmogorov_demo::counting::{Share, shortenable};
//! assert_eq!(shortenable(5, 2), Share::AtMost { count: 15, total: 32 });
//! assert_eq!(shortenable(1000, 500).to_string(), "fewer than 1 in 2^499");
//! ```

use crate::Compressor;
use alloc::{format, vec::Vec};
use bitio::{Error, ErrorKind, memory};
use core::{cmp::Ordering, fmt};

/// A ceiling on a share of all strings of one length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Share {
    /// The exact ceiling, for strings of up to 64 bits.
    AtMost {
        /// How many codes are short enough.
        count: u128,
        /// How many strings there are.
        total: u128,
    },
    /// Fewer than 1 in 2 to this power.
    BelowOneIn {
        /// The power of two.
        exponent: u64,
    },
    /// No ceiling: a string can be its own code.
    All,
}

/// What share of the strings of `length_bits` any one code can shorten by `saved_bits` or more.
///
/// There are only 2^(m+1) - 1 codes of m bits or fewer, and no two strings can share one.
pub fn shortenable(length_bits: u64, saved_bits: u64) -> Share {
    const MAX_EXACT_BITS: u64 = 64;
    if saved_bits == 0 {
        Share::All
    } else if length_bits > MAX_EXACT_BITS {
        Share::BelowOneIn { exponent: saved_bits - 1 }
    } else {
        let count = length_bits.checked_sub(saved_bits).map_or(0, |bits| (2 << bits) - 1);
        Share::AtMost { count, total: 1 << length_bits }
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AtMost { count, total } => write!(f, "at most {count} of {total}"),
            Self::BelowOneIn { exponent } => write!(f, "fewer than 1 in 2^{exponent}"),
            Self::All => f.write_str("all"),
        }
    }
}

/// What a codec made of the inputs of one length.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "histogram", alias = "tally")]
pub struct Census {
    /// Inputs that came out shorter.
    pub shrunk: u64,
    /// Inputs that kept their length.
    pub unchanged: u64,
    /// Inputs that came out longer.
    pub grown: u64,
    /// Inputs that the codec would not encode.
    pub refused: u64,
    /// Whether the budget ran out before every input was tried.
    pub stopped_early: bool,
}

/// A budget for [`census`] that covers every input of two bytes.
pub const DEFAULT_MAX_INPUTS: u64 = 1 << 16;

/// The longest inputs of a [`census`].
pub const MAX_CENSUS_BYTES: usize = 1 << 16;

/// Runs `compressor` over every input of `length_bytes` in numerical order, or over the first
/// `max_inputs` of them.
///
/// # Errors
/// `BadOption`, for a length past [`MAX_CENSUS_BYTES`]. The compressor's `Limit`, as when it has
/// no memory: that says nothing of an input.
pub fn census(
    compressor: &mut Compressor<'_>,
    length_bytes: usize,
    max_inputs: u64,
) -> Result<Census, Error> {
    if length_bytes > MAX_CENSUS_BYTES {
        return Err(Error::bad_option(format!("a census takes at most {MAX_CENSUS_BYTES} bytes")));
    }
    let mut census = Census::default();
    let mut raw = alloc::vec![0u8; length_bytes];
    for _ in 0..max_inputs {
        *match compressor.pack(&raw).map(|packed| packed.len().cmp(&length_bytes)) {
            Ok(Ordering::Less) => &mut census.shrunk,
            Ok(Ordering::Equal) => &mut census.unchanged,
            Ok(Ordering::Greater) => &mut census.grown,
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
            Err(_) => &mut census.refused,
        } += 1;
        let Some(place) = raw.iter().rposition(|&byte| byte != u8::MAX) else {
            return Ok(census);
        };
        raw[place] += 1;
        raw[place + 1..].fill(0);
    }
    Ok(Census { stopped_early: true, ..census })
}

/// Feeds `compressor` its own output again and again, and yields the bytes after each round.
///
/// It ends only after an error, so `take` the rounds that you want.
pub fn recompress(
    compressor: &mut Compressor<'_>,
    raw: &[u8],
) -> impl Iterator<Item = Result<usize, Error>> {
    let mut copy = Vec::new();
    let mut next = Some(memory::extend_within(&mut copy, raw, 0).map(|()| copy));
    core::iter::from_fn(move || {
        let packed = next.take()?.and_then(|raw| compressor.pack(&raw));
        Some(packed.map(|packed| {
            let size = packed.len();
            next = Some(Ok(packed));
            size
        }))
    })
}
