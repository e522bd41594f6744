//! The peers of the `arith` crate: htscodecs, opened at run time, and constriction.

#![allow(unsafe_code)]

use super::{Kind, Peer};
use crate::Pass;
use anyhow::{Context, Result, anyhow, ensure};
use bitio::Histogram;
use bitio::cpu::{self, Level};
use constriction::stream::model::{
    IterableEntropyModel, SmallContiguousCategoricalEntropyModel, SmallContiguousLookupDecoderModel,
};
use constriction::stream::queue::{SmallRangeDecoder, SmallRangeEncoder};
use constriction::stream::{Decode, Encode};
use libloading::Library;
use std::ffi::{c_int, c_uint};

pub(super) const PEERS: &[Peer] = &[
    Peer {
        name: "htscodecs-rans",
        rivals: &["rans"],
        encoder: rans_encoder,
        decoder: rans_decoder,
        kind: Kind::C,
    },
    Peer {
        name: "htscodecs-arith0",
        rivals: &["arith"],
        encoder: || arith_encoder(0),
        decoder: arith_decoder,
        kind: Kind::C,
    },
    Peer {
        name: "htscodecs-arith1",
        rivals: &["arith"],
        encoder: || arith_encoder(1),
        decoder: arith_decoder,
        kind: Kind::C,
    },
    Peer {
        name: "constriction",
        rivals: &["arith-static"],
        encoder: constriction_encoder,
        decoder: constriction_decoder,
        kind: Kind::Rust,
    },
];

/// The "order" that picks the rANS coder of 32 states, at order 0.
const RANS_32_STATES: c_int = 4;
/// Up to this size htscodecs codes with four states, and no vectors.
const MAX_SMALL_BYTES: usize = 1000;

type Bound = unsafe extern "C" fn(c_uint, c_int) -> c_uint;
type Compress = unsafe extern "C" fn(*const u8, c_uint, *mut u8, *mut c_uint, c_int) -> *mut u8;
type Uncompress = unsafe extern "C" fn(*const u8, c_uint, *mut u8, *mut c_uint) -> *mut u8;
type EncodeKernel = Uncompress;
type DecodeKernel = unsafe extern "C" fn(*const u8, c_uint, *mut u8, c_uint) -> *mut u8;

/// A function of htscodecs. The library stays loaded, since it leaves thread destructors behind.
///
/// # Safety
/// `F` must be the function's type.
unsafe fn function<F: Copy>(name: &str) -> Result<F> {
    let library = ["libhtscodecs.so.2".into(), libloading::library_filename("htscodecs")]
        .iter()
        // SAFETY: loading htscodecs runs nothing that has preconditions.
        .find_map(|file| unsafe { Library::new(file) }.ok())
        .context("htscodecs is not installed (Debian: libhtscodecs2)")?;
    // SAFETY: the caller vouches for the type.
    Ok(*unsafe { Box::leak(Box::new(library)).get::<F>(name.as_bytes()) }?)
}

/// An encoder whose `compress` is given its input, and room for what `bound` says of `order`.
fn encoder(
    bound: &str,
    order: c_int,
    compress: impl Fn(&[u8], *mut u8, &mut c_uint) -> *mut u8 + 'static,
) -> Result<Pass> {
    // SAFETY: this is the type in htscodecs' headers.
    let bound = unsafe { function::<Bound>(bound)? };
    let mut spare = Vec::new();
    Ok(Box::new(move |raw, packed| {
        // SAFETY: it only does arithmetic.
        let mut size = unsafe { bound(c_int::try_from(raw.len())? as c_uint, order) };
        let fits = packed.len() >= size as usize;
        if !fits && spare.len() < size as usize {
            spare.resize(size as usize, 0);
        }
        let room = if fits { packed.as_mut_ptr() } else { spare.as_mut_ptr() };
        let (result, size) = (compress(raw, room, &mut size), size as usize);
        ensure!(!result.is_null() && size <= packed.len(), "htscodecs failed to encode");
        if !fits {
            packed[..size].copy_from_slice(&spare[..size]);
        }
        Ok(size)
    }))
}

fn arith_encoder(order: c_int) -> Result<Pass> {
    // SAFETY: this is the type in htscodecs' headers.
    let compress = unsafe { function::<Compress>("arith_compress_to")? };
    encoder("arith_compress_bound", order, move |raw, room, size| {
        // SAFETY: it reads `raw`, and writes at most `size` bytes, which `room` has.
        unsafe { compress(raw.as_ptr(), raw.len() as c_uint, room, size, order) }
    })
}

fn arith_decoder() -> Result<Pass> {
    // SAFETY: this is the type in htscodecs' headers.
    let uncompress = unsafe { function::<Uncompress>("arith_uncompress_to")? };
    Ok(Box::new(move |packed, raw| {
        let (packed_bytes, mut size) = (packed.len().try_into()?, raw.len().try_into()?);
        // SAFETY: it reads `packed`, and writes at most `size` bytes, which `raw` has.
        let result =
            unsafe { uncompress(packed.as_ptr(), packed_bytes, raw.as_mut_ptr(), &mut size) };
        ensure!(!result.is_null(), "htscodecs failed to decode");
        Ok(size as usize)
    }))
}

