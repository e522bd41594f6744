//! The crate's tests, as one program.

mod dna;
mod fixed;
mod genome;
mod pack;

use alphabet::Coder;
use alphabet::bitio::cpu;
use alphabet::bitio::laws::{Outcome, Split, run};

/// What `coder` makes of `input`, which must not depend on the pieces or the CPU.
fn outcome(mut coder: impl Coder, input: &[u8]) -> Outcome {
    let mut in_pieces = |split| {
        coder.reset();
        run(&mut coder, input, split, 20 * input.len() + 5000).unwrap()
    };
    let uneven = in_pieces(Split::new(&[1, 9, 3, 700], &[5, 1, 300]));
    for level in cpu::levels() {
        assert!(cpu::with_limit(level, || in_pieces(Split::WHOLE)) == uneven, "at {level:?}");
    }
    uneven
}

#[test]
fn each_encoder_and_its_clone_come_within_three_bytes_of_their_bound() {
    fn check(encoder: impl Coder + Clone + Send, raw: &[u8]) {
        let size = encoder.clone().code_to_vec(raw).unwrap().len() as u64;
        let bound = encoder.max_output_bytes(raw.len() as u64).unwrap();
        assert!((size..=size + 3).contains(&bound), "{size} against {bound}");
    }
    let five = alphabet::Alphabet::new(b"ACGTN").unwrap();
    for size in [0, 1, 2, 7, 1001, 65_536] {
        let every_byte: Vec<u8> =
            (0..=255).filter(|&byte| byte != b'\n').cycle().take(size).collect();
        check(alphabet::Encoder::new(), &every_byte);
        check(alphabet::dna::Encoder::new(), &every_byte);
        check(alphabet::algs4::Encoder::default(), &b"G".repeat(size));
        check(alphabet::fixed::Encoder::new(&five), &b"N".repeat(size));
    }
}
