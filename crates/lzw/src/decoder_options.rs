//! What the decoders of every LZW format can be told.

/// The most that a decoder holds with its faster table. See
/// [`Decoder::with_max_memory_bytes`](crate::Decoder::with_max_memory_bytes).
pub const FAST_MEMORY_BYTES: usize = 16 << 20;

/// Adds these methods to the `Decoder` in scope, which wraps the engine's.
macro_rules! impl_decoder_options {
    () => {
        impl Decoder {
            /// Starts afresh, to hold at most `max_bytes`.
            ///
            /// By default, and from [`FAST_MEMORY_BYTES`](crate::FAST_MEMORY_BYTES) up, a decoder
            /// keeps its output since the last clear and copies strings from there. With less, it
            /// spells each string from a table of fixed size: 55 KiB for codes of 12 bits, and
            /// 835 KiB for 16. If that too passes the limit, decoding is a `Limit` error.
            #[must_use]
            pub fn with_max_memory_bytes(self, max_bytes: usize) -> Self {
                Self(self.0.with_max_memory_bytes(max_bytes))
            }
        }
    };
    (lenient) => {
        impl_decoder_options!();

        impl Decoder {
            /// Takes the end of the input for a missing end code. Where the size is known,
            /// [`with_size`](crate::Coder::with_size) is better: it notices lost data, and does not
            /// read a last byte's padding as narrow codes.
            #[must_use]
            pub fn lenient(mut self) -> Self {
                self.0.is_lenient = true;
                self
            }
        }
    };
}
