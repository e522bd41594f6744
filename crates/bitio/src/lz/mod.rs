//! What every LZ format needs. Parsers, prices and fast tables stay with their format.
//!
//! | To | Use |
//! | --- | --- |
//! | repeat earlier output | [`copy_match`], [`copy_match_with_slack`] |
//! | keep a decoder's window | [`History`] |
//! | measure a match | [`common_prefix`], [`short_common_prefix`] |
//! | find a good match quickly | [`Chains`] |
//! | find the nearest match of every length | [`Tree`] |

mod chains;
mod copy;
mod heads;
mod history;
mod tree;
mod walks;

pub use chains::Chains;
pub use copy::{
    SLACK_BYTES, common_prefix, copy_match, copy_match_with_slack, short_common_prefix,
};
pub use heads::Search;
pub use history::{History, View};
pub use tree::Tree;
pub use walks::Matches;

/// A repeat of `length` bytes that began `distance` bytes before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Match {
    /// How many bytes repeat. It may be more than `distance`.
    pub length: u32,
    /// How far back they are: at least 1.
    pub distance: u32,
}
