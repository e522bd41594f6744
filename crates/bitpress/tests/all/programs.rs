//! Small whole programs, written as a user of the crates would write them.

use crate::support::{noise, text};
use bitpress::bitio::{Coder, ErrorKind, Input, Output, Status, Then};
use std::io::{self, Write};

/// Writes a grey PNG a row at a time, in chunks of data that never grow much past 1 KiB.
fn write_png(mut sink: impl Write, width: usize, pixels: &[u8]) -> io::Result<()> {
    sink.write_all(b"\x89PNG\r\n\x1a\n")?;
    let mut chunk = |kind: &[u8; 4], data: &[u8]| {
        let body = [kind, data].concat();
        sink.write_all(
            &[&(data.len() as u32).to_be_bytes()[..], &body, &crc32fast::hash(&body).to_be_bytes()]
                .concat(),
        )
    };
    let sides = [width, pixels.len() / width].map(|side| (side as u32).to_be_bytes());
    chunk(b"IHDR", &[sides.as_flattened(), &[8, 0, 0, 0, 0]].concat())?;
    let mut zlib = lz77::zlib::Encoder::default().writer(Vec::new());
    for row in pixels.chunks(width) {
        zlib.write_all(&[0])?;
        zlib.write_all(row)?;
        if zlib.get_ref().len() > 1024 {
            chunk(b"IDAT", &std::mem::take(zlib.get_mut()))?;
        }
    }
    chunk(b"IDAT", &zlib.finish()?)?;
    chunk(b"IEND", &[])
}

#[test]
fn a_png_writer_streams_its_rows() {
    let (pixels, mut file) = (text(1000 * 700), Vec::new());
    write_png(&mut file, 1000, &pixels).unwrap();
    assert!(file.windows(4).filter(|kind| kind == b"IDAT").count() > 2);
    let mut decoded = vec![0; pixels.len()];
    png::Decoder::new(io::Cursor::new(file)).read_info().unwrap().next_frame(&mut decoded).unwrap();
    assert!(decoded == pixels);
}

/// A PDF stream through its filters: all that can be shown, and what was wrong with it.
fn read_pdf_stream(filters: &[&str], stream: &[u8]) -> (Vec<u8>, Vec<ErrorKind>) {
    let (mut data, mut faults) = (stream.to_vec(), Vec::new());
    for &filter in filters {
        let decoder: Box<dyn Coder> = match filter {
            "FlateDecode" => Box::new(lz77::zlib::Decoder::new().lenient()),
            "LZWDecode" => Box::new(lzw::pdf::Decoder::default().lenient()),
            "RunLengthDecode" => Box::new(rle::pdf::Decoder::default()),
            _ => panic!("no filter {filter}"),
        };
        let (mut decoder, mut decoded) = (decoder.with_limit(1 << 20), Vec::new());
        let ending = decoder.code_append(&data, &mut decoded);
        faults.extend(ending.as_ref().err().or(decoder.forgiven()).map(|fault| fault.kind()));
        data = decoded;
    }
    (data, faults)
}

#[test]
fn a_pdf_reader_shows_what_it_can() {
    let (content, filters) = (text(20_000), ["FlateDecode", "LZWDecode", "RunLengthDecode"]);
    let runs = rle::pdf::Encoder::default().code_to_vec(&content).unwrap();
    let mut stream =
        lz77::zlib::compress(&lzw::pdf::Encoder::default().code_to_vec(&runs).unwrap());
    assert_eq!(read_pdf_stream(&filters, &stream), (content.clone(), vec![]));
    *stream.last_mut().unwrap() ^= 1;
    assert_eq!(read_pdf_stream(&filters, &stream), (content.clone(), vec![ErrorKind::BadChecksum]));
    let (shown, faults) = read_pdf_stream(&filters, &stream[..stream.len() / 2]);
    assert!(shown.len() > 5000 && content.starts_with(&shown) && faults[0] == ErrorKind::Truncated);
    let bomb = lz77::zlib::compress(&vec![0; 2 << 20]);
    assert_eq!(read_pdf_stream(&["FlateDecode"], &bomb).1, [ErrorKind::Limit]);
}

#[test]
fn a_record_store_shares_one_dictionary_between_threads_and_allocates_nothing_for_a_record() {
    let record = |n: u32| {
        format!(
            r#"{{"order": {}, "status": "shipped", "carrier": "Parcel Post {}"}}"#,
            n * 7919,
            n % 5
        )
    };
    let dictionary = zstd::train::train(&Vec::from_iter((0..1000).map(record)), 2000).unwrap();
    let options = zstd::Options::default().with_checksum(false).with_dictionary(dictionary.clone());
    let (encoder, decoder) =
        (zstd::Encoder::new(options).unwrap(), zstd::Decoder::new().with_dictionary(dictionary));
    std::thread::scope(|scope| {
        for first in [5000, 6000] {
            let (mut encoder, mut decoder) = (encoder.clone(), decoder.clone());
            scope.spawn(move || {
                let (mut slot, mut back) =
                    (vec![0; encoder.max_output_bytes(100).unwrap() as usize], [0; 100]);
                for (index, record) in (first..first + 50).map(record).enumerate() {
                    let heap = allocation_counter::measure(|| {
                        let size = encoder
                            .code_to_slice(record.as_bytes(), &mut slot)
                            .unwrap()
                            .written_bytes as usize;
                        let totals = decoder.code_to_slice(&slot[..size], &mut back).unwrap();
                        assert!(
                            size < record.len() * 2 / 3
                                && back[..totals.written_bytes as usize] == *record.as_bytes()
                        );
                    });
                    assert!(index < 10 || heap.bytes_total == 0, "record {index}: {heap:?}");
                }
            });
        }
    });
}

#[test]
fn firmware_takes_an_update_in_packets_and_flashes_it_in_pages_with_no_heap() {
    let image = [text(100_000), noise(3000)].concat();
    let (update, mut flash) = (lz4::compress(&image), Vec::with_capacity(image.len()));
    let heap = allocation_counter::measure(|| {
        let (mut window, mut page) = ([0; lz4::WINDOW_BYTES], [0; 256]);
        let mut decoder = lz4::heapless::Decoder::new(&mut window);
        for (packet, then) in
            update.chunks(64).map(|packet| (packet, Then::More)).chain([(&[][..], Then::Finish)])
        {
            let (mut input, mut status) = (Input::new(packet), Status::NeedOutput);
            while status == Status::NeedOutput {
                let mut output = Output::new(&mut page);
                status = decoder.step(&mut input, &mut output, then).unwrap();
                flash.extend_from_slice(output.written());
            }
            assert_eq!(status == Status::Done, then == Then::Finish);
        }
    });
    assert!(flash == image && heap.bytes_total == 0);
}
