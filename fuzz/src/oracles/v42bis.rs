//! spandsp, for V.42bis. It is opened at run time.

#![allow(unsafe_code)]

use super::{Difference, Oracle, Refuser, Verdict};
use bitpress::{Coder, catalog::Spec};
use libloading::Library;
use std::ffi::{c_int, c_void};
use std::sync::LazyLock;

pub(super) const ORACLES: &[Oracle] = &[
    oracle::<512, 6>(&["v42bis", "v42bis:mode=compressed", "v42bis:mode=transparent"]),
    oracle::<700, 19>(&["v42bis:codewords=700,max-string=19"]),
    oracle::<4096, 250>(&[
        "v42bis:codewords=4096,max-string=250",
        "v42bis:codewords=4096,max-string=250,mode=compressed",
    ]),
];

const DIFFERENCES: &[Difference] = &[
    Difference {
        refuser: Refuser::Ours,
        reason: "truncated",
        why: "a modem's stream has no end, so spandsp waits for the rest",
    },
    Difference {
        refuser: Refuser::Ours,
        reason: "is not in the dictionary",
        why: "spandsp checks only for the next free codeword, and spells any other that is unused",
    },
    Difference {
        refuser: Refuser::Ours,
        reason: "a step up passes",
        why: "spandsp lets codewords grow wider than its dictionary",
    },
    Difference {
        refuser: Refuser::Ours,
        reason: "the padding after a control",
        why: "spandsp lets set bits of padding into the next codeword",
    },
];

const fn oracle<const CODEWORDS: c_int, const LONGEST: c_int>(
    specs: &'static [&'static str],
) -> Oracle {
    assert!(CODEWORDS <= 4096, "spandsp has room for no more, and does not check");
    Oracle {
        name: "spandsp",
        specs,
        is_available: || SPANDSP.is_some(),
        encode: encode::<CODEWORDS, LONGEST>,
        decode: decode::<CODEWORDS, LONGEST>,
        differences: DIFFERENCES,
    }
}

type State = *mut c_void;
type Sink = unsafe extern "C" fn(*mut Vec<u8>, *const u8, c_int);
type Init = unsafe extern "C" fn(
    State,
    c_int,
    c_int,
    c_int,
    Sink,
    *mut Vec<u8>,
    c_int,
    Sink,
    *mut Vec<u8>,
    c_int,
) -> State;
type Feed = unsafe extern "C" fn(State, *const u8, c_int) -> c_int;
type Act = unsafe extern "C" fn(State) -> c_int;

struct Spandsp {
    init: Init,
    control: unsafe extern "C" fn(State, c_int),
    compress: Feed,
    flush: Act,
    decompress: Feed,
    drain: Act,
    free: Act,
}

static SPANDSP: LazyLock<Option<Spandsp>> = LazyLock::new(|| {
    let files = ["libspandsp.so.2".into(), libloading::library_filename("spandsp")];
    // SAFETY: loading spandsp runs nothing that has preconditions. It stays loaded, and these are
    // the types in its header.
    unsafe {
        let library = Box::leak(Box::new(files.iter().find_map(|file| Library::new(file).ok())?));
        Some(Spandsp {
            init: *library.get(b"v42bis_init").ok()?,
            control: *library.get(b"v42bis_compression_control").ok()?,
            compress: *library.get(b"v42bis_compress").ok()?,
            flush: *library.get(b"v42bis_compress_flush").ok()?,
            decompress: *library.get(b"v42bis_decompress").ok()?,
            drain: *library.get(b"v42bis_decompress_flush").ok()?,
            free: *library.get(b"v42bis_free").ok()?,
        })
    }
});

unsafe extern "C" fn append(output: *mut Vec<u8>, bytes: *const u8, count: c_int) {
    // SAFETY: `output` is the vector of `with_link`, and spandsp has `count` bytes at `bytes`.
    unsafe { (*output).extend_from_slice(std::slice::from_raw_parts(bytes, count as usize)) }
}

/// Runs `work` on a new link, and returns what the link put out.
fn with_link(codewords: c_int, longest: c_int, work: impl FnOnce(&Spandsp, State)) -> Vec<u8> {
    const BOTH_DIRECTIONS: c_int = 3;
    let (api, mut output) = (SPANDSP.as_ref().expect("spandsp is available"), Vec::new());
    let (sink, null) = (&raw mut output, std::ptr::null_mut());
    // Packed bytes come one at a time, since a flush just after a change of mode would keep some.
    // SAFETY: a null state asks for a new one, and `sink` outlives it.
    let state = unsafe {
        (api.init)(null, BOTH_DIRECTIONS, codewords, longest, append, sink, 1, append, sink, 1024)
    };
    assert!(!state.is_null(), "spandsp refused its options");
    work(api, state);
    // SAFETY: the state is live, and is not used again.
    unsafe { (api.free)(state) };
    output
}

/// The knobs choose a mode for each half of `raw`, and whether a flush comes between.
fn encode<const CODEWORDS: c_int, const LONGEST: c_int>(raw: &[u8], knobs: u64) -> Vec<u8> {
    let [first_mode, second_mode, flushes, ..] = knobs.to_le_bytes();
    let (first, second) = raw.split_at(raw.len() / 2);
    with_link(CODEWORDS, LONGEST, |api, state| {
        for (half, mode, flushes) in
            [(first, first_mode, flushes % 2 == 1), (second, second_mode, true)]
        {
            // SAFETY: the state is live, and the pointer and the count are one slice's.
            unsafe {
                (api.control)(state, c_int::from(mode % 4 % 3));
                (api.compress)(state, half.as_ptr(), half.len() as c_int);
                if flushes {
                    (api.flush)(state);
                }
            }
        }
    })
}

fn decode<const CODEWORDS: c_int, const LONGEST: c_int>(
    packed: &[u8],
    max_bytes: usize,
) -> Verdict {
    // On a codeword that is unused or too wide, spandsp can leave its tables. So it is stopped at
    // such a fault, and must read all before it as we do.
    let spec: Spec =
        format!("v42bis:codewords={CODEWORDS},max-string={LONGEST}").parse().expect("a codec");
    let (mut ours, mut end) = (Vec::new(), packed.len());
    match spec
        .decoder()
        .expect("a decoder")
        .with_limit(max_bytes as u64)
        .code_append(packed, &mut ours)
    {
        Err(error) if error.offset().is_none() => return Verdict::TooLarge,
        Err(error) if DIFFERENCES[1..].iter().any(|it| error.reason().contains(it.reason)) => {
            end = error.offset().map_or(0, |offset| offset as usize + 1);
        }
        _ => {}
    }
    let mut status = 0;
    let raw = with_link(CODEWORDS, LONGEST, |api, state| {
        // SAFETY: the state is live, and `packed` has `end` bytes.
        unsafe {
            status = (api.decompress)(state, packed[..end].as_ptr(), end as c_int);
            (api.drain)(state);
        }
    });
    let agreed = raw.iter().zip(&ours).take_while(|(a, b)| a == b).count();
    let (theirs, ours) = (&raw[agreed..], &ours[agreed..]);
    assert!(
        status != 0 || theirs == ours,
        "after {agreed} bytes spandsp reads {theirs:02x?}, not {ours:02x?}, from {packed:02x?}"
    );
    if status == 0 { Verdict::Read(raw) } else { Verdict::Refused("an error".into()) }
}
