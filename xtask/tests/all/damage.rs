//! Every codec of the catalog on cut and changed streams: the fuzzer's properties, seeded.

use bitpress::catalog::{self, Spec};
use bitpress::{Coder, container};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use xtask::fixtures::{sample_for, samples};

fn specs() -> impl Iterator<Item = Spec> {
    catalog::codecs().filter(|codec| codec.encodes()).map(Spec::new)
}

fn truncations(packed: &[u8]) -> impl Iterator<Item = &[u8]> {
    (0..packed.len()).map(|cut| &packed[..cut])
}

/// Copies with one byte changed, every other one among the first bytes, where headers are.
fn changed(packed: &[u8], count: usize) -> impl Iterator<Item = Vec<u8>> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(packed.len() as u64);
    (0..count).map(move |round| {
        let mut copy = packed.to_vec();
        let reach = if round % 2 == 0 { packed.len().min(48) } else { packed.len() };
        copy[random.random_range(0..reach)] ^= random.random_range(1..=255u8);
        copy
    })
}

#[test]
fn every_truncation_and_changed_bytes_give_an_error_or_bounded_output() {
    for spec in specs() {
        let (_, packed) = sample_for(&spec, 1200).unwrap();
        truncations(&packed).for_each(|cut| fuzz::decode(&spec, cut));
        changed(&packed, 200).for_each(|stream| fuzz::decode(&spec, &stream));
    }
}

#[test]
fn every_extreme_of_every_option_keeps_the_properties() {
    for spec in specs().flat_map(|spec| spec.variants()) {
        for sample in samples(2000).iter().chain([&Vec::new()]) {
            fuzz::round_trip(&spec, sample);
        }
        // Some options have no encoder, or write no bytes, so the stream gets a tail.
        let (_, mut packed) = sample_for(&spec, 1200).unwrap_or_default();
        packed.extend([1; 20]);
        for stream in changed(&packed, 4) {
            fuzz::split(&spec, &stream);
            fuzz::kernels(&spec, &stream);
        }
    }
}

#[test]
fn inside_a_container_any_damage_is_an_error_after_right_bytes() {
    let options = container::Options::default().with_chunk_bytes(500.try_into().unwrap());
    for spec in specs() {
        let ((raw, _), mut file) = (sample_for(&spec, 900).unwrap(), Vec::new());
        container::compress(&spec, &raw[..], &mut file, &options).unwrap();
        fuzz::container(&file);
        for damaged in truncations(&file).map(Vec::from).chain(changed(&file, 100)) {
            let mut back = Vec::new();
            let result = container::decompress(&damaged[..], &mut back, &options);
            assert!(result.is_err() && raw.starts_with(&back), "{spec}: {result:?}");
        }
    }
}

#[test]
fn a_tiny_stream_that_claims_gigabytes_is_refused_in_little_memory() {
    const LIMIT_BYTES: u64 = 1 << 16;
    const HEAP_BYTES: u64 = 32 << 20;
    // 2 GiB or so: as a block's header, a run's length, a 32-bit count, and after a lone leaf.
    let claims: [&[u8]; 4] = [
        &[0xfe, 0xff, 0xff, 0xff, 0x0f, 1, 0, 0, 0, 7, 0],
        &[0xff, 0xff, 0xff, 0xff, 0xff, 0x0f, 7, 0],
        &[0x7f, 0xff, 0xff, 0xff, 0],
        &[0xa0, 0xbf, 0xff, 0xff, 0xff, 0x80],
    ];
    for (spec, claim) in specs().flat_map(|spec| claims.map(|claim| (spec.clone(), claim))) {
        let mut raw = Vec::new();
        let heap = allocation_counter::measure(|| {
            drop(spec.decoder().unwrap().with_limit(LIMIT_BYTES).code_append(claim, &mut raw));
        });
        assert!(heap.bytes_max < HEAP_BYTES, "{spec} held {} for {claim:?}", heap.bytes_max);
    }
    let lone_leaf = "huffman-algs4".parse::<Spec>().unwrap().decoder().unwrap();
    let error = lone_leaf.with_limit(LIMIT_BYTES).code_to_vec(claims[3]).unwrap_err();
    assert_eq!(error.kind(), bitpress::ErrorKind::Limit);
}

#[test]
fn kernels_equal_their_twins_on_whole_blocks_and_on_damage() {
    for spec in specs() {
        let size_bytes = if spec.codec().name() == "cm" { 3000 } else { 70_000 };
        let (raw, packed) = sample_for(&spec, size_bytes).unwrap();
        for data in changed(&packed, 2).chain([raw, packed.clone()]) {
            fuzz::kernels(&spec, &data);
        }
    }
}
