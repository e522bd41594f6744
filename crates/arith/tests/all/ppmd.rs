//! PPMd variant H, against 7-Zip and ppmd-rust.

use crate::codecs::skewed;
use crate::context_models::{MIB, noise, peak_bytes, prose};
use arith::bitio::laws::{Laws, Split, run};
use arith::ppmd::{Decoder, Encoder, MAX_MEMORY_BYTES, MAX_ORDER, MIN_MEMORY_BYTES, Options};
use arith::{Coder, ErrorKind};
use proptest::prelude::*;
use std::io::{Read, Write};
use std::{fs, path::Path, process::Command};

const RAW: &[u8] = b"abracadabra, abracadabra!";
/// What `7z a -m0=PPMd:o=6` makes of it.
const PACKED: &[u8] = b"\x00\x61\x03\x7c\x3b\x10\x5f\xee\x10\x41\xd0\x90\x51\x83\xa2\x6e\x00";

fn options(order: u32, memory_bytes: u32) -> Options {
    Options::default().with_order(order).with_memory_bytes(memory_bytes)
}

fn decoder(options: Options, size_bytes: usize) -> Decoder {
    Decoder::new(options, Some(size_bytes as u64)).unwrap()
}

/// The stream in an archive of one file, which 7-Zip makes, or `None` without that command.
fn seven_zip(raw: &[u8], order: u32, memory_bytes: u32) -> Option<Vec<u8>> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{}", std::process::id()));
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("raw"), raw).unwrap();
    let method = format!("-m0=PPMd:o={order}:mem={memory_bytes}b");
    let arguments = ["a", &method, "-mhc=off", "-mf=off", "packed.7z", "raw"];
    let ran = Command::new("7z").args(arguments).current_dir(&folder).output();
    let archive = fs::read(folder.join("packed.7z"));
    fs::remove_dir_all(folder).unwrap();
    let Ok(output) = ran else {
        assert!(std::env::var_os("BITPRESS_REQUIRE_TOOLS").is_none(), "7z is not installed");
        return None;
    };
    assert!(output.status.success(), "{output:?}");
    let archive = archive.unwrap();
    let size = u64::from_le_bytes(archive[12..20].try_into().unwrap()) as usize;
    let properties = options(order, memory_bytes).to_properties().unwrap();
    assert!(archive[32 + size..].windows(5).any(|bytes| bytes == properties));
    Some(archive[32..][..size].to_vec())
}

/// Each byte up to the end or the first error.
fn read_singly(mut reader: impl Read) -> impl Iterator<Item = u8> {
    let mut byte = [0];
    std::iter::from_fn(move || reader.read_exact(&mut byte).ok().map(|()| byte[0]))
}

#[test]
fn keeps_the_laws() {
    let options = || options(8, 1 << 14).with_end_marker();
    Laws::new(|| Encoder::new(options()).unwrap(), || Decoder::new(options(), None).unwrap())
        .with_sample_bytes(5000)
        .assert();
}

#[test]
fn a_known_text_has_known_bytes() {
    assert_eq!(Encoder::default().code_to_vec(RAW).unwrap(), PACKED);
    assert_eq!(decoder(Options::default(), RAW.len()).code_to_vec(PACKED).unwrap(), RAW);
}

#[test]
fn writes_and_reads_what_7_zip_writes() {
    // With little memory, this fills the model, glues its free blocks and drops rare states.
    let source = include_bytes!("cm/reference.rs");
    let raw =
        [&source[..], &skewed(60_000, 256, 6), &prose(30_000), &skewed(50_000, 5, 9), &[0; 999]];
    let raw = raw.concat();
    for (order, memory_bytes) in [(2, 1 << 16), (3, 300_000), (6, 1 << 21), (32, 1 << 17)] {
        let Some(packed) = seven_zip(&raw, order, memory_bytes) else { return };
        let options = options(order, memory_bytes);
        assert!(Encoder::new(options.clone()).unwrap().code_to_vec(&raw).unwrap() == packed);
        assert!(decoder(options, raw.len()).code_to_vec(&packed).unwrap() == raw, "order {order}");
    }
}

