//! The adapters that every coder gets.

use crate::common::{Trickle, decoder, encoder};
use bitio::{Backlog, Coder, Error, ErrorKind, Input, Output, Status, Then, whole};
use bytes::{Buf, BufMut};
use std::io::{self, BufReader, Read, Write};

const RAW: &[u8] = b"aaaaa";
const PACKED: &[u8] = &[10, 2, 5, b'a', 0];

/// More than any adapter's buffer holds, and its stream.
fn large() -> (Vec<u8>, Vec<u8>) {
    let raw: Vec<u8> = (0..700_000u32).map(|index| (index / 3) as u8).collect();
    let packed = encoder().code_to_vec(&raw).unwrap();
    (raw, packed)
}

fn kind<T>(result: Result<T, Error>) -> Option<ErrorKind> {
    result.err().map(|error| error.kind())
}

#[test]
fn slices_report_totals_and_leave_what_follows() {
    let (stream, mut room, mut vec) = ([PACKED, b"more"].concat(), [0; 9], b"x".to_vec());
    let totals = decoder().code_to_slice(&stream, &mut room).unwrap();
    assert_eq!((totals.read_bytes, totals.written_bytes, &room[..5]), (5, 5, RAW));
    assert_eq!(decoder().code_append(&stream, &mut vec), Ok(totals));
    assert_eq!(vec, b"xaaaaa");
    assert_eq!(kind(decoder().code_to_slice(PACKED, &mut [0; 4])), Some(ErrorKind::Limit));
}

#[test]
fn decode_all_refuses_bytes_after_the_stream() {
    assert_eq!(bitio::decode_all(decoder(), PACKED).unwrap(), RAW);
    let error = bitio::decode_all(decoder(), &[PACKED, b"xy"].concat()).unwrap_err();
    assert_eq!(error.to_string(), "corrupt input at byte 5: 2 bytes follow the end of the stream");
}

#[test]
fn a_limit_accepts_exactly_its_size() {
    assert_eq!(decoder().with_limit(5).code_to_vec(PACKED).unwrap(), RAW);
    let mut raw = Vec::new();
    assert_eq!(kind(decoder().with_limit(4).code_append(PACKED, &mut raw)), Some(ErrorKind::Limit));
    assert_eq!(raw, b"aaaa");
}

#[test]
fn a_size_stops_exactly_there_and_less_is_an_error() {
    assert_eq!(decoder().with_size(3).code_to_vec(PACKED).unwrap(), b"aaa");
    assert_eq!(decoder().with_size(5).code_to_vec(&PACKED[..4]).unwrap(), RAW);
    assert_eq!(kind(decoder().with_size(6).code_to_vec(PACKED)), Some(ErrorKind::Truncated));
}

/// Copies its input, and then ends with this error.
struct CopyThen(ErrorKind);

impl whole::Encode for CopyThen {
    fn encode(&mut self, raw: &[u8], packed: &mut Backlog) -> Result<(), Error> {
        packed.push(raw);
        Err(Error::new(self.0, "the trailer"))
    }
}

#[test]
fn a_size_forgives_a_short_checksum_but_not_a_wrong_one() {
    let ending = |ending| kind(whole::Encoder::new(CopyThen(ending)).with_size(5).code_to_vec(RAW));
    assert_eq!(ending(ErrorKind::ShortChecksum), None);
    assert_eq!(ending(ErrorKind::BadChecksum), Some(ErrorKind::BadChecksum));
}

#[test]
fn a_reader_takes_nothing_past_the_stream() {
    let (raw, packed) = large();
    let stream = [&packed[..], b"more"].concat();
    let mut reader = decoder().reader(BufReader::new(Trickle::new(&stream[..])));
    let (mut read, mut rest) = (Vec::new(), Vec::new());
    reader.read_to_end(&mut read).unwrap();
    reader.into_parts().1.read_to_end(&mut rest).unwrap();
    assert!(read == raw && rest == b"more");
}

#[test]
fn a_reader_gives_good_bytes_and_then_the_error() {
    let mut raw = Vec::new();
    let error = decoder().reader(&PACKED[..4]).read_to_end(&mut raw).unwrap_err();
    assert_eq!((error.kind(), &raw[..]), (io::ErrorKind::UnexpectedEof, RAW));
    assert_eq!(error.downcast::<Error>().unwrap().offset(), Some(4));
}

