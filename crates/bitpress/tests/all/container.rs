//! The .bp container, against its specification in `docs/formats.md`.

use crate::support::{noise, text};
use bitpress::catalog::{Spec, codecs};
use bitpress::container::{self, Options};
use bitpress::{Error, ErrorKind};
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

const RECORD_BYTES: usize = 20;

fn options(threads: usize, chunk_bytes: usize) -> Options {
    let options = Options::default().with_threads(threads.try_into().unwrap());
    options.with_chunk_bytes(chunk_bytes.try_into().unwrap())
}

fn pack(codec: &str, raw: &[u8], options: &Options) -> Vec<u8> {
    let mut packed = Vec::new();
    let spec = codec.parse().unwrap();
    let mut summary = container::compress(&spec, raw, &mut packed, options).unwrap();
    // The file records that a chunk is stored, and not why.
    assert!(summary.refusal.take().is_none() || summary.stored_chunks > 0);
    assert_eq!((summary.raw_bytes, summary.packed_bytes), (raw.len() as u64, packed.len() as u64));
    assert_eq!(container::inspect(&packed[..]).unwrap(), summary);
    packed
}

/// What was written, and the error if there was one.
fn unpack(packed: &[u8], options: &Options) -> (Vec<u8>, Option<Error>) {
    let mut raw = Vec::new();
    let result = container::decompress(packed, &mut raw, options);
    (raw, result.err().map(|error| error.downcast().unwrap()))
}

fn error_of(packed: &[u8]) -> Error {
    unpack(packed, &Options::default()).1.expect("the file is damaged")
}

/// The header, each chunk with its record, and the end record.
fn parts(packed: &[u8]) -> Vec<&[u8]> {
    let (header, mut rest) = packed.split_at(10 + usize::from(packed[5]));
    let mut parts = vec![header];
    while !rest.is_empty() {
        let body_bytes = u32::from_le_bytes(rest[4..8].try_into().unwrap()) as usize;
        parts.push(rest.split_off(..RECORD_BYTES + body_bytes).unwrap());
    }
    parts
}

/// A member with sound checks around any claims: each chunk's raw size, raw CRC and body.
fn forge(codec: &str, chunks: &[(u32, u32, &[u8])], total_bytes: u64) -> Vec<u8> {
    let (mut file, mut chained) = (Vec::new(), Vec::new());
    let mut put = |fields: &[u8], body: &[u8]| {
        chained.extend_from_slice(fields);
        file.extend([fields, &crc32fast::hash(&chained).to_le_bytes(), body].concat());
    };
    put(&[b"\x89BP\x1a\x01", &[codec.len() as u8][..], codec.as_bytes()].concat(), b"");
    for &(raw_bytes, raw_crc, body) in chunks {
        let words = [raw_bytes, body.len() as u32, raw_crc, crc32fast::hash(body)];
        put(words.map(u32::to_le_bytes).as_flattened(), body);
    }
    put([0, total_bytes].map(u64::to_le_bytes).as_flattened(), b"");
    file
}

#[test]
fn the_bytes_are_those_of_the_specification() {
    let chunks: [(_, _, &[u8]); 2] = [(8, 0xbf84_8046, b"\xf9a"), (3, 0x3524_41c2, b"abc")];
    assert_eq!(pack("packbits", b"aaaaaaaaabc", &options(1, 8)), forge("packbits", &chunks, 11));
    assert_eq!(pack("deflate", b"", &options(1, 8)), forge("deflate:level=6", &[], 0));
}

#[test]
fn every_codec_takes_any_bytes_in_a_container() {
    let mixed = [text(5000), noise(4500), vec![0; 9000], b"ACGT".repeat(2500), vec![7]].concat();
    for codec in codecs().filter(|codec| codec.encodes()) {
        for raw in [&b""[..], b"a", &Spec::new(codec).shape(mixed.clone()).unwrap(), &mixed] {
            // 4,320 bytes are 20 rows of a fax.
            let packed = pack(codec.name(), raw, &options(1, 4320));
            assert!(packed.len() <= raw.len() + 400, "{} expands", codec.name());
            assert!(
                unpack(&packed, &Options::default()) == (raw.to_vec(), None),
                "{}",
                codec.name()
            );
        }
    }
}

#[test]
fn bytes_outside_a_codecs_picture_are_not_lost() {
    // Set bits in the padding of each row, and rows past the end of the page.
    for codec in ["fax-g4:columns=1001", "fax-mh:columns=1001", "fax-g4:columns=1008,rows=2"] {
        let raw = vec![0xff; 126 * 20];
        let packed = pack(codec, &raw, &Options::default());
        assert!(unpack(&packed, &Options::default()) == (raw, None), "{codec}");
    }
}

