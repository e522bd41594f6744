//! Fax: the laws, the bits that we write, and the quirks of real files.

use crate::common::{failure, outcome};
use crate::page::{SCHEMES, encode, form, pages, spell};
use proptest::prelude::*;
use rle::bitio::cpu;
use rle::bitio::laws::{Ending, Laws};
use rle::fax::Scheme::{Group3, Group3TwoD, Group4, Mh};
use rle::fax::{
    Alignment, BareRows, Decoder, Encoder, FillOrder, MAX_COLUMNS, OnDamage, Options, Padding,
};
use rle::{Coder, EndMarker, ErrorKind};

fn decoder(options: &Options) -> Decoder {
    Decoder::new(options.clone()).unwrap()
}

/// Holds that `digits` are one whole stream, and returns its rows.
#[track_caller]
fn read(options: Options, digits: &str) -> Vec<u8> {
    let packed = spell(digits);
    let outcome = outcome(decoder(&options), &packed);
    assert_eq!(outcome.result, Ok(packed.len()));
    outcome.output
}

fn aligned(options: Options) -> Options {
    options.with_alignment(Alignment::Byte)
}

#[test]
fn keeps_the_laws() {
    let forms = [
        (form(Mh, 200), Ending::Unmarked),
        (form(Group3, 64).with_fill_order(FillOrder::LsbFirst), Ending::Marked),
        (aligned(form(Group3TwoD, 200)), Ending::Marked),
        (form(Group3TwoD, 200).with_on_damage(OnDamage::Resume), Ending::Marked),
        (form(Group4, 200), Ending::Marked),
        (aligned(form(Group4, 24)), Ending::Marked),
    ];
    for (options, ending) in forms {
        Laws::new(|| Encoder::new(options.clone()).unwrap(), || decoder(&options))
            .with_ending(ending)
            .with_shape(|mut raw| {
                raw.resize(raw.len().next_multiple_of(options.row_bytes()), 0);
                raw
            })
            .with_sample_bytes(6000)
            .assert();
    }
}

#[test]
fn writes_the_codes_of_each_scheme() {
    // White 2, black 4, white 2; then white 3, black 2, white 3; then all white.
    let raw = [0b0011_1100, 0b0001_1000, 0];
    let written = |options: Options, digits| assert_eq!(encode(&options, &raw), spell(digits));
    written(form(Mh, 8), "0111 011 0111 00000  1000 11 1000 000000  10011");
    written(form(Group3, 8), "E 0111 011 0111  E 1000 11 1000  E 10011  EEEEEE");
    written(
        form(Group3TwoD, 8).with_k(2),
        "E1 0111 011 0111  E0 011 010 1  E1 10011  E1E1E1E1E1E1",
    );
    written(form(Group4, 8), "001 0111 011 1  011 010 1  0001 1  EE");
    written(aligned(form(Group4, 8)), "001 0111 011 1 00000  011 010 1 0  0001 1 000  EE");
    written(
        aligned(form(Group3, 8)).with_end_marker(EndMarker::Optional),
        "0000 E 0111 011 0111  0 E 1000 11 1000  00 E 10011",
    );
}

#[test]
fn fill_order_2_reverses_each_byte() {
    let options = form(Group4, 8).with_fill_order(FillOrder::LsbFirst);
    assert_eq!(encode(&options, &[0]), [0x01, 0x10, 0x00, 0x01]);
}

#[test]
fn an_eol_is_optional_at_every_row_after_any_fill() {
    let fill = "0".repeat(200);
    let digits = format!("10011  {fill} E 00110101 000101  10011  E E 10011  EEEEEE");
    assert_eq!(read(form(Group3, 8), &digits), [0, 0xff, 0, 0]);
}

#[test]
fn the_tag_bit_comes_with_or_without_its_eol() {
    let rows = "1 0111 011 0111  0 111  E0 111  E1 10011";
    for rtc in ["E1E1E1E1E1E1", "EEEEEE0"] {
        assert_eq!(read(form(Group3TwoD, 8), &format!("{rows} {rtc}")), [0x3c, 0x3c, 0x3c, 0]);
    }
}

#[test]
fn padding_before_an_aligned_row_is_not_taken_for_an_eol() {
    // Six zeros of padding, and then white 29, whose code starts with six more.
    let digits = "00000010 10 000000  00000010 10 000000  EEEEEE";
    assert_eq!(read(aligned(form(Group3, 32)), digits), [0, 0, 0, 7, 0, 0, 0, 7]);
    // Padding and the seven zeros of a long make-up code end just as an aligned EOL does.
    let blank = "00000001000 00110101 00000";
    assert_eq!(read(aligned(form(Group3, 1792)), &format!("{blank} {blank} EEEEEE")), [0; 448]);
    // In Group 4: seven zeros of padding, and then a change two to the left.
    assert_eq!(read(aligned(form(Group4, 8)), "1 0000000  000010 1 0  EE"), [0, 3]);
}

