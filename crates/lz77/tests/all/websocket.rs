//! The RFC 7692 example, against the RFC's own messages and against zlib-rs.

#[path = "../../examples/websocket/extension.rs"]
mod extension;

use crate::support::{medley, prose};
use extension::{Direction, Receiver, Sender, Terms};
use lz77::ErrorKind;
use zlib_rs::{Deflate, DeflateFlush, Inflate, InflateFlush};

const TAIL: [u8; 4] = [0, 0, 0xff, 0xff];

#[test]
fn the_first_valid_offer_is_accepted() {
    let answer = |offers| Terms::accept(offers).map(Terms::to_header);
    let offers = "x-other, permessage-deflate; server_max_window_bits=7, \
        permessage-deflate; client_max_window_bits; server_max_window_bits=\"10\"; \
        client_no_context_takeover";
    let response = "permessage-deflate; server_max_window_bits=10; client_no_context_takeover";
    assert_eq!(answer(offers).as_deref(), Some(response));
    assert_eq!(answer("permessage-deflate; server_max_window_bits"), None);
    assert_eq!(answer("permessage-deflate; client_max_window_bits; client_max_window_bits"), None);
}

#[test]
fn the_messages_of_section_7_2_3_are_read_and_written() {
    let hello: &[u8] = &[0xf2, 0x48, 0xcd, 0xc9, 0xc9, 0x07, 0x00];
    let again: &[u8] = &[0xf2, 0x00, 0x11, 0x00, 0x00];
    let stored: &[u8] = b"\x00\x05\x00\xfa\xffHello\x00";
    let last_block: &[u8] = &[0xf3, 0x48, 0xcd, 0xc9, 0xc9, 0x07, 0x00, 0x00];
    let two_blocks: &[u8] = &[0xf2, 0x48, 0x05, 0, 0, 0, 0xff, 0xff, 0xca, 0xc9, 0xc9, 0x07, 0x00];
    for first in [hello, stored, last_block, two_blocks] {
        let mut receiver = Receiver::new(Direction::default(), 5).unwrap();
        for (payload, message) in [(first, "Hello"), (&[0], ""), (again, "Hello")] {
            assert_eq!(receiver.unpack(payload).unwrap(), message.as_bytes());
        }
    }
    let mut sender = Sender::new(Direction::default()).unwrap();
    assert_eq!(sender.pack(b"Hello").unwrap(), hello);
    assert_eq!(sender.pack(b"").unwrap(), [0]);
    let mut receiver = Receiver::new(Direction::default(), 4).unwrap();
    assert_eq!(receiver.unpack(hello).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn zlib_rs_talks_with_us_under_every_term() {
    let messages = [prose(1, 700), vec![], vec![], prose(1, 900), medley(1, 70_000), prose(1, 40)];
    for (bits, no_context_takeover) in (8..=15).flat_map(|bits| [(bits, false), (bits, true)]) {
        let direction = Direction { no_context_takeover, max_window_bits: Some(bits) };
        let mut sender = Sender::new(direction).unwrap();
        let mut receiver = Receiver::new(direction, 1 << 20).unwrap();
        let mut deflate = Deflate::new(6, false, bits.max(9));
        let mut inflate = Inflate::new(false, bits);
        for message in &messages {
            if no_context_takeover {
                (deflate, inflate) =
                    (Deflate::new(6, false, bits.max(9)), Inflate::new(false, bits));
            }
            let payload = [&sender.pack(message).unwrap()[..], &TAIL].concat();
            let (mut room, start) = (vec![0; 80_000], inflate.total_out());
            inflate.decompress(&payload, &mut room, InflateFlush::SyncFlush).unwrap();
            assert!(room[..(inflate.total_out() - start) as usize] == *message, "{direction:?}");
            let mut own = Receiver::new(direction, 1 << 20).unwrap();
            if no_context_takeover {
                assert!(own.unpack(&payload[..payload.len() - 4]).unwrap() == *message);
            }
            if !message.is_empty() {
                let start = deflate.total_out();
                deflate.compress(message, &mut room, DeflateFlush::SyncFlush).unwrap();
                let payload = room[..(deflate.total_out() - start) as usize].strip_suffix(&TAIL);
                assert!(receiver.unpack(payload.unwrap()).unwrap() == *message, "{direction:?}");
            }
        }
    }
}
