//! The peers of the `rle` crate.

use super::{Kind, Peer, lzw::libtiff};
use crate::Pass;
use anyhow::{Context, Result, anyhow, ensure};
use hayro_ccitt::{DecodeSettings, EncodingMode};

/// The fax peers take pages of the standard width.
const COLUMNS: u32 = 1728;
const ROW_BYTES: usize = COLUMNS as usize / 8;

pub(super) const PEERS: &[Peer] = &[
    Peer {
        name: "byte-loop",
        rivals: &["rle", "packbits", "rle-pdf"],
        encoder: || Ok(Box::new(|raw, packed| Ok(pack_bytes(raw, packed)))),
        decoder: || Ok(Box::new(|packed, raw| Ok(unpack_bytes(packed, raw)))),
        kind: Kind::Rust,
    },
    Peer {
        name: "fax",
        rivals: &["fax-g4"],
        encoder: fax_encoder,
        decoder: || Ok(Box::new(fax_decode)),
        kind: Kind::Rust,
    },
    Peer {
        name: "hayro-ccitt",
        rivals: &["fax-g4"],
        encoder: fax_encoder,
        decoder: || Ok(Box::new(hayro_decode)),
        kind: Kind::DecodesOnly,
    },
    Peer {
        name: "libtiff-g3",
        rivals: &["fax-g3"],
        encoder: || libtiff::GROUP_3.encoder(),
        decoder: || libtiff::GROUP_3.decoder(),
        kind: Kind::C,
    },
    Peer {
        name: "libtiff-g4",
        rivals: &["fax-g4"],
        encoder: || libtiff::GROUP_4.encoder(),
        decoder: || libtiff::GROUP_4.decoder(),
        kind: Kind::C,
    },
];

/// PackBits as it is usually written: a byte at a time, with runs from three bytes.
fn pack_bytes(raw: &[u8], packed: &mut [u8]) -> usize {
    let (mut read, mut size) = (0, 0);
    while read < raw.len() {
        let rest = &raw[read..];
        let run = rest.iter().take(128).take_while(|&&byte| byte == rest[0]).count();
        if run >= 3 {
            packed[size..size + 2].copy_from_slice(&[(257 - run) as u8, rest[0]]);
            (read, size) = (read + run, size + 2);
        } else {
            let next_run = rest.windows(3).take(128).position(|w| w[0] == w[1] && w[1] == w[2]);
            let count = next_run.unwrap_or(rest.len().min(128));
            packed[size] = (count - 1) as u8;
            packed[size + 1..][..count].copy_from_slice(&rest[..count]);
            (read, size) = (read + count, size + 1 + count);
        }
    }
    size
}

/// One `memcpy` or `memset` for each packet.
fn unpack_bytes(mut packed: &[u8], raw: &mut [u8]) -> usize {
    let mut size = 0;
    while let [header, body @ ..] = packed {
        if *header < 128 {
            let count = usize::from(*header) + 1;
            raw[size..][..count].copy_from_slice(&body[..count]);
            (packed, size) = (&body[count..], size + count);
        } else {
            let count = 257 - usize::from(*header);
            raw[size..][..count].fill(body[0]);
            (packed, size) = (&body[1..], size + count);
        }
    }
    size
}

fn fax_encoder() -> Result<Pass> {
    Ok(Box::new(|raw, packed| {
        ensure!(raw.len().is_multiple_of(ROW_BYTES), "the input is not whole rows");
        let mut encoder = fax::encoder::Encoder::new(fax::VecWriter::with_capacity(raw.len()));
        for row in raw.as_chunks::<ROW_BYTES>().0 {
            let pixels = (0..COLUMNS as usize).map(|x| match row[x / 8] << (x % 8) & 0x80 {
                0 => fax::Color::White,
                _ => fax::Color::Black,
            });
            encoder.encode_line(pixels, COLUMNS)?;
        }
        let bytes = encoder.finish()?.finish();
        let room =
            packed.get_mut(..bytes.len()).ok_or(bitio::Error::limit("the output is full"))?;
        room.copy_from_slice(&bytes);
        Ok(bytes.len())
    }))
}

fn fax_decode(packed: &[u8], raw: &mut [u8]) -> Result<usize> {
    let mut page = Page { raw, size: 0 };
    fax::decoder::decode_g4(packed.iter().copied(), COLUMNS, None, |changes| page.draw(changes))
        .context("fax could not decode")?;
    Ok(page.size)
}

fn hayro_decode(packed: &[u8], raw: &mut [u8]) -> Result<usize> {
    let settings = DecodeSettings {
        columns: COLUMNS,
        rows: 0,
        end_of_block: true,
        end_of_line: false,
        rows_are_byte_aligned: false,
        encoding: EncodingMode::Group4,
        strict: false,
        cancel: None,
    };
    let mut page = Page { raw, size: 0 };
    hayro_ccitt::decode(packed, &mut page, &settings).map_err(|error| anyhow!("{error:?}"))?;
    Ok(page.size)
}

/// Both peers give a row as its changes of colour. This draws them a word at a time, as ours does.
struct Page<'a> {
    raw: &'a mut [u8],
    size: usize,
}

impl Page<'_> {
    fn draw(&mut self, changes: &[u32]) {
        let mut words = [[0u64; 2]; ROW_BYTES / 8 + 1];
        for (index, &place) in changes.iter().enumerate() {
            words[place.min(COLUMNS) as usize / 64][index % 2] ^= u64::MAX >> (place % 64);
        }
        let (mut flip, row) = (0, &mut self.raw[self.size..][..ROW_BYTES]);
        for (bytes, [to_black, to_white]) in row.as_chunks_mut().0.iter_mut().zip(words) {
            let word = to_black ^ to_white;
            *bytes = (word ^ flip).to_be_bytes();
            flip ^= (word & 1).wrapping_neg();
        }
        self.size += ROW_BYTES;
    }
}

impl hayro_ccitt::Decoder for Page<'_> {
    fn push_row(&mut self, changes: &[u32]) {
        self.draw(changes);
    }
}
