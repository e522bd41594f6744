//! The codecs of the `rle` crate.

use crate::catalog::param::{FILL_ORDER, Kind, LENIENT};
use crate::catalog::{BoxCoder, Codec, Param, Spec};
use bitio::{Coder, Error, Input, Output, Status, Then};
use rle::fax::{self, Alignment, BareRows, FillOrder, OnDamage, Scheme};
use rle::{EndMarker, bits, packbits, pdf};

const COUNT_BITS: Param = Param::new(
    "count-bits",
    "the width of each run's count",
    Kind::Number { min: 2, max: 16, default: Some(8) },
);
const ROW_BYTES: Param = Param::new(
    "row-bytes",
    "let no packet cross a row of this size, as TIFF requires",
    Kind::Number { min: 1, max: u32::MAX as u64, default: None },
);
const NO_END_MARKER: Param =
    Param::new("no-end-marker", "write no end marker, and require none", Kind::Flag);
const COLUMNS: Param = Param::new(
    "columns",
    "pixels in a row",
    Kind::Number { min: 1, max: fax::MAX_COLUMNS as u64, default: Some(1728) },
);
const ROWS: Param = Param::new(
    "rows",
    "rows in the page, for a stream that may have no end marker",
    Kind::Number { min: 0, max: u32::MAX as u64, default: None },
);
const LSB_FIRST: Param = Param::new("lsb-first", "TIFF's fill order 2", Kind::Flag);
const BYTE_ALIGN: Param =
    Param::new("byte-align", "end each EOL, or else start each row, on a byte", Kind::Flag);
const K: Param = Param::new(
    "k",
    "every kth row is one-dimensional: for writing, and for untagged rows",
    Kind::Number { min: 1, max: u32::MAX as u64, default: Some(4) },
);
const UNTAGGED: Param =
    Param::new("untagged", "rows with no EOL have no tag bit, as from Ghostscript", Kind::Flag);
const RESUME: Param =
    Param::new("resume", "fill in damaged rows, and fail only after the last row", Kind::Flag);

/// An entry for one scheme of fax.
macro_rules! fax_codec {
    ($name:literal, $summary:literal, $scheme:expr, [$($param:expr),*]) => {
        Codec::new(
            $name,
            $summary,
            |spec| Ok(Box::new(fax::Encoder::new(fax_options(spec, $scheme))?)),
            |spec| fax_decoder(spec, $scheme),
        )
        .with_params(&[COLUMNS, ROWS, LSB_FIRST, BYTE_ALIGN, $($param,)* LENIENT])
        .with_shape(whole_rows)
        .with_chunk_bytes(page_bytes)
    };
}

pub(super) const CODECS: &[Codec] = &[
    Codec::new(
        "rle",
        "Runs of bytes, of any length",
        |_| Ok(Box::new(rle::Encoder::new())),
        |_| Ok(Box::new(rle::Decoder::new())),
    ),
    Codec::new(
        "rle-bits",
        "Alternating runs of bits, as in the textbook",
        |spec| Ok(Box::new(bits::Encoder::new(bits_options(spec))?)),
        |spec| Ok(Box::new(bits::Decoder::new(bits_options(spec))?)),
    )
    .with_params(&[COUNT_BITS]),
    Codec::new(
        "packbits",
        "PackBits, as in TIFF and Photoshop files",
        |spec| Ok(Box::new(packbits::Encoder::new(packbits_options(spec))?)),
        |_| Ok(Box::new(packbits::Decoder::new())),
    )
    .with_params(&[ROW_BYTES, FILL_ORDER]),
    Codec::new(
        "rle-pdf",
        "PDF's RunLengthDecode",
        |spec| Ok(Box::new(pdf::Encoder::new(pdf_options(spec))?)),
        |spec| Ok(Box::new(pdf::Decoder::new(pdf_options(spec))?)),
    )
    .with_params(&[NO_END_MARKER]),
    fax_codec!("fax-mh", "Modified Huffman rows, TIFF's compression 2", Scheme::Mh, []),
    fax_codec!("fax-g3", "Group 3 fax in one dimension", Scheme::Group3, [NO_END_MARKER, RESUME]),
    fax_codec!(
        "fax-g3-2d",
        "Group 3 fax in two dimensions",
        Scheme::Group3TwoD,
        [NO_END_MARKER, RESUME, K, UNTAGGED]
    ),
    fax_codec!("fax-g4", "Group 4 fax", Scheme::Group4, [NO_END_MARKER]),
];

