//! liblzo2, for LZO1X. It is under the GPL, so it is opened at run time.
#![allow(unsafe_code)]

use super::{Oracle, Verdict};
use libloading::Library;
use std::ffi::c_int;
use std::sync::LazyLock;

pub(super) const ORACLES: &[Oracle] = &[Oracle {
    name: "liblzo2",
    specs: &["lzo"],
    is_available: || LIBRARY.is_some(),
    encode,
    decode,
    differences: &[],
}];

// SAFETY: loading liblzo2 runs nothing that has preconditions.
static LIBRARY: LazyLock<Option<Library>> =
    LazyLock::new(|| unsafe { Library::new("liblzo2.so.2") }.ok());

const OUTPUT_OVERRUN: c_int = -5;
const INPUT_NOT_CONSUMED: c_int = -8;

/// Runs one of its coders, and returns its status and its output.
///
/// # Safety
/// If it is an encoder, its output must fit in `room_bytes`.
unsafe fn call(name: &str, input: &[u8], room_bytes: usize) -> (c_int, Vec<u8>) {
    type Code = unsafe extern "C" fn(*const u8, usize, *mut u8, *mut usize, *mut u64) -> c_int;
    let library = LIBRARY.as_ref().expect("the oracle is available");
    let (mut room, mut size, mut work) = (vec![0; room_bytes], room_bytes, vec![0u64; 1 << 17]);
    // SAFETY: this is the type of all its coders, and 1 MiB is more than any needs to work in.
    let status = unsafe {
        let code = library.get::<Code>(name.as_bytes()).expect("liblzo2 has it");
        code(input.as_ptr(), input.len(), room.as_mut_ptr(), &mut size, work.as_mut_ptr())
    };
    room.truncate(size);
    (status, room)
}

fn encode(raw: &[u8], knobs: u64) -> Vec<u8> {
    let level = ["1", "1_11", "1_15", "999"][knobs as usize % 4];
    // SAFETY: it adds at most a sixteenth, and 67 bytes.
    unsafe { call(&format!("lzo1x_{level}_compress"), raw, 2 * raw.len() + 100) }.1
}

fn decode(packed: &[u8], max_bytes: usize) -> Verdict {
    // SAFETY: it is a decoder that checks its room.
    match unsafe { call("lzo1x_decompress_safe", packed, max_bytes) } {
        (0 | INPUT_NOT_CONSUMED, raw) => Verdict::Read(raw),
        (OUTPUT_OVERRUN, _) => Verdict::TooLarge,
        (status, _) => Verdict::Refused(format!("status {status}")),
    }
}