#[test]
fn a_writer_flushes_and_finishes_only_when_told() {
    let mut sink = Vec::new();
    let mut writer = encoder().writer(&mut sink);
    writer.write_all(RAW).unwrap();
    writer.flush().unwrap();
    drop(writer);
    assert_eq!(sink, PACKED[..4]);

    let (raw, packed) = large();
    let mut writer = encoder().writer(Trickle::new(Vec::new()));
    writer.write_all(&raw).unwrap();
    assert!(writer.finish().unwrap().inner == packed);
}

#[test]
fn a_writer_reports_a_full_sink_and_a_cut_stream() {
    let mut room = [0; 4];
    let mut writer = encoder().writer(&mut room[..]);
    writer.write_all(RAW).unwrap();
    assert_eq!(writer.finish().unwrap_err().kind(), io::ErrorKind::WriteZero);
    let mut writer = decoder().writer(Vec::new());
    writer.write_all(&PACKED[..4]).unwrap();
    assert_eq!(writer.finish().unwrap_err().kind(), io::ErrorKind::UnexpectedEof);
}

#[test]
fn a_copy_survives_interruptions_and_counts() {
    let (raw, packed) = large();
    let mut sink = Trickle::new(Vec::new());
    let totals = encoder().code_io(&mut BufReader::new(Trickle::new(&raw[..])), &mut sink).unwrap();
    assert_eq!((totals.read_bytes, totals.written_bytes), (700_000, packed.len() as u64));
    assert!(sink.inner == packed);
}

#[test]
fn bufs_need_not_be_contiguous() {
    let (raw, packed) = large();
    let mut source = Buf::chain(&packed[..777], &packed[777..]);
    let (mut decoder, mut first, mut rest) = (decoder(), Vec::new().limit(100_000), Vec::new());
    assert_eq!(decoder.step_buf(&mut source, &mut first, Then::Finish), Ok(Status::NeedOutput));
    assert_eq!(decoder.step_buf(&mut source, &mut rest, Then::Finish), Ok(Status::Done));
    assert!([first.into_inner(), rest].concat() == raw && !source.has_remaining());
}

#[test]
fn a_coder_that_never_finishes_is_an_error_and_no_hang() {
    struct Greedy;
    impl Coder for Greedy {
        fn step(&mut self, input: &mut Input, _: &mut Output, _: Then) -> Result<Status, Error> {
            input.take(usize::MAX);
            Ok(Status::NeedInput)
        }
        fn reset(&mut self) {}
    }
    assert_eq!(kind(Greedy.code_to_vec(RAW)), Some(ErrorKind::Truncated));
    assert!(Greedy.reader(RAW).read_to_end(&mut Vec::new()).is_err());
    assert!(Greedy.writer(Vec::new()).finish().is_err());
}

#[test]
fn a_strict_size_refuses_any_other_size_and_any_fault() {
    let strict = |size, packed| kind(decoder().with_strict_size(size).code_to_vec(packed));
    assert_eq!(strict(5, PACKED), None);
    assert_eq!(strict(4, PACKED), Some(ErrorKind::Corrupt));
    assert_eq!(strict(6, PACKED), Some(ErrorKind::Truncated));
    assert_eq!(strict(5, &PACKED[..4]), Some(ErrorKind::Truncated));
}

/// Writes so many zeros, and then ends as told.
struct Checked(u64, Option<ErrorKind>);

impl Coder for Checked {
    fn step(&mut self, _: &mut Input, output: &mut Output, _: Then) -> Result<Status, Error> {
        let count = self.0.min(output.room_bytes() as u64);
        output.advance(count as usize);
        self.0 -= count;
        match self {
            Self(1.., _) => Ok(Status::NeedOutput),
            Self(0, None) => Ok(Status::Done),
            Self(0, Some(kind)) => Err(Error::new(*kind, "the trailer")),
        }
    }

    fn reset(&mut self) {}

    fn has_checksum(&self) -> bool {
        true
    }
}