#[test]
fn the_end_marker_of_an_aligned_stream_need_not_be_aligned() {
    assert_eq!(read(aligned(form(Group4, 8)), "1 EE"), [0]);
    assert_eq!(read(aligned(form(Group4, 8)), "1 0000000 EE"), [0]);
    assert_eq!(read(aligned(form(Group3, 8)), "0000 E 10011 EEEEEE"), [0]);
}

#[test]
fn a_row_count_stops_before_padding_of_ones() {
    assert_eq!(read(form(Group4, 8).with_rows(2), "1 1 111111"), [0, 0]);
    assert_eq!(read(form(Group3, 8).with_rows(1), "E 10011 1111111"), [0]);
    assert_eq!(read(form(Group4, 8).with_rows(8), "11111111"), [0; 8]);
}

#[test]
fn after_a_row_count_the_marker_is_read_and_nothing_else() {
    for scheme in SCHEMES {
        for end_marker in [EndMarker::Required, EndMarker::Optional] {
            let options = form(scheme, 8).with_rows(2);
            let packed = encode(&options.clone().with_end_marker(end_marker), &[0x3c, 0x18]);
            let outcome = outcome(decoder(&options), &[&packed[..], b" EI"].concat());
            assert_eq!((outcome.output, outcome.result), (vec![0x3c, 0x18], Ok(packed.len())));
        }
    }
}

#[test]
fn without_a_row_count_a_missing_marker_is_a_cut_unless_optional() {
    let (raw, error) = failure(decoder(&form(Group4, 8)), &spell("1 1"));
    assert_eq!((raw, error.kind()), (vec![0, 0], ErrorKind::Truncated));
    let liberal = form(Group4, 8).with_end_marker(EndMarker::Optional);
    assert_eq!(read(liberal.clone(), "1 1"), [0, 0]);
    assert_eq!(failure(decoder(&liberal), &spell("1 001 0111")).1.kind(), ErrorKind::Truncated);
}

#[test]
fn a_marker_before_the_row_count_is_an_error() {
    let (raw, error) = failure(decoder(&form(Group4, 8).with_rows(3)), &spell("1 1 EE"));
    assert_eq!((raw.len(), error.reason()), (2, "the stream holds 2 of the 3 rows expected"));
}

#[test]
fn many_eols_may_come_before_a_page_of_known_rows() {
    assert_eq!(read(form(Group3, 8).with_rows(1), "EEEEEEEEEEEEE 10011"), [0]);
}

#[test]
fn any_number_of_eols_may_come_before_a_page_of_unknown_rows() {
    for eols in 0..20 {
        let digits = format!("{} 0111 011 0111 E 10011 EEEEEE", "E".repeat(eols));
        assert_eq!(read(form(Group3, 8), &digits), [0x3c, 0], "{eols}");
        let digits = format!("{} 0111 011 0111 E0 111 E1E1E1E1E1E1", "000 E1".repeat(eols + 1));
        assert_eq!(read(form(Group3TwoD, 8), &digits), [0x3c, 0x3c], "{eols}");
    }
}

#[test]
fn eols_alone_are_an_empty_page() {
    for eols in 6..20 {
        assert_eq!(read(form(Group3, 8), &"E".repeat(eols)), [], "{eols}");
    }
    let packed = [&spell("EEEEEE")[..], b"\r\n"].concat();
    let totals = decoder(&form(Group3, 1728)).code_to_slice(&packed, &mut []).unwrap();
    assert_eq!(totals.read_bytes, 9);
}

#[test]
fn a_bad_first_row_after_many_eols_is_not_taken_for_an_empty_page() {
    for eols in 6..14 {
        let packed = spell(&format!("{} 10100 11 E 10011 EEEEEE", "E".repeat(eols)));
        assert_eq!(failure(decoder(&form(Group3, 8)), &packed).1.kind(), ErrorKind::Corrupt);
        let resuming = form(Group3, 8).with_on_damage(OnDamage::Resume);
        assert_eq!(outcome(decoder(&resuming), &packed).output, [0, 0]);
    }
    let cut = spell("EEEEEEE 0111");
    assert_eq!(failure(decoder(&form(Group3, 8)), &cut).1.kind(), ErrorKind::Truncated);
}

