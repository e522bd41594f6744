//! Blocks that are coded apart from their stream.

use crate::support::{sample, xz_file, xz_level};
use lzma::bitio::{Input, Output, Status, Then};
use lzma::xz::blocks::{Finder, Framer, Packer, Place, Unpacker};
use lzma::xz::{self, Architecture, Check, Filter};
use lzma::{Coder, Error, ErrorKind};

/// The places in `file`, which comes a few bytes at a time.
fn places(file: &[u8]) -> Vec<Place> {
    let (mut finder, mut places) = (Finder::new(), Vec::new());
    for end in (0..file.len()).step_by(7) {
        let start = finder.next_offset().map_or(end, |offset| end.min(offset as usize));
        places.extend(finder.find(&file[start..end], start as u64));
    }
    places
}

/// Decodes `file` with the blocks that can be unpacked. Also returns how many of those were taken.
fn decode_with_blocks(file: &[u8]) -> (Vec<u8>, Result<Status, Error>, usize) {
    let (places, mut unpacker, mut taken) = (places(file), Unpacker::new(), 0);
    let mut ready = |offset| {
        let place = places.iter().find(|place| place.start() == offset)?;
        unpacker.unpack(*place, &file[offset as usize..]).ok().inspect(|_| taken += 1)
    };
    let (mut decoder, mut raw, mut room) = (xz::Decoder::new(), Vec::new(), [0; 700]);
    let (mut pieces, mut input) = (file.chunks(100), Input::new(&[]));
    loop {
        let then = if pieces.len() == 0 { Then::Finish } else { Then::More };
        let mut output = Output::new(&mut room);
        let result = decoder.step_with_blocks(&mut input, &mut output, then, &mut ready);
        raw.extend(output.written());
        match result {
            Ok(Status::NeedInput) => input = Input::new(pieces.next().unwrap()),
            Ok(Status::NeedOutput) => {}
            _ => return (raw, result, taken),
        }
    }
}

#[test]
fn packed_blocks_are_those_of_the_encoder() {
    let raw = sample(200_000);
    let options =
        xz_level(1).with_window_bits(12).with_filters(&[Filter::branch(Architecture::X86)]);
    let (mut framer, mut packer) = (Framer::new(&options), Packer::new(&options).unwrap());
    let mut file = framer.header().to_vec();
    for piece in raw.chunks(1 << 16) {
        file.extend(framer.add(&packer.pack(piece).unwrap()).unwrap());
    }
    file.extend(framer.end().unwrap());
    assert_eq!(file, xz_file(options.with_block_bytes(1 << 16), &raw));
    let other = Packer::new(&xz_level(0).with_check(Check::None)).unwrap().pack(b"a").unwrap();
    assert_eq!(framer.add(&other).unwrap_err().kind(), ErrorKind::BadOption);
}

#[test]
fn blocks_are_found_across_streams_until_one_lacks_its_sizes() {
    let raw = sample(5000);
    let sized = |check| xz_file(xz_level(0).with_check(check).with_block_bytes(2000), &raw);
    let file = [
        sized(Check::Crc32),
        vec![0; 8],
        sized(Check::Sha256),
        xz::compress(&raw),
        sized(Check::None),
    ];
    assert_eq!(decode_with_blocks(&file.concat()), (raw.repeat(4), Ok(Status::Done), 6));
}

#[test]
fn damage_gives_the_bytes_and_the_error_of_one_thread() {
    let file = xz_file(xz_level(0).with_block_bytes(500), &sample(1500));
    for at in (0..file.len()).step_by(5) {
        let (mut damaged, mut right) = (file.clone(), Vec::new());
        damaged[at] ^= 0x20;
        let error = xz::Decoder::new().code_append(&damaged, &mut right).unwrap_err();
        let (raw, result, _) = decode_with_blocks(&damaged);
        assert_eq!((raw, result), (right, Err(error)));
    }
}
