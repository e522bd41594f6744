//! Bytes that both sides know beforehand, indexed once.

use crate::decode::in_reach;
use crate::encode::Index;
#[cfg(not(target_has_atomic = "ptr"))]
use alloc::rc::Rc as Arc;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;
use bitio::Error;
use core::fmt;

/// Bytes that matches may copy, as if they came just before the data. The last 64 KiB are in reach.
///
/// It is indexed for every level when it is made. Coders then read it in place, so a record costs
/// no copy of it. Clones share their memory, also between threads.
///
/// ```
/// use lz4::{Coder, Dictionary, block};
///
/// let dictionary = Dictionary::new(br#"{"temperature": 21.5, "unit": "Celsius"}"#)?;
/// let mut encoder = block::Encoder::new(block::Options::default().with_dictionary(&dictionary))?;
/// let record = br#"{"temperature": 19.0, "unit": "Celsius", "n": 1}"#;
/// let packed = encoder.code_to_vec(record)?;
/// assert!(packed.len() < record.len() / 2);
/// assert_eq!(block::Decoder::with_dictionary(&dictionary).code_to_vec(&packed)?, record);
/// # Ok::<(), lz4::Error>(())
/// ```
#[derive(Clone)]
pub struct Dictionary {
    index: Arc<Index>,
    id: Option<u32>,
}

impl Dictionary {
    /// Prepares `bytes`, which may be anything. One that `zstd --train` made works as it is.
    ///
    /// # Errors
    /// `Limit`, if there is no memory.
    pub fn new(bytes: &[u8]) -> Result<Self, Error> {
        Ok(Self { index: Arc::new(Index::new(in_reach(bytes))?), id: None })
    }

    /// Gives it a number. An encoder writes that in each frame, and a decoder refuses a frame
    /// that asks for another.
    #[must_use]
    pub fn with_id(self, id: u32) -> Self {
        Self { id: Some(id), ..self }
    }

    /// Its number, if it was given one.
    pub fn id(&self) -> Option<u32> {
        self.id
    }

    /// The bytes in reach.
    pub fn bytes(&self) -> &[u8] {
        &self.index.bytes
    }

    pub(crate) fn index(&self) -> &Index {
        &self.index
    }
}

impl PartialEq for Dictionary {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && self.bytes() == other.bytes()
    }
}

impl Eq for Dictionary {}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size_bytes = self.bytes().len();
        f.debug_struct("Dictionary").field("size_bytes", &size_bytes).field("id", &self.id).finish()
    }
}
