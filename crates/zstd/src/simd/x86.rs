//! The kernel for AVX2 and BMI2.

use super::{Executor, execute, literals};
use crate::codes::{LITERAL_LENGTH, MATCH_LENGTH, OFFSET};
use crate::decode::execute::Target;
use crate::decode::sequences::{Sequence, Sequences, Unpacked};
use crate::fse::decode::Cell;
use crate::huffman::decode::{Streams, Table};
use crate::kernel::{Kernel, VECTOR_BYTES};
use bitio::cpu::Avx2;
use core::arch::x86_64::*;
use core::mem::transmute;

impl Kernel for Avx2 {
    #[inline(always)]
    fn apart<T>(self, work: impl FnOnce() -> T) -> T {
        // Code that lacks the instructions cannot take in code that has them, so this stays a call.
        #[inline(never)]
        fn call<T>(cpu: Avx2, work: impl FnOnce() -> T) -> T {
            cpu.run(work)
        }
        call(self, work)
    }

    #[inline(always)]
    fn pin(self, value: u64) {
        // SAFETY: there are no instructions.
        unsafe { core::arch::asm!("/* {} */", in(reg) value, options(nostack, preserves_flags)) }
    }

    #[inline(always)]
    fn low_bits(self, word: u64, bits: u8) -> u64 {
        // SAFETY: the token proves BMI2.
        unsafe { _bzhi_u64(word, bits.into()) }
    }

    #[inline(always)]
    fn common_prefix(self, a: &[u8; VECTOR_BYTES], b: &[u8; VECTOR_BYTES]) -> usize {
        self.equal(a, b).trailing_ones() as usize
    }

    #[inline(always)]
    fn equal(self, a: &[u8; VECTOR_BYTES], b: &[u8; VECTOR_BYTES]) -> u32 {
        // SAFETY: the token proves AVX2, and each load is of one whole array.
        unsafe {
            let (a, b) = (a.as_ptr().cast(), b.as_ptr().cast());
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_loadu_si256(a), _mm256_loadu_si256(b)))
                as u32
        }
    }

    #[inline(always)]
    fn tagged(self, slots: &[u32; 16], tag: u8) -> u32 {
        // SAFETY: the token proves AVX2, and any 64 bytes are two vectors.
        unsafe {
            let [low, high] = transmute::<[u32; 16], [__m256i; 2]>(*slots);
            let tag = _mm256_set1_epi8(tag as i8);
            let low = _mm256_slli_epi32::<24>(_mm256_cmpeq_epi8(low, tag));
            let high = _mm256_slli_epi32::<24>(_mm256_cmpeq_epi8(high, tag));
            let low = _mm256_movemask_ps(_mm256_castsi256_ps(low));
            (low | _mm256_movemask_ps(_mm256_castsi256_ps(high)) << 8) as u32
        }
    }

    #[inline(always)]
    fn decode_pairs(self, table: &Table, streams: &mut Streams) {
        self.apart(
            #[inline(always)]
            || literals::run(self, table, streams),
        );
    }

    #[inline(always)]
    fn execute(self, sequences: &mut Sequences, target: &mut Target) -> Option<Sequence> {
        execute::run(self, sequences, target)
    }
}

impl Executor for Avx2 {
    /// Compiled from Rust, this needs more registers than there are, and the states go through memory.
    #[inline(always)]
    unsafe fn unpack(self, fields: u64, states: &mut [*const Cell; 3]) -> Unpacked {
        macro_rules! move_state {
            ($state:literal, $load:literal) => {
                concat!(
                    "movzx {t:e}, byte ptr [",
                    $state,
                    " + 1]\n",
                    "bzhi {u}, {fields}, {t}\n",
                    "shrx {fields}, {fields}, {t}\n",
                    "movsx {t}, word ptr [",
                    $state,
                    " + 2]\n",
                    $load,
                    ", dword ptr [",
                    $state,
                    " + 4]\n",
                    "lea {t}, [",
                    $state,
                    " + 8 * {t}]\n",
                    "lea ",
                    $state,
                    ", [{t} + 8 * {u}]",
                )
            };
        }
        macro_rules! length {
            ($meaning:literal) => {
                concat!(
                    "bzhi {t}, {fields}, ",
                    $meaning,
                    "\n",
                    "shrx {fields}, {fields}, ",
                    $meaning,
                    "\n",
                    "shr ",
                    $meaning,
                    ", 8\n",
                    "add ",
                    $meaning,
                    ", {t}",
                )
            };
        }
        let (literal_bytes, match_bytes, value);
        // SAFETY: the token proves BMI2, and only the three cells are read.
        unsafe {
            core::arch::asm!(
                move_state!("{offset_state}", "movsxd {value}"),
                move_state!("{match_state}", "mov {matched:e}"),
                move_state!("{literal_state}", "mov {literal:e}"),
                length!("{literal}"),
                length!("{matched}"),
                "add {value}, {fields}",
                literal_state = inout(reg) states[LITERAL_LENGTH],
                offset_state = inout(reg) states[OFFSET],
                match_state = inout(reg) states[MATCH_LENGTH],
                fields = inout(reg) fields => _,
                literal = out(reg) literal_bytes,
                matched = out(reg) match_bytes,
                value = out(reg) value,
                t = out(reg) _,
                u = out(reg) _,
                options(pure, readonly, nostack),
            );
        }
        Unpacked { literal_bytes, match_bytes, value }
    }

    #[inline(always)]
    fn shuffle(self, bytes: [u8; 16], indices: &[u8; 16]) -> [u8; 16] {
        // SAFETY: the token proves SSSE3, and any 16 bytes are a vector.
        unsafe {
            let [bytes, indices] = transmute::<[[u8; 16]; 2], [__m128i; 2]>([bytes, *indices]);
            transmute::<__m128i, [u8; 16]>(_mm_shuffle_epi8(bytes, indices))
        }
    }
}
