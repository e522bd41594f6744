//! Dictionaries, and the trainer.

use crate::support::{STRATEGIES, at, mixed, noise, pack, records};
use zstd::train::train;
use zstd::{Coder, Decoder, Dictionary, Encoder, ErrorKind, Header};

#[test]
fn a_trained_dictionary_halves_small_records_at_every_level() {
    let dictionary = train(&records(600, 1), 4000).unwrap();
    assert!(dictionary.as_bytes().len() <= 4000);
    let saved = Dictionary::new(dictionary.as_bytes()).unwrap();
    let mut decoder = Decoder::new().with_dictionary(saved);
    for level in STRATEGIES {
        let mut encoder = Encoder::new(at(level).with_dictionary(dictionary.clone())).unwrap();
        let (mut with, mut without) = (0, 0);
        for record in records(50, 2) {
            let packed = encoder.code_to_vec(&record).unwrap();
            assert_eq!(Header::parse(&packed).unwrap().dictionary_id, dictionary.id());
            assert_eq!(decoder.code_to_vec(&packed).unwrap(), record);
            (with, without) = (with + packed.len(), without + pack(at(level), &record).len());
        }
        assert!(with * 100 < without * 55, "level {level}: {with} and {without}");
    }
}

#[test]
fn a_raw_dictionary_is_in_reach_until_the_window_is_full() {
    let content = noise(9000, 1);
    let dictionary = Dictionary::new(&content).unwrap();
    let raw = [&content[..2000], &content[8500..], &mixed(9000, 2), &content].concat();
    for level in STRATEGIES {
        let options = at(level).with_window_bits(12);
        let packed = pack(options.clone().with_dictionary(dictionary.clone()), &raw);
        assert!(packed.len() + 2000 < pack(options, &raw).len(), "level {level}");
        assert!(
            Decoder::new().with_dictionary(dictionary.clone()).code_to_vec(&packed).unwrap() == raw
        );
        assert!(zstd::decompress(&packed).is_err());
    }
}

#[test]
fn tiny_dictionaries_work() {
    let raw = mixed(2000, 1);
    for (size, level) in (0..12).zip(STRATEGIES.iter().cycle()) {
        let dictionary = Dictionary::new(&raw[..size]).unwrap();
        let packed = pack(at(*level).with_dictionary(dictionary.clone()), &raw);
        assert_eq!(Decoder::new().with_dictionary(dictionary).code_to_vec(&packed).unwrap(), raw);
    }
}

#[test]
fn a_missing_or_wrong_dictionary_is_named() {
    let [right, wrong] = [1, 2].map(|seed| train(&records(50, seed), 1000).unwrap());
    let packed = pack(at(3).with_dictionary(right.clone()), b"text");
    for mut decoder in [Decoder::new(), Decoder::new().with_dictionary(wrong)] {
        let error = decoder.code_to_vec(&packed).unwrap_err();
        assert!(error.reason().contains(&right.id().unwrap().to_string()), "{error}");
    }
}

#[test]
fn a_damaged_dictionary_is_refused_or_works() {
    let (sound, record) = (train(&records(50, 1), 600).unwrap(), &records(3, 2).concat());
    let mut refused = 0;
    for position in 8..200 {
        let mut damaged = sound.as_bytes().to_vec();
        damaged[position] ^= 1 << (position % 8);
        for bytes in [&damaged, &sound.as_bytes()[..position]] {
            let Ok(dictionary) = Dictionary::new(bytes) else {
                refused += 1;
                continue;
            };
            let packed =
                pack(at([3, 19][position % 2]).with_dictionary(dictionary.clone()), record);
            assert_eq!(
                &Decoder::new().with_dictionary(dictionary).code_to_vec(&packed).unwrap(),
                record
            );
        }
    }
    assert!(refused > 100);
}

#[test]
fn a_record_costs_no_copy_of_a_shared_dictionary() {
    let dictionary = Dictionary::new(&records(3000, 1).concat()).unwrap();
    let (options, record) = (at(3).with_dictionary(dictionary), &records(1, 2)[0]);
    let first = pack(options.clone(), record);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let heap =
                allocation_counter::measure(|| assert_eq!(pack(options.clone(), record), first));
            assert!(heap.bytes_total < 24 << 10, "{heap:?}");
        });
    });
}

#[test]
fn the_trainer_says_what_it_lacks() {
    let kind = |samples: &[Vec<u8>], bytes| train(samples, bytes).unwrap_err().kind();
    assert_eq!(kind(&records(50, 1), 100), ErrorKind::BadOption);
    assert_eq!(kind(&[], 1000), ErrorKind::BadOption);
    assert_eq!(kind(&[b"abc".to_vec(), Vec::new()], 1000), ErrorKind::BadOption);
}
