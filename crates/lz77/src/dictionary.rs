//! A preset dictionary, prepared once for any number of coders.

use crate::WINDOW_BYTES;
use crate::search::Index;
use alloc::vec::Vec;
use bitio::memory;
use core::fmt;

#[cfg(target_has_atomic = "ptr")]
type Shared<T> = alloc::sync::Arc<T>;
/// With no atomics a clone is a copy, and coders stay `Send`.
#[cfg(not(target_has_atomic = "ptr"))]
type Shared<T> = alloc::boxed::Box<T>;

/// Bytes that matches may copy, as if they came just before the input, with an index of them.
///
/// Clones share it, between threads too. Coders search it and copy from it where it lies, so a
/// record of up to 16 KiB costs no copy of it and no indexing, even with a new coder. (Levels from
/// 10 up do index it again for each stream.)
///
/// ```
/// use lz77::{Coder, Decoder, Dictionary, Encoder, Options};
/// let dictionary = Dictionary::new(br#"{"temperature":,"humidity":}"#);
/// let record = br#"{"temperature":21,"humidity":40}"#;
/// let options = Options::default().with_prepared_dictionary(&dictionary);
/// let packed = Encoder::new(options)?.code_to_vec(record)?;
/// assert!(packed.len() < 16);
/// assert_eq!(Decoder::with_prepared_dictionary(&dictionary).code_to_vec(&packed)?, record);
/// # Ok::<(), lz77::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Dictionary(Option<Shared<Prepared>>);

#[derive(Clone)]
struct Prepared {
    /// The bytes in reach.
    tail: Vec<u8>,
    id: u32,
    index: Option<Index>,
}

impl Dictionary {
    /// Prepares `bytes`, of which only the last 32 KiB are in reach.
    ///
    /// # Panics
    /// If there is no memory for it, which is at most 300 KiB.
    pub fn new(bytes: &[u8]) -> Self {
        Self::of(bytes, |tail| Some(memory::or_panic(Index::new(tail))))
    }

    /// One that only a decoder will use.
    pub(crate) fn without_index(bytes: &[u8]) -> Self {
        Self::of(bytes, |_| None)
    }

    fn of(bytes: &[u8], index: impl FnOnce(&[u8]) -> Option<Index>) -> Self {
        Self((!bytes.is_empty()).then(|| {
            let tail = bytes[bytes.len().saturating_sub(WINDOW_BYTES)..].to_vec();
            Shared::new(Prepared { id: simd_adler32::adler32(&bytes), index: index(&tail), tail })
        }))
    }

    pub(crate) fn index(&self) -> Option<&Index> {
        self.0.as_ref()?.index.as_ref()
    }

    /// The Adler-32 of all the bytes, by which a zlib stream names them.
    pub fn id(&self) -> u32 {
        self.0.as_ref().map_or(1, |prepared| prepared.id)
    }

    /// The bytes in reach.
    pub(crate) fn tail(&self) -> &[u8] {
        self.0.as_ref().map_or(&[], |prepared| &prepared.tail)
    }
}

impl PartialEq for Dictionary {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id() && self.tail() == other.tail()
    }
}

impl Eq for Dictionary {}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dictionary").field("id", &self.id()).finish_non_exhaustive()
    }
}
