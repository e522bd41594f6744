//! Each codec with the fastest other implementation of its kind, and where the two are compared.

use bitio::cpu::Level;

/// The instructions that ours may use, and the size of each input, if files are cut.
#[derive(Clone, Copy, Debug)]
pub(super) struct Setting(pub(super) Level, pub(super) Option<usize>);

/// Whose streams our decoder can read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Streams {
    Own,
    Both,
}

#[derive(Debug)]
pub(super) struct Pair {
    pub(super) codec: &'static str,
    pub(super) peer: &'static str,
    pub(super) streams: Streams,
    pub(super) settings: &'static [Setting],
}

const AVX512: Setting = Setting(Level::Avx512, None);
const AVX2: Setting = Setting(Level::Avx2, None);
const NEON: Setting = Setting(Level::Neon, None);
const PORTABLE: Setting = Setting(Level::Portable, None);
/// The best that is common: NEON on ARM.
const PAGES: Setting = Setting(Level::Avx2, Some(4096));
const MESSAGES: Setting = Setting(Level::Avx2, Some(300));

const WHOLE: &[Setting] = &[AVX2, NEON];
const COMMON: &[Setting] = &[AVX2, NEON, PORTABLE, PAGES, MESSAGES];
const EVERY: &[Setting] = &[AVX512, AVX2, NEON, PORTABLE, PAGES, MESSAGES];
const EVERY_CPU: &[Setting] = &[AVX512, AVX2, NEON, PORTABLE];

const fn pair(
    codec: &'static str,
    peer: &'static str,
    streams: Streams,
    settings: &'static [Setting],
) -> Pair {
    Pair { codec, peer, streams, settings }
}

pub(super) const PAIRS: &[Pair] = &[
    pair("lz4-block", "liblz4", Streams::Both, COMMON),
    pair("lz4-block:level=9", "liblz4-9", Streams::Both, WHOLE),
    pair("lz4-block:level=12", "liblz4-12", Streams::Both, WHOLE),
    pair("zstd:level=1", "zstd-1", Streams::Both, WHOLE),
    pair("zstd:level=3", "zstd-3", Streams::Both, COMMON),
    pair("zstd:level=9", "zstd-9", Streams::Both, WHOLE),
    pair("zstd:level=19", "zstd-19", Streams::Both, WHOLE),
    pair("zlib:level=1", "libdeflate-1", Streams::Both, WHOLE),
    pair("zlib", "libdeflate-6", Streams::Both, COMMON),
    pair("zlib:level=9", "libdeflate-9", Streams::Both, WHOLE),
    pair("zlib:level=12", "libdeflate-12", Streams::Both, WHOLE),
    pair("zlib", "zlib-rs-6", Streams::Both, WHOLE),
    pair("bzip2", "libbz2-9", Streams::Both, WHOLE),
    pair("xz:level=1", "liblzma-1", Streams::Both, WHOLE),
    pair("xz", "liblzma-6", Streams::Both, WHOLE),
    pair("lzw-gif", "weezl-gif", Streams::Both, &[AVX2, NEON, PAGES]),
    pair("huffman", "huff0", Streams::Own, EVERY),
    pair("huffman-vector", "huff0", Streams::Own, EVERY_CPU),
    pair("rans", "htscodecs-rans", Streams::Own, EVERY_CPU),
    pair("arith", "htscodecs-arith0", Streams::Own, WHOLE),
    pair("arith:order=1", "htscodecs-arith1", Streams::Own, WHOLE),
    pair("arith-static", "constriction", Streams::Own, WHOLE),
    pair("ppm", "ppmd", Streams::Own, WHOLE),
    pair("ppm:order=6", "ppmd", Streams::Own, WHOLE),
];
