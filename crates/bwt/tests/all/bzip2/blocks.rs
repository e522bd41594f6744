//! Blocks coded apart give what one coder gives.

use super::{commands, encoder, runs};
use crate::common::prose;
use bwt::bitio::{Input, Output, Status, Then};
use bwt::bzip2::blocks::{self, Framer, Packer, Text, Unpacker};
use bwt::bzip2::{Decoder, Level};
use bwt::{Coder, Error};
use std::iter::successors;

fn sample() -> Vec<u8> {
    [prose(150_000), runs(600), prose(120_000)].concat()
}

fn places(file: &[u8]) -> impl Iterator<Item = u64> {
    successors(blocks::find(file, 0), |&start_bits| blocks::find(file, start_bits + 1))
}

/// Decodes with every block that can be unpacked beforehand. Returns how many were taken too.
fn decode_helped(file: &[u8]) -> (Result<Vec<u8>, Error>, usize) {
    let (mut decoder, mut unpacker, mut raw) = (Decoder::new(), Unpacker::new(), Vec::new());
    let (found, mut taken): (Vec<u64>, _) = (places(file).collect(), 0);
    let mut ready = |at| {
        let block = unpacker.unpack(file, *found.iter().find(|&&place| place == at)?).ok()?;
        taken += 1;
        Some(block)
    };
    let mut pieces =
        file.chunks(7).map(|piece| (piece, Then::More)).chain([(&[][..], Then::Finish)]);
    let mut room = [0; 5000];
    let result = pieces.try_for_each(|(piece, then)| {
        let mut input = Input::new(piece);
        loop {
            let mut output = Output::new(&mut room);
            let status = decoder.step_with_blocks(&mut input, &mut output, then, &mut ready)?;
            raw.extend(output.written());
            if status != Status::NeedOutput {
                return Ok(());
            }
        }
    });
    (result.map(|()| raw), taken)
}

#[test]
fn blocks_packed_on_threads_are_the_encoders() {
    let (raw, mut texts) = (sample(), vec![Text::new(Level::FAST)]);
    for mut input in raw.chunks(7777).map(Input::new) {
        while texts.last_mut().unwrap().fill(&mut input).is_ok() && !input.is_empty() {
            texts.push(Text::new(Level::FAST));
        }
    }
    texts.push(Text::new(Level::FAST));
    let pack = |mut text| std::thread::spawn(move || Packer::new().pack(&mut text).unwrap());
    let workers: Vec<_> = texts.into_iter().map(pack).collect();
    let mut framer = Framer::new(Level::FAST);
    let mut file = framer.header().to_vec();
    workers.into_iter().for_each(|worker| file.extend(framer.add(&worker.join().unwrap())));
    file.extend(framer.end());
    assert!(file == encoder(1).code_to_vec(&raw).unwrap());
}

#[test]
fn a_decoder_takes_blocks_that_were_unpacked_apart() {
    let raw = sample();
    // The blocks of `bzip2` start off the bytes.
    for file in
        [encoder(1).code_to_vec(&raw).ok(), commands::run("bzip2 -1", &raw)].into_iter().flatten()
    {
        assert!(decode_helped(&file.repeat(2)) == (Ok(raw.repeat(2)), 6));
    }
}

#[test]
fn the_errors_are_those_of_one_thread() {
    let file = encoder(2).code_to_vec(&sample()).unwrap();
    for (place, flip) in [(3, b'1' ^ b'2'), (11, 1), (5000, 1), (file.len() - 1, 1)] {
        let mut damaged = file.clone();
        damaged[place] ^= flip;
        assert_eq!(
            decode_helped(&damaged).0.unwrap_err(),
            Decoder::new().code_to_vec(&damaged).unwrap_err()
        );
    }
}

#[test]
fn the_magic_number_is_found_at_every_shift() {
    for shift in 0..=80 {
        let bytes = (0x3141_5926_5359u128 << (80 - shift)).to_be_bytes();
        assert_eq!(places(&bytes).collect::<Vec<_>>(), [shift]);
    }
    assert_eq!([blocks::find(b"1AY&S", 0), blocks::find(b"1AY&SY", u64::MAX)], [None; 2]);
}

#[test]
fn the_good_blocks_of_a_damaged_file_are_recovered() {
    let raw = sample();
    let mut file = encoder(1).code_to_vec(&raw).unwrap();
    let starts: Vec<u64> = places(&file).collect();
    file[..4].fill(0);
    file[starts[1] as usize / 8 + 7] ^= 1;
    let (mut unpacker, mut saved) = (Unpacker::new(), Vec::new());
    let sizes: Vec<_> = starts
        .iter()
        .map(|&start| unpacker.unpack(&file, start)?.append_raw(&mut saved).map(|()| saved.len()))
        .collect();
    let [Ok(first_bytes), Err(_), Ok(_)] = sizes[..] else { panic!("{sizes:?}") };
    let (first, last) = saved.split_at(first_bytes);
    assert!(raw.starts_with(first) && raw.ends_with(last) && last.len() > 10_000);
    assert_eq!(unpacker.unpack(&file, starts[0]).unwrap().size_bits(), starts[1] - starts[0]);
}
