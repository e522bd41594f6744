#![doc = include_str!("../README.md")]

mod auto;
pub mod catalog;
pub mod container;
pub mod parallel;
mod printable;
mod recover;
mod size;

pub use bitio::{self, Coder, Error, ErrorKind};
pub use printable::printable;
pub use recover::{Loss, recover};
pub use size::parse_size;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/migrating.md")]
struct Migrating;
