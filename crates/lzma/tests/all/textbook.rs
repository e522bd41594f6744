//! The plain code and the tuned code read each other.

use crate::support::{level, sample};
use lzma::textbook::{self, Packet};
use lzma::{Coder, ErrorKind, Properties, bare};

#[test]
fn each_reads_what_the_other_writes() {
    let raw = sample(20_000);
    let (packed, steps) = textbook::encode(&raw[..6000]);
    let mut decoder = bare::Decoder::new(Properties::DEFAULT, 4096, None);
    assert_eq!(decoder.code_to_vec(&packed).unwrap(), raw[..6000]);
    assert!(textbook::decode(&packed, 6000).unwrap().1 == steps);
    for number in [1, 6] {
        let packed = bare::Encoder::new(level(number)).unwrap().code_to_vec(&raw).unwrap();
        assert_eq!(textbook::decode(&packed, raw.len()).unwrap().0, raw);
    }
}

#[test]
fn the_optimal_parser_uses_every_kind_of_packet() {
    let packed = bare::Encoder::default().code_to_vec(&sample(20_000)).unwrap();
    let steps = textbook::decode(&packed, 20_000).unwrap().1;
    let has = |wanted: &dyn Fn(Packet) -> bool| steps.iter().any(|step| wanted(step.packet));
    assert!(has(&|packet| packet == Packet::Rep { index: 0, length: 1 }));
    for rep in 0..4 {
        assert!(has(
            &|packet| matches!(packet, Packet::Rep { index, length: 2.. } if index == rep)
        ));
    }
    assert!(has(&|packet| matches!(packet, Packet::Match { distance: 8192.., .. })));
}

#[test]
fn the_chances_of_the_decisions_add_up_to_the_size() {
    let (packed, steps) = textbook::encode(&sample(3000));
    let decisions = steps.iter().flat_map(|step| &step.decisions);
    let bits: f64 = decisions.map(|decision| -(f64::from(decision.chance) / 2048.0).log2()).sum();
    assert!((4.0..5.1).contains(&(packed.len() as f64 - bits / 8.0)));
}

#[test]
fn bad_streams_are_errors() {
    let packed = textbook::encode(&sample(100)).0;
    let kind = |packed, max_bytes| textbook::decode(packed, max_bytes).unwrap_err().kind();
    assert_eq!(kind(&packed[..packed.len() - 1], 100), ErrorKind::Truncated);
    assert_eq!(kind(&packed, 99), ErrorKind::Limit);
    assert_eq!(kind(&[0, 0xc0, 0, 0, 0, 0, 0, 0], 100), ErrorKind::Corrupt);
}
