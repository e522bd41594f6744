//! Inputs, options and commands that several topics share.

use lzma::bitio::laws::{self, Split};
use lzma::bitio::{Input, Output, Status, Then};
use lzma::{Coder, Error, Level, Options, xz};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use std::io::Write;
use std::process::{Command, Stdio};

pub(crate) fn noise(size_bytes: usize) -> Vec<u8> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(size_bytes as u64);
    (0..size_bytes).map(|_| random.random()).collect()
}

/// Letters, and copies of every size from every distance, some of them with one byte changed.
pub(crate) fn sample(size_bytes: usize) -> Vec<u8> {
    let (mut random, mut raw) = (Xoshiro256PlusPlus::seed_from_u64(7), b"start".to_vec());
    let mut distances = [1; 5];
    while raw.len() < size_bytes {
        raw.extend((0..random.random_range(0..3)).map(|_| random.random_range(b'a'..=b'p')));
        distances[4] = random.random_range(1..=raw.len()).div_ceil(1 << random.random_range(0..12));
        distances[..=random.random_range(0..12).min(4)].rotate_right(1);
        let longest = [4, 8, 8, 20, 20, 20, 40, 300][random.random_range(0..8)];
        (0..random.random_range(1..longest)).for_each(|_| raw.push(raw[raw.len() - distances[0]]));
    }
    raw.truncate(size_bytes);
    raw
}

pub(crate) fn level(number: u8) -> Options {
    Options::default().with_level(Level::new(number).unwrap())
}

pub(crate) fn xz_level(number: u8) -> xz::Options {
    xz::Options::default().with_level(Level::new(number).unwrap())
}

pub(crate) fn xz_file(options: xz::Options, raw: &[u8]) -> Vec<u8> {
    xz::Encoder::new(options).unwrap().code_to_vec(raw).unwrap()
}

pub(crate) fn hex(digits: &str) -> Vec<u8> {
    let digits: String = digits.split_whitespace().collect();
    let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
    (0..digits.len()).step_by(2).map(byte).collect()
}

/// The output, and how much input was read or the error. It must be the same a byte at a time.
pub(crate) fn decode(mut decoder: impl Coder, packed: &[u8]) -> (Vec<u8>, Result<usize, Error>) {
    let [whole, bytewise] = [Split::WHOLE, Split::new(&[1], &[1])].map(|split| {
        decoder.reset();
        laws::run(&mut decoder, packed, split, 1 << 24).unwrap()
    });
    assert!(whole == bytewise, "{:?} whole, but {:?}", whole.result, bytewise.result);
    (whole.output, whole.result)
}

pub(crate) fn refusal(decoder: impl Coder, packed: &[u8]) -> Error {
    decode(decoder, packed).1.unwrap_err()
}

/// What a command makes of `input`, if it is installed.
pub(crate) fn command(line: &str, input: &[u8]) -> Option<Vec<u8>> {
    let mut words = line.split(' ');
    let mut command = Command::new(words.next().unwrap());
    let child = command.args(words).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let Ok(mut child) = child else {
        assert!(std::env::var_os("BITPRESS_REQUIRE_TOOLS").is_none(), "can't run `{line}`");
        return None;
    };
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    assert!(output.status.success(), "`{line}` failed");
    Some(output.stdout)
}

/// What one step makes of all of a short `input`.
pub(crate) fn step(coder: &mut impl Coder, input: &[u8], then: Then) -> Vec<u8> {
    let (mut input, mut room) = (Input::new(input), [0; 2000]);
    let mut output = Output::new(&mut room);
    assert_ne!(coder.step(&mut input, &mut output, then).unwrap(), Status::NeedOutput);
    output.written().to_vec()
}
