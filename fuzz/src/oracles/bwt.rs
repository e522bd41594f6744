//! libbz2, for bzip2.

use super::{Difference, Oracle, Refuser, Verdict};
use bzip2_sys as c;

pub(super) const ORACLES: &[Oracle] = &[Oracle {
    name: "libbz2",
    specs: &["bzip2", "bzip2:level=1", "bzip2:level=4"],
    is_available: || true,
    encode,
    decode,
    differences: &[Difference {
        refuser: Refuser::Ours,
        reason: "inside a stream's header",
        why: "we read every stream, so a last byte `B` is the start of one that is cut",
    }],
}];

fn encode(raw: &[u8], knobs: u64) -> Vec<u8> {
    let [level, work_factor, ..] = knobs.to_le_bytes().map(i32::from);
    let job = Job::Encode { level: 1 + level % 9, work_factor: work_factor % 251 };
    let (status, packed) = run(job, raw, 2 * raw.len() + 1000);
    assert_eq!(status, c::BZ_STREAM_END);
    packed
}

fn decode(packed: &[u8], max_bytes: usize) -> Verdict {
    match run(Job::Decode, packed, max_bytes) {
        (c::BZ_STREAM_END, raw) => Verdict::Read(raw),
        (c::BZ_OK, raw) if raw.len() == max_bytes => Verdict::TooLarge,
        (c::BZ_OK, _) => Verdict::Refused("cut".into()),
        (status, _) => Verdict::Refused(format!("status {status}")),
    }
}

#[derive(Clone, Copy)]
enum Job {
    Encode { level: i32, work_factor: i32 },
    Decode,
}

/// One stream in one call: the library's status, and what it wrote.
#[allow(unsafe_code)]
fn run(job: Job, input: &[u8], room_bytes: usize) -> (i32, Vec<u8>) {
    let mut output = vec![0u8; room_bytes];
    let size = |bytes: usize| u32::try_from(bytes).expect("a fuzzer's data is small");
    // SAFETY: a stream starts as zeros, and stays in place from its start to its end. The library
    // only reads `input`, and keeps within the sizes given for both buffers.
    let (status, left_bytes) = unsafe {
        let mut stream: c::bz_stream = std::mem::zeroed();
        (stream.next_in, stream.avail_in) = (input.as_ptr().cast_mut().cast(), size(input.len()));
        (stream.next_out, stream.avail_out) = (output.as_mut_ptr().cast(), size(room_bytes));
        let status;
        if let Job::Encode { level, work_factor } = job {
            assert_eq!(c::BZ2_bzCompressInit(&raw mut stream, level, 0, work_factor), c::BZ_OK);
            status = c::BZ2_bzCompress(&raw mut stream, c::BZ_FINISH);
            c::BZ2_bzCompressEnd(&raw mut stream);
        } else {
            assert_eq!(c::BZ2_bzDecompressInit(&raw mut stream, 0, 0), c::BZ_OK);
            status = c::BZ2_bzDecompress(&raw mut stream);
            c::BZ2_bzDecompressEnd(&raw mut stream);
        }
        (status, stream.avail_out)
    };
    output.truncate(room_bytes - left_bytes as usize);
    (status, output)
}
