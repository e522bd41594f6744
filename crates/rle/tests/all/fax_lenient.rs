//! Carelessly written fax streams, which only a lenient decoder reads.

use crate::common::{failure, outcome};
use crate::page::{SCHEMES, encode, form, pages, spell};
use proptest::prelude::*;
use rle::fax::Scheme::{Group3, Group3TwoD, Group4, Mh};
use rle::fax::{Alignment, Decoder, Options, Repairs};
use rle::{Coder, ErrorKind};

/// White 2, black 4 and white 2, which is `0x3c`.
const BAR: &str = "0111 011 0111";

fn lenient(options: &Options) -> Decoder {
    Decoder::new(options.clone()).unwrap().lenient()
}

/// The rows, and the counts of long, short and missing ones, of a stream that is refused by default.
#[track_caller]
fn forgive(options: Options, digits: &str) -> (Vec<u8>, [u64; 3]) {
    let (packed, mut decoder) = (spell(digits), lenient(&options));
    let (_, refusal) = failure(Decoder::new(options).unwrap(), &packed);
    let outcome = outcome(&mut decoder, &packed);
    assert_eq!((outcome.result, decoder.forgiven()), (Ok(packed.len()), Some(&refusal)));
    let Repairs { long_rows, short_rows, missing_rows, .. } = decoder.repairs();
    (outcome.output, [long_rows, short_rows, missing_rows])
}

#[test]
fn a_short_page_is_made_up_with_white_rows() {
    let pages = [
        (Group4, "001 0111 011 1 EE"),
        (Group4, "001 0111 011 1"),
        (Group3, "E 0111 011 0111 EEEEEE"),
        (Group3TwoD, "E1 0111 011 0111 E1E1E1E1E1E1"),
        (Mh, BAR),
    ];
    for (scheme, digits) in pages {
        assert_eq!(forgive(form(scheme, 8).with_rows(3), digits), (vec![0x3c, 0, 0], [0, 0, 2]));
    }
    assert_eq!(forgive(form(Group4, 8).with_rows(2), "EE"), (vec![0, 0], [0, 0, 2]));
}

#[test]
fn a_long_row_is_clipped_and_the_next_refers_to_what_is_left() {
    // Black passes the width: by a run of 9, by one of 64 + 2, and by one of 64 + 0.
    for black in ["000100", "0000001111 11", "0000001111 0000110111"] {
        let digits = format!("001 0111 {black}  11  EE");
        assert_eq!(forgive(form(Group4, 8), &digits), (vec![0x3f, 0x3f], [1, 0, 0]));
        let digits = format!("E 0111 {black}  E {BAR}  EEEEEE");
        assert_eq!(forgive(form(Group3, 8), &digits), (vec![0x3f, 0x3c], [1, 0, 0]));
    }
    // The first of two runs passes it, and then a vertical code does.
    let digits = "001 10100 11  001 0111 011 1  1 1 0000011  EE";
    assert_eq!(forgive(form(Group4, 8), digits), (vec![0, 0x3c, 0x3c], [2, 0, 0]));
    assert_eq!(forgive(form(Mh, 8), &format!("10100 000 {BAR}")), (vec![0, 0x3c], [1, 0, 0]));
}

#[test]
fn runs_after_the_width_are_passed_over_up_to_the_eol() {
    for row in ["10100 11 10011", "10011 11", "10011 0111 0111 0111 0111"] {
        let digits = format!("E {row} E {BAR} EEEEEE");
        assert_eq!(forgive(form(Group3, 8), &digits), (vec![0, 0x3c], [1, 0, 0]), "{row}");
    }
}

#[test]
fn a_row_that_ends_early_keeps_its_runs_and_is_white_after() {
    for (row, pixels) in [("0111", 0), ("0111 011", 0x3c), ("0111 11 000111", 0x30)] {
        let digits = format!("E {row} 000 E {BAR} EEEEEE");
        assert_eq!(forgive(form(Group3, 8), &digits), (vec![pixels, 0x3c], [0, 1, 0]));
    }
    let digits = format!("E1 {BAR} E0 1 011 E0 111 E1E1E1E1E1E1");
    assert_eq!(forgive(form(Group3TwoD, 8), &digits), (vec![0x3c, 0x3e, 0x3e], [0, 1, 0]));
    for end in ["EE", "0000 EE", ""] {
        let options = form(Group4, 8).with_rows(3);
        let digits = format!("001 0111 011 1  1 010 {end}");
        assert_eq!(forgive(options, &digits), (vec![0x3c, 0x38, 0], [0, 1, 1]));
    }
}

#[test]
fn a_missing_end_marker_is_told_until_a_reset() {
    let mut decoder = lenient(&form(Group4, 8));
    assert_eq!(decoder.code_to_vec(&spell("1 1")).unwrap(), [0, 0]);
    assert_eq!(decoder.forgiven().map(rle::Error::kind), Some(ErrorKind::Truncated));
    decoder.code_to_vec(&spell("1 1 EE")).unwrap();
    assert!(decoder.forgiven().is_none());
}

#[test]
fn an_end_marker_before_the_first_of_the_stated_rows_does_not_blank_them() {
    let packed = spell("EE 001 0111 011 1 EE");
    assert_eq!(outcome(lenient(&form(Group4, 8).with_rows(1)), &packed).output, [0x3c]);
}

#[test]
fn bits_that_are_no_code_are_still_damage() {
    let (raw, error) = failure(lenient(&form(Group4, 8)), &spell("1 001 000000001 1 EE"));
    assert_eq!((raw, error.kind()), (vec![0], ErrorKind::Corrupt));
}

proptest! {
    #[test]
    fn a_sound_page_reads_as_before_and_any_other_keeps_its_rows(
        (columns, raw) in pages(),
        scheme in prop::sample::select(&SCHEMES[..]),
        alignment in prop::sample::select(&[Alignment::Bit, Alignment::Byte][..]),
        (place, byte, cut) in any::<(prop::sample::Index, u8, prop::sample::Index)>(),
    ) {
        let options = form(scheme, columns).with_alignment(alignment);
        let mut packed = encode(&options, &raw);
        let mut decoder = lenient(&options.clone().with_rows((raw.len() / options.row_bytes()) as u64));
        prop_assert_eq!(&outcome(&mut decoder, &packed).output, &raw);
        prop_assert!(decoder.forgiven().is_none());

        let shown = outcome(&mut decoder, &packed[..cut.index(packed.len())]);
        prop_assert_eq!((shown.result.is_ok(), shown.output.len()), (true, raw.len()));
        *place.get_mut(&mut packed) = byte;
        let shown = outcome(&mut decoder, &packed);
        prop_assert!(shown.result.is_err() || shown.output.len() == raw.len());
    }
}
