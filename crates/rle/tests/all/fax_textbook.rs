//! The tuned fax encoder against the textbook's steps.

use crate::page::{encode, every_run, form, pages, spell};
use proptest::prelude::*;
use rle::fax::Scheme::{Group3, Group4};
use rle::textbook::fax::{CodedRun, Mode, modes, runs};

fn digits(runs: &[CodedRun]) -> String {
    runs.iter().flat_map(|run| &run.words).map(|word| word.to_string()).collect()
}

fn check(columns: u32, raw: &[u8]) {
    let (mut one, mut two, mut above) =
        (String::new(), String::new(), vec![false; columns as usize]);
    for bytes in raw.chunks(columns.div_ceil(8) as usize) {
        let row: Vec<_> = (0..above.len()).map(|at| bytes[at / 8] << (at % 8) >= 0x80).collect();
        one += &format!("E {}", digits(&runs(&row)));
        for step in modes(&above, &row).unwrap() {
            two += &step.word.to_string();
            if let Mode::Horizontal(runs) = &step.mode {
                two += &digits(runs);
            }
        }
        above = row;
    }
    assert!(encode(&form(Group3, columns), raw) == spell(&(one + "EEEEEE")));
    assert!(encode(&form(Group4, columns), raw) == spell(&(two + "EE")));
}

#[test]
fn runs_of_every_length_take_the_textbooks_words() {
    let (columns, raw) = every_run(2700);
    check(columns, &raw);
}

#[test]
fn rows_of_two_widths_are_refused() {
    assert_eq!(
        modes(&[false], &[]).unwrap_err().reason(),
        "a row has 0 pixels, and the one above 1"
    );
}

proptest! {
    #[test]
    fn pages_take_the_textbooks_steps((columns, raw) in pages()) {
        check(columns, &raw);
    }
}
