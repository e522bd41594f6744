//! Finds matches: turns bytes into [`Token`]s. Nothing here knows how tokens are written.
//!
//! | Module | Job |
//! | --- | --- |
//! | `window` | holds the input, and cuts it into segments whose positions fit a `u16` |
//! | `chains` | links each position to the last one with the same first bytes |
//! | `matcher` | keeps those chains for a stream, and hands each segment to a parser |
//! | `lanes` | parses with a fixed number of candidates and no branches |
//! | `schedule`, `pieces` | share a segment among the lanes, and join what they have parsed |
//! | `walk` | parses by walking chains as far as they go, and those of a dictionary's `index` |
//! | `worth` | estimates what a match saves, for both |
//! | `tree`, `matches` | list every useful match, for the shortest-path parser |

mod chains;
mod index;
mod lanes;
mod matcher;
mod matches;
mod pieces;
mod schedule;
mod token;
mod tree;
mod walk;
mod window;
mod worth;

use alloc::vec::Vec;
use bitio::{Error, memory};
pub(crate) use index::Index;
pub(crate) use matcher::{Effort, Keys, Matcher, Method};
pub(crate) use matches::Matches;
pub(crate) use token::{Token, Tokens};
pub(crate) use tree::Tree;
pub(crate) use window::Window;
pub(crate) use worth::Worth;

/// Gives `table` at least `count` entries, and no spare capacity.
fn grow<T: Clone + Default>(table: &mut Vec<T>, count: usize) -> Result<(), Error> {
    if table.len() < count {
        memory::reserve_exact(table, count - table.len())?;
        table.resize(count, T::default());
    }
    Ok(())
}
