//! What the four byte codecs have in common: the laws, sizes, and the same bytes on every CPU.

use arith::bitio::{Histogram, cpu, laws::Laws};
use arith::{Coder, Options, Order, rans, two_pass};

pub(crate) struct Codec {
    pub(crate) name: &'static str,
    pub(crate) encoder: fn() -> Box<dyn Coder>,
    pub(crate) decoder: fn() -> Box<dyn Coder>,
}

pub(crate) const ORDER_0: Codec = Codec {
    name: "arith",
    encoder: || Box::new(arith::Encoder::default()),
    decoder: || Box::new(arith::Decoder::new()),
};
pub(crate) const ORDER_1: Codec = Codec {
    name: "arith:order=1",
    encoder: || Box::new(arith::Encoder::new(Options::default().with_order(Order::One)).unwrap()),
    ..ORDER_0
};
pub(crate) const STATIC: Codec = Codec {
    name: "arith-static",
    encoder: || Box::new(two_pass::Encoder::new()),
    decoder: || Box::new(two_pass::Decoder::new()),
};
pub(crate) const RANS: Codec = Codec {
    name: "rans",
    encoder: || Box::new(rans::Encoder::new()),
    decoder: || Box::new(rans::Decoder::new()),
};
pub(crate) const ALL: [Codec; 4] = [ORDER_0, ORDER_1, STATIC, RANS];

impl Codec {
    fn assert_laws(&self) {
        let laws = Laws::new(self.encoder, self.decoder).with_flush();
        laws.with_sample_bytes(150_000).with_heap_bytes(1 << 20).assert();
    }

    /// The stream, which every CPU level writes alike and reads back.
    #[track_caller]
    pub(crate) fn pack(&self, raw: &[u8]) -> Vec<u8> {
        let packed = (self.encoder)().code_to_vec(raw).unwrap();
        for level in cpu::levels() {
            let case = format!("{} at {level:?}, {} bytes", self.name, raw.len());
            cpu::with_limit(level, || {
                assert!((self.encoder)().code_to_vec(raw).unwrap() == packed, "{case}");
                assert!((self.decoder)().code_to_vec(&packed).expect(&case) == raw, "{case}");
            });
        }
        packed
    }
}

/// Independent bytes below `values`, the smaller the likelier, and more so as `skew` grows.
pub(crate) fn skewed(length: usize, values: u32, skew: u32) -> Vec<u8> {
    let mut state = u64::from(values * 100 + skew);
    let byte = |_| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let fraction = (0..skew).fold(state >> 32, |power, _| (power * (state >> 32)) >> 32);
        ((fraction * u64::from(values)) >> 32) as u8
    };
    (0..length).map(byte).collect()
}

#[test]
fn order_0_keeps_the_laws() {
    ORDER_0.assert_laws();
}

#[test]
fn order_1_keeps_the_laws() {
    ORDER_1.assert_laws();
}

#[test]
fn arith_static_keeps_the_laws() {
    STATIC.assert_laws();
}

#[test]
fn rans_keeps_the_laws() {
    RANS.assert_laws();
}

#[test]
fn sizes_are_close_to_the_entropy() {
    for (values, skew) in [(2, 0), (17, 1), (128, 2), (129, 3), (256, 1), (256, 6)] {
        let raw = skewed(200_000, values, skew);
        let ideal_bytes = Histogram::of(&raw).entropy_bits() * raw.len() as f64 / 8.0;
        for (codec, margin) in [(ORDER_0, 1.02), (ORDER_1, 1.10), (STATIC, 1.012), (RANS, 1.025)] {
            let ratio = codec.pack(&raw).len() as f64 / ideal_bytes;
            assert!((0.999..margin).contains(&ratio), "{} {values} {skew}: {ratio}", codec.name);
        }
    }
}

#[test]
fn a_million_equal_bytes_and_one_other_come_back() {
    for (common, rare) in [(0, 255), (255, 0), (b'a', b'b')] {
        let mut raw = vec![common; 1_000_000];
        raw.push(rare);
        for codec in ALL {
            let size = codec.pack(&raw).len();
            assert!(size < 3500, "{}: {size}", codec.name);
        }
    }
}

#[test]
fn one_common_byte_among_all_the_others_comes_back() {
    let mut raw = vec![77; 70_000];
    (0..=255).for_each(|byte| raw[usize::from(byte) * 250] = byte);
    for codec in ALL {
        assert!(codec.pack(&raw).len() < 2500, "{}", codec.name);
    }
}

#[test]
fn lengths_around_every_round_and_block_come_back() {
    let raw = skewed(140_000, 200, 4);
    let edges = (12..=17).flat_map(|bits| [-1, 0, 1, 63].map(|off| ((1 << bits) + off) as usize));
    for length in (0..200).chain(edges) {
        for codec in ALL {
            codec.pack(&raw[..length]);
        }
    }
}

#[test]
fn a_model_stays_in_step_across_a_stored_block() {
    let (text, noise) = (skewed(40_000, 50, 2), skewed(300_000, 256, 0));
    let raw = [&text[..], &noise, &text].concat();
    for codec in ALL {
        assert!(codec.pack(&raw).len() < raw.len(), "{}", codec.name);
        assert!(codec.pack(&noise).len() <= noise.len() + 40, "{}", codec.name);
    }
}

#[test]
fn every_cpu_makes_the_same_of_a_damaged_block_and_mostly_notices() {
    for codec in ALL {
        let (raw, mut unnoticed) = (skewed(40_000, 150, 3), 0);
        let packed = codec.pack(&raw);
        for place in (0..60).chain((60..packed.len()).step_by(packed.len() / 40)) {
            let mut damaged = packed.clone();
            damaged[place] ^= 1 << (place % 8);
            let decode = || (codec.decoder)().code_to_vec(&damaged);
            let result = decode();
            assert!(cpu::levels().all(|level| cpu::with_limit(level, decode) == result));
            unnoticed += usize::from(result.is_ok() && place >= 60);
        }
        assert!(unnoticed <= 10, "{}: {unnoticed}", codec.name);
    }
}
