//! Short of memory, every codec fails with an error: it neither aborts nor writes something else.
//!
//! `bitio::laws` has taken Rust's one global allocator, so this program refuses requests a level
//! below, by standing in for glibc's. It is a test of its own, since that holds for every thread.
#![cfg(all(target_os = "linux", target_env = "gnu"))]
#![allow(unsafe_code)]

use bitpress::catalog::{self, BoxCoder, Spec};
use bitpress::{Coder, Error, ErrorKind, container};
use std::ffi::{c_int, c_void};
use std::io::{self, BufReader, Write};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicIsize, Ordering};

/// Requests for more than this can be refused.
const SMALL_BYTES: usize = 128 << 10;
const SAMPLE_BYTES: usize = 400_000;

/// Large requests to grant before one is refused. Negative once that has happened.
static TO_GRANT: AtomicIsize = AtomicIsize::new(-1);

fn is_refused(bytes: usize) -> bool {
    bytes > SMALL_BYTES && TO_GRANT.fetch_sub(1, Ordering::Relaxed) == 0
}

unsafe extern "C" {
    safe fn __libc_malloc(bytes: usize) -> *mut c_void;
    safe fn __libc_calloc(count: usize, bytes: usize) -> *mut c_void;
    safe fn __libc_memalign(alignment: usize, bytes: usize) -> *mut c_void;
    fn __libc_realloc(old: *mut c_void, bytes: usize) -> *mut c_void;
}

#[unsafe(no_mangle)]
extern "C" fn malloc(bytes: usize) -> *mut c_void {
    if is_refused(bytes) { null_mut() } else { __libc_malloc(bytes) }
}

#[unsafe(no_mangle)]
extern "C" fn calloc(count: usize, bytes: usize) -> *mut c_void {
    if is_refused(count.saturating_mul(bytes)) { null_mut() } else { __libc_calloc(count, bytes) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn realloc(old: *mut c_void, bytes: usize) -> *mut c_void {
    // SAFETY: `old` is null or live, as the caller of `realloc` promises.
    if is_refused(bytes) { null_mut() } else { unsafe { __libc_realloc(old, bytes) } }
}

#[unsafe(no_mangle)]
extern "C" fn posix_memalign(new: &mut *mut c_void, alignment: usize, bytes: usize) -> c_int {
    const ENOMEM: c_int = 12;
    *new = if is_refused(bytes) { null_mut() } else { __libc_memalign(alignment, bytes) };
    if new.is_null() { ENOMEM } else { 0 }
}

/// Refuses the first large request of `work`, then the second, and so on until it makes no more.
/// Returns its output, and how many there were.
fn refuse_each(name: &str, work: impl Fn(&mut Vec<u8>) -> io::Result<()>) -> (Vec<u8>, isize) {
    // Not captured, so that it names the culprit of an abort.
    io::stderr().write_all(format!("{name}\n").as_bytes()).unwrap();
    let mut output = Vec::with_capacity(20 * SAMPLE_BYTES);
    for granted in 0.. {
        output.clear();
        TO_GRANT.store(granted, Ordering::Relaxed);
        let result = work(&mut output);
        if TO_GRANT.swap(-1, Ordering::Relaxed) >= 0 {
            result.expect(name);
            return (output, granted);
        }
        let error = result.expect_err(&format!("{name} said nothing of request {granted}"));
        assert_eq!(error.downcast::<Error>().unwrap().kind(), ErrorKind::Limit, "{name}");
    }
    unreachable!()
}

fn stream(coder: Result<BoxCoder, Error>, input: &[u8], output: &mut Vec<u8>) -> io::Result<()> {
    coder?.code_io(&mut BufReader::new(input), output).map(drop)
}

#[test]
fn each_refused_request_is_an_error() {
    let has_own_memory = |spec: &Spec| {
        let text = spec.to_string();
        !text.contains(':') || text.contains("level=") || text.contains("long=")
    };
    let specs = catalog::codecs().filter(|codec| codec.encodes()).map(Spec::new);
    let mut requests = 0;
    for spec in specs.flat_map(|spec| spec.variants()).filter(has_own_memory) {
        let [sample, ..] = xtask::fixtures::samples(SAMPLE_BYTES);
        let raw = spec.shape(sample).unwrap();
        let (packed, encoding) =
            refuse_each(&format!("encoding {spec}"), |out| stream(spec.encoder(), &raw, out));
        let (back, decoding) =
            refuse_each(&format!("decoding {spec}"), |out| stream(spec.decoder(), &packed, out));
        assert!(back == raw, "{spec}");
        requests += encoding + decoding;
    }
    assert!(requests > 100, "only {requests} requests were seen");

    let (options, [raw, ..]) =
        (container::Options::default(), xtask::fixtures::samples(SAMPLE_BYTES));
    for spec in ["cm", "ppm", "bwt"].map(|name| name.parse::<Spec>().unwrap()) {
        let compress =
            |out: &mut Vec<u8>| container::compress(&spec, &raw[..], out, &options).map(drop);
        let (file, _) = refuse_each(&format!("writing .bp with {spec}"), compress);
        let decompress =
            |out: &mut Vec<u8>| container::decompress(&file[..], out, &options).map(drop);
        assert!(refuse_each(&format!("reading .bp with {spec}"), decompress).0 == raw);
    }
}