#[test]
fn chunks_that_do_not_shrink_or_are_refused_are_stored() {
    let raw = [vec![1; 1000], noise(1000), vec![4; 1000]].concat();
    for (codec, stored_chunks) in [("lzw", 1), ("lzw-gif:min-code-size=2", 2)] {
        let summary = container::inspect(&pack(codec, &raw, &options(1, 1000))[..]).unwrap();
        assert_eq!((summary.chunks, summary.stored_chunks), (3, stored_chunks));
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_thread_count() {
    let raw = [text(150_000), noise(30_000), text(20_001)].concat();
    for codec in ["lzw", "deflate:level=1", "bwt"] {
        let packed = pack(codec, &raw, &options(1, 5000));
        for threads in [2, 7] {
            assert!(pack(codec, &raw, &options(threads, 5000)) == packed);
            assert!(unpack(&packed, &options(threads, 1)) == (raw.clone(), None));
        }
    }
}

#[test]
fn following_the_progress_counts_all_input_and_changes_no_byte() {
    let raw = [text(400_000), noise(200_000)].concat();
    for codec in ["lzw", "deflate:level=1", "huffman", "lzw-gif:min-code-size=7"] {
        let counter = Arc::new(AtomicU64::new(0));
        let followed = options(2, 200_000).with_progress(Arc::clone(&counter));
        let packed = pack(codec, &raw, &followed);
        assert!(packed == pack(codec, &raw, &options(2, 200_000)));
        assert_eq!(counter.swap(0, Ordering::Relaxed), 600_000);

        assert!(unpack(&packed, &followed) == (raw.clone(), None));
        let bodies = parts(&packed).into_iter().skip(1).map(|part| part.len() - RECORD_BYTES);
        assert_eq!(counter.load(Ordering::Relaxed), bodies.sum::<usize>() as u64);
    }
}

#[test]
fn joined_files_decode_as_one() {
    let pieces = [("lzw", text(900)), ("huffman", Vec::new()), ("deflate", text(70))];
    let packed = pieces.iter().flat_map(|(codec, raw)| pack(codec, raw, &options(1, 400)));
    let packed = Vec::from_iter(packed);
    assert_eq!(unpack(&packed, &options(2, 1)), ([text(900), text(70)].concat(), None));
    let summary = container::inspect(&packed[..]).unwrap();
    assert_eq!(Vec::from_iter(summary.codecs), ["deflate", "huffman", "lzw"]);
}

#[test]
fn every_changed_bit_is_found_and_its_chunk_named() {
    let raw = [text(200), noise(100)].concat();
    let packed = pack("deflate", &raw, &options(1, 100));
    let (parts, mut start) = (parts(&packed), 0);
    for (number, part) in parts.iter().enumerate() {
        for bit in start * 8..(start + part.len()) * 8 {
            let mut damaged = packed.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            let (written, error) = unpack(&damaged, &Options::default());
            let error = error.unwrap_or_else(|| panic!("bit {bit} is not checked"));
            assert_eq!(written, raw[..number.saturating_sub(1) * 100]);
            assert!(number == 0 || error.reason().contains(&format!("chunk {number}")), "{error}");
            assert_eq!(error.offset(), Some(start as u64));
            assert!(container::inspect(&damaged[..]).is_err());
        }
        start += part.len();
    }
}

#[test]
fn every_cut_and_every_lost_byte_is_found() {
    let packed = pack("lzw", &text(300), &options(1, 100));
    for place in 0..packed.len() {
        assert_eq!(error_of(&packed[..place]).kind(), ErrorKind::Truncated);
        error_of(&[&packed[..place], &packed[place + 1..]].concat());
    }
    assert!(error_of(&[&packed[..], b"\0"].concat()).reason().contains("follows the last chunk"));
}

#[test]
fn chunks_that_are_missing_moved_or_repeated_are_named() {
    // Equal chunks too, which their own checksums cannot tell apart.
    for raw in [text(300), vec![0; 300]] {
        let packed = pack("lzw", &raw, &options(1, 100));
        let parts = parts(&packed);
        let orders: [(&[usize], _); 4] = [
            (&[0, 2, 1, 3, 4], "chunk 1"),
            (&[0, 1, 3, 4], "chunk 2"),
            (&[0, 1, 2, 2, 3, 4], "chunk 3"),
            (&[0, 1, 2, 4], "chunk 3"),
        ];
        for (order, named) in orders {
            let error = error_of(&Vec::from_iter(order.iter().map(|&n| parts[n])).concat());
            assert!(error.reason().contains(named), "{order:?}: {error}");
        }
    }
}

#[test]
fn a_newer_version_or_codec_is_refused_as_newer() {
    let mut newer = forge("lzw", &[], 0);
    newer[4] = 3;
    for packed in [newer, forge("lzw:novel=1", &[], 0), forge("\x1b[2J", &[], 0)] {
        let error = error_of(&packed);
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.reason().contains("newer") && !error.reason().contains('\x1b'), "{error}");
    }
}

#[test]
fn false_claims_under_sound_checks_are_refused() {
    let crc = crc32fast::hash(b"aaaaaaaa");
    let cases: [((_, _, &[u8]), _, _); 6] = [
        ((8, crc, b"\xf9a"), 9, ErrorKind::Corrupt),
        ((8, crc, b"\xf9b"), 8, ErrorKind::BadChecksum),
        ((9, crc, b"\xf9a"), 9, ErrorKind::Corrupt),
        ((7, crc, b"\xf9a"), 7, ErrorKind::Corrupt),
        ((1, crc, b"\xf9a"), 1, ErrorKind::Corrupt),
        ((u32::MAX, crc, b"\xf9a"), 8, ErrorKind::Limit),
    ];
    for (chunk, total_bytes, kind) in cases {
        assert_eq!(error_of(&forge("packbits", &[chunk], total_bytes)).kind(), kind, "{chunk:?}");
    }
}

#[test]
fn the_limit_takes_exactly_its_size_and_counts_all_members() {
    let packed = pack("lzw", &text(250), &options(1, 100)).repeat(2);
    assert_eq!(unpack(&packed, &Options::default().with_limit(500)).1, None);
    let (written, error) = unpack(&packed, &Options::default().with_limit(499));
    assert_eq!((written.len(), error.unwrap().kind()), (450, ErrorKind::Limit));
}

#[test]
fn a_failing_sink_ends_the_work_with_its_own_error() {
    let (spec, mut room) = ("lzw".parse().unwrap(), [0; 1000]);
    let error = container::compress(&spec, io::repeat(7), &mut room[..], &options(3, 100));
    assert_eq!(error.unwrap_err().kind(), io::ErrorKind::WriteZero);
}
