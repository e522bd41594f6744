//! Frames as real files have them.

use crate::support::{encode, options, outcome, repetitive};
use lz4::bitio::{Input, Output, Status, Then};
use lz4::{BlockSize, Checksums, Coder, Decoder, Encoder, ErrorKind, LEGACY_MAGIC, Linking};
use lz4::{MAGIC, WINDOW_BYTES, block, heapless, pieces};

const SKIPPABLE: &[u8] = b"\x5a\x2a\x4d\x18\x04\0\0\0\x04\x22\x4d\x18";
const END: &[u8] = &[0; 4];

fn header(fields: &[u8]) -> Vec<u8> {
    [&MAGIC, fields, &[(twox_hash::XxHash32::oneshot(0, fields) >> 8) as u8]].concat()
}

fn word(number: usize) -> [u8; 4] {
    (number as u32).to_le_bytes()
}

fn legacy(raw: &[u8]) -> Vec<u8> {
    let blocks = raw.chunks(8 << 20).map(block::compress);
    let blocks = blocks.flat_map(|packed| [&word(packed.len()), &packed[..]].concat());
    LEGACY_MAGIC.into_iter().chain(blocks).collect()
}

#[test]
fn a_short_frame_is_the_lz4_commands() {
    let theirs = b"\x04\x22\x4d\x18\x64\x40\xa7\x05\0\0\x80hello\0\0\0\0\xf9\x77\0\xfb";
    assert_eq!(lz4::compress(b"hello"), theirs);
}

#[test]
fn frames_of_every_kind_may_be_joined() {
    let (a, b) =
        (lz4::compress(b"one "), encode(options(9).with_checksums(Checksums::Blocks), b"four"));
    let (two, three, empty) = (legacy(b"two "), legacy(b"three "), lz4::compress(b""));
    let packed =
        [SKIPPABLE, &a, &empty, &two, &three, SKIPPABLE, &b, b"\x50\x2a\x4d\x18\0\0\0\0"].concat();
    let read = outcome(Decoder::new(), &packed);
    assert_eq!((&read.output[..], read.result), (&b"one two three four"[..], Ok(packed.len())));
    assert_eq!(
        outcome(Decoder::new().single_frame(), &packed).result,
        Ok(SKIPPABLE.len() + a.len())
    );
}

#[test]
fn the_decoder_says_where_other_bytes_begin() {
    let kernel = [&legacy(b"data")[..], &word(4)].concat();
    for packed in [lz4::compress(b"data"), legacy(b"data"), kernel] {
        for tail in [&b""[..], b"The end", &[0; 9], &[0xff; 9], b"\x04\x22\x4d?"] {
            let mut decoder = Decoder::new();
            let read = outcome(&mut decoder, &[&packed, tail].concat());
            assert!(read.result.is_ok() && read.output == b"data", "{read:?} before {tail:?}");
            assert_eq!(decoder.end_offset(), packed.len() as u64);
        }
    }
}

#[test]
fn a_kernel_may_end_on_a_full_block() {
    for size_bytes in [8 << 20, (8 << 20) + 5, 16 << 20] {
        let packed = [&legacy(&vec![1; size_bytes])[..], &word(size_bytes)].concat();
        assert_eq!(lz4::decompress(&packed).unwrap().len(), size_bytes);
    }
}

#[test]
fn an_empty_block_does_not_end_the_frame() {
    let packed = [&header(b"\x60\x40")[..], b"\0\0\0\x80", b"\x01\0\0\0\0", b"\x01\0\0\x80!", END];
    assert_eq!(lz4::decompress(&packed.concat()).unwrap(), b"!");
}

#[test]
fn only_linked_blocks_reach_into_a_stored_one() {
    let frame = |flags| {
        [&header(&[flags, 0x40])[..], b"\x02\0\0\x80ab", b"\x04\0\0\0\0\x02\0\0", END].concat()
    };
    assert_eq!(outcome(Decoder::new(), &frame(0x40)).output, b"ababab");
    assert_eq!(outcome(Decoder::new(), &frame(0x60)).result.unwrap_err().offset(), Some(20));
}

