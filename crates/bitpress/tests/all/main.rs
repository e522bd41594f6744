//! The container as a library, and the command as its users run it.

mod archives;
mod auto;
mod container;
mod files;
mod formats;
mod habits;
mod learn;
mod messages;
mod programs;
mod recover;
mod support;
mod system;
#[cfg(unix)]
mod terminal;
mod threads;
#[cfg(unix)]
mod unix;
