//! The crate's tests, as one program.

mod bits;
mod bounds;
mod bytes;
mod common;
mod fax;
mod fax_damage;
mod fax_lenient;
mod fax_textbook;
mod interop;
mod packbits;
mod page;
