//! What an encoder does once its table is full.

/// What an encoder does once its table is full. Decoders need not be told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WhenFull {
    /// Clear it at once.
    Reset,
    /// Keep it to the end. Best when the input is alike throughout.
    Freeze,
    /// Keep it for as long as it does better than starting again would.
    Adaptive,
}

/// Judges a full table for [`WhenFull::Adaptive`], after each stretch of codes.
///
/// A new table would cost about what this one has cost a byte so far, its learning included. So
/// this one stays while its latest stretch is cheaper than that.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct RatioMonitor {
    since_clear: Cost,
    stretch: Cost,
}

#[derive(Clone, Copy, Debug, Default)]
struct Cost {
    raw_bytes: u64,
    packed_bits: u64,
}

impl RatioMonitor {
    pub(super) fn record(&mut self, raw_bytes: usize, packed_bits: usize) {
        for cost in [&mut self.since_clear, &mut self.stretch] {
            cost.raw_bytes += raw_bytes as u64;
            cost.packed_bits += packed_bits as u64;
        }
    }

    pub(super) fn start_stretch(&mut self) {
        self.stretch = Cost::default();
    }

    pub(super) fn table_pays(&self) -> bool {
        let (all, last) = (self.since_clear, self.stretch);
        // A table learnt from noise beats its own past on any input, so it must shrink it too.
        last.packed_bits < 8 * last.raw_bytes
            && u128::from(last.packed_bits) * u128::from(all.raw_bytes)
                <= u128::from(all.packed_bits) * u128::from(last.raw_bytes)
    }
}
