//! Dictionaries: bytes that come before every frame, and tables that its first block may reuse.
//!
//! | Bytes | Field of a trained dictionary |
//! | --- | --- |
//! | 4 | `37 a4 30 ec` |
//! | 4 | its ID |
//! | any | a Huffman table, and FSE tables for offsets, match lengths and literal lengths |
//! | 12 | three repeat offsets |
//! | the rest | its content |
//!
//! Any other bytes are a raw dictionary: content alone.

use crate::bits::padded_word;
use crate::codes::{FIELDS, LITERAL_LENGTH, MATCH_LENGTH, OFFSET};
use crate::decode::sequences::MEANINGS;
use crate::fse::Distribution;
use crate::huffman::Weights;
use crate::search::attached::{Attached, Index};
use crate::{decode, encode};
use alloc::{boxed::Box, format, sync::Arc, vec::Vec};
use bitio::{Error, memory};
use core::fmt;

pub(crate) const MAGIC: [u8; 4] = [0x37, 0xa4, 0x30, 0xec];
/// The order of a dictionary's FSE tables.
pub(crate) const FIELD_ORDER: [usize; 3] = [OFFSET, MATCH_LENGTH, LITERAL_LENGTH];

/// A dictionary, prepared once. Clones share it, between threads too, and a frame that uses it
/// neither copies nor indexes it.
///
/// ```
/// use zstd::{Coder, Decoder, Dictionary, Encoder, Options};
///
/// let dictionary = Dictionary::new(br#"{"status": "shipped", "carrier": "parcel post"}"#)?;
/// let record = br#"{"status": "shipped", "carrier": "parcel post", "kg": 2}"#;
/// let options = Options::default().with_dictionary(dictionary.clone());
/// let packed = Encoder::new(options)?.code_to_vec(record)?;
/// assert!(packed.len() < 40);
/// assert_eq!(Decoder::new().with_dictionary(dictionary).code_to_vec(&packed)?, record);
/// # Ok::<(), zstd::Error>(())
/// ```
#[derive(Clone)]
pub struct Dictionary(Arc<Prepared>);

struct Prepared {
    bytes: Vec<u8>,
    content_start: usize,
    trained: Option<Trained>,
    /// Only encoders need it. With `std` the first of them makes it, so decoders do not pay.
    #[cfg(feature = "std")]
    index: std::sync::OnceLock<Index>,
    #[cfg(not(feature = "std"))]
    index: Index,
}

struct Trained {
    id: u32,
    repeats: [u32; 3],
    encoding: Box<encode::sections::Tables>,
    decoding: Box<decode::block::Tables>,
}

impl Trained {
    /// Reads all that comes before the content, and says where that starts.
    fn read(bytes: &[u8]) -> Result<(Self, usize), Error> {
        let (mut encoding, mut decoding) =
            (encode::sections::Tables::new(), decode::block::Tables::new());
        let mut start = MAGIC.len() + 4;
        let (weights, size) = Weights::read(bytes.get(start..).unwrap_or_default())?;
        encoding.literals.build(&weights);
        decoding.literals.build(&weights);
        decoding.literals.build_pairs();
        start += size;
        for field in FIELD_ORDER {
            let (distribution, size) =
                Distribution::read(&bytes[start..], FIELDS[field].symbols, FIELDS[field].max_log)?;
            encoding.fields[field].build(&distribution);
            decoding.fields[field].build(&distribution, &MEANINGS[field]);
            start += size;
        }
        let repeats = [0, 4, 8].map(|at| padded_word(bytes, start + at) as u32);
        start += size_of_val(&repeats);
        if repeats
            .iter()
            .any(|&offset| offset == 0 || offset as usize > bytes.len().saturating_sub(start))
        {
            return Err(Error::corrupt("a repeat offset is outside the content"));
        }
        Ok((
            Self { id: padded_word(bytes, MAGIC.len()) as u32, repeats, encoding, decoding },
            start,
        ))
    }
}

fn index(content: &[u8], trained: Option<&Trained>) -> Result<Index, Error> {
    Index::new(content, trained.map(|trained| trained.encoding.clone()))
}

impl Dictionary {
    /// A trained dictionary, if `bytes` start as one does, and otherwise a raw one.
    ///
    /// # Errors
    /// `Corrupt`, if a trained one is cut or damaged; `Limit`, if there is no memory.
    pub fn new(bytes: &[u8]) -> Result<Self, Error> {
        if !bytes.starts_with(&MAGIC) {
            return Self::raw(bytes);
        }
        let (trained, content_start) = Trained::read(bytes)
            .map_err(|error| Error::corrupt(format!("in the dictionary, {}", error.reason())))?;
        Self::prepare(bytes, content_start, Some(trained))
    }

    /// A dictionary whose content is `bytes`, however they start.
    ///
    /// # Errors
    /// `Limit`, if there is no memory.
    pub fn raw(bytes: &[u8]) -> Result<Self, Error> {
        Self::prepare(bytes, 0, None)
    }

    fn prepare(
        given: &[u8],
        content_start: usize,
        trained: Option<Trained>,
    ) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        memory::extend_within(&mut bytes, given, given.len())?;
        #[cfg(feature = "std")]
        let index = std::sync::OnceLock::new();
        #[cfg(not(feature = "std"))]
        let index = index(&bytes[content_start..], trained.as_ref())?;
        Ok(Self(Arc::new(Prepared { bytes, content_start, trained, index })))
    }

    /// The ID that frames name it by. A raw dictionary has none.
    pub fn id(&self) -> Option<u32> {
        self.0.trained.as_ref().map(|trained| trained.id).filter(|&id| id != 0)
    }

    /// The bytes that it was made from, to be saved.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0.bytes
    }

    pub(crate) fn content(&self) -> &[u8] {
        &self.0.bytes[self.0.content_start..]
    }

    pub(crate) fn repeats(&self) -> Option<[u32; 3]> {
        self.0.trained.as_ref().map(|trained| trained.repeats)
    }

    pub(crate) fn decoding_tables(&self) -> Option<&decode::block::Tables> {
        self.0.trained.as_ref().map(|trained| &*trained.decoding)
    }

    #[cfg(feature = "std")]
    pub(crate) fn index(&self) -> Result<&Index, Error> {
        if let Some(index) = self.0.index.get() {
            return Ok(index);
        }
        let index = index(self.content(), self.0.trained.as_ref())?;
        Ok(self.0.index.get_or_init(|| index))
    }

    #[cfg(not(feature = "std"))]
    pub(crate) fn index(&self) -> Result<&Index, Error> {
        Ok(&self.0.index)
    }

    pub(crate) fn attached(&self) -> Result<Attached<'_>, Error> {
        Ok(self.index()?.attach(self.content()))
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dictionary")
            .field("id", &self.id())
            .field("bytes", &self.0.bytes.len())
            .finish()
    }
}
