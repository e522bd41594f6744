//! Saving the good parts of a damaged file.

use crate::support::{Folder, assert_failed, noise, text};
use bitpress::Loss;
use bitpress::container::{self, Options};

const CHUNK_BYTES: usize = 1000;

fn file(codec: &str, raw: &[u8]) -> Vec<u8> {
    let (options, mut file) =
        (Options::default().with_chunk_bytes(CHUNK_BYTES.try_into().unwrap()), Vec::new());
    container::compress(&codec.parse().unwrap(), raw, &mut file, &options).unwrap();
    file
}

fn recover(file: &[u8]) -> (Vec<u8>, Vec<Loss>) {
    let (mut raw, mut losses) = (Vec::new(), Vec::new());
    bitpress::recover(None, file, &mut raw, &Options::default(), |loss| losses.push(loss)).unwrap();
    (raw, losses)
}

#[test]
fn a_changed_byte_after_the_header_costs_one_chunk_at_most_and_is_reported() {
    let raw = text(5 * CHUNK_BYTES);
    for (codec, header_bytes) in [("auto:level=1", 7), ("huffman", 17)] {
        let file = file(codec, &raw);
        assert_eq!(recover(&file), (raw.clone(), vec![]));
        for index in header_bytes..file.len() {
            let mut copy = file.clone();
            copy[index] ^= 0x11;
            let (saved, losses) = recover(&copy);
            let [loss] = &losses[..] else { panic!("{codec}, {index}: {losses:?}") };
            let (start, end) = (loss.raw.start as usize, loss.raw.end as usize);
            let after = raw.get(start + CHUNK_BYTES..).unwrap_or_default();
            assert!(loss.packed.contains(&(index as u64)), "{codec}, {index}: {loss:?}");
            assert!(
                saved == [&raw[..start], &vec![0; end - start], after].concat(),
                "{codec}, {index}"
            );
        }
    }
}

#[test]
fn what_repeats_a_lost_chunk_is_lost_and_nothing_else() {
    let fresh = noise(3 * CHUNK_BYTES);
    let raw = [&fresh[..2 * CHUNK_BYTES + 300], &fresh[100..500], &fresh[1100..1400]].concat();
    let mut file = file("auto", &raw);
    file[500] ^= 1;
    let (saved, losses) = recover(&file);
    let ranges = Vec::from_iter(losses.iter().map(|loss| (loss.raw.clone(), loss.lost_bytes)));
    assert_eq!(ranges, [(0..1000, 1000), (2000..3000, 400)]);
    assert!(saved == [&[0; 1000], &raw[1000..2300], &[0; 400], &raw[2700..]].concat());
}

#[test]
fn a_cut_file_and_a_lost_header_are_reported() {
    let (raw, next) = (text(2 * CHUNK_BYTES), file("rle", b"next"));
    let whole = file("auto:level=1", &raw);
    let (saved, losses) = recover(&whole[..whole.len() - 1]);
    assert!(saved.starts_with(&raw[..CHUNK_BYTES]) && losses.len() == 1);
    let (saved, losses) = recover(&[&whole[1..], &next].concat());
    assert_eq!((&saved[..], &losses[0].packed), (&b"next"[..], &(0..whole.len() as u64 - 1)));
}

#[test]
fn the_command_saves_the_good_blocks_of_a_bzip2_file_and_fails() {
    let (folder, raw) = (Folder::with(&[]), text(450_000));
    let mut file = folder.pipe("-a bzip2 -1", &raw);
    assert!(folder.pipe("decompress --recover", &file.repeat(2)) == raw.repeat(2));
    let middle = file.len() / 2;
    file[middle] ^= 1;
    folder.write("a.bz2", &file);
    assert_failed(
        &folder.run("decompress --recover --rm a.bz2", b""),
        "are lost; any content there belongs at byte",
    );
    let saved = folder.read("a");
    let before = saved.iter().zip(&raw).take_while(|(a, b)| a == b).count();
    assert!(raw.ends_with(&saved[before..]) && (349_000..351_000).contains(&saved.len()));
    assert_eq!(folder.names(), "a a.bz2");
    let gzip = folder.pipe("-a gzip", &raw);
    assert_failed(&folder.run("decompress --recover", &gzip), "cannot be read without");
}
