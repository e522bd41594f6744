//! Adapters between [`Coder::step`](crate::Coder::step) and the shapes that data comes in.

mod bounds;
#[cfg(feature = "bytes")]
mod buf;
mod exact;
#[cfg(feature = "std")]
mod io;
mod reversed;
mod slices;

pub use bounds::{Counted, Limited, Totals};
#[cfg(feature = "bytes")]
pub(crate) use buf::step_buf;
pub(crate) use exact::Surplus;
pub use exact::{Exact, MAX_SURPLUS_BYTES};
#[cfg(feature = "std")]
pub use io::{FinishOnDrop, Reader, Writer};
#[cfg(feature = "std")]
pub(crate) use io::{copy, write_some};
pub use reversed::Reversed;
pub(crate) use reversed::Side;
pub use slices::{DEFAULT_LIMIT_BYTES, decode_all};
pub(crate) use slices::{append, to_slice};
