//! Each encoder's bound on its output, on its worst inputs; and clones in mid-stream.

use crate::common::literals;
use crate::page::{SCHEMES, form};
use rle::bitio::{Input, Output, Then};
use rle::fax::{self, Alignment};
use rle::{Coder, bits, packbits, pdf};

/// How far `raw` comes short of the bound.
#[track_caller]
fn slack(mut encoder: impl Coder, raw: &[u8]) -> u64 {
    let size = encoder.code_to_vec(raw).unwrap().len() as u64;
    encoder.max_output_bytes(raw.len() as u64).unwrap().checked_sub(size).expect("past the bound")
}

#[test]
fn byte_formats_reach_their_bounds_on_literals() {
    for size in [0, 1, 127, 128, 129, 400, 16_384, 16_385, 50_000] {
        let raw = literals(size);
        assert!(slack(rle::Encoder::new(), &raw) <= 5);
        assert!(slack(rle::Encoder::new(), &[&raw[..], &[7; 2]].concat()) <= 5);
        assert_eq!(slack(pdf::Encoder::default(), &raw), 0);
        for row_bytes in [1, 100, 129, 20_000] {
            let options = packbits::Options::default().with_row_bytes(row_bytes);
            assert_eq!(slack(packbits::Encoder::new(options).unwrap(), &raw), 0);
        }
    }
}

#[test]
fn bit_runs_reach_their_bound_on_alternating_bits() {
    for count_bits in 2..=16 {
        let encoder = bits::Encoder::new(bits::Options::default().with_count_bits(count_bits));
        assert_eq!(slack(encoder.unwrap(), &[0xaa; 100]), 0);
    }
}

#[test]
fn no_pair_of_short_fax_rows_passes_the_bound() {
    let pairs = (0..=255).flat_map(|above| (0..=255).map(move |row| [above, row]));
    for scheme in SCHEMES {
        let options = form(scheme, 8).with_alignment(Alignment::Byte);
        let mut encoder = fax::Encoder::new(options).unwrap();
        for pair in pairs.clone().step_by(7) {
            slack(&mut encoder, &pair.repeat(8));
        }
        let stripes = [[0x55; 40], [0; 40], [0xaa; 40], [0x0f; 40], [0x78; 40]].concat();
        slack(fax::Encoder::new(form(scheme, 320)).unwrap(), &stripes);
    }
}

#[test]
fn a_clone_goes_on_from_where_its_original_is() {
    fn check(mut coder: impl Coder + Clone + Send, input: &[u8]) -> Vec<u8> {
        let whole = coder.clone().code_to_vec(input).unwrap();
        let mut room = vec![0; whole.len()];
        let (mut output, (first, rest)) = (Output::new(&mut room), input.split_at(input.len() / 2));
        coder.step(&mut Input::new(first), &mut output, Then::More).unwrap();
        coder.clone().step(&mut Input::new(rest), &mut output, Then::Finish).unwrap();
        assert_eq!(output.written(), whole);
        whole
    }
    let raw = [literals(500), vec![0; 148]].concat();
    check(rle::Decoder::new(), &check(rle::Encoder::new(), &raw));
    check(bits::Decoder::default(), &check(bits::Encoder::default(), &raw));
    check(packbits::Decoder::new(), &check(packbits::Encoder::default(), &raw));
    check(pdf::Decoder::default(), &check(pdf::Encoder::default(), &raw));
    check(fax::Decoder::default(), &check(fax::Encoder::default(), &raw));
}
