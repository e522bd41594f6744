//! All that takes a compressor from the caller.

use kolmogorov_demo::bitio::{Backlog, whole};
use kolmogorov_demo::counting::{self, Share, shortenable};
use kolmogorov_demo::distance::{Group, Matrix};
use kolmogorov_demo::generators::Generator;
use kolmogorov_demo::{Compressor, Error, ErrorKind, berry};
use sha2::{Digest, Sha256};
use std::collections::BTreeSet;

struct Map(fn(&[u8]) -> Vec<u8>);

impl whole::Encode for Map {
    fn encode(&mut self, input: &[u8], output: &mut Backlog) -> Result<(), Error> {
        output.push(&self.0(input));
        Ok(())
    }
}

fn codec(pack: fn(&[u8]) -> Vec<u8>, unpack: fn(&[u8]) -> Vec<u8>) -> Compressor<'static> {
    Compressor::new("test", whole::Encoder::new(Map(pack)), whole::Encoder::new(Map(unpack)))
}

/// A count and a byte for each run.
fn runs() -> Compressor<'static> {
    codec(
        |raw| raw.chunk_by(u8::eq).flat_map(|run| [run.len() as u8, run[0]]).collect(),
        |packed| packed.chunks(2).flat_map(|run| vec![run[1]; run[0].into()]).collect(),
    )
}

/// Keeps only the set of bytes, so that distances can be worked out by hand.
fn sets() -> Compressor<'static> {
    codec(|raw| BTreeSet::from_iter(raw).into_iter().copied().collect(), <[u8]>::to_vec)
}

#[test]
fn shares_are_exact_while_they_fit() {
    assert_eq!(shortenable(64, 1), Share::AtMost { count: u64::MAX.into(), total: 1 << 64 });
    assert_eq!(shortenable(5, 5), Share::AtMost { count: 1, total: 32 });
    assert_eq!(shortenable(5, 6), Share::AtMost { count: 0, total: 32 });
    assert_eq!(shortenable(65, 10), Share::BelowOneIn { exponent: 9 });
    assert_eq!(shortenable(5, 0), Share::All);
}

#[test]
fn a_census_tries_each_input_or_says_that_it_stopped() {
    let all = counting::census(&mut runs(), 2, counting::DEFAULT_MAX_INPUTS).unwrap();
    assert_eq!((all.shrunk, all.unchanged, all.grown, all.stopped_early), (0, 256, 65280, false));
    let some = counting::census(&mut runs(), 3, 10).unwrap();
    assert_eq!((some.shrunk, some.grown, some.stopped_early), (1, 9, true));
}

#[test]
fn recompressing_soon_grows() {
    let sizes: Result<Vec<_>, _> = counting::recompress(&mut runs(), &[7; 100]).take(3).collect();
    assert_eq!(sizes.unwrap(), [2, 4, 8]);
}

#[test]
fn a_bound_counts_the_name_and_must_decode() {
    let bound = runs().upper_bound(&[7; 100]).unwrap();
    assert_eq!((bound.bits(), bound.witness().stream()), (8 * (4 + 1 + 2), &[100, 7][..]));
    assert_eq!(sets().upper_bound(b"aab").unwrap_err().kind(), ErrorKind::Unencodable);
}

#[test]
fn generators_print_the_known_bytes() {
    let hash = |generator: Generator| format!("{:x}", Sha256::digest(generator.run()));
    assert_eq!(
        hash(Generator::RandomBits),
        "d9b5c99265137d40011b80d1d59372771d221bc6bb08800dbb7c7bb040b18196"
    );
    assert_eq!(
        hash(Generator::Fern),
        "88e8465dcd004822e33183d77160cef08fcfd3e02dec3f8982ac806bf71b7b9e"
    );
    assert_eq!([Generator::RandomBits, Generator::Fern].map(Generator::parameter_bytes), [12, 24]);
}

#[test]
fn the_search_is_shorter_than_what_it_finds() {
    let found = berry::search(|text| Ok(8 * text.len() as u64), 1000, 1_000_000).unwrap();
    assert_eq!((found.text.len(), found.claimed_bits), (131_072, 1 << 20));
    assert!((10_000..40_000).contains(&found.description_bits));
    assert_eq!(berry::search(|_| Ok(0), 0, 1).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn distances_and_their_tree_match_a_hand_calculation() {
    let files = ["abcd", "wxyz", "abce", "aefg"];
    let matrix = Matrix::new(&mut sets(), &files).unwrap();
    assert_eq!(matrix.rows()[0], [0.0, 1.0, 0.25, 0.75]);
    assert_eq!(matrix.rows()[2], [0.25, 1.0, 0.0, 0.5]);
    let tree = matrix.tree();
    assert_eq!((tree.joins()[1].left, tree.joins()[1].right), (Group::Join(0), Group::File(3)));
    assert_eq!(
        tree.draw(|file| files[file].into()),
        "1.000\n├─ 0.625\n│  ├─ 0.250\n│  │  ├─ abcd\n│  │  └─ abce\n│  └─ aefg\n└─ wxyz\n"
    );
}

#[test]
fn pairs_past_the_window_are_named() {
    let matrix = Matrix::new(&mut sets().with_window_bytes(5), &["a", "bcd", "efgh"]).unwrap();
    assert_eq!(matrix.beyond_window(), [(1, 2)]);
}

#[test]
fn empty_files_and_lists_have_a_matrix() {
    assert_eq!(Matrix::new(&mut sets(), &["", ""]).unwrap().rows(), [[0.0; 2]; 2]);
    let none = Matrix::new(&mut sets(), &[""; 0]).unwrap();
    assert_eq!(none.tree().draw(|_| unreachable!()), "");
}

#[test]
fn a_codec_that_is_out_of_memory_is_an_error_and_no_verdict() {
    #[derive(Clone)]
    struct Fixed(Result<(), Error>);
    impl whole::Encode for Fixed {
        fn encode(&mut self, _: &[u8], _: &mut Backlog) -> Result<(), Error> {
            self.0.clone()
        }
    }
    let shortage = Error::limit("out of memory");
    let [sound, short] = [Ok(()), Err(shortage.clone())].map(|end| whole::Encoder::new(Fixed(end)));
    let mut encoding = Compressor::new("short", short.clone(), sound.clone());
    assert_eq!(counting::census(&mut encoding, 1, 256), Err(shortage.clone()));
    assert_eq!(Compressor::new("short", sound, short).upper_bound(b"a").unwrap_err(), shortage);
}
