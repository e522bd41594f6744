//! Move-to-front, alone and over a back end.

use crate::common::{Runs, random};
use bwt::bitio::{cpu, laws::Laws};
use bwt::mtf::{Decoder, Encoder, List};
use bwt::{Coder, textbook};

#[test]
fn abracadabra_has_the_lectures_ranks() {
    let mut bytes = *b"ABRACADABRA!";
    List::new().rank(&mut bytes);
    assert_eq!(&bytes, b"\x41\x42\x52\x02\x44\x01\x45\x01\x04\x04\x02\x26");
}

#[test]
fn ranks_are_the_textbooks_in_pieces_of_any_size() {
    let alphabet: Vec<u8> = (0..=255).collect();
    for (symbols, piece_bytes) in [(2, 1), (16, 7), (17, 64), (40, 33), (256, 1000)] {
        let text = random(3000, symbols, 0);
        let steps = textbook::move_to_front(&alphabet, &text).unwrap();
        let (mut bytes, mut ranking, mut unranking) = (text.clone(), List::new(), List::new());
        bytes.chunks_mut(piece_bytes).for_each(|piece| ranking.rank(piece));
        assert!(bytes.iter().eq(steps.iter().map(|step| &step.rank)));
        bytes.chunks_mut(piece_bytes).for_each(|piece| unranking.unrank(piece));
        assert_eq!((bytes, unranking), (text, ranking));
    }
}

#[test]
fn every_rank_is_undone_on_every_cpu() {
    let ranks: Vec<u8> = (0..=255).chain(random(2000, 256, 0)).collect();
    for level in cpu::levels() {
        let mut bytes = ranks.clone();
        cpu::with_limit(level, || List::new().unrank(&mut bytes));
        List::new().rank(&mut bytes);
        assert_eq!(bytes, ranks, "{level:?}");
    }
}

#[test]
fn each_block_starts_a_new_list() {
    let block = [16, 4, 1, 97, 7, 0];
    let packed = Encoder::new(Runs(8)).code_to_vec(&[b'a'; 16]).unwrap();
    assert_eq!(packed, [&block[..], &block, &[0]].concat());
}

#[test]
fn keeps_the_laws() {
    Laws::new(|| Encoder::new(Runs(4096)), || Decoder::new(Runs(4096)))
        .with_flush()
        .with_sample_bytes(20_000)
        .assert();
}
