//! The loop of `multi::run`, which is its safe twin, with BMI2.
//!
//! It has no vectors. It checks bounds once, and so can keep places as pointers, which leaves just
//! enough registers for five streams.

use crate::streams::ROUND_WORDS;
use crate::streams::decode::Stream;
use crate::streams::multi::Window;
use crate::streams::multi_table::Table;
use crate::streams::source::{index, marked};
use bitio::cpu::{Avx2, prefetch};
use core::arch::asm;
use core::array::from_fn;

/// How far ahead each stream's words are fetched. Tuned on source code and a program.
const AHEAD_BYTES: usize = 256;

/// As `multi::run`.
#[inline]
pub(crate) fn run<const N: usize>(
    cpu: Avx2,
    table: &Table,
    words: &[u8],
    window: &mut Window,
    streams: &mut [Stream; N],
    rounds: usize,
) {
    for stream in &*streams {
        assert!(rounds <= stream.safe_rounds(words) && stream.end_bytes <= window.len());
    }
    let (input, output) = (words.as_ptr(), window.as_mut_ptr());
    cpu.run(
        #[inline(always)]
        || {
            let mut reads: [_; N] = from_fn(|n| input.wrapping_add(streams[n].read_bits / 8));
            let mut writes: [_; N] = from_fn(|n| output.wrapping_add(streams[n].written_bytes));
            let mut buffers: [u64; N] = from_fn(|n| 1 << (streams[n].read_bits % 8));
            for _ in 0..rounds {
                for (read, buffer) in reads.iter_mut().zip(&mut buffers) {
                    let read_bits = buffer.trailing_zeros() as usize;
                    // SAFETY: `read` is a reference. Volatile keeps it out of the registers.
                    let place =
                        unsafe { (&raw const *read).read_volatile() }.wrapping_add(read_bits / 8);
                    // SAFETY: as above.
                    unsafe { (&raw mut *read).write_volatile(place) };
                    // SAFETY: `place` moves by 0 in the first round and by at most 8 in each other,
                    // and `safe_rounds` leaves 8 bytes of `words` for each.
                    let word: &[u8; 8] = unsafe { &*place.cast() };
                    prefetch(word, AHEAD_BYTES);
                    *buffer = marked(u64::from_be_bytes(*word), read_bits);
                }
                for _ in 0..ROUND_WORDS {
                    for (write, buffer) in writes.iter_mut().zip(&mut buffers) {
                        let index = index(*buffer);
                        *buffer = buffer.wrapping_shl(u32::from(table.entry_bits[index]));
                        // SAFETY: `write` moves by a `Count` each time. `safe_rounds` leaves the
                        // largest for each, and one byte more, before `end_bytes`, which is within
                        // `window`.
                        unsafe { write.cast::<u32>().write_unaligned(table.entries[index]) };
                        *write = write.wrapping_add(table.counts[index] as usize);
                        // SAFETY: it is no instruction. It makes the compiler finish this look-up
                        // here.
                        unsafe {
                            asm!(
                                "/* {} {} */",
                                inout(reg) * buffer,
                                inout(reg) * write,
                                options(nostack, preserves_flags)
                            )
                        };
                    }
                }
            }
            for (n, stream) in streams.iter_mut().enumerate() {
                stream.read_bits =
                    (reads[n].addr() - input.addr()) * 8 + buffers[n].trailing_zeros() as usize;
                stream.written_bytes = writes[n].addr() - output.addr();
            }
        },
    );
}
