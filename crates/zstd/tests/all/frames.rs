//! Frames written out by hand from RFC 8878: sound ones, and one for each rule that can be broken.

use crate::support::{at, mixed, noise, pack};
use bitio::{Input, Output, Status, Then};
use zstd::inspect::{BlockKind, Blocks, LiteralsMode, TableMode};
use zstd::{Coder, Decoder, Encoder, ErrorKind, Header, MAGIC, decompress, textbook};

/// A frame with a window of 1 KiB and no size or checksum, of blocks that are a kind and a body.
fn frame(blocks: &[(u32, &[u8])]) -> Vec<u8> {
    let mut bytes = [&MAGIC[..], &[0, 0]].concat();
    for (index, &(kind, body)) in blocks.iter().enumerate() {
        let word = (body.len() as u32) << 3 | kind << 1 | u32::from(index + 1 == blocks.len());
        bytes.extend(&word.to_le_bytes()[..3]);
        bytes.extend(body);
    }
    bytes
}

const RAW: u32 = 0;
const COMPRESSED: u32 = 2;
/// Three raw literals and one sequence, each of whose tables is one code: 3 literals, offset code
/// 2, and a match of 7. The stream is the marker and the offset's extra bits 10, so the offset is 3.
const ABC: &[u8] = &[3 << 3, b'a', b'b', b'c', 1, 0x54, 3, 2, 4, 0b110];
const SKIPPABLE: &[u8] = &[0x5a, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 0x28, 0xb5];

#[test]
fn the_smallest_frames_are_as_the_standard_has_them() {
    // XXH64 of nothing is ef46db3751d8e999, and of "a" d24ec4f1a98c6e5b.
    assert_eq!(
        zstd::compress(b""),
        [&MAGIC[..], &[0x24, 0, 1, 0, 0, 0x99, 0xe9, 0xd8, 0x51]].concat()
    );
    assert_eq!(
        zstd::compress(b"a"),
        [&MAGIC[..], &[0x24, 1, 9, 0, 0, b'a', 0x5b, 0x6e, 0x8c, 0xa9]].concat()
    );
}

#[test]
fn a_match_may_overlap_itself() {
    assert_eq!(decompress(&frame(&[(COMPRESSED, ABC)])).unwrap(), b"abcabcabca");
}

#[test]
fn with_no_literals_the_repeat_codes_shift() {
    // After offset 3 the repeats are 3, 1, 4. Values 1, 2 and 3 then mean 1, 4 and 3 - 1.
    for (code, stream, copied) in [(0, 0b1, b"aaa"), (1, 0b10, b"abc"), (1, 0b11, b"cac")] {
        let packed = frame(&[(COMPRESSED, ABC), (COMPRESSED, &[0, 1, 0x54, 0, code, 0, stream])]);
        assert_eq!(decompress(&packed).unwrap(), [&b"abcabcabca"[..], copied].concat());
    }
}

#[test]
fn huffman_words_are_numbered_from_the_longest() {
    // Weights 4 3 2 0 1, and 1 implied, give 1, 01, 001, none, 0000 and 0001.
    let block = [0x42, 0x80, 0x01, 127 + 5, 0x43, 0x20, 0x10, 0b0000_0001, 0b0000_1101, 0];
    assert_eq!(decompress(&frame(&[(COMPRESSED, &block)])).unwrap(), [0, 1, 4, 5]);
}

#[test]
fn words_of_twelve_bits_are_read_as_libzstd_reads_them() {
    // Weights 12 down to 1, and 1 implied: byte 12 is eleven zeros and a one, and byte 0 is a one.
    let block =
        [0x22, 0x40, 0x02, 127 + 12, 0xcb, 0xa9, 0x87, 0x65, 0x43, 0x21, 0b11, 0b10_0000, 0];
    assert_eq!(decompress(&frame(&[(COMPRESSED, &block)])).unwrap(), [12, 0]);
}

