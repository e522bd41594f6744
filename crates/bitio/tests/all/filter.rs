//! The filters: one instruction of each kind, and their streams. The lzma crate holds them to `xz`.

use bitio::filter::{Architecture, Decoder, Encoder, Filter};
use bitio::laws::{self, Split};
use proptest::{collection::vec, prelude::*, sample::select};

#[test]
fn a_call_gets_the_address_of_its_target() {
    use Architecture::*;
    let le = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    let be = |word: u32| word.to_be_bytes().to_vec();
    let bundle = |target: u128| (0x10 | (5 << 37 | target << 13) << 87).to_le_bytes().to_vec();
    // Each stands at 0x12000.
    for (architecture, raw, filtered) in [
        (X86, vec![0xe9, 0xfb, 0xff, 0xff, 0xff], vec![0xe9, 0x00, 0x20, 0x01, 0x00]),
        (Arm, le(&[0xeb00_0001]), le(&[0xeb00_4803])),
        (ArmThumb, le(&[0xf801_f000]), le(&[0xf803_f012])),
        (Arm64, le(&[0x9400_0001, 0xb000_0003]), le(&[0x9400_4801, 0xf000_0083])),
        (PowerPc, be(0x4800_0011), be(0x4801_2011)),
        (Sparc, be(0x7fff_ffff), be(0x4000_47ff)),
        (Ia64, bundle(1), bundle(0x1201)),
        // jal ra, +4
        (RiscV, le(&[0x0040_00ef, 0x13]), le(&[0x0290_00ef, 0x13])),
        // auipc ra, 1; jalr ra, -16(ra)
        (RiscV, le(&[0x0000_1097, 0xff00_80e7]), le(&[0x080e_7117, 0xf02f_0100])),
    ] {
        let (filter, mut bytes) = (Filter::Branch { architecture, start: 0x12000 }, raw.clone());
        filter.encode(&mut bytes);
        assert_eq!(bytes, filtered, "{architecture:?}");
        filter.decode(&mut bytes);
        assert_eq!(bytes, raw, "{architecture:?}");
    }
}

#[test]
fn a_stride_is_from_1_to_256() {
    assert_eq!(
        [0, 1, 256, 257].map(|bytes| Filter::delta(bytes).is_ok()),
        [false, true, true, false]
    );
}

fn any_filter() -> impl Strategy<Value = Filter> {
    let branch = (select(Architecture::ALL), any::<u32>())
        .prop_map(|(architecture, start)| Filter::Branch { architecture, start });
    let stride = prop_oneof![1..=9usize, 1..=256usize];
    prop_oneof![3 => branch, 1 => stride.prop_map(|bytes| Filter::delta(bytes).unwrap())]
}

fn code() -> impl Strategy<Value = Vec<u8>> {
    let opcodes =
        &[0, 0xff, 0xe8, 0xeb, 0xf0, 0xf8, 0x94, 0x48, 0x40, 0x50, 0x17, 0x31, 0x97, 0xef][..];
    vec(prop_oneof![select(opcodes), any::<u8>()], 0..600)
}

proptest! {
    #[test]
    fn a_stream_in_any_pieces_is_the_slice_and_is_undone(
        filters in vec(any_filter(), 0..4), raw in code(), pieces in vec(1..20usize, 1..5),
    ) {
        let mut filtered = raw.clone();
        filters.iter().for_each(|filter| filter.encode(&mut filtered));
        let split = Split::new(&pieces, &[3, 0, 50]);
        let encoded = laws::run(&mut Encoder::new(&filters), &raw, split, raw.len()).unwrap();
        prop_assert_eq!((&encoded.output, encoded.result), (&filtered, Ok(raw.len())));
        let decoded = laws::run(&mut Decoder::new(&filters), &filtered, split, raw.len()).unwrap();
        prop_assert_eq!(decoded.output, raw);
    }
}

#[test]
fn a_chain_keeps_the_contract() {
    use bitio::laws::{Ending, Law, Laws};
    let filters = [Filter::branch(Architecture::X86), Filter::delta(5).unwrap()];
    let laws = Laws::new(|| Encoder::new(&filters), || Decoder::new(&filters));
    let laws = laws.with_ending(Ending::Unmarked).with_sample_bytes(40_000);
    // The end of a cut stream is left unconverted, as the end of a whole one is.
    for &law in Law::ALL.iter().filter(|&&law| law != Law::GoodBytesFirst) {
        laws.check(law).unwrap();
    }
}
