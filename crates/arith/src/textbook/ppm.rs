//! Prediction by partial matching as it is taught: escape method C, over bytes.
//!
//! A context counts the bytes that have followed it, and gives an escape a count of one for each
//! different byte. Coding starts in the longest context that has occurred, and escapes to shorter
//! ones until one has the byte. Below the empty context all bytes are equally likely. Then every
//! context counts the byte.
//!
//! ```
//! use arith::textbook::ppm::{Exclusion, steps};
//!
//! let steps = steps(b"abracadabrad", 2, Exclusion::On)?;
//! let tries = steps[11].tries.iter().map(|one| (one.context, one.numerator, one.denominator));
//! // An escape from "ra", and then "d" among the bytes after "a", which cannot be "c".
//! assert!(tries.eq([(Some(&b"ra"[..]), 1, 2), (Some(&b"a"[..]), 1, 6)]));
//! # Ok::<(), arith::Error>(())
//! ```

use super::{Fraction, check_length};
use crate::ppm::MAX_ORDER;
use alloc::{collections::BTreeMap, format, vec::Vec};
use bitio::Error;

/// Whether an escape rules out the bytes of its context in the shorter ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exclusion {
    /// It does: had it been one of them, there would have been no escape.
    #[default]
    On,
    /// It does not, which wastes their share.
    Off,
}

/// How one byte is coded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step<'a> {
    /// The byte.
    pub byte: u8,
    /// The contexts tried, longest first. The last has the byte, and the others escape.
    pub tries: Vec<Try<'a>>,
}

/// One context's part in coding a byte.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Try<'a> {
    /// The latest bytes, or `None` for order -1, where all bytes are equally likely.
    pub context: Option<&'a [u8]>,
    /// The bytes that have followed it and are not ruled out, in order, with their counts. Order
    /// -1 lists none.
    pub counts: Vec<(u8, u32)>,
    /// The bytes that have followed it but are ruled out, in order. For order -1, all such bytes.
    pub excluded: Vec<u8>,
    /// The escape's count: how many different bytes have followed it, ruled out or not.
    pub escape: u32,
    /// The count of what is coded: the byte, or the escape.
    pub numerator: u32,
    /// The sum of the counts and the escape's. For order -1, how many bytes are still possible.
    pub denominator: u32,
}

impl Step<'_> {
    /// The byte's probability: the product of each try's.
    pub fn probability(&self) -> Fraction {
        self.tries.iter().fold(Fraction::of(1u8, 1u8), |all, one| {
            Fraction::of(all.numerator * one.numerator, all.denominator * one.denominator)
        })
    }
}

/// The step of each byte of `message`, with contexts of up to `order` bytes.
///
/// # Errors
/// `BadOption` for an order past [`MAX_ORDER`], and `Limit` past
/// [`MAX_SYMBOLS`](super::MAX_SYMBOLS).
pub fn steps(message: &[u8], order: u32, exclusion: Exclusion) -> Result<Vec<Step<'_>>, Error> {
    check_length(message.len())?;
    if order > MAX_ORDER {
        return Err(Error::bad_option(format!("order must be at most {MAX_ORDER}, not {order}")));
    }
    let mut seen = BTreeMap::<&[u8], BTreeMap<u8, u32>>::new();
    let step = |(position, &byte): (usize, &u8)| {
        let starts = position.saturating_sub(order as usize)..=position;
        let contexts = starts.map(|start| &message[start..position]);
        let known = contexts.clone().filter_map(|context| Some((context, seen.get(context)?)));
        let tries = tries(known, byte, exclusion);
        for context in contexts {
            *seen.entry(context).or_default().entry(byte).or_insert(0) += 1;
        }
        Step { byte, tries }
    };
    Ok(message.iter().enumerate().map(step).collect())
}

/// Tries `contexts`, each with its counts, until one has `byte`.
fn tries<'a, 'b>(
    contexts: impl Iterator<Item = (&'a [u8], &'b BTreeMap<u8, u32>)>,
    byte: u8,
    exclusion: Exclusion,
) -> Vec<Try<'a>> {
    let (mut tries, mut excluded) = (Vec::new(), Vec::new());
    for (context, all) in contexts {
        let left = all.iter().filter(|(other, _)| !excluded.contains(*other));
        let counts = Vec::from_iter(left.map(|(&other, &count)| (other, count)));
        let escape = all.len() as u32;
        let numerator = all.get(&byte).copied().unwrap_or(escape);
        let denominator = escape + counts.iter().map(|(_, count)| count).sum::<u32>();
        tries.push(Try {
            context: Some(context),
            counts,
            excluded,
            escape,
            numerator,
            denominator,
        });
        if all.contains_key(&byte) {
            return tries;
        }
        // A context has every byte that a longer one has.
        excluded = all.keys().copied().filter(|_| exclusion == Exclusion::On).collect();
    }
    let (counts, denominator) = (Vec::new(), 256 - excluded.len() as u32);
    tries.push(Try { context: None, counts, excluded, escape: 0, numerator: 1, denominator });
    tries
}