#[test]
fn runs_may_be_empty() {
    let (white_0, black_0) = ("00110101", "0000110111");
    let empty_pairs = format!("{black_0} {white_0}").repeat(500);
    assert_eq!(read(form(Mh, 8), &format!("0111 {empty_pairs} {black_0} 0111 011")), [0x0f]);
    // The second row passes the first row's empty run.
    let digits = format!("001 0111 {black_0} 001 0111 011  0001 1 1  EE");
    assert_eq!(read(form(Group4, 8), &digits), [0x0f; 2]);
    // Empty runs that fill the list leave room for a change at every column.
    let stripes = "010 000111".repeat(400);
    let digits = format!("{white_0} {} {stripes}", empty_pairs.repeat(2));
    assert_eq!(read(form(Mh, 800), &digits), [0xaa; 100]);
}

#[test]
fn rows_with_neither_eol_nor_tag_follow_k() {
    let options = form(Group3TwoD, 8).with_k(2);
    let rest = "111  10011  1  E1E1E1E1E1E1";
    assert_eq!(read(options.clone(), &format!("0111 011 0111  {rest}")), [0x3c, 0x3c, 0, 0]);
    let told = options.clone().with_bare_rows(BareRows::Untagged);
    assert_eq!(read(told, &format!("1000 11 1000  {rest}")), [0x18, 0x18, 0, 0]);
    let told = options.with_bare_rows(BareRows::Tagged);
    assert_eq!(read(told, "0 1  E1E1E1E1E1E1"), [0]);
}

#[test]
fn long_runs_repeat_the_2560_code_and_widths_pass_65535() {
    let digits = format!("{} 011010010 00001011", "000000011111".repeat(27)); // 27 * 2560 + 832 + 48
    assert_eq!(encode(&form(Mh, 70_000), &[0; 8750]), spell(&digits));
    assert_eq!(read(form(Mh, 70_000), &digits), [0; 8750]);
}

#[test]
fn the_densest_rows_fit() {
    let rows = [[0x55; 40], [0xaa; 40], [0; 40], [0x55; 40], [0x0f; 40], [0x78; 40]].concat();
    for options in SCHEMES.map(|scheme| form(scheme, 320)) {
        let packed = outcome(Encoder::new(options.clone()).unwrap(), &rows).output;
        assert_eq!(outcome(decoder(&options), &packed).output, rows);
    }
}

#[test]
fn input_that_ends_inside_a_row_says_how_long_a_row_is() {
    let error = failure(Encoder::default(), &[0; 300]).1;
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Unencodable, Some(300)));
    assert!(error.reason().contains("1728 columns has 216 bytes"), "{error}");
}

#[test]
fn an_encoder_holds_its_input_to_the_row_count() {
    for (raw, offset) in [(&[0u8; 1][..], 1), (&[0; 3], 2)] {
        let error = failure(Encoder::new(form(Group4, 8).with_rows(2)).unwrap(), raw).1;
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Unencodable, Some(offset)));
    }
}

#[test]
fn set_padding_bits_are_refused_unless_ignored() {
    let options = form(Group4, 10);
    let error = failure(Encoder::new(options.clone()).unwrap(), &[0, 0x40, 0, 0x55]).1;
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Unencodable, Some(3)));
    let ignoring = options.clone().with_padding(Padding::Ignore);
    assert_eq!(encode(&ignoring, &[0, 0x55]), encode(&options, &[0, 0x40]));
}

#[test]
fn options_out_of_range_are_refused() {
    let resuming = form(Group4, 8).with_on_damage(OnDamage::Resume);
    for options in [form(Mh, 0), form(Mh, MAX_COLUMNS + 1), form(Mh, 8).with_k(0), resuming] {
        assert_eq!(Encoder::new(options.clone()).unwrap_err().kind(), ErrorKind::BadOption);
        assert_eq!(Decoder::new(options).unwrap_err().kind(), ErrorKind::BadOption);
    }
}

proptest! {
    #[test]
    fn every_form_reads_back_at_every_cpu_level(
        (columns, raw) in pages(),
        scheme in prop::sample::select(&SCHEMES[..]),
        alignment in prop::sample::select(&[Alignment::Bit, Alignment::Byte][..]),
        order in prop::sample::select(&[FillOrder::MsbFirst, FillOrder::LsbFirst][..]),
        end_marker in prop::sample::select(&[EndMarker::Required, EndMarker::Optional][..]),
    ) {
        let options = form(scheme, columns).with_alignment(alignment).with_fill_order(order);
        let options = options.with_end_marker(end_marker);
        let packed = encode(&options, &raw);
        let counted = options.clone().with_rows((raw.len() / options.row_bytes()) as u64);
        for level in cpu::levels() {
            prop_assert_eq!(&cpu::with_limit(level, || encode(&options, &raw)), &packed);
            for options in [&options, &counted] {
                let outcome = cpu::with_limit(level, || outcome(decoder(options), &packed));
                prop_assert_eq!((&outcome.output, outcome.result), (&raw, Ok(packed.len())));
            }
        }
    }
}