#[test]
fn a_stream_of_known_size_is_read_to_its_last_byte_and_no_further() {
    let raw = prose(3000);
    let packed = Encoder::default().code_to_vec(&raw).unwrap();
    let mut decoder = decoder(Options::default(), raw.len());
    let totals = decoder.code_append(&[&packed[..], b"more"].concat(), &mut Vec::new()).unwrap();
    assert_eq!(totals.read_bytes, packed.len() as u64);
    for size in 0..packed.len() {
        decoder.reset();
        let outcome = run(&mut decoder, &packed[..size], Split::WHOLE, MIB).unwrap();
        assert_eq!(outcome.result.unwrap_err().kind(), ErrorKind::Truncated);
        assert!(raw.starts_with(&outcome.output));
    }
    decoder.reset();
    assert!(peak_bytes(|| decoder.clone(), &packed).1 == raw);
}

#[test]
fn a_wrong_size_or_start_is_corrupt() {
    let marked = Encoder::new(Options::default().with_end_marker()).unwrap().code_to_vec(RAW);
    for (packed, size) in
        [(PACKED, 10), (&marked.unwrap(), 26), (&[1; 9], 1), (b"\0\xff\xff\xff\xff", 1)]
    {
        let error = decoder(Options::default(), size).code_to_vec(packed).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Corrupt, "{error}");
    }
}

#[test]
fn the_extreme_options_work_and_others_are_refused() {
    let raw = [noise(2000), vec![7; 3000], prose(2000).repeat(3)].concat();
    for options in [options(2, MIN_MEMORY_BYTES), options(MAX_ORDER, 99_999)] {
        let mut encoder = Encoder::new(options.clone()).unwrap();
        let packed = encoder.code_to_vec(&raw).unwrap();
        assert!(Some(packed.len() as u64) <= encoder.max_output_bytes(raw.len() as u64));
        assert!(decoder(options, raw.len()).code_to_vec(&packed).unwrap() == raw);
    }
    for (order, bytes) in [(1, 4096), (65, 4096), (6, 2047), (6, MAX_MEMORY_BYTES + 1)] {
        assert_eq!(Encoder::new(options(order, bytes)).unwrap_err().kind(), ErrorKind::BadOption);
        let [a, b, c, d] = bytes.to_le_bytes();
        let error = Options::from_properties([order as u8, a, b, c, d]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Corrupt);
    }
}

#[test]
fn a_decoder_refuses_more_memory_than_it_was_allowed_before_it_allocates() {
    let heap = allocation_counter::measure(|| {
        let mut decoder = decoder(options(6, 1 << 30), 25).with_max_memory_bytes(MIB);
        assert_eq!(decoder.code_to_vec(PACKED).unwrap_err().kind(), ErrorKind::Limit);
    });
    assert!(heap.bytes_max < MIB as u64);
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(60))]

    /// It takes orders and memories that 7-Zip does not.
    #[test]
    fn agrees_with_ppmd_rust_on_sound_and_damaged_streams(
        order in prop_oneof![2..5u32, 2..=MAX_ORDER],
        memory_bytes in MIN_MEMORY_BYTES..40_000,
        (length, values, skew) in (0..12_000usize, 1..=256u32, 0..9u32),
        (place, flip) in (any::<prop::sample::Index>(), 1..=255u8),
    ) {
        let raw = [skewed(length, values, skew), prose(length / 2)].concat();
        let mut theirs = ppmd_rust::Ppmd7Encoder::new(Vec::new(), order, memory_bytes).unwrap();
        theirs.write_all(&raw).unwrap();
        let mut packed = theirs.finish(true).unwrap();
        let options = options(order, memory_bytes).with_end_marker();
        prop_assert!(Encoder::new(options.clone()).unwrap().code_to_vec(&raw).unwrap() == packed);
        let mut decoder = Decoder::new(options, None).unwrap().with_limit(30_000);
        prop_assert!(decoder.code_to_vec(&packed).unwrap() == raw);

        *place.get_mut(&mut packed) ^= flip;
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        prop_assert!(decoder.code_append(&packed, &mut ours).is_err());
        if let Ok(reader) = ppmd_rust::Ppmd7Decoder::new(&packed[..], order, memory_bytes) {
            theirs.extend(read_singly(reader).take(ours.len()));
        }
        // It keeps back a byte whose decision needs input that is missing.
        prop_assert!(ours.starts_with(&theirs) && ours.len() <= theirs.len() + 1);
    }
}
