//! LZ77 and LZSS by hand.

use crate::support::{feed, medley, noise};
use lz77::ErrorKind;
use lz77::bitio::Then;
use lz77::textbook::deflate::{self, Kind};
use lz77::textbook::{Options, Token, lz77_decode, lz77_steps, lzss_decode, lzss_steps};

fn triples(raw: &[u8], options: Options) -> Vec<(u16, u16, char)> {
    let triples = lz77_steps(raw, options).into_iter().map(|step| step.output);
    triples.map(|triple| (triple.distance, triple.length, triple.next.into())).collect()
}

#[test]
fn lz77_takes_the_nearest_of_the_longest_matches() {
    assert_eq!(
        triples(b"ABRACADABRA!", Options::default()),
        [(0, 0, 'A'), (0, 0, 'B'), (0, 0, 'R'), (3, 1, 'C'), (2, 1, 'D'), (7, 4, '!')]
    );
}

#[test]
fn the_window_and_the_longest_match_are_kept_to() {
    let options = Options::default().with_window_bytes(6).with_max_match_bytes(4);
    assert_eq!(
        triples(b"aacaacabcabaaac", options),
        [(0, 0, 'a'), (1, 1, 'c'), (3, 4, 'b'), (3, 3, 'a'), (1, 2, 'c')]
    );
    let last = lz77_steps(b"aacaacabcabaaac", options).pop().unwrap();
    assert_eq!((last.window, last.covered), (6..12, 12..15));
}

#[test]
fn lzss_writes_literals_where_a_match_is_short() {
    let steps = lzss_steps(b"ABRACADABRA", Options::default());
    let mut tokens = b"ABRACAD".map(Token::Literal).to_vec();
    tokens.push(Token::Match { distance: 7, length: 4 });
    assert!(steps.iter().map(|step| step.output).eq(tokens));
}

#[test]
fn any_options_round_trip() {
    for (seed, size) in [0, 1, 2, 17, 4000].into_iter().enumerate() {
        let raw = medley(seed as u64, 600 * seed);
        let options = Options::default().with_window_bytes(size).with_max_match_bytes(size);
        let triples = lz77_steps(&raw, options).into_iter().map(|step| step.output);
        assert_eq!(lz77_decode(triples).unwrap(), raw);
        let steps = lzss_steps(&raw, options.with_min_match_bytes(size % 5));
        assert_eq!(lzss_decode(steps.into_iter().map(|step| step.output)).unwrap(), raw);
    }
}

#[test]
fn a_match_must_start_in_the_bytes_so_far() {
    for distance in [0, 2] {
        let tokens = [Token::Literal(1), Token::Match { distance, length: 1 }];
        assert_eq!(lzss_decode(tokens).unwrap_err().kind(), ErrorKind::Corrupt);
    }
}

#[test]
fn the_blocks_of_a_stream_account_for_every_bit_and_byte() {
    let pieces = [medley(1, 40_000), noise(1, 500), b"abcabc".to_vec()];
    let mut encoder = lz77::Encoder::default();
    let mut packed = pieces.each_ref().map(|piece| feed(&mut encoder, piece, Then::Flush)).concat();
    packed.extend(feed(&mut encoder, &[], Then::Finish));
    let blocks: Vec<_> = deflate::blocks(&packed).map(Result::unwrap).collect();
    let (mut tokens, mut end_bits) = (Vec::new(), 0);
    for block in &blocks {
        assert_eq!(block.bits.start, end_bits);
        end_bits += block.header_bits;
        if block.kind == Kind::Stored {
            let bytes = &packed[end_bits as usize / 8..block.bits.end as usize / 8];
            tokens.extend(bytes.iter().copied().map(Token::Literal));
            end_bits += 8 * (block.raw.end - block.raw.start);
        }
        for step in &block.steps {
            tokens.extend(step.token);
            assert_eq!(
                step.litlen.word.bits,
                block.litlen_lengths[usize::from(step.litlen.symbol)]
            );
            let parts = [Some(step.litlen), step.distance].into_iter().flatten();
            end_bits += parts.map(|part| u64::from(part.word.bits + part.extra.bits)).sum::<u64>();
        }
    }
    assert_eq!(end_bits.div_ceil(8), packed.len() as u64);
    assert!(lzss_decode(tokens).unwrap() == pieces.concat());
    for kind in [Kind::Stored, Kind::Fixed, Kind::Dynamic] {
        assert!(blocks.iter().any(|block| block.kind == kind));
    }
    let cut = deflate::blocks(&packed[..packed.len() / 2]).last().unwrap();
    assert_eq!(cut.unwrap_err().kind(), ErrorKind::Truncated);
}
