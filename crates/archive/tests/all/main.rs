//! Archives that the tests build byte by byte, and those of other programs.

mod build;
mod damage;
#[cfg(unix)]
mod programs;
mod reading;
mod support;
#[cfg(unix)]
mod traps;
mod writing;
