//! Turns a last column into symbols: move-to-front ranks, with each run of rank 0 as a number.
//!
//! Only the first byte of a run needs a rank. It is looked up, not searched for: each byte's rank
//! is kept, and moving rank `r` to the front adds 1 to all that are below `r`, which is a few
//! vector operations. But a look-up would then wait for the update before it to reach memory. So
//! runs go in batches. The ranks of a batch's own bytes are followed in one vector, which yields
//! every `r`; the table takes all those updates together; and the batch's bytes are written back
//! over it.

use crate::kernel::{BATCH, FRONT, Kernel, Portable};

/// The runs that are found before any is ranked.
const QUEUE: usize = 1024;
/// The digits that every run writes, whether it has them or not.
const SPRAY: usize = 8;
/// The room that symbols need, beyond one for each byte.
pub(super) const SLACK_SYMBOLS: usize = SPRAY + 2;

/// The bits of each byte, lowest first.
static DIGITS: [[u16; SPRAY]; 256] = {
    let mut digits = [[0; SPRAY]; 256];
    let mut index = 0;
    while index < 256 * SPRAY {
        digits[index / SPRAY][index % SPRAY] = ((index / SPRAY) >> (index % SPRAY) & 1) as u16;
        index += 1;
    }
    digits
};

/// Writes the symbols of `column`, whose bytes are those of `used`, and returns their number. The
/// last is the end of the block.
pub(super) fn write(column: &[u8], used: &[u8], symbols: &mut [u16]) -> usize {
    let count = bitio::dispatch!(
        |kernel| match used.len() {
            ..=128 => write_with::<128>(kernel, column, used, symbols),
            _ => write_with::<256>(kernel, column, used, symbols),
        },
        else Portable
    );
    symbols[count] = used.len() as u16 + 1;
    count + 1
}

#[inline(always)]
fn write_with<const N: usize>(
    kernel: impl Kernel,
    column: &[u8],
    used: &[u8],
    symbols: &mut [u16],
) -> usize {
    let mut numbers = [0; 256];
    used.iter().zip(0..=u8::MAX).for_each(|(&byte, number)| numbers[usize::from(byte)] = number);
    let mut table: [i8; N] = core::array::from_fn(|number| number as i8 ^ FRONT);

    // Where each run that is waiting starts, and then where the last ends. The list's first byte
    // has rank 0 from the outset, so a run of it at the start has no symbol but its digits.
    let mut starts = [0u32; QUEUE + 64 + 2];
    let mut position = column.iter().take_while(|&&byte| byte == used[0]).count();
    let mut count = put_digits(symbols, position as u32 + 1);
    let mut waiting = 0;
    starts[0] = position as u32;
    while position < column.len() {
        while waiting < QUEUE && position < column.len() {
            let mut ends = match column[position..].first_chunk() {
                Some(window) => !kernel.repeats(window),
                None => (position..column.len()).rev().fold(0, |ends, at| {
                    ends << 1 | u64::from(column.get(at + 1) != Some(&column[at]))
                }),
            };
            // Eight at a time, needed or not, so that the loop's end is easier to guess.
            let found = ends.count_ones() as usize;
            for slots in starts[waiting + 1..][..found.next_multiple_of(8)].as_chunks_mut::<8>().0 {
                for slot in slots {
                    *slot = position as u32 + ends.trailing_zeros() + 1;
                    ends &= ends.wrapping_sub(1);
                }
            }
            (waiting, position) = (waiting + found, position + 64);
        }

        // Only the column's last batch may be short: what fills it up spoils the table.
        let ready = if position < column.len() { waiting / BATCH * BATCH } else { waiting };
        let mut ranks = [0; QUEUE + 64 + BATCH];
        for (rank, &start) in ranks.iter_mut().zip(&starts[..ready]) {
            *rank = numbers[usize::from(column[start as usize])];
        }
        for batch in ranks[..ready.next_multiple_of(BATCH)].as_chunks_mut().0 {
            rank_batch(kernel, &mut table, batch);
        }
        for (&rank, run) in ranks.iter().zip(starts[..=ready].windows(2)) {
            symbols[count] = u16::from(rank) + 1;
            count += 1 + put_digits(&mut symbols[count + 1..], run[1] - run[0]);
        }
        starts.copy_within(ready..=waiting, 0);
        waiting -= ready;
    }
    count
}

/// Replaces each number, which is below `N`, by its rank.
#[inline(always)]
fn rank_batch<const N: usize>(kernel: impl Kernel, table: &mut [i8; N], batch: &mut [u8; BATCH]) {
    let numbers = *batch;
    let mut own = numbers.map(|number| table[usize::from(number) % N]);
    *batch = kernel.rank_batch(table, &mut own).map(|rank| (rank ^ FRONT) as u8);
    for lane in 0..BATCH {
        table[usize::from(numbers[lane]) % N] = own[lane];
    }
}

/// Writes the digits for the `run_bytes - 1` repeats of a run, and returns their number.
///
/// The symbols 0 and 1 are digits worth 1 and 2, lowest first. Each is 1 more than a bit, so `k` of
/// them count `2^k - 1` more than those bits: they are the bits of `run_bytes` below its highest.
#[inline(always)]
fn put_digits(symbols: &mut [u16], run_bytes: u32) -> usize {
    let count = (run_bytes | 1).ilog2() as usize;
    symbols[..SPRAY].copy_from_slice(&DIGITS[usize::from(run_bytes as u8)]);
    if count > SPRAY {
        bitio::cpu::cold_path();
        (SPRAY..count).for_each(|place| symbols[place] = (run_bytes >> place & 1) as u16);
    }
    count
}