/// htscodecs' rANS kernels for small input and for the rest: its fastest, of the instructions that
/// this thread may use. Its own entry in 1.3 runs CPUID on every call, cannot be held to AVX2, and
/// prefers an AVX-512 encoder that is slower.
fn kernel_names(verb: &str) -> [String; 2] {
    let suffix = match cpu::level() {
        Level::Avx512 if verb == "uncompress" => "_avx512",
        Level::Avx512 | Level::Avx2 => "_avx2",
        Level::Neon => "_neon",
        _ => "",
    };
    [format!("rans_{verb}_O0_4x16"), format!("rans_{verb}_O0_32x16{suffix}")]
}

fn rans_encoder() -> Result<Pass> {
    // SAFETY: this is their type in htscodecs' source.
    let [small, large] = kernel_names("compress").map(|name| unsafe { function(&name) });
    let kernels: [EncodeKernel; 2] = [small?, large?];
    encoder("rans_compress_bound_4x16", RANS_32_STATES, move |raw, room, size| {
        let kernel = kernels[usize::from(raw.len() > MAX_SMALL_BYTES)];
        // SAFETY: the CPU has its instructions. It reads `raw`, and writes at most `size` bytes,
        // which `room` has.
        unsafe { kernel(raw.as_ptr(), raw.len() as c_uint, room, size) }
    })
}

fn rans_decoder() -> Result<Pass> {
    // SAFETY: this is their type in htscodecs' source.
    let [small, large] = kernel_names("uncompress").map(|name| unsafe { function(&name) });
    let kernels: [DecodeKernel; 2] = [small?, large?];
    Ok(Box::new(move |packed, raw| {
        let kernel = kernels[usize::from(raw.len() > MAX_SMALL_BYTES)];
        let (packed_bytes, raw_bytes) = (packed.len().try_into()?, raw.len().try_into()?);
        // SAFETY: the CPU has its instructions. It reads `packed`, and fills `raw`.
        let result = unsafe { kernel(packed.as_ptr(), packed_bytes, raw.as_mut_ptr(), raw_bytes) };
        ensure!(raw.is_empty() || !result.is_null(), "htscodecs failed to decode");
        Ok(raw.len())
    }))
}

// constriction has no format. Ours for it is a bit for each byte value that occurs, and then
// 16-bit words: those bytes' frequencies, and the stream.
const BITMAP_BYTES: usize = 32;

fn constriction_encoder() -> Result<Pass> {
    let mut reused = Vec::new();
    Ok(Box::new(move |raw, packed| {
        let (bitmap, body) = packed.split_at_mut_checked(BITMAP_BYTES).context("no room")?;
        bitmap.fill(0);
        let mut histogram = Histogram::of(raw);
        if histogram.present().count() < 2 {
            // Its models need two symbols.
            histogram.add(&[0, 1]);
        }
        let (mut ranks, mut weights) = ([0u8; 256], Vec::new());
        for (byte, count) in histogram.present() {
            bitmap[usize::from(byte / 8)] |= 1 << (byte % 8);
            ranks[usize::from(byte)] = weights.len() as u8;
            weights.push(count as f64);
        }
        let model = SmallContiguousCategoricalEntropyModel::from_floating_point_probabilities_fast(
            &weights, None,
        )
        .map_err(|()| anyhow!("constriction refuses the counts"))?;
        let mut words = std::mem::take(&mut reused);
        words.clear();
        words.extend(model.symbol_table().map(|(_, _, frequency)| frequency.get()));
        let mut encoder = SmallRangeEncoder::with_write_backend(words);
        let symbols = raw.iter().map(|&byte| usize::from(ranks[usize::from(byte)]));
        encoder.encode_iid_symbols(symbols, model.as_view())?;
        reused = encoder.into_compressed()?;
        let room = body.as_chunks_mut().0.get_mut(..reused.len()).context("no room")?;
        room.iter_mut().zip(&reused).for_each(|(bytes, word)| *bytes = word.to_le_bytes());
        Ok(BITMAP_BYTES + 2 * reused.len())
    }))
}

fn constriction_decoder() -> Result<Pass> {
    let mut words = Vec::new();
    Ok(Box::new(move |packed, raw| {
        let (bitmap, body) = packed.split_at_checked(BITMAP_BYTES).context("no table")?;
        let occurs = |byte: &u8| bitmap[usize::from(byte / 8)] >> (byte % 8) & 1 == 1;
        let bytes = Vec::from_iter((0..=u8::MAX).filter(occurs));
        words.clear();
        words.extend(body.as_chunks().0.iter().map(|&word| u16::from_le_bytes(word)));
        let (frequencies, stream) = words.split_at_checked(bytes.len()).context("no table")?;
        let model = SmallContiguousLookupDecoderModel::from_nonzero_fixed_point_probabilities(
            frequencies,
            false,
        )
        .map_err(|()| anyhow!("constriction refuses the table"))?;
        let mut decoder = SmallRangeDecoder::from_compressed(stream)?;
        for byte in raw.iter_mut() {
            *byte = bytes[decoder.decode_symbol(model.as_view())?];
        }
        Ok(raw.len())
    }))
}