fn bits_options(spec: &Spec) -> bits::Options {
    bits::Options::default().with_count_bits(spec.value(&COUNT_BITS) as u32)
}

fn packbits_options(spec: &Spec) -> packbits::Options {
    let options = packbits::Options::default();
    match spec.optional(&ROW_BYTES) {
        Some(row_bytes) => options.with_row_bytes(row_bytes as usize),
        None => options,
    }
}

fn pdf_options(spec: &Spec) -> pdf::Options {
    pdf::Options::default().with_end_marker(end_marker(spec))
}

fn end_marker(spec: &Spec) -> EndMarker {
    if spec.is_on(&NO_END_MARKER) { EndMarker::Optional } else { EndMarker::Required }
}

fn fax_options(spec: &Spec, scheme: Scheme) -> fax::Options {
    let mut options =
        fax::Options::default().with_scheme(scheme).with_columns(spec.value(&COLUMNS) as u32);
    if let Some(rows) = spec.optional(&ROWS) {
        options = options.with_rows(rows);
    }
    if spec.is_on(&LSB_FIRST) {
        options = options.with_fill_order(FillOrder::LsbFirst);
    }
    if spec.is_on(&BYTE_ALIGN) {
        options = options.with_alignment(Alignment::Byte);
    }
    if scheme != Scheme::Mh {
        options = options.with_end_marker(end_marker(spec));
    }
    if scheme == Scheme::Group3TwoD {
        options = options.with_k(spec.value(&K) as u32);
        if spec.is_on(&UNTAGGED) {
            options = options.with_bare_rows(BareRows::Untagged);
        }
    }
    options
}

fn fax_decoder(spec: &Spec, scheme: Scheme) -> Result<BoxCoder, Error> {
    let resumes = matches!(scheme, Scheme::Group3 | Scheme::Group3TwoD) && spec.is_on(&RESUME);
    let on_damage = if resumes { OnDamage::Resume } else { OnDamage::Stop };
    let mut decoder = fax::Decoder::new(fax_options(spec, scheme).with_on_damage(on_damage))?;
    if spec.is_on(&LENIENT) {
        decoder = decoder.lenient();
    }
    Ok(if resumes { Box::new(Reporting(decoder)) } else { Box::new(decoder) })
}

/// Ends with an error that counts the rows filled in: a boxed coder has no other way to tell.
struct Reporting(fax::Decoder);

impl Coder for Reporting {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        match (self.0.step(input, output, then)?, self.0.filled_rows()) {
            (Status::Done, rows @ 1..) => {
                Err(Error::corrupt(format!("the page is damaged; rows filled in: {rows}")))
            }
            (status, _) => Ok(status),
        }
    }

    fn reset(&mut self) {
        self.0.reset();
    }

    bitio::forward_facts!(0);
}

/// The stated rows, or else as many whole rows as fill 4 MiB.
fn page_bytes(spec: &Spec) -> usize {
    let row_bytes = spec.value(&COLUMNS).div_ceil(8);
    let rows = spec.optional(&ROWS).unwrap_or((4 << 20) / row_bytes);
    usize::try_from(rows * row_bytes).unwrap_or(usize::MAX)
}

fn whole_rows(spec: &Spec, mut raw: Vec<u8>) -> Option<Vec<u8>> {
    /// Beyond this, a page of the stated rows is too large to make up.
    const MAX_PAGE_BYTES: usize = 16 << 20;
    let columns = spec.value(&COLUMNS);
    let row_bytes = columns.div_ceil(8) as usize;
    let size = match spec.optional(&ROWS) {
        Some(_) if page_bytes(spec) > MAX_PAGE_BYTES => return None,
        Some(_) => page_bytes(spec),
        None => raw.len().next_multiple_of(row_bytes),
    };
    raw.resize(size, 0);
    for row in raw.chunks_mut(row_bytes) {
        row[row_bytes - 1] &= 0xff << (columns.wrapping_neg() % 8);
    }
    Some(raw)
}
