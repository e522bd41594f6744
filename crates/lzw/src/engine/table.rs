//! What the decoder asks of a table of strings. There are two: one fast, and one small.

use super::Dialect;
use super::dialect::MAX_WIDTH;
use bitio::{BitOrder, BitReader, Error, Lsb, Output};

pub(super) const CODES_PER_REFILL: usize = 3;
const _: () = assert!(CODES_PER_REFILL as u32 * MAX_WIDTH <= BitReader::<Lsb>::REFILL_BITS);

/// It turns codes into output, a round at a time, and holds that until it is delivered.
pub(super) trait Table {
    /// Sets up for a stream. Streams of one decoder all have the same literals.
    fn begin(&mut self, dialect: &Dialect) -> Result<(), Error>;

    /// Forgets the entries, and any output that is still waiting.
    fn clear(&mut self);

    /// The entry that the next code opens.
    fn next(&self) -> usize;

    /// Whether enough output is waiting that it should be delivered before more is made.
    fn is_round_over(&self) -> bool;

    /// Moves waiting bytes to `output`, and says whether that was all of them.
    fn deliver(&mut self, output: &mut Output<'_>) -> bool;

    /// Writes the string of any `code`, or returns false if it has none.
    fn expand(&mut self, code: usize) -> Result<bool, Error>;

    /// Expands plain codes of one `width` for as long as that is easy, opening no entry from
    /// `widens_at` on. Returns how many. It leaves room for one [`expand`](Self::expand).
    fn expand_many<O: BitOrder>(
        &mut self,
        bits: &mut BitReader<'_, O>,
        width: u32,
        widens_at: Option<usize>,
    ) -> usize;
}
