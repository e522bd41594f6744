//! The .lz file: a known answer, members, and what follows them.

use crate::support::{decode, hex, refusal};
use lzma::{ErrorKind, lzip};

/// What `lzip` makes of "abc".
const ABC: &str = "4c5a4950010c00309888a44a8e9ffff6638000c241243503000000000000002700000000000000";

#[test]
fn reads_and_writes_what_lzip_does() {
    assert_eq!(lzip::decompress(&hex(ABC)).unwrap(), b"abc");
    assert_eq!(lzip::compress(b"abc"), hex(ABC));
}

#[test]
fn reads_every_member_of_either_version_and_stops_at_other_bytes() {
    let mut old = hex(ABC);
    old[4] = 0;
    old.truncate(old.len() - 8);
    let members = [old.clone(), lzip::compress(b""), hex(ABC)].concat();
    let file = [&members, &b"a note"[..]].concat();
    assert_eq!(decode(lzip::Decoder::new(), &file), (b"abcabc".to_vec(), Ok(members.len())));
    assert_eq!(
        decode(lzip::Decoder::new().single_member(), &file),
        (b"abc".to_vec(), Ok(old.len()))
    );
    let cut = [&members, &b"LZ"[..]].concat();
    assert_eq!(refusal(lzip::Decoder::new(), &cut).kind(), ErrorKind::Truncated);
}

#[test]
fn damage_names_the_member_and_the_field() {
    let size = hex(ABC).len();
    for (at, kind, reason) in [
        (4, ErrorKind::Unsupported, "member 2: lzip version 5"),
        (5, ErrorKind::Corrupt, "member 2: the dictionary"),
        (size - 20, ErrorKind::BadChecksum, "member 2: the CRC-32"),
        (size - 16, ErrorKind::BadChecksum, "member 2: the size of the data"),
        (size - 8, ErrorKind::BadChecksum, "member 2: the size of the member"),
    ] {
        let mut file = hex(ABC).repeat(2);
        file[size + at] ^= 4;
        let error = refusal(lzip::Decoder::new(), &file);
        assert!(error.kind() == kind && error.reason().starts_with(reason), "{error}");
    }
}