#[test]
fn the_errata_are_read() {
    let no_literals_or_sequences = (COMPRESSED, &[0, 0][..]);
    let zero_in_two_bytes = (COMPRESSED, &[1 << 3, b'x', 0x80, 0][..]);
    let packed = frame(&[no_literals_or_sequences, (RAW, b""), zero_in_two_bytes]);
    assert_eq!(decompress(&packed).unwrap(), b"x");
}

#[test]
fn each_broken_rule_is_named_at_its_block() {
    let cases: [(&[u8], &str); 11] = [
        (&[3 << 3, b'a', b'b', b'c', 1, 0x54, 3, 2, 4, 0b111], "4 bytes back"),
        (&[3 << 3, b'a', b'b', b'c', 1, 0x54, 4, 2, 4, 0b110], "more literals"),
        (&[3 << 3, b'a', b'b', b'c', 1, 0x54, 3, 2, 4, 0b1100], "do not end"),
        (&[3 << 3, b'a', b'b', b'c', 1, 0x54, 3, 2, 4, 0], "no end marker"),
        (&[3 << 3, b'a', b'b', b'c', 1, 0x55, 3, 2, 4, 0b110], "reserved bits"),
        (&[3 << 3, b'a', b'b', b'c', 1, 0x54, 36, 2, 4, 0b110], "not in its alphabet"),
        (&[3 << 3, b'a', b'b', b'c', 1, 0x54, 3, 2, 46, 0, 0b1_1000], "more than 1024"),
        (&[0, 1, 0x54, 0, 1, 0, 0b11], "offset of 0"),
        (&[0, 1, 0xfc, 1], "reuses a table"),
        (&[0, 0, 0], "bytes follow"),
        (&[3 << 3, b'a'], "past the end"),
    ];
    for (block, reason) in cases {
        let error = decompress(&frame(&[(COMPRESSED, block)])).unwrap_err();
        assert!(error.reason().contains(reason), "{error} for {reason}");
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Corrupt, Some(9)));
    }
    let kind = |packed: &[u8]| decompress(packed).unwrap_err().kind();
    assert_eq!(kind(&frame(&[(3, b"")])), ErrorKind::Corrupt);
    assert_eq!(kind(b"plain text"), ErrorKind::Corrupt);
    assert_eq!(kind(&[0x27, 0xb5, 0x2f, 0xfd, 0, 0]), ErrorKind::Unsupported);
    for size in [0, 2] {
        assert_eq!(kind(&[&MAGIC[..], &[0x20, size, 9, 0, 0, b'a']].concat()), ErrorKind::Corrupt);
    }
}

#[test]
fn a_bad_checksum_comes_after_all_the_data() {
    let mut packed = zstd::compress(b"some data");
    *packed.last_mut().unwrap() ^= 1;
    let mut raw = Vec::new();
    let error = Decoder::new().code_append(&packed, &mut raw).unwrap_err();
    assert_eq!((error.kind(), &raw[..]), (ErrorKind::BadChecksum, &b"some data"[..]));
}

#[test]
fn frames_join_and_the_end_of_the_last_is_known() {
    let (one, two) = (zstd::compress(b"one"), zstd::compress(b"two"));
    let file = [SKIPPABLE, &one, SKIPPABLE, &two, SKIPPABLE].concat();
    let mut decoder = Decoder::new();
    assert_eq!(decoder.code_to_vec(&[&file[..], b"PK\x03\x04"].concat()).unwrap(), b"onetwo");
    assert_eq!(decoder.packed_bytes(), file.len() as u64);
    assert_eq!(decompress(SKIPPABLE).unwrap(), b"");

    let mut raw = Vec::new();
    let totals = Decoder::new().single_frame().code_append(&file, &mut raw).unwrap();
    assert_eq!((&raw[..], totals.read_bytes as usize), (&b"one"[..], SKIPPABLE.len() + one.len()));
}