#[test]
fn a_size_decodes_on_to_a_checksum_within_a_bound() {
    let sized = |bytes, ending| Checked(bytes, ending).with_size(5).code_to_vec(&[]);
    assert_eq!(sized(9000, None), Ok(vec![0; 5]));
    assert_eq!(sized(5, Some(ErrorKind::ShortChecksum)), Ok(vec![0; 5]));
    for fault in [ErrorKind::BadChecksum, ErrorKind::ShortChecksum, ErrorKind::Corrupt] {
        assert_eq!(kind(sized(9000, Some(fault))), Some(fault));
    }
    assert_eq!(kind(sized(5, Some(ErrorKind::Truncated))), Some(ErrorKind::Truncated));
    assert_eq!(kind(sized(u64::MAX, None)), Some(ErrorKind::Limit));
}

#[test]
fn a_coder_that_has_ended_starts_afresh_and_one_part_way_goes_on() {
    let (mut encoder, mut decoder) = (encoder(), decoder());
    for stream in [PACKED, PACKED, &PACKED[..4], PACKED] {
        let mut writer = (&mut encoder).writer(Vec::new());
        writer.write_all(RAW).unwrap();
        assert_eq!(writer.finish().unwrap(), PACKED);
        let mut raw = Vec::new();
        let result = (&mut decoder).reader(stream).read_to_end(&mut raw);
        assert_eq!((&raw[..], result.is_ok()), (RAW, stream == PACKED));
    }
    decoder.reset();
    decoder.step(&mut Input::new(&PACKED[..2]), &mut Output::new(&mut []), Then::More).unwrap();
    assert_eq!(io::read_to_string(decoder.reader(&PACKED[2..])).unwrap().as_bytes(), RAW);
}

/// Takes one byte at every other call.
#[derive(Debug, Default)]
struct Busy(Vec<u8>, bool);

impl Write for Busy {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 { Err(io::ErrorKind::WouldBlock.into()) } else { self.0.write(&bytes[..1]) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn finishing_can_be_tried_again() {
    let mut writer = encoder().writer(Busy::default());
    writer.write_all(RAW).unwrap();
    let tries = (1..).find(|_| writer.try_finish().is_ok());
    assert_eq!((tries, &writer.get_ref().0[..]), (Some(PACKED.len() + 1), PACKED));

    let mut bits = bitio::IoBitWriter::new(Busy::default(), bitio::Msb);
    bitio::BitWrite::write_bits(&mut bits, 0x1ff, 9).unwrap();
    while bits.try_finish().is_err() {}
    assert_eq!(bits.get_ref().0, [0xff, 0x80]);
}

#[test]
fn one_writer_and_one_reader_serve_many_streams() {
    let (mut writer, mut reader) = (encoder().writer(Vec::new()), decoder().reader(PACKED));
    for _ in 0..2 {
        writer.write_all(RAW).unwrap();
        assert_eq!(writer.reset(Vec::new()).unwrap(), PACKED);
        assert_eq!(io::read_to_string(&mut reader).unwrap().as_bytes(), RAW);
        assert!(reader.reset(PACKED).is_empty());
    }
}

#[test]
fn a_boxed_writer_can_finish_when_dropped() {
    let mut packed = Vec::new();
    let mut boxed: Box<dyn Write> = Box::new(encoder().writer(&mut packed).finish_on_drop());
    boxed.write_all(RAW).unwrap();
    drop(boxed);
    assert_eq!(packed, PACKED);
}

#[test]
fn a_writer_of_little_holds_little_and_shows_no_buffer() {
    let mut writer = (Box::new(encoder()) as Box<dyn Coder + Send>).writer(io::sink());
    let heap = allocation_counter::measure(|| {
        writer.write_all(RAW).and_then(|()| writer.try_finish()).unwrap();
    });
    assert!(heap.bytes_max < 2048, "{heap:?}");
    assert_eq!(
        format!("{writer:?}"),
        "Writer { coder: Coder { .. }, sink: Sink, unsent_bytes: 0, .. }"
    );
}

#[test]
fn reversed_bits_keep_the_laws() {
    let (encoder, decoder) =
        (|| encoder().with_reversed_output(), || decoder().with_reversed_input());
    let reversed: Vec<u8> = PACKED.iter().map(|byte| byte.reverse_bits()).collect();
    assert_eq!(encoder().code_to_vec(RAW).unwrap(), reversed);
    bitio::laws::Laws::new(encoder, decoder).with_flush().with_sample_bytes(20_000).assert();
}
