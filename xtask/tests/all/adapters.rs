//! What the adapters and the container rely on each codec to say of itself.

use bitpress::catalog::{self, Spec};
use bitpress::{Coder, ErrorKind, container};
use xtask::fixtures::sample_for;

fn flips(packed: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (0..8 * packed.len()).map(|bit| {
        let mut copy = packed.to_vec();
        copy[bit / 8] ^= 1 << (bit % 8);
        copy
    })
}

#[test]
fn with_a_size_a_format_with_a_checksum_never_gives_wrong_bytes() {
    let mut checked = Vec::new();
    for spec in catalog::codecs().filter(|codec| codec.encodes()).map(Spec::new) {
        let (raw, packed) = sample_for(&spec, 300).unwrap();
        let mut decoder = spec.decoder().unwrap().with_limit(1 << 16);
        if !decoder.has_checksum() {
            let mut last_flips = flips(&packed).skip(8 * packed.len().saturating_sub(8));
            let mut kind = |stream: &[u8]| decoder.code_to_vec(stream).err().map(|it| it.kind());
            assert!(last_flips.all(|it| kind(&it) != Some(ErrorKind::BadChecksum)), "{spec}");
            continue;
        }
        checked.push(spec.codec().name());
        for (bit, stream) in flips(&packed).enumerate() {
            let plain = decoder.code_to_vec(&stream);
            let sized = (&mut decoder).with_size(raw.len() as u64).code_to_vec(&stream);
            assert!(
                plain.is_ok() || sized.is_err() || sized == Ok(raw.clone()),
                "{spec}: bit {bit}"
            );
        }
    }
    assert!(checked.contains(&"zlib") && checked.contains(&"gzip"), "{checked:?}");
}

#[test]
fn damage_that_lengthens_a_zlib_stream_does_not_pass_for_surplus() {
    let spec: Spec = "zlib".parse().unwrap();
    let mut packed =
        *b"\x78\x9c\xcb\x48\xcd\xc9\xc9\x57\xc0\x24\xcb\xf3\x8b\x72\x52\x14\x01\xae\xa4\x0b\x1a";
    let decode = |packed: &[u8]| spec.decoder().unwrap().with_size(30).code_to_vec(packed);
    assert_eq!(decode(&packed).unwrap(), b"hello hello hello hello world!");
    // The first 30 bytes then end in "worllo".
    packed[13] ^= 2;
    assert_eq!(decode(&packed), spec.decoder().unwrap().code_to_vec(&packed));
    assert!(decode(&packed).is_err());
}

/// A .bp file of one chunk that says it is `header`, around a stream made as `stream`.
fn mislabelled(header: &str, stream: &str) -> Vec<u8> {
    let (raw, options) = ([b'a'; 500], container::Options::default());
    let [mut file, mut real] = [Vec::new(), Vec::new()];
    container::compress(&header.parse().unwrap(), &raw[..], &mut file, &options).unwrap();
    container::compress(&stream.parse().unwrap(), &raw[..], &mut real, &options).unwrap();
    file.truncate(6 + usize::from(file[5]));
    let mut chain = crc32fast::Hasher::new();
    chain.update(&file);
    file.extend(chain.clone().finalize().to_le_bytes());
    let (record, body) = real[10 + usize::from(real[5])..].split_at(20);
    chain.update(&record[..16]);
    [&file, &record[..16], &chain.finalize().to_le_bytes(), body].concat()
}

#[test]
fn a_stream_that_asks_for_more_memory_than_its_header_is_corrupt_and_gets_none() {
    for name in ["cm", "ppm"] {
        let file = mislabelled(&format!("{name}:memory=8M"), &format!("{name}:memory=64M"));
        let mut result = None;
        let heap = allocation_counter::measure(|| {
            result = Some(container::decompress(&file[..], std::io::sink(), &Default::default()));
        });
        let error = result.unwrap().unwrap_err().downcast::<bitpress::Error>().unwrap();
        assert_eq!(error.kind(), ErrorKind::Corrupt);
        assert!(error.reason().contains("asks for 67108864 bytes"), "{error}");
        assert!(heap.bytes_max < 1 << 20, "{name} held {}", heap.bytes_max);
    }
}

#[test]
fn a_bare_stream_is_held_to_a_memory_option_only_if_one_is_given() {
    let decode = |spec: &str, packed| spec.parse::<Spec>().unwrap().decoder()?.code_to_vec(packed);
    let spec: Spec = "ppm:memory=300M".parse().unwrap();
    let packed = spec.encoder().unwrap().code_to_vec(&[0; 500]).unwrap();
    assert_eq!(decode("ppm", &packed), Ok(vec![0; 500]));
    let error = decode("ppm:memory=256M", &packed).unwrap_err();
    assert_eq!(error.needed_memory_bytes(), Some(300 << 20));
}
