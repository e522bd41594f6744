//! The lectures' worked example, step by step.

use bwt::{ErrorKind, textbook};

#[test]
fn abracadabra_has_the_lectures_rows() {
    let starts = textbook::sorted_rotations(b"ABRACADABRA!");
    assert_eq!(starts, [11, 10, 7, 0, 3, 5, 8, 1, 4, 6, 9, 2]);
    assert!(textbook::rotation(b"ABRACADABRA!", 7).eq(*b"ABRA!ABRACAD"));
    assert_eq!(textbook::next_rows(b"ARD!RCAAAABB"), [3, 0, 6, 7, 8, 9, 10, 11, 5, 2, 1, 4]);
}

#[test]
fn each_move_shows_its_list() {
    let steps = textbook::move_to_front(b"ABCDEF", b"CAF").unwrap();
    let lists: Vec<&[u8]> = steps.iter().map(|step| &step.list[..]).collect();
    assert_eq!(lists, [b"CABDEF", b"ACBDEF", b"FACBDE"]);
}

#[test]
fn bzip2_counts_runs_of_zeros_with_ones_and_twos() {
    use textbook::bzip2::{Symbol::*, stages};
    let block = stages(&b"ab".repeat(7)).unwrap();
    assert_eq!(block.sorted.last, b"bbbbbbbaaaaaaa");
    // Six is 2 + 2 * 2.
    assert_eq!(block.symbols, [Rank(1), RunB, RunB, Rank(1), RunB, RunB, End]);
    assert_eq!(stages(&[7; 260]).unwrap().text, [7, 7, 7, 7, 251, 7, 7, 7, 7, 1]);
    assert_eq!(stages(&b"ab".repeat(450_001)).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_byte_outside_the_alphabet_is_unencodable() {
    let error = textbook::move_to_front(b"AB", b"ABC").unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Unencodable, Some(2)));
}
