//! Fax: ITU-T T.4 (Group 3) and T.6 (Group 4), as TIFF, PDF and fax machines have them.
//!
//! Raw data is rows of bits, high bit first, 1 for black, each row filled to a whole byte with
//! zeros: the body of a PBM file. Both directions stream, and hold two rows.
//!
//! ```
//! use rle::Coder;
//! use rle::fax::{Decoder, Encoder, Options, Scheme};
//!
//! let image = [0b0011_1100, 0b0011_1100, 0b0001_1000];
//! let options = Options::default().with_scheme(Scheme::Group4).with_columns(8);
//! let strip = Encoder::new(options.clone())?.code_to_vec(&image)?;
//! assert_eq!(Decoder::new(options.with_rows(3))?.code_to_vec(&strip)?, image);
//! # Ok::<(), rle::Error>(())
//! ```
//!
//! # From TIFF's tags
//!
//! Each strip or tile is a stream of its own.
//!
//! | Tag | Option |
//! | --- | --- |
//! | `Compression` 2 | [`Scheme::Mh`] |
//! | `Compression` 3 | [`Scheme::Group3`], or [`Scheme::Group3TwoD`] if `T4Options` has bit 0 |
//! | `Compression` 4 | [`Scheme::Group4`] |
//! | `T4Options` bit 2 | [`Alignment::Byte`] |
//! | `ImageWidth` or `TileWidth` | [`with_columns`](Options::with_columns) |
//! | `RowsPerStrip` (fewer in the last strip) or `TileLength` | [`with_rows`](Options::with_rows) |
//! | `FillOrder` 2 | [`FillOrder::LsbFirst`] |
//! | `PhotometricInterpretation` | none: raw rows are the samples, which that tag gives a meaning |
//!
//! TIFF wants no RTC, so write `Compression` 3 with [`EndMarker::Optional`](crate::EndMarker).
//!
//! # From PDF's `CCITTFaxDecode` parameters
//!
//! | Parameter | Option |
//! | --- | --- |
//! | `K` below 0, 0, above 0 | [`Scheme::Group4`], [`Scheme::Group3`], [`Scheme::Group3TwoD`] and [`with_k`](Options::with_k) |
//! | `Columns` | [`with_columns`](Options::with_columns) |
//! | the image's `Height` | [`with_rows`](Options::with_rows) |
//! | `Rows` | none: `EndOfBlock`, true by default, overrides it, and real files get it wrong. Use it only if that is false and there is no `Height` |
//! | `EncodedByteAlign` true | [`Alignment::Byte`] |
//! | `EndOfBlock` false | [`EndMarker::Optional`](crate::EndMarker) |
//! | `EndOfLine` | none: EOLs are read if they are there. Set it to true for Group 3 from here |
//! | `BlackIs1` false, its default | none: invert the raw rows |
//! | `DamagedRowsBeforeError` | [`OnDamage::Resume`], and compare [`Decoder::filled_rows`] |
//!
//! A viewer, which must show what it can, makes its decoder [`lenient`](Decoder::lenient).
//! Uncompressed mode, an optional extension of T.4 and T.6, is an error.

pub(crate) mod changes;
pub(crate) mod codes;
mod decode;
mod encode;
mod gap;
mod options;
mod repairs;
mod row;

use crate::{Error, pieces::Pieces};
pub use options::{
    Alignment, BareRows, FillOrder, MAX_COLUMNS, OnDamage, Options, Padding, Scheme,
};
pub use repairs::Repairs;

bitio::wrap_coder! {
    /// Writes a page. Input that ends inside a row is an error. There is no flush.
    #[derive(Clone)]
    pub struct Encoder(Pieces<encode::Rows>);

    /// Reads a page, and delivers whole rows only.
    ///
    /// One bit can stand for a row, so give untrusted input its rows or a
    /// [limit](crate::Coder::with_limit).
    #[derive(Clone)]
    pub struct Decoder(decode::Page);
}

impl Encoder {
    /// An encoder at the top of a page, or a `BadOption` error. Without memory for two rows it
    /// is a `Limit` error.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self(Pieces::new(encode::Rows::new(options.checked()?)?)))
    }
}

impl Decoder {
    /// A decoder at the top of a page, or a `BadOption` error. Without memory for two rows it
    /// is a `Limit` error.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self(decode::Page::new(options.checked()?)?))
    }

    /// Forgives the faults of careless writers: those that [`Repairs`] lists, and a missing end
    /// marker. [`forgiven`](crate::Coder::forgiven) gives the first. Bits that are no code are
    /// still damage, and a sound stream reads as before.
    ///
    /// ```
    /// use rle::Coder;
    /// use rle::fax::{Decoder, Encoder, Options};
    ///
    /// let options = Options::default().with_columns(8);
    /// let short_page = Encoder::new(options.clone())?.code_to_vec(&[0x3c])?;
    /// let mut decoder = Decoder::new(options.with_rows(3))?.lenient();
    /// assert_eq!(decoder.code_to_vec(&short_page)?, [0x3c, 0, 0]);
    /// assert_eq!(decoder.repairs().missing_rows, 2);
    /// # Ok::<(), rle::Error>(())
    /// ```
    #[must_use]
    pub fn lenient(mut self) -> Self {
        self.0.is_lenient = true;
        self
    }

    /// What a [`lenient`](Self::lenient) decoder has repaired since the last reset.
    pub fn repairs(&self) -> Repairs {
        self.0.repairs
    }

    /// How many damaged rows [`OnDamage::Resume`] has filled in since the last reset.
    pub fn filled_rows(&self) -> u64 {
        self.0.filled_rows
    }
}

bitio::impl_default!(Encoder(Options), Decoder(Options));