#[test]
fn each_fault_is_named() {
    use ErrorKind::{BadChecksum, Corrupt, ShortChecksum, Truncated, Unsupported};
    let with = |fields: &[u8], rest: &[u8]| [&header(fields)[..], rest].concat();
    let long = block::compress(&[0; 65_537]);
    for (packed, kind, reason) in [
        (vec![], Truncated, "header"),
        (b"\x1f\x8b\x08\0".to_vec(), Corrupt, "magic"),
        (header(b"\xa0\x40"), Unsupported, "version 2"),
        (header(b"\x62\x40"), Corrupt, "reserved"),
        (header(b"\x60\x30"), Corrupt, "reserved"),
        ([&MAGIC[..], b"\x60\x40\0"].concat(), Corrupt, "header does not match"),
        (with(b"\x60\x40", b"\x01\0\x01\x80"), Corrupt, "65537 bytes"),
        (
            with(b"\x60\x40", &[&word(long.len())[..], &long].concat()),
            Corrupt,
            "more than the 65536",
        ),
        (with(b"\x60\x40", b"\x02\0\0\0\x20a"), Corrupt, "end with its literals"),
        (with(b"\x70\x40", b"\x01\0\0\x80a1234"), BadChecksum, "block"),
        (with(b"\x64\x40", b"\0\0\0\0abcd"), BadChecksum, "02cc5d05, not 64636261"),
        (with(b"\x64\x40", b"\0\0\0\0\x05"), ShortChecksum, "checksum"),
        (with(b"\x68\x40\x02\0\0\0\0\0\0\0", b"\x01\0\0\x80a\0\0\0\0"), Corrupt, "the 2 bytes"),
        (with(b"\x68\x40\x02\0\0\0\0\0\0\0", b"\x03\0\0\x80abc"), Corrupt, "the 2 bytes"),
        (b"\x50\x2a\x4d\x18\xff\xff\xff\xff".to_vec(), Truncated, "skippable"),
        ([&LEGACY_MAGIC[..], b"\xff\xff\xff\x7f"].concat(), Corrupt, "2147483647 bytes"),
    ] {
        let error = outcome(Decoder::new(), &packed).result.unwrap_err();
        assert!(error.kind() == kind && error.reason().contains(reason), "{error}, for {reason}");
        assert!(error.offset().is_some());
    }
}

#[test]
fn a_declared_size_is_written_and_must_be_true() {
    let mut encoder = Encoder::new(options(1).with_content_bytes(100_000)).unwrap();
    let mut decoder = Decoder::new();
    decoder.code_to_vec(&encoder.code_to_vec(&[0; 100_000]).unwrap()).unwrap();
    let header = decoder.header().unwrap();
    assert_eq!((header.content_bytes, header.block_size), (Some(100_000), BlockSize::Kib256));
    for size_bytes in [99_999, 100_001] {
        let error = encoder.code_to_vec(&vec![0; size_bytes]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unencodable);
    }
}

#[test]
fn heapless_decoding_never_allocates() {
    let raw = repetitive(1, 200_000);
    let packed =
        encode(options(1).with_block_size(BlockSize::Kib64).with_linking(Linking::Linked), &raw);
    let (mut window, mut room) = (Box::new([0x55; WINDOW_BYTES]), vec![0; raw.len()]);
    let padded = [&packed[..], b"?"].concat();
    let heap = allocation_counter::measure(|| {
        assert_eq!(heapless::decompress(&packed, &[], &mut room), Ok(raw.len()));
        assert!(room == raw);
        let kind = |result: Result<_, heapless::Fault>| result.unwrap_err().kind();
        assert_eq!(kind(heapless::decompress(&packed, &[], &mut room[1..])), ErrorKind::Limit);
        assert_eq!(
            kind(heapless::decompress(&packed[..999], &[], &mut room)),
            ErrorKind::Truncated
        );
        assert_eq!(kind(heapless::decompress(&padded, &[], &mut room)), ErrorKind::Corrupt);

        let (mut decoder, mut input) = (heapless::Decoder::new(&mut window), Input::new(&packed));
        let mut status = Status::NeedInput;
        for page in raw.chunks(1000) {
            let mut output = Output::new(&mut room[..1000]);
            status = decoder.step(&mut input, &mut output, Then::Finish).unwrap();
            assert!(output.written() == page);
        }
        assert_eq!(status, Status::Done);
    });
    assert_eq!(heap.count_total, 0);
}

#[test]
fn pieces_make_the_same_frame_or_one_as_small() {
    let raw = repetitive(2, 3 << 16);
    let cases = [(1, Linking::Independent), (1, Linking::Linked), (4, Linking::Linked)];
    for (size_bytes, (level, linking)) in
        [0, 99, 150_000, 3 << 16].into_iter().flat_map(|size| cases.map(|case| (size, case)))
    {
        let options = options(level).with_block_size(BlockSize::Kib64).with_linking(linking);
        let (mut encoder, mut framer) =
            (pieces::Encoder::new(options.clone()), pieces::Framer::new(&options));
        let (raw, mut frame) = (&raw[..size_bytes], Vec::new());
        for (start, piece) in (0..).step_by(1 << 16).zip(raw.chunks(options.piece_bytes())) {
            let history = options.history_bytes().min(start);
            frame.extend(framer.before(piece).unwrap());
            encoder
                .encode(&raw[start - history..start + piece.len()], history, &mut frame)
                .unwrap();
        }
        frame.extend(framer.finish().unwrap());
        let streamed = encode(options, raw);
        assert!(
            lz4::decompress(&frame).unwrap() == raw && frame.len() <= streamed.len() * 101 / 100
        );
        assert!(linking == Linking::Linked || frame == streamed);
    }
}

#[test]
fn pieces_off_the_grid_are_refused() {
    let mut framer = pieces::Framer::new(&options(1));
    framer.before(b"short").unwrap();
    assert_eq!(framer.before(b"more").unwrap_err().kind(), ErrorKind::BadOption);
    let result = pieces::Encoder::new(options(1)).encode(b"history", 3, &mut Vec::new());
    assert_eq!(result.unwrap_err().kind(), ErrorKind::BadOption);
}
