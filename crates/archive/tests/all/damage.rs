//! Random damage gives errors: no panic, no hang, and no wrong content.

use crate::build::*;
use crate::support::*;
use archive::{Archive, Compression, Header, Kind, Limits, Writer};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use std::io::{Cursor, Read};

const ROUNDS: usize = 8000;

/// Reads what it can of damaged copies of `original`, each passed through `wrap`.
fn batter(original: &[u8], wrap: impl Fn(&[u8]) -> Vec<u8>) {
    assert!(open(&wrap(original)).test(&threads(1)).unwrap().failures.is_empty());
    let mut random = Xoshiro256PlusPlus::seed_from_u64(original.len() as u64);
    let (mut good, mut bad) = (0, 0);
    for _ in 0..ROUNDS {
        let mut bytes = original.to_vec();
        for _ in 0..random.random_range(1..4) {
            let at = random.random_range(0..bytes.len());
            match random.random_range(0..6) {
                0 => drop(bytes.remove(at)),
                1 => bytes.insert(at, random.random_range(0..26)),
                2 => bytes[at..]
                    .iter_mut()
                    .take(random.random_range(1..10))
                    .for_each(|it| *it = 0xff),
                3 => bytes[at] = random.random_range(0..26),
                _ => bytes[at] ^= 1 << random.random_range(0..8),
            }
        }
        let limits = Limits::default().with_max_memory_bytes(16 << 20);
        let Ok(archive) = Archive::with_limits(Cursor::new(wrap(&bytes)), limits) else {
            bad += 1;
            continue;
        };
        let mut reader = archive.reader();
        for (index, entry) in archive.entries().iter().enumerate() {
            let (mut content, _) = (Vec::new(), entry.modified());
            if reader.open(index).and_then(|mut it| it.read_to_end(&mut content)).is_ok() {
                assert_eq!(content.len() as u64, entry.raw_bytes());
                assert!(entry.crc32().is_none_or(|crc| crc == crc32fast::hash(&content)));
                good += 1;
            }
        }
    }
    assert!(good > 0 && bad > 0, "{good} entries were read, and {bad} archives refused");
}

#[test]
fn zip_survives_damage() {
    let wide = fields![1u16, 8u16, 4u64, 0x5455u16, 5u16, 1u8, 9u32];
    let wide = Member { raw_bytes: u32::MAX, extra: wide, ..file("wide", "four") };
    batter(
        &zip(&[shrunk(), imploded(), deflated("d/text", &text(200)), link("l", "d"), wide]),
        <[u8]>::to_vec,
    );

    let mut writer = Writer::new(Vec::new(), Compression::Lzma(lzma::Level::new(0).unwrap()));
    writer.add(&Header::new("a", Kind::File), &text(300)[..]).unwrap();
    batter(&writer.finish().unwrap(), <[u8]>::to_vec);
}

/// The header's CRC is made right again, or the parser would see none of the damage.
#[test]
fn seven_zip_survives_damage() {
    let raw = text(200);
    let files = [("a", &raw[..50]), ("b/c", &raw[50..])];
    let copy_over_deflate = [2, 3, 4, 1, 8, 1, 0, 1, 0];
    for (packed, header) in [
        bcj2(),
        solid(COPY, &[&raw], &files),
        solid(&copy_over_deflate, &[&lz77::compress(&raw)], &files),
    ] {
        batter(&header, |header| seal(&packed, header));
        batter(&seal(&packed, &header), <[u8]>::to_vec);
    }
}