#[test]
fn a_declared_window_costs_only_what_is_filled() {
    let mut packed = frame(&[(RAW, b"abc"), (RAW, b"def")]);
    packed[5] = 0xff;
    let mut decoder = Decoder::new().with_max_memory_bytes(1000);
    let heap = allocation_counter::measure(|| {
        let status =
            decoder.step(&mut Input::new(&packed), &mut Output::new(&mut [0; 4]), Then::Finish);
        assert_eq!(status, Ok(Status::NeedOutput));
    });
    assert!(heap.bytes_max < 300_000, "{heap:?}");

    let raw = mixed(600_000, 1);
    let limited = |bytes| Decoder::new().with_max_memory_bytes(bytes);
    let packed = pack(at(1).with_window_bits(18), &raw);
    assert_eq!(limited(1 << 18).code_to_vec(&packed).unwrap(), raw);
    let error = limited(200_000).code_to_vec(&packed).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.reason().contains("262144"), "{error}");
}

#[test]
fn the_header_gives_the_size_where_it_is_known() {
    let size =
        |options, bytes| Header::parse(&pack(options, &vec![7; bytes])).unwrap().content_bytes;
    for bytes in [0, 255, 256, 65_791, 65_792, 1 << 19] {
        assert_eq!(size(at(1), bytes), Some(bytes as u64));
    }
    assert_eq!(size(at(1), (1 << 19) + 1), None);
    assert_eq!(size(at(1).with_window_bits(10).with_content_bytes(5000), 5000), Some(5000));
    for bytes in [4, 6] {
        let error = Encoder::new(at(1).with_content_bytes(5)).unwrap().code_to_vec(&vec![0; bytes]);
        assert_eq!(error.unwrap_err().kind(), ErrorKind::BadOption);
    }
}

#[test]
fn inspecting_shows_what_a_block_is_made_of() {
    let packed = frame(&[(RAW, b"xy"), (COMPRESSED, ABC)]);
    let blocks: Vec<_> = Blocks::new(&packed, None).unwrap().map(Result::unwrap).collect();
    let outline: Vec<_> =
        blocks.iter().map(|block| (block.kind, block.packed.clone(), block.raw_bytes)).collect();
    assert_eq!(outline, [(BlockKind::Raw, 6..11, 2), (BlockKind::Compressed, 11..24, 10)]);
    let parts = blocks[1].parts.as_ref().unwrap();
    assert_eq!((parts.literals_mode, &parts.literals[..]), (LiteralsMode::Raw, &b"abc"[..]));
    assert_eq!(parts.table_modes, Some([TableMode::Rle; 3]));
    let [sequence] = parts.sequences[..] else { panic!("{parts:?}") };
    assert_eq!((sequence.literal_bytes, sequence.match_bytes, sequence.offset), (3, 7, 3));
    assert!(Blocks::new(&packed[..20], None).unwrap().last().unwrap().is_err());
}

#[test]
fn noise_is_stored_and_a_run_is_one_byte_but_never_first() {
    let raw = [vec![0; 2 << 17], noise(1 << 17, 1)].concat();
    let packed = pack(at(3), &raw);
    let kinds: Vec<_> =
        Blocks::new(&packed, None).unwrap().map(|block| block.unwrap().kind).collect();
    assert_eq!(kinds, [BlockKind::Compressed, BlockKind::Rle, BlockKind::Raw]);
}

#[test]
fn the_textbook_builds_the_standards_table_of_offsets() {
    let shares = [&[1; 6][..], &[2; 3], &[1; 15], &[-1; 5]].concat();
    let table = textbook::Table::new(&shares).unwrap();
    let row = |state: usize| {
        table.states().get(state).map(|state| (state.symbol, state.bits, state.base))
    };
    // RFC 8878, appendix A.3.
    let rows = [(0, (0, 5, 0)), (1, (6, 4, 0)), (2, (9, 5, 0)), (15, (7, 4, 16)), (31, (24, 5, 0))];
    rows.into_iter().for_each(|(state, right)| assert_eq!(row(state), Some(right)));
    assert!(textbook::Table::new(&[30, 1]).is_err());
}
