//! Frames in their sub-blocks, as streams, and streams that lack their end.

use crate::common::{CLEAR, END, Form, noise};
use bitio::laws::{Laws, Split, run};
use lzw::gif::{self, SubBlockDecoder, SubBlockEncoder};
use lzw::{Coder, ErrorKind, pdf, tiff};

fn encoder() -> SubBlockEncoder<gif::Encoder> {
    SubBlockEncoder::new(gif::Encoder::default())
}

fn decoder() -> SubBlockDecoder<gif::Decoder> {
    SubBlockDecoder::new(gif::Decoder::default())
}

#[test]
fn sub_blocks_keep_the_laws() {
    Laws::new(encoder, decoder).with_sample_bytes(30_000).assert();
}

#[test]
fn a_stream_of_sub_blocks_is_what_a_slice_gives() {
    for size in 200..500 {
        let codes = gif::Encoder::default().code_to_vec(&noise(size)).unwrap();
        assert_eq!(encoder().code_to_vec(&noise(size)).unwrap(), gif::add_sub_blocks(&codes));
    }
}

#[test]
fn a_frame_ends_past_its_terminator_whatever_surplus_it_holds() {
    let pixels = noise(2000);
    let codes = [gif::Encoder::default().code_to_vec(&pixels).unwrap(), vec![9; 600]].concat();
    for block_bytes in [1, 7, 255] {
        let blocks = codes.chunks(block_bytes).map(|block| [&[block.len() as u8], block].concat());
        let file = [blocks.flatten().collect(), vec![0, 0x3b]].concat();
        for (size, split) in
            [(2000, Split::WHOLE), (700, Split::WHOLE), (700, Split::new(&[1], &[3]))]
        {
            let mut frame = SubBlockDecoder::new(gif::Decoder::default().with_size(size as u64));
            let outcome = run(&mut frame, &file, split, 5000).unwrap();
            assert_eq!(
                (&outcome.output[..], outcome.result),
                (&pixels[..size], Ok(file.len() - 1))
            );
        }
    }
}

#[test]
fn a_cut_frame_gives_the_pixel_of_every_whole_code() {
    let codes: Vec<u64> = [CLEAR].into_iter().chain(0..250).chain([END]).collect();
    let file = gif::add_sub_blocks(&Form::Gif.write(&codes));
    for cut in 0..file.len() {
        let whole_codes = (cut - cut.div_ceil(256)) * 8 / 9;
        let right: Vec<u8> = (0..250).take(whole_codes.saturating_sub(1)).collect();
        let mut pixels = Vec::new();
        let error = decoder().code_append(&file[..cut], &mut pixels).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Truncated, Some(cut as u64)));
        assert_eq!(pixels, right);
        let mut lenient = SubBlockDecoder::new(gif::Decoder::default().with_size(250)).lenient();
        assert_eq!(lenient.code_to_vec(&file[..cut]), Ok(right));
        assert!(lenient.forgiven().is_some());
    }
}

#[test]
fn a_bad_code_is_placed_among_the_sub_blocks() {
    let codes = Form::Gif.write(&[CLEAR, 1, 2, 300, END]);
    let file = [&[2], &codes[..2], &[4], &codes[2..], &[0]].concat();
    let error = decoder().lenient().code_to_vec(&file).unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Corrupt, Some(5)));
}

#[test]
fn a_lenient_decoder_forgives_a_missing_end_code_and_says_so() {
    macro_rules! check {
        ($form:expr, $decoder:expr) => {
            let mut decoder = $decoder.lenient();
            for (codes, raw) in
                [(&[CLEAR, 97, 98, 258][..], &b"abab"[..]), (&[CLEAR], b""), (&[], b"")]
            {
                assert_eq!(decoder.code_to_vec(&$form.write(codes)).unwrap(), raw);
                assert!(decoder.forgiven().is_some());
                assert_eq!(
                    decoder.code_to_vec(&$form.write(&[codes, &[END]].concat())).unwrap(),
                    raw
                );
                assert!(decoder.forgiven().is_none());
            }
            let error = decoder.code_to_vec(&$form.write(&[CLEAR, 97, 300, 98])).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Corrupt);
        };
    }
    check!(Form::Early, pdf::Decoder::default());
    check!(Form::Early, tiff::Decoder::new());
    check!(Form::Gif, gif::Decoder::default());
}
