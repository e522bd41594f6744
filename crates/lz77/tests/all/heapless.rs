//! Inflate in the caller's memory.

use crate::support::medley;
use lz77::bitio::{Input, Output, Status, Then};
use lz77::heapless::{Decoder, Error, Format, Tables, decompress};
use lz77::{Coder, ErrorKind, zlib};

/// Decodes in uneven pieces, holds the output to `right`, and checks that nothing is allocated.
fn stream(decoder: &mut Decoder<'_>, packed: &[u8], mut right: &[u8]) -> Result<(), Error> {
    let (mut rest, mut page, mut result) = (packed, [0; 700], Ok(Status::NeedInput));
    decoder.reset();
    let heap = allocation_counter::measure(|| {
        while result.is_ok_and(|status| status != Status::Done) {
            let mut input = Input::new(&rest[..rest.len().min(333)]);
            let mut output = Output::new(&mut page);
            let then = if rest.len() <= 333 { Then::Finish } else { Then::More };
            result = decoder.step(&mut input, &mut output, then);
            rest = &rest[input.position()..];
            right = right.strip_prefix(output.written()).unwrap();
        }
    });
    assert!(heap.count_total == 0 && right.is_empty());
    result.map(drop)
}

#[test]
fn streams_and_their_faults_take_no_heap() {
    let raw = medley(2, 150_000);
    let (mut window, mut tables) = (vec![0; 40_000], Tables::new());
    for (format, packed) in
        [(Format::Zlib, zlib::compress(&raw)), (Format::Deflate, lz77::compress(&raw))]
    {
        assert!(decompress(format, &packed, &mut vec![0; raw.len()]).unwrap() == raw);
        assert_eq!(decompress(format, &packed, &mut [0; 99]).unwrap_err().kind(), ErrorKind::Limit);
        let mut decoder = Decoder::new(format, &mut window).unwrap();
        assert_eq!(stream(&mut decoder, &packed, &raw), Ok(()));
        assert_eq!(stream(&mut decoder.with_tables(&mut tables), &packed, &raw), Ok(()));
    }
    assert!(size_of::<Decoder>() < 2300 && size_of::<Tables>() < 20_600);
}

#[test]
fn every_cut_and_flip_ends_as_it_does_with_a_heap() {
    let packed = zlib::compress(&medley(4, 1500));
    let cuts = (0..packed.len()).map(|end| packed[..end].to_vec());
    let flips = (0..packed.len() * 8).step_by(3).map(|bit| {
        let mut packed = packed.clone();
        packed[bit / 8] ^= 1 << (bit % 8);
        packed
    });
    let mut window = vec![0; 32 << 10];
    let mut decoder = Decoder::new(Format::Zlib, &mut window).unwrap();
    for packed in cuts.chain(flips) {
        let mut right = Vec::new();
        let ending = zlib::Decoder::new().code_append(&packed, &mut right);
        let kind = stream(&mut decoder, &packed, &right).err().map(Error::kind);
        assert_eq!(kind, ending.err().map(|error| error.kind()));
    }
}

#[test]
fn a_window_has_at_least_512_bytes() {
    assert_eq!(Decoder::new(Format::Zlib, &mut [0; 511]).unwrap_err().kind(), ErrorKind::BadOption);
}
